// Package layout finds the table among the rows of a price file, and reads it:
// which rows are titles, headings, data and footers, and which column holds
// the dates.
//
// [Find] works from a sample of the rows, in three steps: where the data start
// (start.go), what the columns are called (header.go), and which column dates
// which others (blocks.go). A [Walker] then tells the rows of data from remarks,
// and [Layout.Read] makes them a [Table].
package layout

import (
	"errors"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Options holds what is known beforehand about a file.
type Options struct {
	DateColumn string
	Columns    []string // to read; all if there are none
	Missing    []string // more marks of a missing value
	Order      cell.Order
	Mark       byte // the decimal mark; 0 to have it found
	Evening    Evening

	Separator byte // between the cells; 0 in a workbook
	From1904  bool // serial dates count from 1904, not 1900
}

// IsMissing reports whether a cell marks a missing value.
func (o Options) IsMissing(s string) bool { return cell.IsMissing(s) || slices.Contains(o.Missing, s) }

// ErrNoData reports a file or sheet without a row of numbers.
var ErrNoData = errors.New("there are no rows of numbers; check that the download or export is complete")

// OptionError reports an option that does not fit the file.
type OptionError struct {
	Message      string
	NoSuchColumn bool // it names a column that the table lacks
}

func (e *OptionError) Error() string { return e.Message }

// none is the index of a row or column that does not exist, as slices.Index gives
// it. grid.Row.Cell returns "" for it, so it seldom needs a test.
const none = -1

// Layout says where things are in a file. Columns are the file's own.
type Layout struct {
	Options
	Start   int        // the index of the first row of data
	Names   []string   // one per column; "" where there is no heading
	Aliases [][]string // the other headings of each
	Blocks  []Block    // more than one if tables stand side by side

	above   []grid.Row // the rows that precede the data
	titles  []grid.Row // those of them that gave no names
	heading grid.Row   // the row that the names come from; line 0 if none
	width   int        // the cells in a full row
	quotes  []bool     // by column: B after a number marks a bid
}

// Block is a column of dates with the columns that it dates.
type Block struct {
	Date, Time int // -1 for none
	Values     []int
	OtherDates []int // columns of dates that date nothing, such as expiries
}

func (b Block) dated() bool { return b.Date != none }

// Find works out the layout from the first rows of a file.
func Find(rows []grid.Row, opts Options) (*Layout, error) {
	l := &Layout{Options: opts}

	sample, omitted := l.sampleRows(rows)
	date := l.likelyDateColumn(sample)
	start := l.firstDataRow(sample, date)
	if start == none {
		return nil, ErrNoData
	}
	body := sample[start:]

	l.Start = start
	if start >= topRows {
		l.Start += omitted
	}
	l.above = rows[max(l.Start-grid.HeadRows, 0):l.Start]
	l.width = usualWidth(body)
	if l.isSheet() { // a sheet's rows end with their last value
		l.width = max(l.width, widestRow(rows[l.Start:]))
	}

	if err := l.nameColumns(body, date); err != nil {
		return nil, err
	}
	if err := l.findBlocks(body, date); err != nil {
		return nil, err
	}
	if !l.hasHeading() && len(l.Blocks) == 1 && l.Dated() {
		l.nameBars(body)
	}
	l.findQuotes(body)
	return l, nil
}

func (l *Layout) isSheet() bool { return l.Separator == 0 }

func (l *Layout) hasHeading() bool { return l.heading.Line != 0 }

// Dated reports whether the file has dates.
func (l *Layout) Dated() bool { return l.Blocks[0].dated() }

// LedByDates reports whether the dates are announced as such or come before any
// text, as they do in a price table and seldom in a table of contents.
func (l *Layout) LedByDates(rows []grid.Row) bool {
	if !l.Dated() {
		return false
	}
	date := l.Blocks[0].Date
	if words.NamesDates(l.Names[date]) {
		return true
	}
	for c := range date {
		if l.isText(rows[l.Start].Cell(c)) {
			return false
		}
	}
	return true
}

// Name returns a column's heading, or a name made of its number.
func (l *Layout) Name(c int) string {
	if l.Names[c] != "" {
		return l.Names[c]
	}
	return fmt.Sprint("column", c+1)
}

// quotedName returns a column's name for a message.
func (l *Layout) quotedName(c int) string { return words.Quote(l.Name(c)) }

func (l *Layout) allColumns() []int {
	columns := make([]int, len(l.Names))
	for c := range columns {
		columns[c] = c
	}
	return columns
}

// valueColumns returns the columns of values of all the blocks.
func (l *Layout) valueColumns() []int {
	var all []int
	for _, b := range l.Blocks {
		all = append(all, b.Values...)
	}
	return all
}

// Chosen returns the columns of values to read: those in Options.Columns, or all.
func (l *Layout) Chosen() ([]int, error) {
	all := l.valueColumns()
	if len(l.Columns) == 0 {
		return all, nil
	}

	var chosen []int
	for _, name := range l.Columns {
		c, err := l.findColumn(name, all, "WithColumns")
		if err != nil {
			return nil, err
		}
		if slices.Contains(chosen, c) {
			return nil, &OptionError{Message: "WithColumns names " + words.Quote(name) + " twice"}
		}
		chosen = append(chosen, c)
	}
	return chosen, nil
}

// findColumn returns the one column among some that an option names.
func (l *Layout) findColumn(name string, columns []int, option string) (int, error) {
	names := make([]string, len(columns))
	aliases := make([][]string, len(columns))
	for k, c := range columns {
		names[k] = l.Name(c)
		aliases[k] = l.Aliases[c]
	}
	names = words.Distinct(names)

	found := words.Find(name, names, aliases)
	if len(found) != 1 {
		return none, noColumnError(option, name, names, len(found))
	}
	return columns[found[0]], nil
}

// noColumnError reports a name that matches no column, or several.
func noColumnError(option, name string, names []string, matches int) error {
	message := fmt.Sprintf("%s(%s) does not name one column; the columns are %s",
		option, words.Quote(name), words.QuoteAll(names))
	return &OptionError{Message: message, NoSuchColumn: matches == 0}
}
