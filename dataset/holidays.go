package dataset

import "time"

// The years for which [QuietDays] has days.
const (
	minHolidayYear = 1900
	maxHolidayYear = 2200
)

// The first years of the newer federal holidays.
const (
	firstKingDayYear    = 1986
	firstJuneteenthYear = 2021
)

// QuietDays returns the days from the start of one year to the end of another
// that Avdulaj and Barunik (2015) leave out for their low activity: United
// States federal holidays, 24 to 26 December, and 31 December to 2 January.
// It is meant for [Session.Holidays]. The rules are those in force since 1978,
// and years outside 1900 to 2200 have no days.
func QuietDays(firstYear, lastYear int) []time.Time {
	firstYear = max(firstYear, minHolidayYear)
	lastYear = min(lastYear, maxHolidayYear)
	if firstYear > lastYear {
		return nil
	}

	var days []time.Time
	start := time.Date(firstYear, time.January, 1, 0, 0, 0, 0, time.UTC)
	for d := start; d.Year() <= lastYear; d = d.AddDate(0, 0, 1) {
		if isFederalHoliday(d) || isYearEnd(d) {
			days = append(days, d)
		}
	}
	return days
}

// isMarketClosed reports whether the oil exchanges of New York or London are
// usually closed on a day.
func isMarketClosed(t time.Time) bool {
	d := calendarDay(t)
	easter := easterSunday(d.Year())
	goodFriday := d.Equal(easter.AddDate(0, 0, -2))
	easterMonday := d.Equal(easter.AddDate(0, 0, 1))
	boxingDay := isDate(d, time.December, 26)
	return isWeekend(d) || isExchangeHoliday(d) || goodFriday || easterMonday || boxingDay
}

func isWeekend(d time.Time) bool {
	return d.Weekday() == time.Saturday || d.Weekday() == time.Sunday
}

// isYearEnd reports whether d is 24 to 26 December, or 31 December to 2 January.
func isYearEnd(d time.Time) bool {
	_, month, day := d.Date()
	switch month {
	case time.December:
		return (day >= 24 && day <= 26) || day == 31
	case time.January:
		return day <= 2
	}
	return false
}

// isFederalHoliday reports whether d is a United States federal holiday.
func isFederalHoliday(d time.Time) bool {
	columbusDay := isNthWeekday(d, 2, time.Monday, time.October)
	veteransDay := isObserved(d, time.November, 11)
	return columbusDay || veteransDay || isExchangeHoliday(d)
}

// isExchangeHoliday reports whether d is a federal holiday that exchanges keep too.
func isExchangeHoliday(d time.Time) bool {
	year := d.Year()
	return isObserved(d, time.January, 1) || // New Year's Day
		(year >= firstKingDayYear && isNthWeekday(d, 3, time.Monday, time.January)) || // Martin Luther King Day
		isNthWeekday(d, 3, time.Monday, time.February) || // Washington's Birthday
		isLastWeekday(d, time.Monday, time.May) || // Memorial Day
		(year >= firstJuneteenthYear && isObserved(d, time.June, 19)) || // Juneteenth
		isObserved(d, time.July, 4) || // Independence Day
		isNthWeekday(d, 1, time.Monday, time.September) || // Labor Day
		isNthWeekday(d, 4, time.Thursday, time.November) || // Thanksgiving
		isObserved(d, time.December, 25) // Christmas
}

func isDate(d time.Time, month time.Month, day int) bool {
	return d.Month() == month && d.Day() == day
}

// isNthWeekday reports whether d is the nth such weekday of the month, from 1.
func isNthWeekday(d time.Time, n int, weekday time.Weekday, month time.Month) bool {
	fullWeeksBefore := (d.Day() - 1) / daysPerWeek
	return d.Month() == month && d.Weekday() == weekday && fullWeeksBefore == n-1
}

// isLastWeekday reports whether d is the last such weekday of the month.
func isLastWeekday(d time.Time, weekday time.Weekday, month time.Month) bool {
	return d.Month() == month && d.Weekday() == weekday && d.AddDate(0, 0, daysPerWeek).Month() != month
}

// isObserved reports whether d is a holiday with a fixed date, or the Friday or
// Monday that stands in for it when it falls on a weekend.
func isObserved(d time.Time, month time.Month, day int) bool {
	if isDate(d, month, day) {
		return true
	}
	switch d.Weekday() {
	case time.Friday:
		return isDate(d.AddDate(0, 0, 1), month, day)
	case time.Monday:
		return isDate(d.AddDate(0, 0, -1), month, day)
	}
	return false
}

// easterSunday returns the Sunday after the Gregorian calendar's Paschal full
// moon, which is found by Gauss's rule.
func easterSunday(year int) time.Time {
	metonicYear := year % 19 // the moon's phases repeat every 19 years
	century := year / 100
	solarCorrection := century - century/4   // for the leap days that century years omit
	lunarCorrection := (8*century + 13) / 25 // for the drift of the 19-year cycle

	daysAfterEquinox := (19*metonicYear + 15 + solarCorrection - lunarCorrection) % 30
	// The full moon is never after 18 April, nor on that day twice in a cycle.
	if daysAfterEquinox == 29 || (daysAfterEquinox == 28 && metonicYear > 10) {
		daysAfterEquinox--
	}

	fullMoon := time.Date(year, time.March, 21+daysAfterEquinox, 0, 0, 0, 0, time.UTC)
	return fullMoon.AddDate(0, 0, daysPerWeek-int(fullMoon.Weekday()))
}
