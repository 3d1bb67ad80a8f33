// Package cell reads the numbers and dates in the cells of a price file.
//
// One cell is often ambiguous: 1,234 or 01/02/2024. So each kind has a tally
// that sees a whole column before any of its cells is given a meaning:
// [NumberTally] finds the decimal mark, and [DateTally] the order of day and month.
package cell

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Excerpt is a cell that a message quotes, usually the first in its column to
// show something. Line 0 means that there is none.
type Excerpt struct {
	Line int
	Text string
}

// Seen reports whether there was such a cell.
func (e Excerpt) Seen() bool { return e.Line != 0 }

func (e Excerpt) String() string {
	return fmt.Sprintf("%s on line %d", words.Quote(e.Text), e.Line)
}

// keepFirst records a cell unless one is recorded already.
func (e *Excerpt) keepFirst(line int, text string) {
	if !e.Seen() {
		*e = Excerpt{Line: line, Text: text}
	}
}

// missingMarks are the usual ways to write "no value", in lower case.
var missingMarks = []string{
	".", "..", "...", "…", "-", "--", "---", "–", "—", "?", "$-", "$ -",
	"null", "nil", "none", "nan", "nat", "missing", "unch", `\n`,
	"na", "n/a", "n.a.", "n.a", "<na>", "nd", "n/d", "n.d.", "nm", "k.a.",
	"not available", "not applicable", "no data reported", "withheld",
}

// IsMissing reports whether a trimmed cell marks a missing value: it is empty,
// one of the usual marks, or a spreadsheet's error such as #N/A in any language.
func IsMissing(s string) bool {
	switch {
	case s == "":
		return true
	case isDigit(s[0]):
		return false
	case s[0] == '#':
		return isSpreadsheetError(s[1:])
	}
	return slices.ContainsFunc(missingMarks, func(mark string) bool { return strings.EqualFold(s, mark) })
}

// isSpreadsheetError reports whether what follows a # names an error, as N/A,
// DIV/0! and WERT! do. A row of # does not: it hides a value that was too wide
// for its column.
func isSpreadsheetError(name string) bool {
	const shortest, longest = 2, 16 // bytes

	if strings.HasPrefix(name, "N/A") {
		return true
	}
	if len(name) < shortest || len(name) > longest {
		return false
	}
	return name == strings.ToUpper(name) && !strings.ContainsAny(name, "# 123456789")
}

// normalize turns full-width characters and unusual spaces, dashes and
// apostrophes into ASCII, and drops invisible characters.
func normalize(s string) string {
	isASCII := !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
	if isASCII {
		return s
	}
	return strings.Map(normalizeRune, width.Fold.String(s))
}

func normalizeRune(r rune) rune {
	const drop = -1 // as strings.Map takes it
	switch {
	case unicode.IsSpace(r):
		return ' '
	case unicode.Is(unicode.Cf, r):
		return drop
	case r == '−' || unicode.Is(unicode.Pd, r):
		return '-'
	case r == '’':
		return '\''
	}
	return r
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// allDigits reports whether s has nothing but digits, as the empty string has.
func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return true
}

// invalid stands for a part of a date or time that cannot be read. It is outside
// the range of every part, so one check of the ranges at the end catches it.
const invalid = -1

// parseDigits returns the value of a few digits, or invalid.
func parseDigits(s string) int {
	const maxDigits = 9 // fit an int of 32 bits
	if s == "" || len(s) > maxDigits || !allDigits(s) {
		return invalid
	}
	n := 0
	for i := range len(s) {
		n = 10*n + int(s[i]-'0')
	}
	return n
}

// parseTwoDigits returns the value of one or two digits, or invalid.
func parseTwoDigits(s string) int {
	if len(s) > 2 {
		return invalid
	}
	return parseDigits(s)
}
