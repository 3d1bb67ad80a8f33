package cell

import (
	"fmt"
	"strings"
)

// DateTally gathers what a column shows about the order of day and month.
type DateTally struct {
	ShortYear Witness // a year of two digits
	Mixed     bool    // there is more than one spelling

	n        int
	spelling Spelling
	against  [YearFirst + 1]Witness // a date that does not exist under the order
	differs  [YearFirst + 1]Witness // a date that differs between the other two orders
	last     [YearFirst + 1]civil
	steps    [YearFirst + 1]struct{ all, daily, monthly, yearly int }
}

// Add counts a date.
func (t *DateTally) Add(line int, text string, s Stamp) {
	if s.ShortYear {
		t.ShortYear.see(line, text)
	}
	t.Mixed = t.Mixed || t.n > 0 && s.Spelling != t.spelling
	t.spelling = s.Spelling
	for o := DayFirst; o <= YearFirst; o++ {
		now, before := s.days[o], t.last[o]
		if now == (civil{}) {
			t.against[o].see(line, text)
		}
		if s.days[o%3+1] != s.days[(o+1)%3+1] {
			t.differs[o].see(line, text)
		}
		if t.n > 0 && now != before {
			months := 12*int(now.year-before.year) + int(now.month-before.month)
			t.steps[o].all++
			if days := now.day - before.day; months == 0 && (days == 1 || days == -1) {
				t.steps[o].daily++
			} else if months == 1 || months == -1 {
				t.steps[o].monthly++
			} else if months >= 11 || months <= -11 {
				t.steps[o].yearly++
			}
		}
		t.last[o] = now
	}
	t.n++
}

// Order returns the order under which every date of the column exists. If
// there are several, the spacing of the dates may rule some out.
func (t *DateTally) Order() (Order, error) {
	var open []Order
	for o := DayFirst; o <= YearFirst; o++ {
		if !t.against[o].Seen() {
			open = append(open, o)
		}
	}
	if open == nil {
		return Unsettled, fmt.Errorf("the dates follow no one order: %v cannot have the day first, and %v cannot have the month first; "+
			"correct the one that is wrong", t.against[DayFirst], t.against[MonthFirst])
	}
	if t.ShortYear.Seen() {
		// Days taken for years make a series that leaps a year at each row. But
		// 31/12/20, 31/12/21 is a series of years, not of days in 2031.
		open = keep(open, func(o Order) bool {
			steps := t.steps[o]
			return 2*steps.yearly <= steps.all && (o != YearFirst || steps.daily < steps.all)
		})
		if t.spelling == Monthly && 2*t.steps[DayFirst].yearly > t.steps[DayFirst].all {
			return Unsettled, fmt.Errorf("%v seems to have no year; save the dates with their years", t.ShortYear)
		}
	}
	// More than a year of unbroken months is not the first twelve days of each January.
	open = keep(open, func(o Order) bool { return t.steps[o].all >= 13 && t.steps[o].monthly == t.steps[o].all })

	for i, a := range open {
		for _, b := range open[i+1:] {
			if doubt := t.differs[DayFirst+MonthFirst+YearFirst-a-b]; doubt.Seen() {
				return Unsettled, ambiguous(doubt, open)
			}
		}
	}
	return open[0], nil
}

// Settled reports whether the order is known well enough for dates yet to come:
// 01/01/2024 is not ambiguous, but says nothing about the day after.
func (t *DateTally) Settled() bool {
	if _, err := t.Order(); err != nil || t.n == 0 {
		return false
	}
	told := func(a, b Order) bool { return t.differs[DayFirst+MonthFirst+YearFirst-a-b].Seen() }
	return (t.spelling != Numeric || told(DayFirst, MonthFirst)) && (!t.ShortYear.Seen() || t.steps[DayFirst].all+t.steps[MonthFirst].all > 0)
}

// keep returns the orders that pass a test, or all of them if none does.
func keep(orders []Order, pass func(Order) bool) []Order {
	var kept []Order
	for _, o := range orders {
		if pass(o) {
			kept = append(kept, o)
		}
	}
	if kept == nil {
		return orders
	}
	return kept
}

func ambiguous(doubt Witness, open []Order) error {
	options := make([]string, len(open))
	for i, o := range open {
		options[i] = "WithDateOrder(" + [...]string{"", "DayFirst", "MonthFirst", "YearFirst"}[o] + ")"
	}
	return fmt.Errorf("the order of day and month in %v is ambiguous, and no other date settles it; use %s", doubt, strings.Join(options, " or "))
}
