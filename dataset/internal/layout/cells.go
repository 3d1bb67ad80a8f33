package layout

import (
	"slices"
	"strings"
	"unicode"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// parseDate reads a cell of a column that is known to hold dates, where a bare number may be one.
func (l *Layout) parseDate(s string) (cell.Stamp, bool) {
	stamp, ok := cell.Date(s)
	if ok || s == "" {
		return stamp, ok
	}
	return cell.NumericDate(s, l.From1904)
}

// isDate reports whether a cell can be a date, if only as a bare number.
func (l *Layout) isDate(s string) bool {
	_, ok := l.parseDate(s)
	return ok
}

// isWrittenDate reports whether a cell is a date and not a bare number.
func isWrittenDate(s string) bool {
	_, ok := cell.Date(s)
	return ok
}

// isMonth reports whether a cell is a month, or the first of one, as a spreadsheet holds months.
func (l *Layout) isMonth(s string) bool {
	stamp, isDate := l.parseDate(s)
	if !isDate {
		return false
	}
	return slices.ContainsFunc([]cell.Order{cell.DayFirst, cell.MonthFirst}, func(order cell.Order) bool {
		day, exists := stamp.Day(order)
		return exists && day.Day() == 1
	})
}

// looksLikeDate reports whether a cell was probably meant as a date, even if it is mistyped.
func looksLikeDate(s string) bool {
	const maxLetters = 12 // a month's name and a short weekday

	digits, letters := countDigitsAndLetters(s)
	if letters == 0 {
		return digits > 0
	}
	return digits >= yearDigits && letters <= maxLetters
}

const yearDigits = len("2024")

func countDigitsAndLetters(s string) (digits, letters int) {
	for _, r := range s {
		switch {
		case unicode.IsDigit(r):
			digits++
		case unicode.IsLetter(r):
			letters++
		}
	}
	return digits, letters
}

func isTimeOfDay(s string) bool {
	_, ok := cell.TimeOfDay(s)
	return ok
}

// parseTime reads a cell of a column that is known to hold times of day, where a bare number may be one.
func parseTime(s string) (cell.Clock, bool) {
	clock, ok := cell.TimeOfDay(s)
	if ok {
		return clock, true
	}
	return cell.CompactTime(s)
}

// isTime reports whether a cell can be a time of day, if only as a bare number.
func isTime(s string) bool {
	_, ok := parseTime(s)
	return ok
}

// isFormulaError reports whether a cell is a spreadsheet's error, as #NAME? is.
func isFormulaError(s string) bool { return strings.HasPrefix(s, "#") && cell.IsMissing(s) }

// isText reports whether a cell is no number, date, time or missing mark.
func (l *Layout) isText(s string) bool {
	return !l.IsMissing(s) && !isTimeOfDay(s) && !cell.IsNumber(s) && !isWrittenDate(s)
}

// isWords reports whether a cell is text that was not meant as a number, as "-inf" and "70.5 est" were.
func (l *Layout) isWords(s string) bool {
	if !l.isText(s) {
		return false
	}
	unsigned := strings.ToLower(strings.TrimLeft(s, "+-"))
	if unsigned == "inf" || unsigned == "infinity" {
		return false
	}
	isDecimal := func(word string) bool { return strings.Contains(word, ".") && cell.IsNumber(word) }
	return !slices.ContainsFunc(strings.Fields(s), isDecimal)
}

// announcesDates reports whether a cell is the heading of a column of dates.
func (l *Layout) announcesDates(s string) bool {
	if s == "" || (isDigit(rune(s[0])) && cell.IsNumber(s)) {
		return false
	}
	if words.NamesDates(s) {
		return true
	}
	return l.DateColumn != "" && words.Fold(s) == words.Fold(l.DateColumn)
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// hasNumber reports whether a row has a number.
func hasNumber(row grid.Row) bool { return hasNumberOutside(row, none) }

// hasNumberOutside reports whether a row has a number outside one column.
func hasNumberOutside(row grid.Row, column int) bool {
	for c, s := range row.Cells {
		if c != column && s != "" && cell.IsNumber(s) {
			return true
		}
	}
	return false
}

// countCells counts the cells of column c that pass a test.
func countCells(rows []grid.Row, c int, test func(string) bool) int {
	n := 0
	for _, row := range rows {
		if test(row.Cell(c)) {
			n++
		}
	}
	return n
}

// anyCell reports whether some cell of column c passes a test.
func anyCell(rows []grid.Row, c int, test func(string) bool) bool {
	return slices.ContainsFunc(rows, func(row grid.Row) bool { return test(row.Cell(c)) })
}

// mostCells reports whether more than half the cells of column c pass a test.
func mostCells(rows []grid.Row, c int, test func(string) bool) bool {
	return 2*countCells(rows, c, test) > len(rows)
}

// repeatsOneOf reports whether a row has the same cells as one of some others.
func repeatsOneOf(row grid.Row, others []grid.Row) bool {
	return slices.ContainsFunc(others, func(other grid.Row) bool { return slices.Equal(other.Cells, row.Cells) })
}

// widestRow returns the most cells in any row.
func widestRow(rows []grid.Row) int {
	width := 0
	for _, row := range rows {
		width = max(width, len(row.Cells))
	}
	return width
}

// usualWidth returns the commonest number of cells in the rows with numbers,
// the larger if two are as common.
func usualWidth(rows []grid.Row) int {
	rowsOfWidth := map[int]int{}
	usual := 0
	for _, row := range rows {
		if !hasNumber(row) {
			continue
		}
		width := len(row.Cells)
		rowsOfWidth[width]++

		lead := rowsOfWidth[width] - rowsOfWidth[usual]
		if lead > 0 || (lead == 0 && width > usual) {
			usual = width
		}
	}
	return usual
}
