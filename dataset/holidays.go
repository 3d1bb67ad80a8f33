package dataset

import "time"

// QuietDays returns the days from the start of one year to the end of another
// that Avdulaj and Barunik (2015) leave out for their low activity: United
// States federal holidays, 24 to 26 December, and 31 December to 2 January.
// It is meant for [Session.Holidays]. The rules are those in force since 1978,
// and years outside 1900 to 2200 have no days.
func QuietDays(firstYear, lastYear int) []time.Time {
	var days []time.Time
	for d := time.Date(min(max(firstYear, 1900), 2201), 1, 1, 0, 0, 0, 0, time.UTC); d.Year() <= min(lastYear, 2200); d = d.AddDate(0, 0, 1) {
		_, month, n := d.Date()
		yearEnd := month == time.December && (n >= 24 && n <= 26 || n == 31) || month == time.January && n <= 2
		columbus := month == time.October && isNth(d, 2, time.Monday)
		if yearEnd || columbus || isObserved(d, time.November, 11) || exchangeHoliday(d) {
			days = append(days, d)
		}
	}
	return days
}

// marketsShut reports whether the oil exchanges of New York or London are
// usually closed on a day.
func marketsShut(d time.Time) bool {
	d = day(d)
	easter := easterSunday(d.Year())
	return isWeekend(d) || exchangeHoliday(d) || d.Month() == time.December && d.Day() == 26 ||
		d.Equal(easter.AddDate(0, 0, -2)) || d.Equal(easter.AddDate(0, 0, 1))
}

func isWeekend(d time.Time) bool { return d.Weekday() == time.Saturday || d.Weekday() == time.Sunday }

// exchangeHoliday reports the federal holidays that exchanges keep too.
func exchangeHoliday(d time.Time) bool {
	year, month, n := d.Date()
	return isObserved(d, time.January, 1) ||
		month == time.January && year >= 1986 && isNth(d, 3, time.Monday) ||
		month == time.February && isNth(d, 3, time.Monday) ||
		month == time.May && n > 24 && d.Weekday() == time.Monday ||
		year >= 2021 && isObserved(d, time.June, 19) ||
		isObserved(d, time.July, 4) ||
		month == time.September && isNth(d, 1, time.Monday) ||
		month == time.November && isNth(d, 4, time.Thursday) ||
		isObserved(d, time.December, 25)
}

// isNth reports whether d is the nth such weekday of its month.
func isNth(d time.Time, n int, weekday time.Weekday) bool {
	return d.Weekday() == weekday && (d.Day()+6)/7 == n
}

// isObserved reports whether d is a fixed holiday, or the Friday or Monday
// that stands in for it.
func isObserved(d time.Time, month time.Month, n int) bool {
	is := func(d time.Time) bool { return d.Month() == month && d.Day() == n }
	return is(d) || d.Weekday() == time.Friday && is(d.AddDate(0, 0, 1)) || d.Weekday() == time.Monday && is(d.AddDate(0, 0, -1))
}

// easterSunday is the Sunday after the Gregorian calendar's Paschal full moon.
func easterSunday(year int) time.Time {
	golden, century := year%19, year/100
	moon := (19*golden + 15 + century - century/4 - (8*century+13)/25) % 30 // days after 21 March
	if moon == 29 || moon == 28 && golden > 10 {
		moon--
	}
	full := time.Date(year, time.March, 21+moon, 0, 0, 0, 0, time.UTC)
	return full.AddDate(0, 0, 7-int(full.Weekday()))
}
