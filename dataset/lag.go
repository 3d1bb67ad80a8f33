package dataset

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/internal/support/text"
)

// How far the correlation at a lag must exceed another. The bar is higher by some standard
// errors, so that a short sample raises no alarm by chance.
const (
	// A market that closes before another follows it by a day in part, and Henry Hub's spot price
	// follows the futures more than it moves with them. Only a gain beyond that points to the dates.
	minLagGain = 0.55

	// A join that has lost every Friday or Monday points to the dates already.
	minLagGainWithLostWeekday = 0.25

	// Below minLagGain, a price that follows another clearly more than it moves with it is either
	// misdated or set early in the day. The prices look the same in both cases.
	minLeadGain        = 0.15
	leadStandardErrors = 2.5
	minLeadCorrelation = 0.4 // a day apart

	// The change in a random walk's average has a correlation of 0.5 to 0.6 with the change in
	// its close a period before, and none with that a period after.
	minAveragingGain        = 0.15
	averagingStandardErrors = 2.5
	minAveragingCorrelation = 0.3 // in the same period
)

// lagNotes finds the joined prices of which one follows the other by a period: wholly, as if
// misdated, or in part, as averages follow closes.
func (t *Table) lagNotes() Report {
	pairs := t.joinedPairs()
	if len(pairs) == 0 || !t.hasDates() || isIntraday(t.Dates) {
		return nil
	}
	f := t.Frequency()

	var report Report
	for _, p := range pairs {
		moves := t.movesOf(p.a, p.b)
		minGain := minLagGain
		dates := pick(t.Dates, t.rowsWithBoth(p.a, p.b))
		if f == Daily && lacksFridaysOrMondays(dates) {
			moves.keepOneDayMoves(dates)
			minGain = minLagGainWithLostWeekday
		}
		if moves.correlation(-1) > moves.correlation(1) {
			p = columnPair{a: p.b, b: p.a}
			moves = pairMoves{a: moves.b, b: moves.a}
		}
		report = append(report, moves.leadNotes(t.Names[p.a], t.Names[p.b], f, minGain)...)
	}
	return report
}

// carryLags records the lags of a table with the same columns, whose resampling has hidden them.
func (t *Table) carryLags(before *Table) {
	for _, note := range before.lagNotes().Of(NoteLag) {
		columns := []int{slices.Index(before.Names, note.Columns[0]), slices.Index(before.Names, note.Columns[1])}
		t.events = append(t.events, event{kind: NoteLag, columns: columns, what: note.Text, isJoint: true})
	}
}

// leadNotes says so if the second of two prices follows the first, whose names are given.
func (m pairMoves) leadNotes(first, second string, f Frequency, minGain float64) Report {
	if len(m.a) <= minMovesForCorrelation {
		return nil
	}
	before := m.correlation(-1)
	same := m.correlation(0)
	after := m.correlation(1)
	standardError := m.standardError()
	chance := chanceStandardErrors * standardError
	gain := after - math.Abs(same)

	// A market that follows in part by a day, and is also dated late, follows in part by two.
	isMisdated := gain > minGain+chance || gain+m.correlation(2) > minGain+2*chance
	leads := f == Daily && after > minLeadCorrelation && gain > minLeadGain+leadStandardErrors*standardError
	followsInPart := after-max(before, 0) > minAveragingGain+averagingStandardErrors*standardError
	futuresLead := namesFutures(first) && !namesFutures(second)
	futuresFollow := namesFutures(second) && !namesFutures(first)

	names := []string{first, second}
	first, second = text.Printable(first), text.Printable(second)
	switch {
	case isMisdated, leads && futuresFollow:
		what := fmt.Sprintf("they line up far better a %s apart (a correlation of %.2f against %.2f): "+
			"%s may be dated a %[1]s early, or %[5]s late; Shift moves a table's dates",
			f.Period(), after, same, first, second)
		return Report{plainNote(NoteLag, names, what)}
	case leads && !futuresLead:
		what := fmt.Sprintf("%s follows %s by a day (a correlation of %.2f, against %.2f on the same day): "+
			"that is usual for a spot price set early in the day, as Henry Hub's; "+
			"otherwise the dates are a day off, and Shift moves them", second, first, after, same)
		return Report{plainNote(NoteLead, names, what)}
	case f > Daily && same > minAveragingCorrelation && followsInPart:
		what := fmt.Sprintf("%s follows %s in part by a %s (a correlation of %.2f), as averages follow last prices, "+
			"which makes hedge ratios too low; sample both alike", second, first, f.Period(), after)
		return Report{plainNote(NoteSampling, names, what)}
	}
	return nil
}

// namesFutures reports whether a name is that of a futures price, as "ng1", "CLZ25" or "Brent futures"
// are. A spot price may follow futures by a day, but they do not follow it.
func namesFutures(name string) bool {
	isFuturesWord := func(word string) bool { return word == "futures" || word == "future" || word == "settle" }
	return vocabulary{}.parse(name).hasContract() || slices.ContainsFunc(labelWords(name), isFuturesWord)
}

// lacksFridaysOrMondays reports whether either day is under a quarter as common as Wednesdays,
// as after a join with prices dated Sunday to Thursday, or Tuesday to Saturday.
func lacksFridaysOrMondays(dates []time.Time) bool {
	const wednesdaysPerRareDay = 4
	var counts [daysPerWeek]int
	for _, date := range dates {
		counts[date.Weekday()]++
	}
	return min(counts[time.Monday], counts[time.Friday])*wednesdaysPerRareDay < counts[time.Wednesday]
}

// keepOneDayMoves blanks the changes between the dates that span several days. Those of
// misdated prices overlap, which hides the lag.
func (m pairMoves) keepOneDayMoves(dates []time.Time) {
	for i, date := range calendarDays(dates[1:]) {
		if date.Sub(calendarDay(dates[i])) > oneDay {
			m.a[i] = math.NaN()
			m.b[i] = math.NaN()
		}
	}
}
