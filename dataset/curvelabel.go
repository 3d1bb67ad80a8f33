package dataset

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// contractID is a contract as a name gives it: by its place among the nearest,
// by its delivery month, or by a day. The zero value is none.
type contractID struct {
	place int // 1 for the front month

	month      time.Month
	year       int // as written
	yearDigits int
	day        int // of the month, if the name is a whole date
}

// contractLabel is what the name of a column, sheet or file says.
type contractLabel struct {
	contractID
	isOwn   bool // it names the curve's commodity
	isOther bool // it names another, a spot price or a spread
	isRival bool // that other is a built-in contract, and so no accident of spelling
	hasCode bool // the commodity and the contract are one word, as in CLZ25

	placeIfAlike int      // M1 and F2 are months, unless no other letter is in use: then they are places
	rest         []string // the words that are not accounted for
}

func (l contractLabel) hasContract() bool { return l.contractID != contractID{} }
func (l contractLabel) isDated() bool     { return l.month != 0 }

// field returns what is left of a heading, such as "settle".
func (l contractLabel) field() string { return strings.Join(l.rest, " ") }

// isPlain reports whether the name says no more than a commodity, a contract and a kind of price.
func (l contractLabel) isPlain() bool {
	role, subject := words.Classify(l.field())
	return len(l.rest) == 0 || (role.IsPrice() && subject == "")
}

// mayBePrice reports whether a heading can be that of a price of the curve's commodity.
func (l contractLabel) mayBePrice() bool {
	if l.isOther {
		return false
	}
	role := words.RoleOf(l.field())
	return l.isPlain() || (l.hasCode && (role == words.Unknown || role.IsPrice()))
}

// phrases are rewritten before a name is split into words.
var phrases = strings.NewReplacer("=f", " contract 1 ", "no. 2", " ", "no 2", " ", "%", " change ", "m+", "m")

var yearLastDate = regexp.MustCompile(`\b(\d\d?)[/.](\d\d?)[/.](\d{4})\b`)

// withYearFirst rewrites a match of yearLastDate, if its day can be told from its month: it is
// above 12, as last trading days are, or else it is the first, which stands for the month.
func withYearFirst(date string) string {
	const december = int(time.December)
	match := yearLastDate.FindStringSubmatch(date)
	first := parseDigits(match[1])
	second := parseDigits(match[2])
	year := match[3]
	switch {
	case second > december, second == 1 && first <= december:
		return fmt.Sprintf("%s-%d-%d", year, first, second)
	case first > december, first == 1:
		return fmt.Sprintf("%s-%d-%d", year, second, first)
	}
	return date
}

// parse reads a name.
func (v vocabulary) parse(name string) contractLabel {
	var label contractLabel
	name = yearLastDate.ReplaceAllStringFunc(name, withYearFirst)
	parts := labelWords(phrases.Replace(words.Fold(name)))
	for len(parts) > 0 {
		used := v.readContract(&label, parts)
		if used == 0 {
			v.readWord(&label, parts[0])
		}
		parts = parts[max(used, 1):]
	}
	return label
}

// readWord takes in a word that gives no contract.
func (v vocabulary) readWord(label *contractLabel, word string) {
	switch {
	case v.has(word):
		label.isOwn = true
	case isCommodity(word):
		label.isOther = true
		label.isRival = true
	case slices.Contains(derivedWords, word):
		label.isOther = true
	case !slices.Contains(fillerWords, word) && !slices.Contains(v.attendant, word):
		label.rest = append(label.rest, word)
	}
}

// readContract takes in the contract that the words start with, and returns how many of them give it.
func (v vocabulary) readContract(label *contractLabel, parts []string) int {
	symbol, id := v.parseCode(parts[0])
	used := 1
	if id == (contractID{}) {
		if label.hasCode { // what follows a code may be the date of a download
			return 0
		}
		symbol, id, used = v.parsePhrase(parts)
	}
	if used == 0 {
		return 0
	}

	isSpread := label.hasContract() && label.contractID != id
	if isSpread || (symbol != "" && !v.has(symbol)) {
		label.isOther = true
	}
	switch {
	case v.has(symbol):
		label.isOwn = true
		label.hasCode = true
	case isCommodity(symbol):
		label.isRival = true
	}
	label.contractID = id

	letter := parts[0][0]
	if used == 1 && symbol == "" && (letter == 'm' || letter == 'f') {
		label.placeIfAlike = parsePlace(parts[0][1:])
	}
	return used
}

var (
	placeCode     = regexp.MustCompile(`^([a-z]*)(\d{1,2})$`)                             // cl1, clc1
	monthCode     = regexp.MustCompile(`^([a-z]{0,4}?)([fghjkmnquvxz])(\d{1,2}|\d{4})$`)  // clz25
	yearFirstCode = regexp.MustCompile(`^([a-z]{0,4})(\d{4})([fghjkmnquvxz])$`)           // cl2025z
	nameCode      = regexp.MustCompile(`^([a-z]+)(\d{2}|\d{4})$`)                         // dec25
	numberCode    = regexp.MustCompile(`^([a-z]{0,4})((?:19|20|21)\d\d)(0[1-9]|1[012])$`) // 202512
)

// parseCode reads one word as a contract, with the symbol that it starts with.
func (v vocabulary) parseCode(word string) (symbol string, id contractID) {
	for _, own := range v.symbols { // first, as a symbol may hold digits or end in a month's letter
		code, found := strings.CutPrefix(word, own)
		if !found {
			continue
		}
		if place := parsePlace(strings.TrimPrefix(code, "c")); place > 0 {
			return own, contractID{place: place}
		}
		if before, id := parseMonthCode(code); before == "" && id.month != 0 && !isPlaceCode(word) {
			return own, id
		}
	}

	if isPlaceCode(word) {
		match := placeCode.FindStringSubmatch(word)
		return placeSymbol(match[1]), contractID{place: parsePlace(match[2])}
	}
	return parseMonthCode(word)
}

// isPlaceCode reports whether a word is a known commodity, or a word such as
// "contract", and then a place. NG1 and BRN1 are, and not February and July.
func isPlaceCode(word string) bool {
	match := placeCode.FindStringSubmatch(word)
	if match == nil || match[1] == "" || parsePlace(match[2]) == 0 {
		return false
	}
	symbol := placeSymbol(match[1])
	return symbol == "" || isCommodity(symbol)
}

// placeSymbol returns the symbol among the letters before a place.
func placeSymbol(letters string) string {
	if slices.Contains(placeWords, letters) {
		return ""
	}
	return strings.TrimSuffix(letters, "c")
}

func parseMonthCode(word string) (symbol string, id contractID) {
	if match := nameCode.FindStringSubmatch(word); match != nil && monthOfName(match[1]) != 0 {
		return "", datedID(monthOfName(match[1]), match[2])
	}
	if match := monthCode.FindStringSubmatch(word); match != nil {
		return match[1], datedID(monthOfCode(match[2]), match[3])
	}
	if match := yearFirstCode.FindStringSubmatch(word); match != nil {
		return match[1], datedID(monthOfCode(match[3]), match[2])
	}
	if match := numberCode.FindStringSubmatch(word); match != nil {
		return match[1], datedID(parseMonthNumber(match[3]), match[2])
	}
	return "", contractID{}
}

// parsePhrase reads a contract from the first words, and returns how many it used.
func (v vocabulary) parsePhrase(parts []string) (symbol string, id contractID, used int) {
	padded := append(slices.Clone(parts[:min(len(parts), 3)]), "", "")
	first, second, third := padded[0], padded[1], padded[2]
	isYearAndMonth := isLongYear(first) && parseMonthNumber(second) != 0

	switch {
	case isYearAndMonth && parsePlace(third) > 0: // 2025-12-01
		id = datedID(parseMonthNumber(second), first)
		id.day = parsePlace(third)
		return "", id, 3
	case isYearAndMonth:
		return "", datedID(parseMonthNumber(second), first), 2
	case parseMonthNumber(first) != 0 && isLongYear(second):
		return "", datedID(parseMonthNumber(first), second), 2
	case monthOfName(first) != 0 && isYear(second):
		return "", datedID(monthOfName(first), second), 2
	case len(first) == 1 && monthOfCode(first) != 0 && isYear(second):
		return "", datedID(monthOfCode(first), second), 2
	case isYear(first) && monthOfName(second) != 0 && !isYear(third):
		return "", datedID(monthOfName(second), first), 2
	case v.has(first) && parsePlace(second) > 0 && !isYear(third) && monthOfName(third) == 0:
		return first, contractID{place: parsePlace(second)}, 2
	case slices.Contains(placeWords, first) && parsePlace(second) > 0 && !isYear(third):
		return "", contractID{place: parsePlace(second)}, 2
	case parseOrdinal(first) > 0:
		return "", contractID{place: parseOrdinal(first)}, 1
	}
	return "", contractID{}, 0
}

func datedID(month time.Month, year string) contractID {
	return contractID{month: month, year: parseDigits(year), yearDigits: len(year)}
}

// parseDigits returns the number that a word is, or -1.
func parseDigits(word string) int {
	n, err := strconv.Atoi(word)
	if err != nil {
		return -1
	}
	return n
}

// parsePlace returns the number from 1 to 99 that a word is, or 0.
func parsePlace(word string) int {
	if len(word) > len("99") {
		return 0
	}
	return max(parseDigits(word), 0)
}

// parseOrdinal returns the place that a word such as "front", "second" or "3rd" gives, or 0.
func parseOrdinal(word string) int {
	if word == "front" || word == "prompt" {
		return 1
	}
	for _, ending := range []string{"st", "nd", "rd", "th"} {
		number, found := strings.CutSuffix(word, ending)
		if found && parsePlace(number) > 0 {
			return parsePlace(number)
		}
	}
	return slices.Index(ordinals, word) + 1
}

func parseMonthNumber(word string) time.Month {
	month := time.Month(parsePlace(word))
	if month > time.December {
		return 0
	}
	return month
}

const longYearDigits = len("2025")

func isLongYear(word string) bool { return len(word) == longYearDigits && parseDigits(word) >= 0 }

func isYear(word string) bool {
	return isLongYear(word) || (len(word) == len("25") && parseDigits(word) >= 0)
}
