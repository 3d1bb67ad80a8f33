package dataset

import (
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// minShareMet is the share of their common periods in which two tables' dates must meet.
// Holidays move a few weekly or monthly dates; another way of dating moves far more.
const minShareMet = 0.9

// describeMismatch says why the tables should be joined by period and not by date, or returns "".
// It judges the time that they all cover, as a series may have changed its frequency.
func describeMismatch(tables []*Table) string {
	dates := overlappingDates(tables)
	var first spacing
	var firstIndex int
	for k := range tables {
		s := spacingOf(dates[k])
		if !s.isKnown() {
			s = spacingOf(tables[k].datesWithValue())
		}
		if !s.isKnown() {
			continue
		}
		if !first.isKnown() {
			first = s
			firstIndex = k
			continue
		}

		name := words.QuoteAll(tables[firstIndex].Names)
		other := words.QuoteAll(tables[k].Names)
		if s.frequency != first.frequency {
			return fmt.Sprintf("%s %v and %s %v, so a join by date compares unlike prices; "+
				"use JoinByPeriod, with AveragePrice if the rarer prices are averages", name, first, other, s)
		}
		f := s.frequency
		if f > Daily && missEachOther(f, dates[firstIndex], dates[k]) {
			return fmt.Sprintf("%s and %s are both %v, but one is dated %s and the other %s; use JoinByPeriod",
				name, other, f, describeDating(f, dates[firstIndex]), describeDating(f, dates[k]))
		}
	}
	return ""
}

// overlappingDates returns each table's dates with a value in the time that all the tables cover.
func overlappingDates(tables []*Table) [][]time.Time {
	dates := make([][]time.Time, len(tables))
	var starts, ends []time.Time
	for k, t := range tables {
		dates[k] = t.datesWithValue()
		if len(dates[k]) == 0 {
			return make([][]time.Time, len(tables))
		}
		starts = append(starts, calendarDay(dates[k][0]))
		ends = append(ends, calendarDay(dates[k][len(dates[k])-1]))
	}

	overlap := dayRange{
		first: slices.MaxFunc(starts, time.Time.Compare),
		last:  slices.MinFunc(ends, time.Time.Compare),
	}
	for k := range dates {
		start, end := overlap.bounds(dates[k])
		dates[k] = dates[k][start:end]
	}
	return dates
}

// missEachOther reports whether two lists of dates share many more periods than days.
func missEachOther(f Frequency, a, b []time.Time) bool {
	days, _ := matchDates(calendarDays(a), calendarDays(b))
	periods, _ := matchDates(f.periodStarts(a), f.periodStarts(b))
	return float64(len(days)) < minShareMet*float64(len(periods))
}

// describeDating says where in their periods some dates lie, as "on Fridays". There must be one.
func describeDating(f Frequency, dates []time.Time) string {
	counts := map[string]int{}
	var commonest string
	for _, date := range dates {
		place := describePlace(f, calendarDay(date))
		counts[place]++
		if counts[place] > counts[commonest] {
			commonest = place
		}
	}
	if counts[commonest] < len(dates) {
		return "mostly " + commonest
	}
	return commonest
}

// describePlace says where in its period a day lies.
func describePlace(f Frequency, day time.Time) string {
	switch {
	case f == Weekly:
		return "on " + day.Weekday().String() + "s"
	case day.Equal(f.periodStart(day)):
		return "on the first of the " + f.Period()
	case day.Equal(f.periodEnd(day)):
		return "at the end of the " + f.Period()
	case day.Sub(f.periodStart(day)) < longestBreak:
		return "near the first of the " + f.Period()
	case f.periodEnd(day).Sub(day) < longestBreak:
		return "near the end of the " + f.Period()
	}
	return "in the middle of the " + f.Period()
}
