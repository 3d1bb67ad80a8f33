package dataset

import (
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/text"
)

// Table is a set of dated series, oldest first. Its methods return new tables
// and never change their receiver.
type Table struct {
	Dates  []time.Time // calendar days, at midnight UTC, ascending
	Names  []string    // one per column
	Values [][]float64 // Values[column][row], NaN where missing
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.Dates) }

// Select returns the named columns, in the order given.
func (t *Table) Select(names ...string) (*Table, error) {
	out := &Table{Dates: slices.Clone(t.Dates)}
	for _, name := range names {
		c := slices.Index(t.Names, name)
		if c < 0 {
			return nil, fmt.Errorf("dataset: %w: no column %q; the columns are %s",
				crudevol.ErrArgument, name, text.Printable(strings.Join(t.Names, ", ")))
		}
		out.Names = append(out.Names, name)
		out.Values = append(out.Values, slices.Clone(t.Values[c]))
	}
	return out, nil
}

// Between returns the rows dated from one day to another, both included. A
// zero time leaves that end open.
func (t *Table) Between(from, to time.Time) *Table {
	i := sort.Search(t.Len(), func(k int) bool { return !t.Dates[k].Before(from) })
	j := max(i, sort.Search(t.Len(), func(k int) bool { return !to.IsZero() && t.Dates[k].After(to) }))
	out := &Table{Dates: slices.Clone(t.Dates[i:j]), Names: slices.Clone(t.Names)}
	for _, column := range t.Values {
		out.Values = append(out.Values, slices.Clone(column[i:j]))
	}
	return out
}
