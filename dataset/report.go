package dataset

import (
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Report is what a user should know about some data before trusting results
// drawn from it. It is empty if there is nothing to say.
type Report []Note

// String returns the notes, each on a line that ends in a newline, or "" if
// there are none.
func (r Report) String() string {
	var b strings.Builder
	for _, n := range r {
		b.WriteString(n.Text + "\n")
	}
	return b.String()
}

// Note is one finding of a [Report].
type Note struct {
	Kind    NoteKind
	Columns []string    // the columns concerned, if it is about some in particular
	Dates   []time.Time // every date concerned, of which Text shows the first few
	Text    string      // the finding, in one line
}

// NoteKind tells the findings of a [Report] apart.
type NoteKind int

// The kinds of note.
const (
	NoteSkipped     NoteKind = iota + 1 // lines, columns or sheets of a file that were not read
	NoteAssumed                         // a choice made on the user's behalf
	NoteAdjusted                        // rows sorted, resampled, adjusted for rolls or filled
	NoteLost                            // dates dropped in a join or from intraday prices
	NoteMissing                         // dates without a value, which returns leave out
	NoteRepeated                        // a price repeated on a holiday, or for days on end
	NoteGap                             // an unusually long time between two rows
	NoteNonPositive                     // prices of zero or less
	NoteOutlier                         // moves so large that they may be errors
)

// Report returns what was skipped, assumed or lost on the way to this table,
// and what is doubtful in it: missing and repeated prices, gaps, prices of
// zero or less, and suspected outliers. Nothing that it lists was repaired.
//
// The report covers only the table's own columns and dates, so ask for it
// last, from the table whose returns you take. A malformed table has none.
func (t *Table) Report() Report {
	if t.check() != nil {
		return nil
	}
	var report Report
	for _, e := range t.events {
		// A caller may have cut columns off by hand.
		columns := slices.DeleteFunc(slices.Clone(e.columns), func(c int) bool { return c >= len(t.Names) })
		if len(columns) == 0 {
			continue
		}
		note := e.note(pick(t.Names, columns))
		if !slices.ContainsFunc(report, func(n Note) bool { return n.Text == note.Text }) {
			report = append(report, note)
		}
	}
	return append(report, t.inspect()...)
}

// event is something done to a table that its values no longer show.
type event struct {
	kind    NoteKind
	columns []int       // the event is forgotten with the last of these
	dates   []time.Time // ascending; if there are any, likewise
	source  string      // the file, if the event concerns it and not its columns
	what    string
}

func (e event) note(names []string) Note {
	if e.source != "" {
		names = []string{e.source}
	}
	note := plainNote(e.kind, names, e.what)
	if len(names) == 1 && strings.HasPrefix(e.what, "column "+words.Quote(names[0])) {
		note.Text = e.what
	}
	if len(e.dates) > 0 {
		note = datedNote(e.kind, names, slices.Clone(e.dates), e.what)
	}
	if e.source != "" {
		note.Columns = nil
	}
	return note
}

// record adds an event that concerns every column.
func (t *Table) record(kind NoteKind, what string) {
	t.events = append(t.events, event{kind: kind, columns: upTo(len(t.Names)), what: what})
}

func plainNote(kind NoteKind, columns []string, what string) Note {
	if len(columns) > 0 {
		what = words.List(len(columns), 3, func(i int) string { return text.Printable(columns[i]) }) + ": " + what
	}
	return Note{Kind: kind, Columns: slices.Clone(columns), Text: what}
}

// datedNote reads "wti: 2 dates lost in the join (2001-09-11, 2001-09-12)".
func datedNote(kind NoteKind, columns []string, dates []time.Time, what string) Note {
	return listNote(kind, columns, dates, words.Count(len(dates), "date")+" "+what, func(i int) string { return text.Date(dates[i]) })
}

// listNote ends a finding with its first few cases, one per date.
func listNote(kind NoteKind, columns []string, dates []time.Time, what string, item func(i int) string) Note {
	note := plainNote(kind, columns, what+" ("+words.List(len(dates), 2, item)+")")
	note.Dates = dates
	return note
}
