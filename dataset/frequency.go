package dataset

import (
	"fmt"
	"time"
)

// Frequency is how often a table has a price. The zero value stands for none of the usual
// ones, or for too few dates to tell. Of two frequencies, the greater has the longer period.
type Frequency int

// The frequencies. A week runs from Monday to Sunday.
const (
	Daily Frequency = iota + 1
	Weekly
	Monthly
	Quarterly
	Yearly

	Intraday Frequency = -1 // several prices a day
)

// frequencyFacts describes a frequency.
type frequencyFacts struct {
	name, period     string
	minDays, maxDays float64 // the bounds of the median step between dates
	months           int     // in a period of a month or more
}

var frequencies = [...]frequencyFacts{
	Daily:     {name: "daily", period: "day", minDays: 1, maxDays: 4},
	Weekly:    {name: "weekly", period: "week", minDays: 5, maxDays: 9},
	Monthly:   {name: "monthly", period: "month", minDays: 26, maxDays: 35, months: 1},
	Quarterly: {name: "quarterly", period: "quarter", minDays: 85, maxDays: 98, months: 3},
	Yearly:    {name: "yearly", period: "year", minDays: 355, maxDays: 375, months: 12},
}

// isCalendar reports whether f's periods are those of the calendar, from days to years.
func (f Frequency) isCalendar() bool { return f >= Daily && f <= Yearly }

// String returns such as "intraday", "daily" or "monthly", and otherwise "irregular".
func (f Frequency) String() string {
	switch {
	case f == Intraday:
		return "intraday"
	case f.isCalendar():
		return frequencies[f].name
	}
	return "irregular"
}

// Period returns what to call the time from one price to the next: "day", "week", "month",
// "quarter" or "year", and otherwise "period".
func (f Frequency) Period() string {
	if !f.isCalendar() {
		return "period"
	}
	return frequencies[f].period
}

// check returns an error unless prices can be sampled at the frequency.
func (f Frequency) check(call string) error {
	if !f.isCalendar() {
		return badArgument("%s(%d): use Daily, Weekly or Monthly, or else Quarterly or Yearly", call, int(f))
	}
	return nil
}

// periodStart returns the first day of the period that t lies in.
func (f Frequency) periodStart(t time.Time) time.Time {
	day := calendarDay(t)
	switch f {
	case Daily:
		return day
	case Weekly:
		sinceMonday := int(day.Weekday()-time.Monday+daysPerWeek) % daysPerWeek
		return day.AddDate(0, 0, -sinceMonday)
	}
	monthsIn := int(day.Month()-time.January) % frequencies[f].months
	return time.Date(day.Year(), day.Month()-time.Month(monthsIn), 1, 0, 0, 0, 0, time.UTC)
}

// periodStarts returns the first day of each date's period.
func (f Frequency) periodStarts(dates []time.Time) []time.Time {
	starts := make([]time.Time, len(dates))
	for i, date := range dates {
		starts[i] = f.periodStart(date)
	}
	return starts
}

// periodEnd returns the last day of the period that t lies in.
func (f Frequency) periodEnd(t time.Time) time.Time {
	return f.addPeriods(f.periodStart(t), 1).AddDate(0, 0, -1)
}

// addPeriods returns the date n periods on. The last day of a month goes to the last of
// another, as does a day that the other lacks.
func (f Frequency) addPeriods(t time.Time, n int) time.Time {
	switch f {
	case Daily:
		return t.AddDate(0, 0, n)
	case Weekly:
		return t.AddDate(0, 0, n*daysPerWeek)
	}
	first := t.AddDate(0, n*frequencies[f].months, 1-t.Day())
	last := first.AddDate(0, 1, -1)
	endsMonth := t.AddDate(0, 0, 1).Day() == 1
	if endsMonth || t.Day() > last.Day() {
		return last
	}
	return first.AddDate(0, 0, t.Day()-1)
}

// Frequency returns how often the table has a value, by the median step between the dates
// that have one, so that holidays and gaps do not count. It is zero for a malformed table.
func (t *Table) Frequency() Frequency {
	if t.checkDated("Frequency") != nil {
		return 0
	}
	return spacingOf(t.datesWithValue()).frequency
}

// datesWithValue returns the dates on which some column has a value.
func (t *Table) datesWithValue() []time.Time { return pick(t.Dates, t.filledRows()) }

// spacing is how far apart some dates lie.
type spacing struct {
	frequency Frequency
	days      float64 // the median step; zero if there are too few dates to tell
}

// minDatesForFrequency gives three steps, so that one gap does not decide the median.
const minDatesForFrequency = 4

// spacingOf measures ascending dates.
func spacingOf(dates []time.Time) spacing {
	if isIntraday(dates) {
		return spacing{frequency: Intraday}
	}
	if len(dates) < minDatesForFrequency {
		return spacing{}
	}
	steps := make([]float64, len(dates)-1)
	for i := range steps {
		steps[i] = calendarDay(dates[i+1]).Sub(calendarDay(dates[i])).Hours() / oneDay.Hours()
	}

	days := median(steps)
	for f := Daily; f <= Yearly; f++ {
		if days >= frequencies[f].minDays && days <= frequencies[f].maxDays {
			return spacing{frequency: f, days: days}
		}
	}
	return spacing{days: days}
}

func (s spacing) isKnown() bool { return s != spacing{} }

// String returns such as "is weekly", to follow a name.
func (s spacing) String() string {
	if s.frequency == 0 {
		return fmt.Sprintf("has a price about every %.0f days", s.days)
	}
	return "is " + s.frequency.String()
}
