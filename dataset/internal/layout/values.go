package layout

import (
	"fmt"
	"math"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// findQuotes finds the columns in which 72.15B is a bid, as CME Group writes it, and
// not billions: those headed as prices, and those with asks, as 72.15A.
func (l *Layout) findQuotes(body []grid.Row) {
	isAsk := func(s string) bool { return strings.HasSuffix(s, "A") && cell.IsNumber(s) }
	l.quotes = make([]bool, len(l.Names))
	for c, name := range l.Names {
		role := words.RoleOf(name)
		isQuote := role >= words.Settle && role <= words.Low && words.Fold(name) != "value"
		l.quotes[c] = isQuote || anyCell(body, c, isAsk)
	}
}

// figure returns a cell of a column of values, without the mark of a bid.
func (l *Layout) figure(row grid.Row, c int) string {
	s := row.Cell(c)
	if !l.quotes[c] {
		return s
	}
	price, isBid := strings.CutSuffix(s, "B")
	if isBid && cell.IsNumber(price) {
		return price
	}
	return s
}

// Tally counts a cell of a column of values.
func (l *Layout) Tally(tally *cell.NumberTally, row grid.Row, c int) {
	s := l.figure(row, c)
	if !l.IsMissing(s) {
		tally.Add(row.Line, s)
	}
}

// FileMarks sums up what the columns of numbers prove about the decimal mark.
func (l *Layout) FileMarks(tallies []cell.NumberTally) cell.FileMarks {
	file := cell.FileMarks{Separator: l.Separator}
	for _, tally := range tallies {
		if tally.Numbers <= tally.Others { // a column of text
			continue
		}
		point, comma := tally.RequiredMarks()
		file.Point = file.Point || point
		file.Comma = file.Comma || comma
	}
	return file
}

// DecimalMark returns the decimal mark of a column, with a note if it was assumed.
func (l *Layout) DecimalMark(c int, tally *cell.NumberTally, file cell.FileMarks) (byte, []Note, error) {
	if l.Mark != 0 {
		return l.Mark, nil, nil
	}
	mark, assumed, err := tally.Mark(file)
	if err != nil {
		return 0, nil, fmt.Errorf("column %s: %w", l.quotedName(c), err)
	}
	if !assumed.Seen() {
		return mark, nil, nil
	}
	note := notef(Assumed, "the point in %v taken as a decimal point; "+
		"if it separates thousands, use WithDecimalMark(',')", assumed)
	return mark, []Note{note}, nil
}

// Value reads a cell of a column of values: NaN if it is missing.
func (l *Layout) Value(row grid.Row, c int, mark byte) (float64, error) {
	s := l.figure(row, c)
	if l.IsMissing(s) {
		return math.NaN(), nil
	}
	x, ok := cell.Number(s, mark)
	if ok {
		return x, nil
	}

	where := fmt.Sprintf("column %s: %v", l.quotedName(c), excerpt(row, c))
	if cell.IsNumber(s) {
		return 0, fmt.Errorf("%s is not a number if the decimal mark is %q; correct it, or change WithDecimalMark",
			where, mark)
	}
	return 0, fmt.Errorf("%s is not a number; correct it, name it as a missing value with WithMissing, "+
		"or leave the column out with WithColumns", where)
}
