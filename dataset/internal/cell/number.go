package cell

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxNumberBytes leaves room for any float64 written out in full, as [Exact] writes it.
const maxNumberBytes = 400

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
// millions or billions, an accountant's brackets, and a percent sign or a mark
// such as s for a settlement, which do not change the value.
func Number(s string, mark byte) (float64, bool) {
	if len(s) > maxNumberBytes {
		return 0, false
	}
	if !isPlain(s, mark) {
		return parseFormatted(s, mark)
	}

	if mark != '.' {
		s = strings.Replace(s, ",", ".", 1)
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil
}

// Exact spells x without a decimal mark, so that it reads the same under both:
// 70.25 becomes 7025e-2.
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
		c := s[i]
		if isDigit(c) || c == mark {
			continue
		}
		if c != '-' || i > 0 {
			return false
		}
	}
	return true
}

// parseFormatted reads a number that is not plain. It rewrites the number as
// digits and an exponent, so that strconv rounds once: 1.43M is 1.43e6.
func parseFormatted(s string, mark byte) (float64, bool) {
	// The sign may stand outside the currency or inside it: -$1.5 or $-1.5.
	s, _ = cutPriceMark(cutQuantity(normalize(s)))
	s, sign := cutSign(s)
	s = strings.TrimSpace(cutUnit(s))
	if sign == unsigned {
		s, sign = cutSign(s)
	}
	s, exponent := cutMagnitude(s)

	s = strings.Replace(s, "E", "e", 1)
	mantissa, exponentText, isScientific := strings.Cut(s, "e")
	if isScientific {
		n, err := strconv.ParseInt(exponentText, 10, 16)
		if err != nil || exponent != 0 {
			return 0, false
		}
		exponent = int(n)
	}

	whole, fraction, _ := strings.Cut(mantissa, string(mark))
	whole, ok := removeThousandsSeparators(whole)
	if !ok || !allDigits(fraction) || whole+fraction == "" {
		return 0, false
	}

	x, err := strconv.ParseFloat(whole+"."+fraction+"e"+strconv.Itoa(exponent), 64)
	if sign == negative {
		x = -x
	}
	return x, err == nil
}

// numberSign is the sign that a number is written with.
type numberSign int

const (
	unsigned numberSign = iota
	positive
	negative
)

// cutSign removes a leading sign, a trailing minus or an accountant's brackets.
func cutSign(s string) (string, numberSign) {
	if s == "" {
		return s, unsigned
	}
	last := len(s) - 1
	switch {
	case s[0] == '(' && s[last] == ')':
		return strings.TrimSpace(s[1:last]), negative
	case s[0] == '-':
		return strings.TrimSpace(s[1:]), negative
	case s[0] == '+':
		return strings.TrimSpace(s[1:]), positive
	case s[last] == '-':
		return strings.TrimSpace(s[:last]), negative
	}
	return s, unsigned
}

// cutMagnitude removes a final K, M or B, and returns the power of ten that it stands for.
func cutMagnitude(s string) (rest string, exponent int) {
	if s == "" {
		return s, 0
	}
	last := len(s) - 1
	switch s[last] {
	case 'k', 'K':
		exponent = 3
	case 'M':
		exponent = 6
	case 'B':
		exponent = 9
	default:
		return s, 0
	}
	return strings.TrimSpace(s[:last]), exponent
}

// currencies are those that are more than one of Unicode's currency symbols.
// "CA$" comes before "A$", which ends it.
var currencies = []string{
	"US$", "CA$", "AU$", "HK$", "NZ$", "R$", "C$", "A$", "S$",
	"USD", "EUR", "GBP", "JPY", "CNY", "CHF", "CAD", "AUD", "NOK", "SEK", "DKK", "INR", "RUB", "BRL",
	"kr", "zł", "円", "元",
}

// cutUnit removes one currency or percent sign from either end of s.
func cutUnit(s string) string {
	for _, currency := range currencies {
		if rest, ok := strings.CutPrefix(s, currency); ok {
			return rest
		}
		if rest, ok := strings.CutSuffix(s, currency); ok {
			return rest
		}
	}

	first, size := utf8.DecodeRuneInString(s)
	if isUnitSymbol(first) {
		return s[size:]
	}
	last, size := utf8.DecodeLastRuneInString(s)
	if isUnitSymbol(last) {
		return s[:len(s)-size]
	}
	return s
}

// quantities are what oil is priced by, in lower case.
var quantities = []string{"bbl", "b", "barrel", "gal", "gallon", "t", "mt", "tonne", "l", "mmbtu"}

// cutQuantity removes the end of "$72.50/bbl".
func cutQuantity(s string) string {
	price, quantity, found := strings.Cut(s, "/")
	if found && slices.Contains(quantities, strings.ToLower(strings.TrimSpace(quantity))) {
		return strings.TrimSpace(price)
	}
	return s
}

func isUnitSymbol(r rune) bool { return r == '%' || unicode.Is(unicode.Sc, r) }

// removeThousandsSeparators returns the digits of a whole number. Its separators
// must be of one kind and set off threes, as in 1,234,567, or twos and a last
// three as in India: 12,34,567.
func removeThousandsSeparators(s string) (string, bool) {
	at := strings.IndexAny(s, ".,' ")
	if at < 0 {
		return s, allDigits(s)
	}
	separator := s[at : at+1]
	groups := strings.Split(s, separator)

	first := groups[0]
	if first == "" || len(first) > 3 || first[0] == '0' {
		return "", false
	}
	last := groups[len(groups)-1]
	if len(last) != 3 {
		return "", false
	}
	middle := groups[1 : len(groups)-1]
	for _, group := range middle {
		isIndian := len(group) == 2 && separator == "," && len(first) <= 2
		isProper := len(group) == 3 || isIndian
		if !isProper || len(group) != len(middle[0]) {
			return "", false
		}
	}

	digits := strings.Join(groups, "")
	return digits, allDigits(digits)
}
