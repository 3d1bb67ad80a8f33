package dataset

import (
	"math"
	"slices"
	"time"
)

// noRow stands for a row that does not exist. It is the one before the first.
const noRow = -1

// isPresent reports whether a value is not missing.
func isPresent(x float64) bool { return !math.IsNaN(x) }

func (t *Table) hasDates() bool { return len(t.Dates) > 0 }

// allColumns returns the index of every column.
func (t *Table) allColumns() []int { return indices(len(t.Names)) }

// isComplete reports whether every column has a value in a row.
func (t *Table) isComplete(row int) bool {
	for _, values := range t.Values {
		if !isPresent(values[row]) {
			return false
		}
	}
	return true
}

// isBlank reports whether no column has a value in a row.
func (t *Table) isBlank(row int) bool {
	for _, values := range t.Values {
		if isPresent(values[row]) {
			return false
		}
	}
	return true
}

// completeRows returns the rows in which every column has a value.
func (t *Table) completeRows() []int {
	return slices.DeleteFunc(indices(t.Len()), func(row int) bool { return !t.isComplete(row) })
}

// filledRows returns the rows in which some column has a value.
func (t *Table) filledRows() []int { return slices.DeleteFunc(indices(t.Len()), t.isBlank) }

// rowsWithValue returns the rows in which column c has a value.
func (t *Table) rowsWithValue(c int) []int {
	return slices.DeleteFunc(indices(t.Len()), func(row int) bool { return !isPresent(t.Values[c][row]) })
}

// copyRows returns a copy of the given rows, with all the table's events.
func (t *Table) copyRows(rows []int) *Table {
	out := &Table{
		Names:   slices.Clone(t.Names),
		Values:  pickRows(t.Values, rows),
		aliases: t.aliases,
		facts:   slices.Clone(t.facts),
		events:  slices.Clone(t.events),
	}
	if t.hasDates() {
		out.Dates = pick(t.Dates, rows)
	}
	return out
}

// copyColumns returns a copy of the given columns, with the events that concern them.
func (t *Table) copyColumns(columns []int) *Table {
	out := &Table{
		Dates:   slices.Clone(t.Dates),
		Names:   pick(t.Names, columns),
		aliases: make([][]string, len(columns)),
		events:  t.eventsOfColumns(columns),
	}
	for k, c := range columns {
		out.Values = append(out.Values, slices.Clone(t.Values[c]))
		out.facts = append(out.facts, t.factsOf(c))
		if c < len(t.aliases) { // a column added by hand has none
			out.aliases[k] = t.aliases[c]
		}
	}
	return out
}

// eventsOfColumns returns the events that concern any of the given columns,
// which they now number by their place in that list.
func (t *Table) eventsOfColumns(columns []int) []event {
	const dropped = -1
	newIndex := slices.Repeat([]int{dropped}, len(t.Names))
	for k, c := range columns {
		newIndex[c] = k
	}

	var events []event
	for _, e := range t.events {
		var kept []int
		for _, c := range e.columns {
			if c < len(newIndex) && newIndex[c] != dropped {
				kept = append(kept, newIndex[c])
			}
		}
		isMoot := e.isJoint && len(kept) < 2
		if len(kept) > 0 && !isMoot {
			e.columns = kept
			events = append(events, e)
		}
	}
	return events
}

// indices returns 0, 1, …, n-1.
func indices(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}

// pick returns the elements of s at the given positions.
func pick[E string | float64 | time.Time](s []E, positions []int) []E {
	out := make([]E, len(positions))
	for k, i := range positions {
		out[k] = s[i]
	}
	return out
}

// pickRows returns the given rows of each column.
func pickRows(columns [][]float64, rows []int) [][]float64 {
	var out [][]float64
	for _, values := range columns {
		out = append(out, pick(values, rows))
	}
	return out
}
