package dataset

import (
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
)

// noteReading adds what was skipped, assumed or adjusted on the way to the
// columns. A finding that several files share is one note.
func (b *curveBuilder) noteReading(columns []curveColumn) {
	var events []event
	var subjects [][]string // of each event
	for _, c := range columns {
		for _, e := range c.source.table.eventsOfColumns([]int{c.index}) {
			isAlike := func(other event) bool { return other.what == e.what && slices.Equal(other.dates, e.dates) }
			i := slices.IndexFunc(events, isAlike)
			if i < 0 {
				i = len(events)
				events = append(events, e)
				subjects = append(subjects, nil)
			}
			subject := e.source
			if subject == "" {
				subject = c.heading()
			}
			if !slices.Contains(subjects[i], subject) {
				subjects[i] = append(subjects[i], subject)
			}
		}
	}
	for i, e := range events {
		note := e.noteAbout(subjects[i])
		if e.source != "" {
			note.Columns = nil
		}
		b.report = append(b.report, note)
	}
}

// inspect notes what is doubtful or lacking in a curve. A negative price is neither.
func (b *curveBuilder) inspect(curve futures.Curve) {
	var withoutFront []time.Time
	for t, date := range curve.Dates {
		if !isPresent(curve.Prices[0][t]) {
			withoutFront = append(withoutFront, date)
		}
	}
	b.addDatedNote(NoteMissing, withoutFront, "without a price of the nearest contract", "")

	front := &Table{Dates: curve.Dates, Names: []string{b.contract.Symbol + "1"}, Values: curve.Prices[:1]}
	b.report = append(b.report, front.Report().Of(NoteRepeated, NoteGap, NoteOutlier, NoteReturns)...)

	if len(curve.Prices) == 1 {
		b.addNote(NoteFrontMonth, "only the front month is there, so its jumps at each roll cannot be told from "+
			"gains, nor its roll days checked; the second contract would give the true gain of a rolled position, "+
			"and later ones the price that a hedge in a later month locks")
	}
}

// noteMarks names the columns in which a zero or the like stands for a missing price, as it
// may before a contract is listed.
func (b *curveBuilder) noteMarks(columns []curveColumn) {
	for _, mark := range numericMarks {
		var names []string
		var dates []time.Time
		for _, c := range columns {
			rows := c.source.table.markedRows(c.index, mark)
			if len(rows) > 0 {
				names = append(names, c.name)
				dates = append(dates, pick(c.source.table.Dates, rows)...)
			}
		}
		if len(names) > 0 {
			note := datedNote(NoteZeroMark, names, sortedDays(dates), describeMark(mark))
			note.Text += "; " + markAdvice(mark)
			b.report = append(b.report, note)
		}
	}
}

// addDatedNote adds a note that ends in some advice, unless there are no dates.
func (b *curveBuilder) addDatedNote(kind NoteKind, dates []time.Time, what, advice string) {
	if len(dates) == 0 {
		return
	}
	note := datedNote(kind, b.subject(), dates, what)
	note.Text += advice
	b.report = append(b.report, note)
}

// noteLate warns of prices after their contract's last trading day, which are in order of date.
func (b *curveBuilder) noteLate(late []quote) {
	if len(late) == 0 {
		return
	}
	var names []string
	var dates []time.Time
	for _, q := range late {
		if !slices.Contains(names, q.column.name) {
			names = append(names, q.column.name)
		}
		dates = append(dates, q.date)
	}

	first := late[0]
	example := fmt.Sprintf("%v on %s", first.delivery, text.Date(first.date))
	lastTrade, err := b.contract.LastTrade(first.delivery)
	if err == nil {
		example += ", which expired on " + text.Date(lastTrade)
	}
	note := plainNote(NoteExpired, names, fmt.Sprintf("%s after the last trading day left out (first: %s); "+
		"unless they were carried forward, check that the contract is %v and that the names are delivery months",
		words.Count(len(late), "price"), example, b.contract))
	note.Dates = slices.Compact(dates)
	b.report = append(b.report, note)
}

// minEarlyEnds is how many contracts must end early before that is taken as a habit of the prices.
const minEarlyEnds = 3

// noteEarlyEnds warns if the prices of most expired contracts stop while they are the nearest and still trade.
func (b *curveBuilder) noteEarlyEnds(quotes []quote, expired []futures.Expiry) {
	lastQuotes := map[futures.Month]quote{}
	hasPrices := map[time.Time]bool{}
	for _, q := range quotes {
		lastQuotes[q.delivery] = q
		hasPrices[q.date] = true
	}

	var earlyEnds []time.Time
	judged := 0
	for _, e := range expired {
		last, isQuoted := lastQuotes[e.Delivery]
		if !isQuoted || !hasPrices[e.LastTrade] {
			continue
		}
		judged++
		if last.date.Before(e.LastTrade) {
			earlyEnds = append(earlyEnds, last.date)
		}
	}
	if len(earlyEnds) >= minEarlyEnds && 2*len(earlyEnds) > judged {
		slices.SortFunc(earlyEnds, time.Time.Compare)
		b.addDatedNote(NoteRollDays, earlyEnds, "on which a month's prices end before its last trading day",
			fmt.Sprintf("; check that the contract is %v and that the names are delivery months", b.contract))
	}
}
