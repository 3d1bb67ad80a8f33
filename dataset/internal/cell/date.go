package cell

import (
	"slices"
	"strings"
	"unicode"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// The lengths of dates, in bytes.
const (
	minDateLen     = len("1/2/24")
	maxDateLen     = 80 // room for a weekday, a month's name, a time and a zone
	compactDateLen = len("yyyymmdd")
	fullYearLen    = len("yyyy")
)

// Date reads a date that is not a bare number, with its time of day if any.
func Date(s string) (Stamp, bool) {
	if period := parsePeriod(s); period.exists() {
		return period, true
	}
	if len(s) < minDateLen || len(s) > maxDateLen {
		return Stamp{}, false
	}
	date, clock, ok := cutClock(normalize(s))
	if !ok {
		return Stamp{}, false
	}

	var stamp Stamp
	switch {
	case len(date) == len("yyyy-mm-dd") && date[4] == '-' && date[7] == '-':
		stamp = parseISODate(date)
	case len(date) == compactDateLen && allDigits(date) && clock.Given:
		stamp = parseCompactDate(date)
	default:
		stamp = parseOtherDate(date)
	}
	stamp.Clock = clock
	return stamp, stamp.exists()
}

// parseISODate reads yyyy-mm-dd, the commonest spelling, without allocating.
func parseISODate(s string) Stamp {
	year := parseDigits(s[0:4])
	month := parseDigits(s[5:7])
	day := parseDigits(s[8:10])
	return unambiguous(ISO, newDay(year, month, day))
}

// parseCompactDate reads yyyymmdd.
func parseCompactDate(s string) Stamp {
	year := parseDigits(s[0:4])
	month := parseDigits(s[4:6])
	day := parseDigits(s[6:8])
	return unambiguous(ISO, newDay(year, month, day))
}

// parseOtherDate reads any other spelling. It returns the zero Stamp if s is no date.
func parseOtherDate(s string) Stamp {
	parts, ok := splitDate(s)
	switch {
	case !ok:
		return Stamp{}
	case parts.month != 0:
		return parts.withMonthName()
	case len(parts.numbers) == 2:
		return parts.withTwoNumbers()
	case len(parts.numbers) == 3:
		return parts.withThreeNumbers(s)
	}
	return Stamp{}
}

// dateParts is a date taken apart.
type dateParts struct {
	numbers            []string
	month              int    // from its name; 0 if it has none
	numbersBeforeMonth int    // how many numbers precede that name
	separator          string // the last mark before the second number, or a filler word after that mark
}

// splitDate splits s into numbers, marks and words. It fails on a word that has no place in a date.
func splitDate(s string) (parts dateParts, ok bool) {
	parts.numbers = make([]string, 0, 4)
	for s != "" {
		var rest string
		switch {
		case isDigit(s[0]):
			rest = strings.TrimLeft(s, "0123456789")
			parts.numbers = append(parts.numbers, s[:len(s)-len(rest)])
			ok = true
		case strings.IndexByte("-/., '", s[0]) >= 0:
			rest = s[1:]
			ok = parts.addMark(s[:1])
		default:
			rest = strings.TrimLeftFunc(s, isLetterOrAccent)
			ok = parts.addWord(words.Fold(s[:len(s)-len(rest)]))
		}
		if !ok {
			return parts, false
		}
		s = rest
	}
	return parts, true
}

func isLetterOrAccent(r rune) bool { return unicode.IsLetter(r) || unicode.IsMark(r) }

// addMark takes a punctuation mark or space, and reports whether a date can have it there.
func (p *dateParts) addMark(mark string) bool {
	if len(p.numbers) == 1 {
		p.separator = mark
	}
	isMinusSign := mark == "-" && len(p.numbers) == 0 && p.month == 0
	return !isMinusSign
}

// addWord takes a folded word, and reports whether a date can have it there.
func (p *dateParts) addWord(word string) bool {
	isMonthSign := word == "m" && len(p.numbers) == 1 // 2024M03
	if isMonthSign || slices.Contains(fillerWords, word) {
		p.separator = word
		return true
	}

	month := monthNumber(word)
	if month == 0 || p.month != 0 {
		return false
	}
	p.month = month
	p.numbersBeforeMonth = len(p.numbers)
	return true
}

// withTwoNumbers reads a month: 2024-01 or 01/2024.
func (p *dateParts) withTwoNumbers() Stamp {
	first, second := p.numbers[0], p.numbers[1]
	switch {
	case strings.ContainsAny(p.separator, "., '"): // 2024.01 is a number
		return Stamp{}
	case len(first) == fullYearLen:
		return unambiguous(Monthly, newDay(parseYear(first), parseTwoDigits(second), 1))
	case len(second) == fullYearLen:
		return unambiguous(Monthly, newDay(parseYear(second), parseTwoDigits(first), 1))
	}
	return Stamp{}
}

// withThreeNumbers reads 2024/1/31, 31.01.2024 or 1/31/24. The parts are those of s.
func (p *dateParts) withThreeNumbers(s string) Stamp {
	// Numbers such as 1,234.5 and "1 234.5" have three parts too.
	startsWithDigit := isDigit(s[0])
	if startsWithDigit && strings.Contains(s, ",") {
		return Stamp{}
	}
	if p.separator == " " && strings.Count(s, " ") < 2 {
		return Stamp{}
	}

	first, second, third := p.numbers[0], p.numbers[1], p.numbers[2]
	if len(first) == fullYearLen {
		return unambiguous(ISO, parseDay(first, second, third))
	}
	if startsWithDigit && strings.Count(s, ".") == 1 { // "12.5 30" is two numbers
		return Stamp{}
	}

	stamp := Stamp{Spelling: Numeric, ShortYear: len(third) < fullYearLen}
	stamp.days[DayFirst] = parseDay(third, second, first)
	stamp.days[MonthFirst] = parseDay(third, first, second)
	stamp.days[YearFirst] = parseDay(first, second, third)
	return stamp
}

// withMonthName reads a date that has the name of its month.
func (p *dateParts) withMonthName() Stamp {
	if len(p.numbers) == 1 {
		return p.withMonthNameAndYear()
	}
	if len(p.numbers) != 2 || p.numbersBeforeMonth == 2 {
		return Stamp{}
	}

	first, second := p.numbers[0], p.numbers[1]
	yearFirst := newDay(parseYear(first), p.month, parseTwoDigits(second))
	if len(first) == fullYearLen { // 2024-Jan-15
		return unambiguous(Named, yearFirst)
	}

	yearLast := newDay(parseYear(second), p.month, parseTwoDigits(first))
	stamp := unambiguous(Named, yearLast)
	stamp.ShortYear = len(second) < fullYearLen
	if stamp.ShortYear && p.numbersBeforeMonth == 1 { // 15-Jan-24 or 24-Jan-15
		stamp.days[YearFirst] = yearFirst
	}
	return stamp
}

// withMonthNameAndYear reads Jan 2024, 2024 Jan or Jan-24.
func (p *dateParts) withMonthNameAndYear() Stamp {
	year := p.numbers[0]
	if len(year) != fullYearLen && p.numbersBeforeMonth > 0 { // 24-Jan is more likely a day
		return Stamp{}
	}
	stamp := unambiguous(Monthly, newDay(parseYear(year), p.month, 1))
	stamp.ShortYear = len(year) < fullYearLen
	return stamp
}

// parseDay returns the day that three numbers make, or zero.
func parseDay(year, month, day string) calendarDay {
	return newDay(parseYear(year), parseTwoDigits(month), parseTwoDigits(day))
}

// parseYear reads four digits, or two as 1950 to 2049.
func parseYear(s string) int {
	const pivot = 50

	n := parseDigits(s)
	switch {
	case len(s) == fullYearLen:
		return n
	case len(s) != len("yy"):
		return invalid
	case n < pivot:
		return 2000 + n
	}
	return 1900 + n
}
