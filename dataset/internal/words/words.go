// Package words knows what the headings of price files mean, in the languages
// that such files are commonly written in. It also matches names as users
// type them, and quotes, lists and counts things for messages.
package words

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Role is what a column holds, judged by its heading.
type Role int

// The roles from Settle to Price name a day's price, best first.
const (
	Unknown Role = iota
	Settle
	AdjClose
	Close
	Last
	Price
	Open
	High
	Low
	Statistic // a volume, a change or another figure that is not a price
	Date
	Time
)

// IsPrice reports whether the role names the price of a period.
func (r Role) IsPrice() bool { return r >= Settle && r <= Price }

// maxHeadingBytes is the length beyond which a text is a remark and not a heading.
const maxHeadingBytes = 200

// Classify returns the role of a heading and its subject, which is what else the
// heading says: "CL=F.Close (USD)" has the role Close and the subject "cl f".
func Classify(heading string) (role Role, subject string) {
	if len(heading) > maxHeadingBytes {
		return Unknown, ""
	}
	role, subject = classifyWords(spellOutGrades(heading))
	if role == Unknown && joinedWords.MatchString(heading) {
		return classifyWords(joinedWords.ReplaceAllString(spellOutGrades(heading), "$1 $2"))
	}
	return role, subject
}

// joinedWords matches where two words of "SettlePrice" meet.
var joinedWords = regexp.MustCompile(`([a-z]{2})([A-Z])`)

func classifyWords(heading string) (role Role, subject string) {
	if strings.Contains(heading, "%") {
		return Statistic, ""
	}

	words := headingWords(heading)
	for _, t := range glossary {
		if slices.Equal(words, t.words) {
			return t.role, ""
		}
	}
	for i, word := range words {
		isVolatility := word == "vol" && i > 0 && slices.Contains(volatilityKinds, words[i-1])
		if isVolatility || slices.Contains(notCurrentPrice, word) {
			return Statistic, ""
		}
	}

	role, subject = classifyByEnd(words)
	if role != Unknown {
		return role, subject
	}
	return classifyByStart(words)
}

// sulfurGrade matches the sulfur content that names a fuel oil: 3.5%, 0,5 % or 1 pct.
var sulfurGrade = regexp.MustCompile(`(?i)((?:^|\D)\d?[.,]\d{1,3} ?|\b\d ?|\pL\d)(?:%|pct\b)`)

// spellOutGrades rewrites "HSFO 3.5%" so that it does not look like a change in percent.
func spellOutGrades(heading string) string {
	if !strings.Contains(heading, "%") && !strings.Contains(strings.ToLower(heading), "pct") {
		return heading
	}
	return sulfurGrade.ReplaceAllString(heading, "${1}S ")
}

// cutBrackets splits a heading where a remark in brackets begins, if it has one after its start.
func cutBrackets(heading string) (before, brackets string) {
	at := strings.IndexAny(heading, "([（")
	if at <= 0 {
		return heading, ""
	}
	return heading[:at], heading[at:]
}

// headingWords returns the folded words of a heading, without a unit in
// brackets or the number in "4. close".
func headingWords(heading string) []string {
	heading, _ = cutBrackets(heading)
	words := splitWords(heading)
	if len(words) > 1 && isOneDigit(words[0]) && strings.HasPrefix(heading, words[0]+". ") {
		return words[1:]
	}
	return words
}

func isOneDigit(s string) bool { return len(s) == 1 && s[0] >= '0' && s[0] <= '9' }

// classifyByEnd looks for a term after a subject, as in "Brent Close".
func classifyByEnd(words []string) (role Role, subject string) {
	for _, t := range glossary {
		start := len(words) - len(t.words)
		if t.onlyAlone || start <= 0 {
			continue
		}
		if slices.Equal(words[start:], t.words) {
			return t.role, strings.Join(words[:start], " ")
		}
	}
	return Unknown, ""
}

// classifyByStart looks for a term before a subject, as in "Close Brent".
func classifyByStart(words []string) (role Role, subject string) {
	for _, t := range glossary {
		end := len(t.words)
		if t.onlyAlone || end >= len(words) {
			continue
		}
		if t.role == High || t.role == Low { // "Low Sulfur Gasoil" is a product
			continue
		}
		if slices.Equal(words[:end], t.words) {
			return t.role, strings.Join(words[end:], " ")
		}
	}
	return Unknown, ""
}

// IsKnown reports whether a heading is one of the known ones, accents and all.
func IsKnown(heading string) bool {
	heading = strings.Trim(heading, " .<>*")
	return slices.ContainsFunc(glossary, func(t term) bool { return strings.EqualFold(t.spelling, heading) })
}

// RoleOf returns the role of a heading.
func RoleOf(heading string) Role {
	role, _ := Classify(heading)
	return role
}

// NamesDates reports whether a heading announces dates or time stamps.
func NamesDates(heading string) bool {
	role := RoleOf(heading)
	return role == Date || role == Time
}

// Fold returns s in lower case, without accents and with single spaces, so
// that two ways of typing a name compare equal.
func Fold(s string) string {
	decomposed := norm.NFKD.String(s) // each accent becomes a rune of its own
	folded := strings.Map(foldRune, decomposed)
	return strings.Join(strings.Fields(folded), " ")
}

func foldRune(r rune) rune {
	const drop = -1 // as strings.Map takes it
	switch {
	case unicode.Is(unicode.Mn, r):
		return drop
	case r == 'ı': // Turkish, whose capital is I
		return 'i'
	}
	return unicode.ToLower(r)
}

// splitWords returns the folded runs of letters and digits in s.
func splitWords(s string) []string {
	isGap := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.FieldsFunc(Fold(s), isGap)
}
