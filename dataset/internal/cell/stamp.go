package cell

import "time"

// Order is the order of day, month and year in a date.
type Order int

// The orders, after Unsettled.
const (
	Unsettled Order = iota
	DayFirst
	MonthFirst
	YearFirst
)

// orderCount is the length of an array that is indexed by Order.
const orderCount = YearFirst + 1

// Spelling is a family of ways to write dates.
type Spelling int

// The spellings.
const (
	ISO     Spelling = iota // year, month, day
	Numeric                 // day and month as numbers, before the year
	Named                   // with the month's name
	Monthly                 // without a day
	Period                  // a quarter or a week
	Serial                  // a spreadsheet's count of days
	Unix                    // seconds or finer since 1970
)

// Stamp is a date as written, before the order of its parts is known.
type Stamp struct {
	Spelling  Spelling
	ShortYear bool // the year has two digits
	Clock     Clock

	days [orderCount]calendarDay // the day under each order; zero where it has none
}

// Day returns the calendar day under an order, at midnight UTC, and whether there is such a day.
func (s Stamp) Day(o Order) (time.Time, bool) {
	d := s.days[o]
	return time.Date(int(d.year), time.Month(d.month), int(d.day), 0, 0, 0, 0, time.UTC), d.exists()
}

// Year returns the stamp's year under the first order in which it is a day.
func (s Stamp) Year() int {
	for _, d := range s.days {
		if d.exists() {
			return int(d.year)
		}
	}
	return 0
}

// SharesDay reports whether two stamps are the same day under some order.
func (s Stamp) SharesDay(other Stamp) bool {
	for o, d := range s.days {
		if d.exists() && d == other.days[o] {
			return true
		}
	}
	return false
}

// IsUnambiguous reports whether the stamp is one and the same day under every order.
func (s Stamp) IsUnambiguous() bool {
	return s.exists() && s.days == unambiguous(s.Spelling, s.days[Unsettled]).days
}

// exists reports whether the stamp is a day under some order.
func (s Stamp) exists() bool { return s.days != [orderCount]calendarDay{} }

// unambiguous returns a stamp that is the same day under every order.
func unambiguous(spelling Spelling, d calendarDay) Stamp {
	return Stamp{
		Spelling: spelling,
		days:     [orderCount]calendarDay{Unsettled: d, DayFirst: d, MonthFirst: d, YearFirst: d},
	}
}

// calendarDay is a date in four bytes, as each row of a file keeps several. The
// zero value is no day.
type calendarDay struct {
	year       int16
	month, day int8
}

func (d calendarDay) exists() bool { return d != calendarDay{} }

// The years that prices could have.
const (
	firstYear = 1700
	lastYear  = 2200
)

// newDay returns the day if it exists in a year that prices could have, and otherwise zero.
func newDay(year, month, day int) calendarDay {
	const shortestMonth = 28
	if !inRange(year, firstYear, lastYear) || !inRange(month, 1, 12) || day < 1 {
		return calendarDay{}
	}
	if day > shortestMonth && day > daysInMonth(year, month) {
		return calendarDay{}
	}
	return calendarDay{year: int16(year), month: int8(month), day: int8(day)}
}

func daysInMonth(year, month int) int {
	lastDay := time.Date(year, time.Month(month+1), 0, 0, 0, 0, 0, time.UTC) // day 0 of the next month
	return lastDay.Day()
}
