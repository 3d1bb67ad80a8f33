package dataset

import (
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/futures"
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

	aliases [][]string    // each column's other headings in its file
	facts   []columnFacts // what else is known of each column
	events  []event       // what reading and joining did, for the report
	err     error         // why Between failed; every later call returns it
}

// columnFacts is what is known of a column besides its headings and values.
type columnFacts struct {
	origin  int // the same for columns that were in one table before any join
	unit    futures.PriceUnit
	hasUnit bool // unit overrules the headings
}

// factsOf returns the facts of column c. A column as it was read, or added by hand, has none.
func (t *Table) factsOf(c int) columnFacts {
	if c >= len(t.facts) {
		return columnFacts{}
	}
	return t.facts[c]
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
		return nil, badArgument("Select needs a name; the columns are %s", words.QuoteAll(t.Names))
	}

	columns, err := t.findColumns(names...)
	if err != nil {
		return nil, err
	}
	return t.copyColumns(columns), nil
}

// Price returns the one column that is the price: the settlement, else the
// adjusted close, the close, the last price or the column called "price", in
// English or another common language; or else the only column that is not a
// volume, a volatility or a change. If another column could be the price of
// something else, as "Spot" beside "Futures Settle", the error lists the
// candidates for [Table.Select].
func (t *Table) Price() (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}

	isEmpty := func(c int) bool { return !slices.ContainsFunc(t.Values[c], isPresent) }
	candidates := words.Prices(t.Names, isEmpty)
	if len(candidates) == 0 {
		return nil, badData("none of %s is named like a price; choose a column with Select", words.QuoteAll(t.Names))
	}
	if len(candidates) > 1 {
		return nil, badData("the price could be any of %s; choose a column with Select",
			words.QuoteAll(pick(t.Names, candidates)))
	}

	out := t.copyColumns(candidates)
	if len(t.Names) > 1 {
		out.recordEvent(NoteAssumed, fmt.Sprintf("column %s taken as the price", words.Quote(out.Names[0])))
	}
	return out, nil
}

// Rename returns the table with new names, one per column.
func (t *Table) Rename(names ...string) (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	if len(names) != len(t.Names) {
		return nil, badArgument("Rename got %s for %s",
			words.Count(len(names), "name"), words.Count(len(t.Names), "column"))
	}
	hasRepeats := !slices.Equal(words.Distinct(names), names)
	if hasRepeats || slices.Contains(names, "") {
		return nil, badArgument("Rename got %s: each column needs a name of its own", words.QuoteAll(names))
	}

	out := t.copyColumns(t.allColumns())
	out.Names = slices.Clone(names)
	for c := range names {
		unit, known := t.unitOf(c)
		if known {
			out.setUnit(c, unit)
		}
	}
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
	days := dayRange{first: calendarDay(from), last: calendarDay(to), openEnded: to.IsZero()}
	if !days.openEnded && days.last.Before(days.first) {
		err := badArgument("Between(%s, %s) ends before it starts", text.Date(days.first), text.Date(days.last))
		return &Table{err: err}
	}

	start, end := days.bounds(t.Dates)
	out := t.copyRows(indices(end)[start:])
	out.events = days.cutEvents(t.events)
	if start == end && t.Len() > 0 {
		out.recordEvent(NoteMissing, "no rows in the range asked for; the dates run from "+t.describeDates())
	}
	return out
}

// dayRange is the calendar days from first to last, both included.
type dayRange struct {
	first, last time.Time
	openEnded   bool // there is no last day
}

// bounds returns the part of the ascending dates that is in the range, as
// dates[start:end].
func (r dayRange) bounds(dates []time.Time) (start, end int) {
	start = sort.Search(len(dates), func(i int) bool { return !calendarDay(dates[i]).Before(r.first) })
	if r.openEnded {
		return start, len(dates)
	}
	end = sort.Search(len(dates), func(i int) bool { return calendarDay(dates[i]).After(r.last) })
	return start, max(start, end)
}

// cutEvents returns the events without their dates outside the range. An event
// that loses all its dates is dropped, and one that never had any is kept.
func (r dayRange) cutEvents(events []event) []event {
	var kept []event
	for _, e := range events {
		if len(e.dates) > 0 {
			start, end := r.bounds(e.dates)
			if start == end {
				continue
			}
			e.dates = e.dates[start:end]
		}
		kept = append(kept, e)
	}
	return kept
}

// findColumns returns the index of each named column.
func (t *Table) findColumns(names ...string) ([]int, error) {
	columns := make([]int, 0, len(names))
	for _, name := range names {
		found := words.Find(name, t.Names, t.aliases)
		switch {
		case len(found) == 0:
			return nil, badArgument("no column %s; the columns are %s", words.Quote(name), words.QuoteAll(t.Names))
		case len(found) > 1:
			return nil, badArgument("%s could be any of %s; name one in full",
				words.Quote(name), words.QuoteAll(pick(t.Names, found)))
		case slices.Contains(columns, found[0]):
			return nil, badArgument("column %s is named twice", words.Quote(t.Names[found[0]]))
		}
		columns = append(columns, found[0])
	}
	return columns, nil
}
