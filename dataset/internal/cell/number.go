// Package cell reads the numbers and dates in the cells of a price file.
//
// One cell is often ambiguous: 1,234 or 01/02/2024. So each kind has a tally
// that sees a whole column before any of its cells is given a meaning.
package cell

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// missingMarks are the usual ways to write "no value", in lower case.
var missingMarks = []string{
	".", "..", "...", "…", "-", "--", "---", "–", "—", "?", "null", "nil", "none", "nan", "nat", "na", "n/a", "n.a.", "n.a",
	"<na>", "nd", "n/d", "n.d.", "nm", "k.a.", "missing", "unch", `\n`, "$-", "$ -",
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
		// A row of # hides a value that was too wide for its column.
		rest := s[1:]
		return strings.HasPrefix(rest, "N/A") || len(rest) >= 2 && len(rest) <= 16 && rest == strings.ToUpper(rest) &&
			!strings.ContainsAny(rest, "# 123456789")
	}
	return slices.ContainsFunc(missingMarks, func(mark string) bool { return strings.EqualFold(s, mark) })
}

// IsNumber reports whether s is a number under either decimal mark.
func IsNumber(s string) bool {
	_, ok := Number(s, '.')
	if !ok && strings.ContainsAny(s, ".,") {
		_, ok = Number(s, ',')
	}
	return ok
}

// Number reads s with the given decimal mark, '.' or ','. It accepts thousands
// separators in their proper places, a currency, K, M or B for thousands,
// millions or billions, an accountant's brackets, and a percent sign, which
// does not change the value.
func Number(s string, mark byte) (float64, bool) {
	if len(s) > 400 {
		return 0, false
	}
	if isPlain(s, mark) {
		if mark != '.' {
			s = strings.Replace(s, ",", ".", 1)
		}
		x, err := strconv.ParseFloat(s, 64)
		return x, err == nil
	}
	s, negative, scale := undress(narrow(s))
	mantissa, exponent, scientific := strings.Cut(strings.Replace(s, "E", "e", 1), "e")
	if scientific {
		n, err := strconv.ParseInt(exponent, 10, 16)
		if err != nil || scale != 0 {
			return 0, false
		}
		scale = int(n)
	}
	whole, fraction, _ := strings.Cut(mantissa, string(mark))
	whole, ok := ungroup(whole)
	if !ok || !allDigits(fraction) || whole+fraction == "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(whole+"."+fraction+"e"+strconv.Itoa(scale), 64)
	if negative {
		x = -x
	}
	return x, err == nil
}

// Exact spells x without a decimal mark, so that it reads the same under both.
func Exact(x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return "#NUM!"
	}
	s := strconv.FormatFloat(x, 'f', -1, 64)
	whole, fraction, found := strings.Cut(s, ".")
	if !found {
		return s
	}
	return whole + fraction + "e-" + strconv.Itoa(len(fraction))
}

// isPlain reports whether s has only digits, decimal marks and a leading minus.
func isPlain(s string, mark byte) bool {
	for i := range len(s) {
		if c := s[i]; !isDigit(c) && c != mark && (c != '-' || i > 0) {
			return false
		}
	}
	return true
}

// narrow turns full-width characters, odd spaces and dashes into ASCII.
func narrow(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return s
	}
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.Is(unicode.Cf, r):
			return -1
		case r == '−' || unicode.Is(unicode.Pd, r):
			return '-'
		case r == '’':
			return '\''
		}
		return r
	}, width.Fold.String(s))
}

var currencies = []string{
	"US$", "CA$", "AU$", "HK$", "NZ$", "R$", "C$", "A$", "S$", "USD", "EUR", "GBP", "JPY", "CNY", "CHF", "CAD", "AUD",
	"NOK", "SEK", "DKK", "INR", "RUB", "BRL", "kr", "zł", "円", "元",
}

// undress removes what surrounds the digits of a number.
func undress(s string) (digits string, negative bool, scale int) {
	signed := false
	sign := func() {
		switch {
		case signed || s == "":
			return
		case s[0] == '(' && s[len(s)-1] == ')':
			s, negative = s[1:len(s)-1], true
		case s[0] == '-' || s[0] == '+':
			s, negative = s[1:], s[0] == '-'
		case s[len(s)-1] == '-':
			s, negative = s[:len(s)-1], true
		default:
			return
		}
		s, signed = strings.TrimSpace(s), true
	}
	sign()
	s = strings.TrimSpace(cutUnit(s))
	sign()
	if s != "" {
		if i := strings.IndexByte("kKMB", s[len(s)-1]); i >= 0 {
			return strings.TrimSpace(s[:len(s)-1]), negative, 3 * max(i, 1)
		}
	}
	return s, negative, 0
}

// cutUnit removes one currency or percent sign from either end of s.
func cutUnit(s string) string {
	for _, c := range currencies {
		if rest, ok := strings.CutPrefix(s, c); ok {
			return rest
		}
		if rest, ok := strings.CutSuffix(s, c); ok {
			return rest
		}
	}
	isUnit := func(r rune) bool { return r == '%' || unicode.Is(unicode.Sc, r) }
	if r, n := utf8.DecodeRuneInString(s); isUnit(r) {
		return s[n:]
	}
	if r, n := utf8.DecodeLastRuneInString(s); isUnit(r) {
		return s[:len(s)-n]
	}
	return s
}

// ungroup removes thousands separators, which must be of one kind and set
// off threes, or twos and a last three as in India.
func ungroup(s string) (string, bool) {
	i := strings.IndexAny(s, ".,' ")
	if i < 0 {
		return s, allDigits(s)
	}
	groups := strings.Split(s, s[i:i+1])
	if i < 1 || i > 3 || s[0] == '0' || len(groups[len(groups)-1]) != 3 {
		return "", false
	}
	for _, g := range groups[1 : len(groups)-1] {
		if indian := len(g) == 2 && s[i] == ',' && i <= 2; len(g) != len(groups[1]) || len(g) != 3 && !indian {
			return "", false
		}
	}
	s = strings.Join(groups, "")
	return s, allDigits(s)
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return true
}
