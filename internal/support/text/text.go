// Package text lays out the tables and dates that the library shows to people.
package text

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Missing marks a cell whose value does not exist.
const Missing = "-"

// columnGap separates the columns of a table.
const columnGap = "  "

// Table returns header and rows as aligned columns under a rule: the first
// column flush left, the others flush right.
func Table(header []string, rows [][]string) string {
	widths := columnWidths(header, rows)
	ruleWidth := len(columnGap) * (len(widths) - 1)
	for _, width := range widths {
		ruleWidth += width
	}

	var b strings.Builder
	b.WriteString(alignRow(header, widths) + "\n")
	b.WriteString(strings.Repeat("-", ruleWidth) + "\n")
	for _, row := range rows {
		b.WriteString(alignRow(row, widths) + "\n")
	}
	return b.String()
}

// columnWidths returns the number of characters in the widest cell of each column.
func columnWidths(header []string, rows [][]string) []int {
	widths := make([]int, len(header))
	for _, row := range append([][]string{header}, rows...) {
		for j, cell := range row {
			widths[j] = max(widths[j], utf8.RuneCountInString(Printable(cell)))
		}
	}
	return widths
}

// alignRow pads the cells of one row to the widths of their columns.
func alignRow(cells []string, widths []int) string {
	var b strings.Builder
	for j, cell := range cells {
		cell = Printable(cell)
		padding := strings.Repeat(" ", widths[j]-utf8.RuneCountInString(cell))
		if j == 0 {
			b.WriteString(cell + padding)
		} else {
			b.WriteString(columnGap + padding + cell)
		}
	}
	return strings.TrimRight(b.String(), " ")
}

// Printable returns s, quoted if it holds characters that would move a
// terminal's cursor or break a line.
func Printable(s string) string {
	notGraphic := func(r rune) bool { return !unicode.IsGraphic(r) }
	if !utf8.ValidString(s) || strings.ContainsFunc(s, notGraphic) {
		return strconv.Quote(s)
	}
	return s
}

// Number formats x with a fixed number of decimals, so that a column lines up,
// or with an exponent if that would show fewer than three digits of it or
// more than seven before the point.
func Number(x float64, decimals int) string {
	size := math.Abs(x)
	tooSmall := size != 0 && size < math.Pow10(2-decimals)
	tooLarge := size >= 1e7
	if tooSmall || tooLarge {
		return strconv.FormatFloat(x, 'e', 3, 64)
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Date formats t as a calendar day, with the time of day if it has one.
func Date(t time.Time) string {
	hour, minute, second := t.Clock()
	if hour != 0 || minute != 0 || second != 0 {
		return t.Format(time.DateTime)
	}
	return t.Format(time.DateOnly)
}

// Count returns a number of things, as in "2 lags".
func Count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// Grouped formats x with a fixed number of decimals and a comma between the thousands, as money
// and quantities are written.
func Grouped(x float64, decimals int) string {
	digits := strconv.FormatFloat(math.Abs(x), 'f', decimals, 64)
	whole, fraction, hasFraction := strings.Cut(digits, ".")
	var b strings.Builder
	if x < 0 && strings.Trim(digits, "0.") != "" {
		b.WriteByte('-')
	}
	for i, digit := range whole {
		if i > 0 && (len(whole)-i)%3 == 0 {
			b.WriteByte(',')
		}
		b.WriteRune(digit)
	}
	if hasFraction {
		b.WriteString("." + fraction)
	}
	return b.String()
}
