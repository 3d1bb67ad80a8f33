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
	"github.com/crudevol/crudevol/internal/support/text"
)

// Table is the content of a file, oldest first.
type Table struct {
	Dates   []time.Time // nil if the file has none
	Names   []string
	Aliases [][]string
	Values  [][]float64 // by column; NaN where one is missing
	Notes   []Note
}

// hasValue reports whether the table has any value that is not missing.
func (t *Table) hasValue() bool {
	isPresent := func(x float64) bool { return !math.IsNaN(x) }
	return slices.ContainsFunc(t.Values, func(column []float64) bool { return slices.ContainsFunc(column, isPresent) })
}

// blockData is the data of one block.
type blockData struct {
	rows       []grid.Row  // in the file's order
	dateColumn int         // or none
	dates      []time.Time // distinct, oldest first; nil if there are none
	dateIndex  []int       // each row's index in dates
	notes      []Note
}

func (b *blockData) addNote(note Note) { b.notes = append(b.notes, note) }

// dateCell returns the date of row i, for a message.
func (b *blockData) dateCell(i int) cell.Witness { return witness(b.rows[i], b.dateColumn) }

// tableReader builds a Table: first the dates of every block, and then each column of values.
type tableReader struct {
	layout  *Layout
	table   *Table
	blockOf []*blockData       // by column
	tallies []cell.NumberTally // by column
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

	r := tableReader{
		layout:  l,
		table:   &Table{Notes: l.Notes()},
		blockOf: make([]*blockData, len(l.Names)),
		tallies: make([]cell.NumberTally, len(l.Names)),
	}
	if err := r.readBlocks(rows[l.Start:]); err != nil {
		return nil, err
	}
	if err := r.readColumns(chosen); err != nil {
		return nil, err
	}
	return r.table, nil
}

// readBlocks gives the table the dates of all blocks, and tallies the cells of each column.
func (r *tableReader) readBlocks(rows []grid.Row) error {
	l, t := r.layout, r.table
	for _, block := range l.Blocks {
		data, err := l.readBlock(block, rows)
		if err != nil {
			return err
		}
		t.Notes = append(t.Notes, data.notes...)
		t.Dates = append(t.Dates, data.dates...)

		for _, c := range block.Values {
			r.blockOf[c] = data
			for _, row := range data.rows {
				l.Tally(&r.tallies[c], row, c)
			}
		}
	}
	t.Dates = sortAndCompact(t.Dates)
	return grid.CheckSize(len(t.Dates), len(l.Names))
}

// readBlock picks out the rows of a block and puts their dates in order.
func (l *Layout) readBlock(block Block, rows []grid.Row) (*blockData, error) {
	data := &blockData{dateColumn: block.Date}
	var stamps []cell.Stamp

	walker := l.Walk(block)
	for _, row := range rows {
		stamp, isData, err := walker.Row(row)
		if err != nil {
			return nil, err
		}
		if isData {
			data.rows = append(data.rows, row)
			stamps = append(stamps, stamp)
		}
	}
	notes, err := walker.Finish()
	if err != nil {
		return nil, err
	}
	data.notes = notes

	if len(data.rows) == 0 {
		return nil, fmt.Errorf("column %s holds no dates; name the right one with WithDateColumn",
			l.quotedName(max(block.Date, 0)))
	}
	if !block.dated() {
		return data, nil
	}
	return data, l.readDates(data, stamps)
}

// readColumns appends the chosen columns to the table. Unless the user named
// them, it leaves out those that hold no series.
func (r *tableReader) readColumns(chosen []int) error {
	l, t := r.layout, r.table
	maySkip := len(l.Columns) == 0
	file := l.Context(r.tallies)

	skipped := slices.Clone(l.unusedDates)
	for _, c := range chosen {
		if maySkip && r.isBlank(c) {
			continue
		}
		if maySkip && (r.holdsText(c) || (len(chosen) > 1 && r.holdsRowNumbers(c))) {
			skipped = append(skipped, c)
			continue
		}
		if err := r.appendColumn(c, file); err != nil {
			return err
		}
	}
	if !t.hasValue() {
		return ErrNoData
	}

	if maySkip && len(skipped) > 0 {
		t.Notes = append(t.Notes, l.skippedColumnsNote(skipped))
	}
	t.Names = words.Distinct(t.Names)
	return nil
}

// isBlank reports whether a column has neither a heading nor a cell that is not missing.
func (r *tableReader) isBlank(c int) bool {
	tally := &r.tallies[c]
	return r.layout.Names[c] == "" && tally.Numbers+tally.Others == 0
}

// holdsText reports whether a column is mostly text, and was not meant as prices.
func (r *tableReader) holdsText(c int) bool {
	tally := &r.tallies[c]
	if tally.Others <= tally.Numbers {
		return false
	}
	role := words.RoleOf(r.layout.Names[c])
	if role.IsPrice() {
		return false
	}
	return role == words.Statistic || !startsWithDecimal(tally.Other.Text)
}

// startsWithDecimal reports whether a cell is a decimal number with something unknown after it, as 72.15s.
func startsWithDecimal(s string) bool {
	number := strings.TrimRightFunc(s, func(r rune) bool { return !isDigit(r) })
	return strings.ContainsAny(number, ".,") && cell.IsNumber(number)
}

// holdsRowNumbers reports whether a column has no heading and numbers the rows, as a
// data frame's index does. Unless it is the first column, it must start from 1 or less.
func (r *tableReader) holdsRowNumbers(c int) bool {
	rows := r.blockOf[c].rows
	if r.layout.Names[c] != "" || len(rows) < 2 {
		return false
	}
	first, err := strconv.Atoi(rows[0].Cell(c))
	if err != nil || (first > 1 && c > 0) {
		return false
	}

	for i, row := range rows {
		if row.Cell(c) != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// appendColumn reads column c and appends it to the table.
func (r *tableReader) appendColumn(c int, file cell.Context) error {
	l, t := r.layout, r.table
	mark, notes, err := l.DecimalMark(c, &r.tallies[c], file)
	if err != nil {
		return err
	}
	values, err := r.readValues(c, mark)
	if err != nil {
		return err
	}

	t.Names = append(t.Names, l.Name(c))
	t.Aliases = append(t.Aliases, l.Aliases[c])
	t.Values = append(t.Values, values)
	t.Notes = append(t.Notes, notes...)
	return nil
}

// readValues returns the value of column c for each row of the table. Rows of
// the file that share a date must agree.
func (r *tableReader) readValues(c int, mark byte) ([]float64, error) {
	block := r.blockOf[c]
	n := len(r.table.Dates)
	if block.dates == nil {
		n = len(block.rows)
	}
	values := slices.Repeat([]float64{math.NaN()}, n)
	source := make([]int32, n) // the row of the block that each value came from

	for i, row := range block.rows {
		x, err := r.layout.Value(row, c, mark)
		if err != nil {
			return nil, err
		}
		if math.IsNaN(x) {
			continue
		}

		at := r.tableRow(block, i)
		earlier := values[at]
		if !math.IsNaN(earlier) && earlier != x {
			earlierLine := block.rows[source[at]].Line
			return nil, fmt.Errorf("%s appears twice, with %s at %v on line %d and %v on line %d; "+
				"remove the wrong row, or keep one series in a file",
				text.Date(r.table.Dates[at]), r.layout.quotedName(c), earlier, earlierLine, x, row.Line)
		}
		values[at] = x
		source[at] = int32(i)
	}
	return values, nil
}

// tableRow returns the row of the table that row i of a block goes to.
func (r *tableReader) tableRow(block *blockData, i int) int {
	if block.dates == nil {
		return i
	}
	index := block.dateIndex[i]
	if len(r.layout.Blocks) > 1 { // the table has the dates of the other blocks too
		index, _ = slices.BinarySearchFunc(r.table.Dates, block.dates[index], time.Time.Compare)
	}
	return index
}
