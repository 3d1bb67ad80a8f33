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

// Of returns the notes of the given kinds.
func (r Report) Of(kinds ...NoteKind) Report {
	return slices.DeleteFunc(slices.Clone(r), func(n Note) bool { return !slices.Contains(kinds, n.Kind) })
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
	NoteFrequency                       // tables joined by date that differ in frequency or dating
	NoteSampling                        // averages joined with last prices
	NoteLag                             // prices that line up far better a period apart; Columns[0] moves first
	NoteCents                           // cents beside dollars; Columns[0] is in cents
	NoteUnits                           // prices for different quantities, such as a barrel and a gallon
	NoteZeroMark                        // zeros that stand for missing prices
	NoteReturns                         // returns where prices are expected
	NotePrices                          // prices where returns are expected
	NoteRollDays                        // a curve's prices roll on other days than its calendar
	NoteExpired                         // prices after their contract's last trading day, left out of a curve
	NoteFrontMonth                      // a curve has the front month alone
	NoteLead                            // Columns[0] leads by a day: a market's hours, or wrong dates
)

// Report returns what was skipped, assumed or lost on the way to this table,
// and what is doubtful in it: missing and repeated prices, gaps, prices of
// zero or less, suspected outliers, and joined prices that do not go together.
// Nothing that it lists was repaired.
//
// The report covers only the table's own columns and dates, so ask for it
// last, from the table whose returns you take. A malformed table has none.
func (t *Table) Report() Report {
	if t.check() != nil {
		return nil
	}
	return append(t.eventNotes(), t.inspect()...)
}

// eventNotes returns what was done on the way to a well-formed table.
func (t *Table) eventNotes() Report {
	var report Report
	for _, e := range t.events {
		names := t.namesOf(e.columns)
		if len(names) == 0 {
			continue
		}
		note := e.note(names)
		isRepeat := slices.ContainsFunc(report, func(earlier Note) bool { return earlier.Text == note.Text })
		if !isRepeat {
			report = append(report, note)
		}
	}
	return report
}

// namesOf returns the names of those of the columns that the table still has:
// a caller may have cut some off by hand.
func (t *Table) namesOf(columns []int) []string {
	var names []string
	for _, c := range columns {
		if c < len(t.Names) {
			names = append(names, t.Names[c])
		}
	}
	return names
}

// event is something done to a table that its values no longer show. It is
// dropped once the table has none of its columns, or none of its dates.
type event struct {
	kind    NoteKind
	columns []int
	dates   []time.Time // ascending; none if the event concerns every row
	source  string      // the file, if the event concerns it and not its columns
	what    string
	isJoint bool // it concerns how the columns go together, and so no column alone
}

// note returns the event as a note, given the present names of its columns.
func (e event) note(names []string) Note {
	if e.source == "" {
		return e.noteAbout(names)
	}
	note := e.noteAbout([]string{e.source})
	note.Columns = nil
	return note
}

// noteAbout returns the event as a note that starts with the given subjects.
func (e event) noteAbout(subjects []string) Note {
	if len(e.dates) > 0 {
		return datedNote(e.kind, subjects, slices.Clone(e.dates), e.what)
	}

	note := plainNote(e.kind, subjects, e.what)
	namesItsSubject := len(subjects) == 1 && strings.HasPrefix(e.what, "column "+words.Quote(subjects[0]))
	if namesItsSubject || e.isJoint {
		note.Text = e.what
	}
	return note
}

// recordEvent adds an event that concerns every row and column.
func (t *Table) recordEvent(kind NoteKind, what string) {
	t.events = append(t.events, event{kind: kind, columns: t.allColumns(), what: what})
}

// recordJointEvent adds an event that concerns how the columns go together.
func (t *Table) recordJointEvent(kind NoteKind, what string) {
	t.events = append(t.events, event{kind: kind, columns: t.allColumns(), what: what, isJoint: true})
}

// recordDatedEvent adds an event that concerns some dates, unless there are none.
func (t *Table) recordDatedEvent(kind NoteKind, columns []int, dates []time.Time, what string) {
	if len(dates) > 0 {
		t.events = append(t.events, event{kind: kind, columns: columns, dates: dates, what: what})
	}
}

// How many items a note spells out before it says "and 5 more".
const (
	maxNamesShown = 3
	maxCasesShown = 2
)

// plainNote returns a note that reads "wti, brent: what".
func plainNote(kind NoteKind, columns []string, what string) Note {
	if len(columns) > 0 {
		name := func(i int) string { return text.Printable(columns[i]) }
		what = words.List(len(columns), maxNamesShown, name) + ": " + what
	}
	return Note{Kind: kind, Columns: slices.Clone(columns), Text: what}
}

// datedNote returns a note that reads
// "wti: 2 dates lost in the join (2001-09-11, 2001-09-12)".
func datedNote(kind NoteKind, columns []string, dates []time.Time, what string) Note {
	what = words.Count(len(dates), "date") + " " + what
	date := func(i int) string { return text.Date(dates[i]) }

	note := plainNote(kind, columns, withCases(what, len(dates), date))
	note.Dates = dates
	return note
}

// withCases ends a finding with the first few of its n cases, in brackets.
func withCases(what string, n int, describe func(i int) string) string {
	return what + " (" + words.List(n, maxCasesShown, describe) + ")"
}
