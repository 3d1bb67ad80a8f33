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

// Table returns header and rows as aligned columns under a rule: the first
// column flush left, the others flush right.
func Table(header []string, rows [][]string) string {
	lines := append([][]string{header}, rows...)
	widths := make([]int, len(header))
	for _, line := range lines {
		for j, cell := range line {
			widths[j] = max(widths[j], utf8.RuneCountInString(Printable(cell)))
		}
	}
	const gap = "  "
	total := len(gap) * (len(widths) - 1)
	for _, w := range widths {
		total += w
	}

	var b strings.Builder
	for i, line := range lines {
		var row strings.Builder
		for j, cell := range line {
			cell = Printable(cell)
			pad := strings.Repeat(" ", widths[j]-utf8.RuneCountInString(cell))
			if j == 0 {
				row.WriteString(cell + pad)
			} else {
				row.WriteString(gap + pad + cell)
			}
		}
		b.WriteString(strings.TrimRight(row.String(), " ") + "\n")
		if i == 0 {
			b.WriteString(strings.Repeat("-", total) + "\n")
		}
	}
	return b.String()
}

// Printable returns s, quoted if it holds characters that would move a
// terminal's cursor or break a line.
func Printable(s string) string {
	if !utf8.ValidString(s) || strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(s)
	}
	return s
}

// Number formats x with a fixed number of decimals, so that a column lines up,
// or with an exponent if that would show fewer than three digits of it or
// more than seven before the point.
func Number(x float64, decimals int) string {
	if size := math.Abs(x); size != 0 && (size < math.Pow10(2-decimals) || size >= 1e7) {
		return strconv.FormatFloat(x, 'e', 3, 64)
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Date formats t as a calendar day, with the time of day if it has one.
func Date(t time.Time) string {
	if h, m, s := t.Clock(); h != 0 || m != 0 || s != 0 {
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
