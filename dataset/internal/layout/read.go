package layout

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Table is the content of a file, oldest first.
type Table struct {
	Dates   []time.Time // nil if the file has none
	Names   []string
	Aliases [][]string
	Values  [][]float64
	Notes   []Note
}

// part is one block of a file as it is being read.
type part struct {
	rows  []grid.Row // its data, in the file's order
	dates []time.Time
	place []int // each row's index in dates
}

// Read reads the rows that the layout was found in.
func (l *Layout) Read(rows []grid.Row) (*Table, error) {
	chosen, err := l.Chosen()
	if err != nil {
		return nil, err
	}
	if err := grid.CheckSize(len(rows), len(l.Names)); err != nil {
		return nil, err
	}
	t := &Table{Notes: l.Notes()}
	parts := make([]*part, len(l.Names)) // of each column
	tallies := make([]cell.NumberTally, len(l.Names))
	for _, b := range l.Blocks {
		p, notes, err := l.readPart(b, rows[l.Start:])
		if err != nil {
			return nil, err
		}
		t.Notes, t.Dates = append(t.Notes, notes...), append(t.Dates, p.dates...)
		for _, c := range b.Values {
			parts[c] = p
			for _, row := range p.rows {
				l.Tally(&tallies[c], row, c)
			}
		}
	}
	slices.SortFunc(t.Dates, time.Time.Compare)
	t.Dates = slices.CompactFunc(t.Dates, time.Time.Equal)
	if err := grid.CheckSize(len(t.Dates), len(l.Names)); err != nil {
		return nil, err
	}

	skipped, context := slices.Clone(l.spare), l.Context(tallies)
	for _, c := range chosen {
		switch tally := &tallies[c]; {
		case len(l.Columns) > 0:
		case tally.Numbers+tally.Others == 0 && l.Names[c] == "":
			continue
		case tally.Others > tally.Numbers && !words.RoleOf(l.Names[c]).IsPrice() && !startsWithNumber(tally.Other.Text, l.Names[c]),
			l.Names[c] == "" && len(chosen) > 1 && countsRows(parts[c].rows, c):
			skipped = append(skipped, c)
			continue
		}
		if err := l.readColumn(t, parts[c], c, &tallies[c], context); err != nil {
			return nil, err
		}
	}
	if !slices.ContainsFunc(t.Values, func(v []float64) bool { return slices.ContainsFunc(v, func(x float64) bool { return !math.IsNaN(x) }) }) {
		return nil, ErrNoData
	}
	if skipped != nil && len(l.Columns) == 0 {
		t.Notes = append(t.Notes, note(Skipped, fmt.Sprintf("%s of text, dates or row numbers skipped (%s)", words.Count(len(skipped), "column"),
			words.List(len(skipped), 4, func(i int) string { return words.Quote(l.Name(skipped[i])) }))))
	}
	t.Names = words.Distinct(t.Names)
	return t, nil
}

// readPart picks out the rows of a block and puts their dates in order.
func (l *Layout) readPart(b Block, rows []grid.Row) (*part, []Note, error) {
	p, w := &part{}, l.Walk(b)
	var stamps []cell.Stamp
	for _, row := range rows {
		stamp, isData, err := w.Row(row)
		if err != nil {
			return nil, nil, err
		}
		if isData {
			p.rows, stamps = append(p.rows, row), append(stamps, stamp)
		}
	}
	notes, err := w.Finish()
	switch {
	case err != nil:
		return nil, nil, err
	case len(p.rows) == 0:
		return nil, nil, fmt.Errorf("column %s holds no dates; name the right one with WithDateColumn", words.Quote(l.Name(max(b.Date, 0))))
	case b.Date < 0:
		return p, notes, nil
	}
	more, err := l.arrange(p, b.Date, stamps)
	return p, append(notes, more...), err
}

// Tally counts a cell of a column of values.
func (l *Layout) Tally(tally *cell.NumberTally, row grid.Row, c int) {
	if s := row.Cell(c); !l.IsMissing(s) {
		tally.Add(row.Line, s)
	}
}

// Context sums up what the columns of numbers prove about the decimal mark.
func (l *Layout) Context(tallies []cell.NumberTally) cell.Context {
	context := cell.Context{Separator: l.Separator}
	for _, tally := range tallies {
		if point, comma := tally.Proven(); tally.Numbers > tally.Others {
			context.Point, context.Comma = context.Point || point, context.Comma || comma
		}
	}
	return context
}

// DecimalMark returns the decimal mark of a column, with a note if it was assumed.
func (l *Layout) DecimalMark(c int, tally *cell.NumberTally, context cell.Context) (byte, []Note, error) {
	if l.Mark != 0 {
		return l.Mark, nil, nil
	}
	mark, assumed, err := tally.Mark(context)
	if err != nil {
		return 0, nil, fmt.Errorf("column %s: %w", words.Quote(l.Name(c)), err)
	}
	if assumed.Seen() {
		return mark, []Note{note(Assumed, fmt.Sprintf("the point in %v taken as a decimal point; if it separates thousands, use WithDecimalMark(',')", assumed))}, nil
	}
	return mark, nil, nil
}

// Value reads a cell of a column of values: NaN if it is missing.
func (l *Layout) Value(row grid.Row, c int, mark byte) (float64, error) {
	s := row.Cell(c)
	if l.IsMissing(s) {
		return math.NaN(), nil
	}
	if x, ok := cell.Number(s, mark); ok {
		return x, nil
	}
	where := fmt.Sprintf("column %s: %v", words.Quote(l.Name(c)), cell.Witness{Line: row.Line, Text: s})
	if cell.IsNumber(s) {
		return 0, fmt.Errorf("%s is not a number if the decimal mark is %q; correct it, or change WithDecimalMark", where, mark)
	}
	return 0, fmt.Errorf("%s is not a number; correct it, name it as a missing value with WithMissing, or leave the column out with WithColumns", where)
}

// readColumn appends a column to the table.
func (l *Layout) readColumn(t *Table, p *part, c int, tally *cell.NumberTally, context cell.Context) error {
	mark, notes, err := l.DecimalMark(c, tally, context)
	if err != nil {
		return err
	}
	n := len(t.Dates)
	if p.dates == nil {
		n = len(p.rows)
	}
	values := slices.Repeat([]float64{math.NaN()}, n)
	source := make([]int32, n) // the row of p that each value came from
	for i, row := range p.rows {
		x, err := l.Value(row, c, mark)
		if err != nil {
			return err
		}
		at := i
		if p.dates != nil {
			if at = p.place[i]; len(l.Blocks) > 1 {
				at, _ = slices.BinarySearchFunc(t.Dates, p.dates[at], time.Time.Compare)
			}
		}
		if math.IsNaN(x) {
			continue
		}
		if other := values[at]; !math.IsNaN(other) && other != x {
			return conflict(t.Dates[at], l.Name(c), p.rows[source[at]].Line, row.Line, other, x)
		}
		values[at], source[at] = x, int32(i)
	}
	t.Names, t.Aliases, t.Values = append(t.Names, l.Name(c)), append(t.Aliases, l.Aliases[c]), append(t.Values, values)
	t.Notes = append(t.Notes, notes...)
	return nil
}

// startsWithNumber reports whether a cell is a number with something unknown
// after it, as in 72.15s, under a heading that could be a price's.
func startsWithNumber(s, heading string) bool {
	number := strings.TrimRightFunc(s, func(r rune) bool { return r < '0' || r > '9' })
	return words.RoleOf(heading) != words.Statistic && strings.ContainsAny(number, ".,") && cell.IsNumber(number)
}

// countsRows reports whether a column numbers the rows, as a data frame's index does.
func countsRows(rows []grid.Row, c int) bool {
	first, err := strconv.Atoi(rows[0].Cell(c))
	if err != nil || first > 1 && c > 0 || len(rows) < 2 {
		return false
	}
	for i, row := range rows {
		if row.Cell(c) != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}
