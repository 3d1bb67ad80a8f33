package cell

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Order is the order of day, month and year in a date.
type Order int

// The orders, after Unsettled.
const (
	Unsettled Order = iota
	DayFirst
	MonthFirst
	YearFirst
)

// Spelling is a family of ways to write dates.
type Spelling int

// The spellings.
const (
	ISO     Spelling = iota // year, month, day
	Numeric                 // day and month as numbers, before the year
	Named                   // with the month's name
	Monthly                 // without a day
	Serial                  // a spreadsheet's count of days
	Unix                    // seconds or finer since 1970
)

// Stamp is a date as written, before the order of its parts is known.
type Stamp struct {
	Spelling  Spelling
	ShortYear bool // the year has two digits
	Clock     Clock

	days [YearFirst + 1]civil // the day under each order; zero where it has none
}

type civil struct {
	year       int16
	month, day int8
}

// Day returns the calendar day under an order, at midnight UTC.
func (s Stamp) Day(o Order) (time.Time, bool) {
	c := s.days[o]
	return time.Date(int(c.year), time.Month(c.month), int(c.day), 0, 0, 0, 0, time.UTC), c != civil{}
}

// valid returns the day if it exists, in a year that prices could have.
func valid(year, month, day int) civil {
	if year < 1700 || year > 2200 || month < 1 || month > 12 || day < 1 ||
		day > 28 && day > time.Date(year, time.Month(month+1), 0, 0, 0, 0, 0, time.UTC).Day() {
		return civil{}
	}
	return civil{int16(year), int8(month), int8(day)}
}

// certain returns a stamp that reads the same under every order.
func certain(spelling Spelling, c civil) Stamp {
	return Stamp{Spelling: spelling, days: [...]civil{c, c, c, c}}
}

func (s Stamp) exists() bool { return s.days != [len(s.days)]civil{} }

// Date reads a date that is not a bare number, with its time of day if any.
func Date(s string) (Stamp, bool) {
	if len(s) < 6 || len(s) > 80 {
		return Stamp{}, false
	}
	date, clock, ok := cutClock(narrow(s))
	if !ok {
		return Stamp{}, false
	}
	var stamp Stamp
	switch {
	case len(date) == 10 && date[4] == '-' && date[7] == '-':
		stamp = certain(ISO, valid(atoi(date[:4]), atoi(date[5:7]), atoi(date[8:])))
	case len(date) == 8 && allDigits(date) && clock.Given:
		stamp = compact(date)
	default:
		stamp = fromParts(date)
	}
	stamp.Clock = clock
	return stamp, stamp.exists()
}

// Serial numbers outside 1927 to 2099 are more likely something else.
const firstSerial, lastSerial = 10_000, 73_050

// NumericDate reads a number that is known to stand for a date: 20240131,
// 202401311430, a spreadsheet's serial number, or Unix time in seconds or
// thousandths, millionths or billionths of one. Serial numbers count from 1904
// if from1904 is set.
func NumericDate(s string, from1904 bool) (Stamp, bool) {
	if allDigits(s) {
		switch len(s) {
		case 8:
			stamp := compact(s)
			return stamp, stamp.exists()
		case 14:
			return Date(s[:8] + " " + s[8:])
		case 12:
			if stamp, ok := Date(s[:8] + " " + s[8:] + "00"); ok {
				return stamp, true
			}
		}
		if n, err := strconv.ParseInt(s, 10, 64); err == nil && len(s) >= 12 {
			unit := int64(math.Pow10(9 - (len(s)-9)/3*3))
			perSecond := 1e9 / unit
			return fromTime(Unix, time.Unix(n/perSecond, n%perSecond*unit).UTC())
		}
	}
	x, ok := Number(strings.Replace(s, ",", ".", 1), '.')
	switch {
	case !ok || !isDigit(s[0]) || !isDigit(s[len(s)-1]):
		return Stamp{}, false
	case x >= firstSerial && x <= lastSerial:
		return fromTime(Serial, FromSerial(x, from1904))
	case x >= 1e8 && x < 5e9:
		return fromTime(Unix, time.UnixMicro(int64(math.Round(x*1e6))).UTC())
	case x >= 1e7 && x < 1e8 && x == math.Trunc(x):
		return NumericDate(strconv.Itoa(int(x)), from1904)
	}
	return Stamp{}, false
}

// FromSerial returns the time that a spreadsheet means by a count of days, to
// the millisecond. It holds from March 1900.
func FromSerial(days float64, from1904 bool) time.Time {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	whole, part := math.Modf(days)
	return epoch.AddDate(0, 0, int(whole)).Add(time.Duration(math.Round(part*86400e3)) * time.Millisecond)
}

func fromTime(spelling Spelling, t time.Time) (Stamp, bool) {
	y, m, d := t.Date()
	stamp := certain(spelling, valid(y, int(m), d))
	since := t.Sub(time.Date(y, m, d, 0, 0, 0, 0, time.UTC))
	stamp.Clock = Clock{Given: since != 0 || spelling == Unix, Since: since, Zoned: spelling == Unix}
	return stamp, stamp.exists()
}

func compact(s string) Stamp { return certain(ISO, valid(atoi(s[:4]), atoi(s[4:6]), atoi(s[6:]))) }

// atoi returns the value of a few digits, or -1.
func atoi(s string) int {
	if s == "" || len(s) > 9 || !allDigits(s) {
		return -1
	}
	n := 0
	for i := range len(s) {
		n = 10*n + int(s[i]-'0')
	}
	return n
}

// parts is a date taken apart.
type parts struct {
	numbers []string
	month   int // from its name
	monthAt int // how many numbers precede the name
	marks   string
}

func takeApart(s string) (p parts, ok bool) {
	p.numbers = make([]string, 0, 4)
	for s != "" {
		if isDigit(s[0]) {
			rest := strings.TrimLeft(s, "0123456789")
			p.numbers, s = append(p.numbers, s[:len(s)-len(rest)]), rest
			continue
		}
		if strings.IndexByte("-/., '", s[0]) >= 0 {
			if len(p.numbers) == 1 {
				p.marks = s[:1]
			} else if len(p.numbers) == 0 && p.month == 0 && s[0] == '-' {
				return p, false
			}
			s = s[1:]
			continue
		}
		rest := strings.TrimLeftFunc(s, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsMark(r) })
		word := words.Fold(s[:len(s)-len(rest)])
		switch m := month(word); {
		case slices.Contains(fillers, word) || word == "m" && len(p.numbers) == 1:
			p.marks = word
		case m != 0 && p.month == 0:
			p.month, p.monthAt = m, len(p.numbers)
		default:
			return p, false
		}
		s = rest
	}
	return p, true
}

// year reads four digits, or two as 1950 to 2049.
func year(s string) int {
	switch n := atoi(s); {
	case len(s) == 4:
		return n
	case len(s) != 2:
		return -1
	case n < 50:
		return 2000 + n
	default:
		return 1900 + n
	}
}

// small reads a day or a month.
func small(s string) int {
	if len(s) > 2 {
		return -1
	}
	return atoi(s)
}

func fromParts(s string) Stamp {
	p, ok := takeApart(s)
	n := p.numbers
	switch {
	case !ok:
		return Stamp{}
	case p.month != 0:
		return p.named()
	case len(n) == 2 && !strings.ContainsAny(p.marks, "., '") && len(n[0]) == 4: // 2024-01
		return certain(Monthly, valid(year(n[0]), small(n[1]), 1))
	case len(n) == 2 && !strings.ContainsAny(p.marks, "., '") && len(n[1]) == 4: // 01/2024
		return certain(Monthly, valid(year(n[1]), small(n[0]), 1))
	case len(n) != 3 || strings.Contains(s, ",") && isDigit(s[0]) || p.marks == " " && strings.Count(s, " ") < 2:
		return Stamp{}
	case len(n[0]) == 4:
		return certain(ISO, valid(year(n[0]), small(n[1]), small(n[2])))
	case strings.Contains(s, ".") && strings.Count(s, ".") < 2 && isDigit(s[0]): // "12.5 30" is two numbers
		return Stamp{}
	}
	stamp := Stamp{Spelling: Numeric, ShortYear: len(n[2]) < 4}
	stamp.days[DayFirst] = valid(year(n[2]), small(n[1]), small(n[0]))
	stamp.days[MonthFirst] = valid(year(n[2]), small(n[0]), small(n[1]))
	stamp.days[YearFirst] = valid(year(n[0]), small(n[1]), small(n[2]))
	return stamp
}

// named reads a date with the name of its month.
func (p parts) named() Stamp {
	n := p.numbers
	switch {
	case len(n) == 1 && (len(n[0]) == 4 || p.monthAt == 0): // Jan 2024, Jan-24
		stamp := certain(Monthly, valid(year(n[0]), p.month, 1))
		stamp.ShortYear = len(n[0]) < 4
		return stamp
	case len(n) != 2 || p.monthAt == 2:
		return Stamp{}
	case len(n[0]) == 4:
		return certain(Named, valid(year(n[0]), p.month, small(n[1])))
	}
	stamp := certain(Named, valid(year(n[1]), p.month, small(n[0])))
	if stamp.ShortYear = len(n[1]) < 4; stamp.ShortYear && p.monthAt == 1 { // 15-Jan-24 or 24-Jan-15
		stamp.days[YearFirst] = valid(year(n[0]), p.month, small(n[1]))
	}
	return stamp
}
