// Package layout finds the table among the rows of a price file, and reads it:
// which rows are titles, headings, data and footers, and which column holds
// the dates.
package layout

import (
	"errors"
	"fmt"
	"slices"
	"strings"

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
	Mark       byte // the decimal mark

	Separator byte // between the cells; 0 in a workbook
	From1904  bool
}

// IsMissing reports whether a cell marks a missing value.
func (o Options) IsMissing(s string) bool { return cell.IsMissing(s) || slices.Contains(o.Missing, s) }

// ErrNoData reports a file or sheet without a row of numbers.
var ErrNoData = errors.New("there are no rows of numbers; check that the download or export is complete")

// Layout says where things are in a file. Columns are the file's own.
type Layout struct {
	Options
	Start   int        // the index of the first row of data
	Names   []string   // one per column; "" where there is no heading
	Aliases [][]string // the other headings of each
	Blocks  []Block    // more than one if tables stand side by side

	above   []grid.Row // all that precedes the data
	titles  []grid.Row // the part of it that was not used
	heading grid.Row   // the row that the names come from; line 0 if none
	width   int        // the cells in a full row
	spare   []int      // columns of dates that date nothing
}

// Block is a column of dates with the columns that it dates.
type Block struct {
	Date, Time int // -1 for none
	Values     []int
}

// Dated reports whether the file has dates.
func (l *Layout) Dated() bool { return l.Blocks[0].Date >= 0 }

// LedByDates reports whether the dates are announced as such or come before any
// text, as they do in a price table and seldom in a table of contents.
func (l *Layout) LedByDates(rows []grid.Row) bool {
	date := l.Blocks[0].Date
	return date >= 0 && (words.NamesDates(l.Names[date]) || !slices.ContainsFunc(upTo(date), func(c int) bool { return l.isText(rows[l.Start].Cell(c)) }))
}

// Name returns a column's heading, or a name made of its number.
func (l *Layout) Name(c int) string {
	if l.Names[c] != "" {
		return l.Names[c]
	}
	return fmt.Sprint("column", c+1)
}

// Find works out the layout from the first rows of a file.
func Find(rows []grid.Row, opts Options) (*Layout, error) {
	l := &Layout{Options: opts}
	head, cut := l.head(rows)
	date := l.likelyDates(head)
	if l.Start = l.firstRow(head, date); l.Start < 0 {
		return nil, ErrNoData
	}
	body := head[l.Start:]
	if l.Start >= topRows {
		l.Start += cut
	}
	l.above, l.width = rows[max(l.Start-grid.HeadRows, 0):l.Start], usualWidth(body)
	if l.Separator == 0 { // a sheet's rows end with their last value
		for _, row := range rows[l.Start:] {
			l.width = max(l.width, len(row.Cells))
		}
	}
	if err := l.nameColumns(body, date); err != nil {
		return nil, err
	}
	if err := l.findBlocks(body, date); err != nil {
		return nil, err
	}
	if l.heading.Line == 0 && len(l.Blocks) == 1 {
		l.nameBars(body)
	}
	return l, nil
}

// topRows is how far down a heading is looked for.
const topRows = 100

// head returns the rows that show the layout: the top ones, and then those from
// where the values begin, which in a young series may be years later. It says
// how many it cut out between them.
func (l *Layout) head(rows []grid.Row) (head []grid.Row, cut int) {
	top := min(len(rows), topRows)
	cut = max(slices.IndexFunc(rows[top:], func(row grid.Row) bool {
		first := slices.IndexFunc(row.Cells, func(s string) bool { return !l.IsMissing(s) })
		return hasNumber(row, first) || len(row.Cells) == 1 || first >= 0 && !l.isDate(row.Cells[first])
	}), 0)
	return slices.Concat(rows[:top], rows[top+cut:min(len(rows), cut+grid.HeadRows)]), cut
}

// date reads a cell of a column that is known to hold dates.
func (l *Layout) date(s string) (cell.Stamp, bool) {
	if stamp, ok := cell.Date(s); ok || s == "" {
		return stamp, ok
	}
	return cell.NumericDate(s, l.From1904)
}

func (l *Layout) isDate(s string) bool {
	_, ok := l.date(s)
	return ok
}

func isWrittenDate(s string) bool {
	_, ok := cell.Date(s)
	return ok
}

// hasNumber reports whether a row has a number outside one column.
func hasNumber(row grid.Row, except int) bool {
	for c, s := range row.Cells {
		if c != except && s != "" && cell.IsNumber(s) {
			return true
		}
	}
	return false
}

func count(rows []grid.Row, c int, test func(string) bool) (n int) {
	for _, row := range rows {
		if test(row.Cell(c)) {
			n++
		}
	}
	return n
}

// likelyDates returns the column with the most dates, or -1. It serves to find
// where the data start, and need not be the column that dates them.
func (l *Layout) likelyDates(head []grid.Row) int {
	var numeric []grid.Row
	width := 0
	for _, row := range head {
		if width = max(width, len(row.Cells)); hasNumber(row, -1) {
			numeric = append(numeric, row)
		}
	}
	best, most := -1, 0
	for c := range width {
		test := isWrittenDate
		if slices.ContainsFunc(head[:min(len(head), topRows)], func(row grid.Row) bool { return l.announcesDates(row.Cell(c)) }) {
			test = l.isDate
		}
		if n := count(numeric, c, test); n > most || n == most && n > 0 && count(numeric, c, isWrittenDate) > count(numeric, best, isWrittenDate) {
			best, most = c, n
		}
	}
	if 2*most >= len(numeric) {
		return best
	}
	if first := l.serialColumn(numeric); first >= 0 {
		return first
	}
	if most > 2 {
		return best // so that the cells which are not dates get an error
	}
	return -1
}

// announcesDates reports whether a cell is the heading of a column of dates.
func (l *Layout) announcesDates(s string) bool {
	if s == "" || s[0] >= '0' && s[0] <= '9' && cell.IsNumber(s) {
		return false
	}
	return words.NamesDates(s) || l.DateColumn != "" && words.Fold(s) == words.Fold(l.DateColumn)
}

// serialColumn returns the first column if it holds whole numbers that make
// dates and run one way, as no price does for long. Otherwise it returns -1.
func (l *Layout) serialColumn(rows []grid.Row) int {
	if len(rows) < 3 {
		return -1
	}
	middle := rows[len(rows)/2]
	c := slices.IndexFunc(middle.Cells, func(s string) bool { return s != "" })
	if !hasNumber(middle, c) {
		return -1
	}
	var n, up, down int
	var last float64
	for _, row := range rows {
		stamp, ok := l.date(row.Cell(c))
		x, isNumber := cell.Number(row.Cell(c), '.')
		if !ok || !isNumber || stamp.Spelling == cell.Serial && (stamp.Clock.Given || len(rows) < 10) {
			continue
		}
		if n++; n > 1 && x > last {
			up++
		} else if n > 1 && x < last {
			down++
		}
		last = x
	}
	if n < 3 || 5*n < 4*len(rows) || 20*min(up, down) > max(up, down) {
		return -1
	}
	return c
}

// firstRow returns the index of the first row of data, or -1.
func (l *Layout) firstRow(head []grid.Row, date int) int {
	if date < 0 {
		return l.firstUndatedRow(head)
	}
	isData := func(row grid.Row) bool { return l.isDate(row.Cell(date)) && hasNumber(row, date) }
	start := slices.IndexFunc(head, isData)
	// Details of the export, such as its date and a count of rows, can pass for
	// a row of data. A heading of dates soon after gives them away.
	for i := start + 1; start >= 0 && i < min(len(head), start+8); i++ {
		if isData(head[i]) {
			break
		}
		if l.announcesDates(head[i].Cell(date)) && !slices.ContainsFunc(head[:start], func(row grid.Row) bool { return slices.Equal(row.Cells, head[i].Cells) }) {
			if next := slices.IndexFunc(head[i:], isData); next >= 0 {
				start = i + next
			}
			break
		}
	}
	// Rows with no values, or with a mistyped date or value, are data too.
	for ; start > 0; start-- {
		row := head[start-1]
		if l.isDate(row.Cell(date)) {
			if start == 1 && slices.ContainsFunc(slices.Delete(slices.Clone(row.Cells), date, date+1), l.isWords) {
				break // a title that begins with a date
			}
		} else if !hasNumber(row, date) || !looksLikeDate(row.Cell(date)) {
			break
		}
	}
	return start
}

func (l *Layout) firstUndatedRow(head []grid.Row) int {
	start := slices.IndexFunc(head, func(row grid.Row) bool {
		return hasNumber(row, -1) && (!slices.ContainsFunc(row.Cells, l.isText) || resembles(row, head[len(head)/2]))
	})
	// Below a heading, rows with a missing or mistyped value are data too.
	for start > 1 && len(head[start-1].Cells) == len(head[start].Cells) && len(head[start-2].Cells) == len(head[start].Cells) &&
		!slices.ContainsFunc(head[start-1].Cells, l.isWords) {
		start--
	}
	return start
}

// isWords reports whether a cell is text that was not meant as a number.
func (l *Layout) isWords(s string) bool {
	return l.isText(s) && !slices.Contains([]string{"inf", "infinity"}, strings.ToLower(strings.TrimLeft(s, "+-"))) &&
		!slices.ContainsFunc(strings.Fields(s), func(word string) bool { return strings.Contains(word, ".") && cell.IsNumber(word) })
}

// resembles reports whether two rows have numbers in the same places.
func resembles(a, b grid.Row) bool {
	return slices.EqualFunc(a.Cells, b.Cells, func(x, y string) bool { return cell.IsNumber(x) == cell.IsNumber(y) })
}

// isText reports whether a cell holds words: no number, date, time or missing mark.
func (l *Layout) isText(s string) bool {
	_, clock := cell.TimeOfDay(s)
	return !l.IsMissing(s) && !clock && !cell.IsNumber(s) && !isWrittenDate(s)
}

// usualWidth returns the commonest number of cells in the rows with numbers,
// the larger if two are as common.
func usualWidth(rows []grid.Row) int {
	counts := map[int]int{}
	best := 0
	for _, row := range rows {
		if n := len(row.Cells); hasNumber(row, -1) {
			if counts[n]++; counts[n] > counts[best] || counts[n] == counts[best] && n > best {
				best = n
			}
		}
	}
	return best
}

// describe returns a row's text for a message.
func describe(row grid.Row) string {
	return fmt.Sprintf("line %d, %s", row.Line, words.Quote(strings.Join(strings.Fields(strings.Join(row.Cells, " ")), " ")))
}
