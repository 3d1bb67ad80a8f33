package dataset

import (
	"slices"
	"time"
)

const (
	oneDay      = 24 * time.Hour
	daysPerWeek = 7
)

// calendarDay returns the day that t has in its own zone, as midnight UTC.
func calendarDay(t time.Time) time.Time {
	year, month, day := t.Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// calendarDays returns the calendar day of each time.
func calendarDays(times []time.Time) []time.Time {
	days := make([]time.Time, len(times))
	for i, t := range times {
		days[i] = calendarDay(t)
	}
	return days
}

// sortedDays returns the calendar days of the times, ascending and without repeats.
func sortedDays(times []time.Time) []time.Time {
	days := calendarDays(times)
	slices.SortFunc(days, time.Time.Compare)
	return slices.CompactFunc(days, time.Time.Equal)
}

// inUTC returns the same instants in UTC.
func inUTC(times []time.Time) []time.Time {
	out := make([]time.Time, len(times))
	for i, t := range times {
		out[i] = t.UTC()
	}
	return out
}

// isIntraday reports whether some day has more than one of the ascending dates.
func isIntraday(dates []time.Time) bool {
	for i := 1; i < len(dates); i++ {
		if calendarDay(dates[i]).Equal(calendarDay(dates[i-1])) {
			return true
		}
	}
	return false
}

// isDaily reports whether there are dates, one to a day and all at midnight.
func isDaily(dates []time.Time) bool {
	return len(dates) > 0 && !isIntraday(dates) && !slices.ContainsFunc(dates, hasTimeOfDay)
}

func hasTimeOfDay(t time.Time) bool {
	hour, minute, second := t.Clock()
	return hour != 0 || minute != 0 || second != 0
}

// matchDates splits the indices of a into those whose date is in b and the
// others. Both lists must ascend.
func matchDates(a, b []time.Time) (matched, unmatched []int) {
	j := 0
	for i, date := range a {
		for j < len(b) && b[j].Before(date) {
			j++
		}
		if j < len(b) && b[j].Equal(date) {
			matched = append(matched, i)
		} else {
			unmatched = append(unmatched, i)
		}
	}
	return matched, unmatched
}
