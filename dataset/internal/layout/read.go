package layout

import (
	"fmt"
	"math"
	"slices"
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
	Titles  []string    // by column: the text above its table
	Values  [][]float64 // by column; NaN where one is missing
	Notes   []Note
}

// hasValue reports whether the table has any value that is not missing.
func (t *Table) hasValue() bool {
	isPresent := func(x float64) bool { return !math.IsNaN(x) }
	return slices.ContainsFunc(t.Values, func(column []float64) bool { return slices.ContainsFunc(column, isPresent) })
}

// Merge puts dated tables side by side, on all their dates.
func Merge(tables []*Table) (*Table, error) {
	if len(tables) == 1 {
		return tables[0], nil
	}
	merged := &Table{}
	for _, t := range tables {
		if t.Dates == nil {
			return nil, fmt.Errorf("column %s has no dates by which to match it with those of other sheets; "+
				"read it alone", words.Quote(t.Names[0]))
		}
		merged.Dates = append(merged.Dates, t.Dates...)
		merged.Names = append(merged.Names, t.Names...)
		merged.Aliases = append(merged.Aliases, t.Aliases...)
		merged.Titles = append(merged.Titles, t.Titles...)
		merged.Notes = append(merged.Notes, t.Notes...)
	}
	merged.Dates = sortAndCompact(merged.Dates)
	merged.Names = words.Distinct(merged.Names)
	if err := grid.CheckSize(len(merged.Dates), len(merged.Names)); err != nil {
		return nil, err
	}

	for _, t := range tables {
		for _, column := range t.Values {
			values := slices.Repeat([]float64{math.NaN()}, len(merged.Dates))
			for i, date := range t.Dates {
				at, _ := slices.BinarySearchFunc(merged.Dates, date, time.Time.Compare)
				values[at] = column[i]
			}
			merged.Values = append(merged.Values, values)
		}
	}
	return merged, nil
}

// blockData is the data of one block.
type blockData struct {
	rows      []grid.Row // in the file's order
	block     Block
	series    []series    // more than one in a long table
	labels    []int       // the columns that say which series a row belongs to
	dates     []time.Time // distinct, oldest first; nil if there are none
	dateIndex []int32     // each row's index in dates
	notes     []Note
}

func (b *blockData) addNote(note Note) { b.notes = append(b.notes, note) }

// dateCell returns the date of row i, for a message.
func (b *blockData) dateCell(i int) cell.Excerpt { return excerpt(b.rows[i], b.block.Date) }

// tableReader builds a Table: first the dates of every block, and then each column of values.
type tableReader struct {
	layout  *Layout
	table   *Table
	blockOf []*blockData       // by column
	tallies []cell.NumberTally // by column
}

// Read reads the rows that the layout was found in.
func (l *Layout) Read(rows []grid.Row) (*Table, error) {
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
	if err := r.readColumns(); err != nil {
		return nil, err
	}
	r.table.Titles = slices.Repeat([]string{l.title()}, len(r.table.Names))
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
		if t.Dates == nil {
			t.Dates = slices.Clip(data.dates) // most files have one block, whose dates need no copy
		} else {
			t.Dates = append(t.Dates, data.dates...)
		}

		for _, c := range block.OtherDates {
			r.blockOf[c] = data
		}
		for _, c := range block.Values {
			r.blockOf[c] = data
			for _, row := range data.rows {
				l.Tally(&r.tallies[c], row, c)
			}
		}
		if err := r.checkOtherDates(data); err != nil {
			return err
		}
	}
	t.Dates = sortAndCompact(t.Dates)
	return grid.CheckSize(len(t.Dates), len(l.Names))
}

// readBlock picks out the rows of a block and puts their dates in order.
func (l *Layout) readBlock(block Block, rows []grid.Row) (*blockData, error) {
	data := &blockData{block: block}
	dater := rowDater{blockData: data, moments: make([]moment, 0, len(rows))}

	walker := l.Walk(block)
	for i, row := range rows {
		stamp, isData, err := walker.Row(row)
		if err != nil {
			return nil, err
		}
		if !isData {
			continue
		}
		if block.dated() {
			dater.add(row, stamp)
		}
		if len(data.rows) == i { // none was skipped, so no copy is needed
			data.rows = slices.Clip(rows[:i+1])
		} else {
			data.rows = append(data.rows, row)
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
	data.series = []series{{rows: make([]int32, len(data.rows))}}
	for i := range data.rows {
		data.series[0].rows[i] = int32(i)
	}
	if !block.dated() {
		return data, l.checkOneSymbol(data)
	}
	return data, l.readDates(&dater)
}
