package layout

import (
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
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
func couldOpenSession(stamp cell.Stamp) bool {
	earliest := 16 * time.Hour
	if stamp.Clock.Zoned && stamp.Clock.Offset == 0 {
		earliest = 13 * time.Hour
	}
	return stamp.Clock.Since >= earliest && stamp.Clock.Since%(5*time.Minute) == 0
}

// tradingDays returns the day of each daily row. Futures open on the evening before
// their trading day, and some vendors stamp a bar with that moment, or with a local
// midnight in UTC. Such stamps fall on Sundays and not on Fridays.
func (b *blockData) tradingDays(days []time.Time, stamps []cell.Stamp, evening Evening) []time.Time {
	var moved []time.Time
	switch evening {
	case EveningClosesSameDay:
		return days
	case EveningOpensNextDay:
		moved = moveEvenings(days, stamps)
	case EveningByWeekdays:
		moved = b.moveSundayToThursday(days, stamps)
	}

	for i := range days {
		if !moved[i].Equal(days[i]) {
			b.addNote(notef(Adjusted, "stamps at the previous evening's open dated by their trading day: %v is %s; "+
				"WithEveningOpen(false) keeps the days as stamped", b.dateCell(i), text.Date(moved[i])))
			return moved
		}
	}
	if seemsShifted(b.dates) {
		b.addNote(notef(Assumed, "each day is taken as its stamp shows it, but Sundays stand where Fridays should: "+
			"the stamps may be a day behind the market's; "+
			"if they mark the session's opening, use WithEveningOpen(true)"))
	}
	return days
}

// moveSundayToThursday moves the evening stamps of each series whose weekdays call for it.
// A series too short to have a Sunday goes with the others.
func (b *blockData) moveSundayToThursday(days []time.Time, stamps []cell.Stamp) []time.Time {
	if !slices.ContainsFunc(stamps, couldOpenSession) {
		return days
	}
	counts := make([]weekdayCounts, len(b.series))
	for k, s := range b.series {
		for _, i := range s.rows {
			if couldOpenSession(stamps[i]) {
				counts[k][days[i].Weekday()]++
			}
		}
	}
	if !slices.ContainsFunc(counts, weekdayCounts.runsFromSunday) {
		return days
	}

	moved := slices.Clone(days)
	for k, s := range b.series {
		for _, i := range s.rows {
			if counts[k].lacksFridays() && couldOpenSession(stamps[i]) {
				moved[i] = days[i].AddDate(0, 0, 1)
			}
		}
	}
	if b.countDistinct(moved) < b.countDistinct(days) { // Sunday's few hours have a bar beside Monday's
		return days
	}
	return moved
}

// moveEvenings moves each stamp from noon on to the next day, and every stamp if none
// has a time. Where no stamp is on a weekend, Friday evening opens Monday, as in Shanghai.
func moveEvenings(days []time.Time, stamps []cell.Stamp) []time.Time {
	const noon = 12 * time.Hour
	hasTimes := slices.ContainsFunc(stamps, hasTimeOfDay)
	hasSaturdays := slices.ContainsFunc(days, func(day time.Time) bool { return day.Weekday() == time.Saturday })

	moved := slices.Clone(days)
	for i, day := range days {
		switch {
		case hasTimes && stamps[i].Clock.Since < noon:
		case day.Weekday() == time.Friday && !hasSaturdays:
			moved[i] = day.AddDate(0, 0, 3)
		default:
			moved[i] = day.AddDate(0, 0, 1)
		}
	}
	return moved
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
