package futures

import (
	"slices"
	"sync"
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/aa"
	"github.com/rickar/cal/v2/gb"
	"github.com/rickar/cal/v2/us"
)

// The years that calendars cover.
const (
	firstYear = 1970
	lastYear  = 2149
)

// day is a calendar day, counted from 1970-01-01.
type day int

const secondsPerDay = 24 * 60 * 60

// dayOf returns the day that t shows in its own zone.
func dayOf(t time.Time) day {
	_, offset := t.Zone()
	seconds := t.Unix() + int64(offset)
	if seconds < 0 {
		seconds -= secondsPerDay - 1 // division rounds towards zero
	}
	return day(seconds / secondsPerDay)
}

func (d day) time() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

func (d day) isWeekend() bool {
	weekday := d.time().Weekday()
	return weekday == time.Saturday || weekday == time.Sunday
}

// holidays lists, in order, the days other than weekends on which a market is shut.
type holidays []day

func (h holidays) isOpen(d day) bool {
	_, isHoliday := slices.BinarySearch(h, d)
	return !isHoliday && !d.isWeekend()
}

// add returns the n'th business day after d, or before it if n is negative.
func (h holidays) add(d day, n int) day {
	step := day(1)
	if n < 0 {
		step, n = -1, -n
	}
	for n > 0 {
		d += step
		if h.isOpen(d) {
			n--
		}
	}
	return d
}

// onOrBefore returns the last business day that is not after d.
func (h holidays) onOrBefore(d day) day { return h.add(d+1, -1) }

// observed lists the days on which the holidays are observed.
func observed(rules ...*cal.Holiday) holidays {
	var days holidays
	for year := firstYear; year <= lastYear; year++ {
		for _, rule := range rules {
			_, date := rule.Calc(year)
			if !date.IsZero() {
				days = append(days, dayOf(date))
			}
		}
	}
	slices.Sort(days)
	return days
}

// sundayToMonday is the observance of a holiday that is lost when it falls on a Saturday.
var sundayToMonday = []cal.AltDay{{Day: time.Sunday, Offset: 1}}

// newYorkHolidays are the days without a settlement on NYMEX.
var newYorkHolidays = sync.OnceValue(func() holidays {
	return observed(
		us.NewYear.Clone(&cal.Holiday{Observed: sundayToMonday}),
		us.MlkDay.Clone(&cal.Holiday{StartYear: 1998}),
		us.PresidentsDay,
		aa.GoodFriday,
		us.MemorialDay,
		us.Juneteenth.Clone(&cal.Holiday{StartYear: 2022}),
		us.IndependenceDay,
		us.LaborDay,
		us.ThanksgivingDay,
		us.ChristmasDay,
	)
})

// londonHolidays are the bank holidays of England and Wales, on which Brent cannot expire.
var londonHolidays = sync.OnceValue(func() holidays { return observed(gb.Holidays...) })

// iceHolidays are the few of those on which Brent does not trade either.
var iceHolidays = sync.OnceValue(func() holidays {
	return observed(
		aa.NewYear.Clone(&cal.Holiday{Observed: sundayToMonday}),
		aa.GoodFriday,
		aa.ChristmasDay.Clone(&cal.Holiday{Observed: sundayToMonday}),
	)
})
