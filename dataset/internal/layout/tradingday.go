package layout

import (
	"slices"
	"time"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Evening is the day that a daily price belongs to if it is stamped in the evening.
type Evening int

// The choices, after EveningByWeekdays, which lets the file show it.
const (
	EveningByWeekdays Evening = iota
	EveningOpensNextDay
	EveningClosesSameDay
)

// weekdayCounts counts days by their weekday.
type weekdayCounts [7]int

// lacksFridays reports whether the days keep, but for a stray one, to Sunday to Thursday.
func (w weekdayCounts) lacksFridays() bool {
	const sundaysPerStray = 10
	return sundaysPerStray*(w[time.Friday]+w[time.Saturday]) <= w[time.Sunday]
}

// runsFromSunday reports whether Sundays stand where Fridays should.
func (w weekdayCounts) runsFromSunday() bool { return w[time.Sunday] > 0 && w.lacksFridays() }

// couldOpenSession reports whether a stamp could be the start of the next day's session: a round
// time from 16:00 on, or from 13:00 in UTC, which is midnight in Sydney.
func (m moment) couldOpenSession() bool {
	earliest := 16 * time.Hour
	if m.zoned && m.offsetMinutes == 0 {
		earliest = 13 * time.Hour
	}
	return m.sinceMidnight >= earliest && m.sinceMidnight%(5*time.Minute) == 0
}

// setTradingDays dates daily rows. Futures open on the evening before their
// trading day, and some vendors stamp a bar with that moment, or with a local
// midnight in UTC. Such stamps fall on Sundays and not on Fridays.
func (d *rowDater) setTradingDays(evening Evening) {
	var delays []int8
	switch evening {
	case EveningClosesSameDay:
		d.setDates(d.dayOf)
		return
	case EveningOpensNextDay:
		delays = d.eveningDelays()
	case EveningByWeekdays:
		delays = d.sundayToThursdayDelays()
	}

	first := slices.IndexFunc(delays, func(days int8) bool { return days != 0 })
	if first != none {
		tradingDayOf := d.delayedBy(delays)
		d.setDates(tradingDayOf)
		d.addNote(notef(Adjusted, "stamps at the previous evening's open dated by their trading day: %v is %s; "+
			"WithEveningOpen(false) keeps the days as stamped",
			d.dateCell(first), text.Date(tradingDayOf(first).time())))
		return
	}

	d.setDates(d.dayOf)
	if seemsShifted(d.dates) {
		d.addNote(notef(Assumed, "each day is taken as its stamp shows it, but Sundays stand where Fridays should: "+
			"the stamps may be a day behind the market's; "+
			"if they mark the session's opening, use WithEveningOpen(true)"))
	}
}

// delayedBy returns a function that gives each row's day, later by its number of days.
func (d *rowDater) delayedBy(delays []int8) func(row int) instant {
	return func(row int) instant { return d.dayOf(row) + instant(delays[row])*instant(oneDay) }
}

// sundayToThursdayDelays returns a delay of a day for the evening stamps of each series whose
// weekdays call for it, or nil. A series too short to have a Sunday goes with the others.
func (d *rowDater) sundayToThursdayDelays() []int8 {
	counts := make([]weekdayCounts, len(d.series))
	for k, s := range d.series {
		for _, i := range s.rows {
			if d.moments[i].couldOpenSession() {
				counts[k][d.moments[i].weekday()]++
			}
		}
	}
	if !slices.ContainsFunc(counts, weekdayCounts.runsFromSunday) {
		return nil
	}

	delays := make([]int8, len(d.moments))
	for k, s := range d.series {
		for _, i := range s.rows {
			if counts[k].lacksFridays() && d.moments[i].couldOpenSession() {
				delays[i] = 1
			}
		}
	}
	if d.countDistinct(d.delayedBy(delays)) < d.countDistinct(d.dayOf) { // Sunday's few hours have a bar of their own
		return nil
	}
	return delays
}

// eveningDelays returns a delay to the next day for each stamp from noon on, and for every stamp
// if none has a time. Where no stamp is on a weekend, Friday evening opens Monday, as in Shanghai.
func (d *rowDater) eveningDelays() []int8 {
	const noon = 12 * time.Hour
	const fridayToMonday = 3
	hasTimes := d.hasTimes()
	hasSaturdays := slices.ContainsFunc(d.moments, func(m moment) bool { return m.weekday() == time.Saturday })

	delays := make([]int8, len(d.moments))
	for i, m := range d.moments {
		switch {
		case hasTimes && m.sinceMidnight < noon:
		case m.weekday() == time.Friday && !hasSaturdays:
			delays[i] = fridayToMonday
		default:
			delays[i] = 1
		}
	}
	return delays
}

// seemsShifted reports whether days run from Sunday to Thursday for much of a file, as
// they do when midnight east of Greenwich is written in UTC.
func seemsShifted(days []time.Time) bool {
	var count weekdayCounts
	for _, day := range days {
		count[day.Weekday()]++
	}
	const mondaysPerSunday = 4 // at most; fewer Sundays are strays
	startsOnSunday := count[time.Sunday] > 1 && mondaysPerSunday*count[time.Sunday] >= count[time.Monday]
	lacksFridays := count[time.Friday] <= count[time.Monday]*3/4
	return count[time.Saturday] == 0 && count[time.Monday] > 0 && startsOnSunday && lacksFridays
}
