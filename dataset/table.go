package dataset

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Table is a set of series over the same dates, oldest first. Its methods
// return new tables and never change their receiver. A table can be built by
// hand; if its parts do not fit together, its methods say so in an error.
//
// A date is a calendar day, held as midnight UTC. Only a table of intraday
// prices has times of day, and a table read from a file of plain numbers has
// no dates at all.
type Table struct {
	Dates  []time.Time // ascending, without repeats
	Names  []string    // one per column
	Values [][]float64 // Values[column][row], NaN where missing

	aliases [][]string // each column's other headings in its file
	events  []event    // what reading and joining did, for the report
	err     error      // a misuse of Between
}

// Len returns the number of rows.
func (t *Table) Len() int {
	switch {
	case t == nil:
		return 0
	case len(t.Dates) == 0 && len(t.Values) > 0:
		return len(t.Values[0])
	}
	return len(t.Dates)
}

// Select returns the named columns, in the order given. Case and accents need
// not match, and a column also answers to the other headings above it in its
// file, such as the EIA's "RCLC1".
func (t *Table) Select(names ...string) (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	if len(names) == 0 {
		return nil, badArgument("Select needs a name; the columns are " + words.QuoteAll(t.Names))
	}
	columns, err := t.find(names...)
	if err != nil {
		return nil, err
	}
	return t.columns(columns), nil
}

// Price returns the one column that is the price: the settlement, else the
// adjusted close, the close, the last price or the column called "price", in
// English or another common language; or else the only column that is not a
// volume or a change. If the names do not settle it, the error lists the
// candidates for [Table.Select].
func (t *Table) Price() (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	found := words.Prices(t.Names, func(c int) bool { return !slices.ContainsFunc(t.Values[c], present) })
	switch len(found) {
	case 0:
		return nil, badData("none of " + words.QuoteAll(t.Names) + " is named like a price; choose a column with Select")
	case 1:
		out := t.columns(found)
		if len(t.Names) > 1 {
			out.record(NoteAssumed, fmt.Sprintf("column %s taken as the price", words.Quote(out.Names[0])))
		}
		return out, nil
	}
	return nil, badData("the price could be any of " + words.QuoteAll(pick(t.Names, found)) + "; choose a column with Select")
}

// Rename returns the table with new names, one per column.
func (t *Table) Rename(names ...string) (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	if len(names) != len(t.Names) {
		return nil, badArgument(fmt.Sprintf("Rename got %s for %s", words.Count(len(names), "name"), words.Count(len(t.Names), "column")))
	}
	if slices.Contains(names, "") || !slices.Equal(words.Distinct(names), names) {
		return nil, badArgument("Rename got " + words.QuoteAll(names) + ": each column needs a name of its own")
	}
	out := t.columns(upTo(len(names)))
	out.Names = slices.Clone(names)
	return out, nil
}

// Between returns the rows from one calendar day to another, both included. A
// zero time leaves that end open.
//
// If the table is malformed or has no dates, or the range ends before it
// starts, the result is an empty table whose methods return that error.
func (t *Table) Between(from, to time.Time) *Table {
	if err := t.checkDated("Between"); err != nil {
		return &Table{err: err}
	}
	first, last := day(from), day(to)
	if !to.IsZero() && last.Before(first) {
		return &Table{err: badArgument(fmt.Sprintf("Between(%s, %s) ends before it starts", text.Date(first), text.Date(last)))}
	}
	span := func(dates []time.Time) (i, j int) {
		i = sort.Search(len(dates), func(k int) bool { return !day(dates[k]).Before(first) })
		j = sort.Search(len(dates), func(k int) bool { return !to.IsZero() && day(dates[k]).After(last) })
		return i, max(i, j)
	}
	i, j := span(t.Dates)
	out := t.rows(upTo(j)[i:])
	out.events = nil
	for _, e := range t.events {
		if len(e.dates) > 0 {
			i, j := span(e.dates)
			if e.dates = e.dates[i:j]; i == j {
				continue
			}
		}
		out.events = append(out.events, e)
	}
	if i == j && t.Len() > 0 {
		out.events = append(out.events, event{kind: NoteMissing, columns: upTo(len(t.Names)),
			what: "no rows in the range asked for; the dates run from " + t.span()})
	}
	return out
}

// find returns the index of each named column.
func (t *Table) find(names ...string) ([]int, error) {
	columns := make([]int, len(names))
	for k, name := range names {
		found := words.Find(name, t.Names, t.aliases)
		switch {
		case len(found) == 0:
			return nil, badArgument(fmt.Sprintf("no column %s; the columns are %s", words.Quote(name), words.QuoteAll(t.Names)))
		case len(found) > 1:
			return nil, badArgument(fmt.Sprintf("%s could be any of %s; name one in full", words.Quote(name), words.QuoteAll(pick(t.Names, found))))
		case slices.Contains(columns[:k], found[0]):
			return nil, badArgument(fmt.Sprintf("column %s is named twice", words.Quote(t.Names[found[0]])))
		}
		columns[k] = found[0]
	}
	return columns, nil
}

// columns returns a copy of the given columns, with the events that concern them.
func (t *Table) columns(keep []int) *Table {
	out := &Table{Dates: slices.Clone(t.Dates), Names: pick(t.Names, keep), aliases: make([][]string, len(keep))}
	place := make([]int, len(t.Names)) // one more than the new index
	for k, c := range keep {
		place[c] = k + 1
		out.Values = append(out.Values, slices.Clone(t.Values[c]))
		if c < len(t.aliases) {
			out.aliases[k] = t.aliases[c]
		}
	}
	for _, e := range t.events {
		var kept []int
		for _, c := range e.columns {
			if c < len(place) && place[c] > 0 {
				kept = append(kept, place[c]-1)
			}
		}
		if e.columns = kept; kept != nil {
			out.events = append(out.events, e)
		}
	}
	return out
}

// rows returns a copy of the given rows.
func (t *Table) rows(keep []int) *Table {
	out := &Table{Names: slices.Clone(t.Names), aliases: t.aliases, events: slices.Clone(t.events)}
	if len(t.Dates) > 0 {
		out.Dates = pick(t.Dates, keep)
	}
	for _, values := range t.Values {
		out.Values = append(out.Values, pick(values, keep))
	}
	return out
}

// complete returns the rows in which every column has a value.
func (t *Table) complete() []int {
	return slices.DeleteFunc(upTo(t.Len()), func(row int) bool {
		return slices.ContainsFunc(t.Values, func(values []float64) bool { return !present(values[row]) })
	})
}

// span describes the dates of a table that has some.
func (t *Table) span() string {
	return text.Date(t.Dates[0]) + " to " + text.Date(t.Dates[len(t.Dates)-1])
}

// intraday reports whether some day has more than one row.
func (t *Table) intraday() bool {
	for i := 1; i < len(t.Dates); i++ {
		if day(t.Dates[i]).Equal(day(t.Dates[i-1])) {
			return true
		}
	}
	return false
}

// check reports a table whose parts do not fit together.
func (t *Table) check() error {
	switch {
	case t == nil:
		return badArgument("the table is nil")
	case t.err != nil:
		return t.err
	case len(t.Values) == 0:
		return badData("the table has no columns")
	case len(t.Names) != len(t.Values):
		return badData(fmt.Sprintf("the table has %s for %s", words.Count(len(t.Names), "name"), words.Count(len(t.Values), "column")))
	}
	for i := 1; i < len(t.Dates); i++ {
		if !t.Dates[i].After(t.Dates[i-1]) || day(t.Dates[i]).Before(day(t.Dates[i-1])) {
			return badData(fmt.Sprintf("%s at row %d follows %s: dates must ascend without repeats",
				text.Date(t.Dates[i]), i, text.Date(t.Dates[i-1])))
		}
	}
	for c, values := range t.Values {
		if len(values) != t.Len() {
			return badData(fmt.Sprintf("%s has %s in a table of %s: mark a missing value with NaN",
				text.Printable(t.Names[c]), words.Count(len(values), "value"), words.Count(t.Len(), "row")))
		}
		if row := slices.IndexFunc(values, func(x float64) bool { return math.IsInf(x, 0) }); row >= 0 {
			return badData(fmt.Sprintf("%s is infinite %s: mark a missing value with NaN", text.Printable(t.Names[c]), t.when(row)))
		}
	}
	return nil
}

// checkDated is check for the calls that need dates.
func (t *Table) checkDated(call string) error {
	if err := t.check(); err != nil {
		return err
	}
	if len(t.Dates) != t.Len() {
		return badData(fmt.Sprintf("%s needs dates, and the table of %s has none", call, words.QuoteAll(t.Names)))
	}
	return nil
}

func (t *Table) when(row int) string {
	if row < len(t.Dates) {
		return "on " + text.Date(t.Dates[row])
	}
	return fmt.Sprintf("at row %d", row)
}

// day returns the calendar day that t has in its own zone, as midnight UTC.
func day(t time.Time) time.Time {
	y, m, d := t.Date()
	return time.Date(y, m, d, 0, 0, 0, 0, time.UTC)
}

func present(x float64) bool { return !math.IsNaN(x) }

// upTo returns 0, 1, …, n-1.
func upTo(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}

func pick[E string | float64 | time.Time](s []E, indices []int) []E {
	out := make([]E, len(indices))
	for k, i := range indices {
		out[k] = s[i]
	}
	return out
}
