package cell

import (
	"fmt"
	"strings"
)

// DateTally gathers what a column shows about the order of day and month.
type DateTally struct {
	ShortYear Excerpt // the first year of two digits
	Mixed     bool    // there is more than one spelling

	count    int
	spelling Spelling // of the last date
	under    [orderCount]orderEvidence

	// The first date that is a different day under two orders.
	dayOrMonthFirst  Excerpt
	dayOrYearFirst   Excerpt
	monthOrYearFirst Excerpt
}

// orderEvidence is what a column looks like when it is read in one order.
type orderEvidence struct {
	impossible Excerpt // the first date that does not exist
	previous   calendarDay
	steps      stepCounts
}

// stepCounts counts the changes of date from row to row, by their size.
type stepCounts struct {
	all     int
	daily   int // to the next or previous day of the same month
	monthly int // to the next or previous month
	yearly  int // of eleven months or more
}

func (c *stepCounts) add(from, to calendarDay) {
	months := 12*int(to.year-from.year) + int(to.month-from.month)
	days := to.day - from.day

	c.all++
	switch {
	case months == 0 && (days == 1 || days == -1):
		c.daily++
	case months == 1 || months == -1:
		c.monthly++
	case months >= 11 || months <= -11:
		c.yearly++
	}
}

func (c *stepCounts) mostlyYearly() bool { return 2*c.yearly > c.all }

// Add counts a date.
func (t *DateTally) Add(line int, text string, s Stamp) {
	if s.ShortYear {
		t.ShortYear.keepFirst(line, text)
	}
	if t.count > 0 && s.Spelling != t.spelling {
		t.Mixed = true
	}
	t.spelling = s.Spelling

	if s.days[DayFirst] != s.days[MonthFirst] {
		t.dayOrMonthFirst.keepFirst(line, text)
	}
	if s.days[DayFirst] != s.days[YearFirst] {
		t.dayOrYearFirst.keepFirst(line, text)
	}
	if s.days[MonthFirst] != s.days[YearFirst] {
		t.monthOrYearFirst.keepFirst(line, text)
	}

	for o := DayFirst; o <= YearFirst; o++ {
		evidence := &t.under[o]
		day := s.days[o]
		if !day.exists() {
			evidence.impossible.keepFirst(line, text)
		}
		if t.count > 0 && day != evidence.previous {
			evidence.steps.add(evidence.previous, day)
		}
		evidence.previous = day
	}
	t.count++
}

// Order returns the order under which every date of the column exists. If
// there are several, the spacing of the dates may rule some out.
func (t *DateTally) Order() (Order, error) {
	candidates := t.possibleOrders()
	if len(candidates) == 0 {
		return Unsettled, fmt.Errorf("the dates follow no one order: %v cannot have the day first, "+
			"and %v cannot have the month first; correct the one that is wrong",
			t.under[DayFirst].impossible, t.under[MonthFirst].impossible)
	}

	if t.ShortYear.Seen() {
		if t.spelling == Monthly && t.under[DayFirst].steps.mostlyYearly() { // Jan-02, Jan-03 are days
			return Unsettled, fmt.Errorf("%v seems to have no year; save the dates with their years", t.ShortYear)
		}
		candidates = prefer(candidates, t.hasPlausibleYears)
	}
	candidates = prefer(candidates, t.isMonthlySeries)

	for i, a := range candidates {
		for _, b := range candidates[i+1:] {
			example := t.firstDifference(a, b)
			if example.Seen() {
				return Unsettled, ambiguousOrderError(example, candidates)
			}
		}
	}
	return candidates[0], nil
}

// possibleOrders returns the orders under which every date exists.
func (t *DateTally) possibleOrders() []Order {
	var orders []Order
	for o := DayFirst; o <= YearFirst; o++ {
		if !t.under[o].impossible.Seen() {
			orders = append(orders, o)
		}
	}
	return orders
}

// hasPlausibleYears reports whether an order seems not to confuse days with years of two digits.
func (t *DateTally) hasPlausibleYears(o Order) bool {
	steps := t.under[o].steps
	if steps.mostlyYearly() { // days taken for years leap a year at each row
		return false
	}
	// 31/12/20, 31/12/21 is a series of years, not of days in 2031.
	return o != YearFirst || steps.daily < steps.all
}

// isMonthlySeries reports whether an order gives more than a year of unbroken
// months. Such a column is not the first twelve days of each January.
func (t *DateTally) isMonthlySeries(o Order) bool {
	const monthsInYear = 12
	steps := t.under[o].steps
	return steps.all > monthsInYear && steps.monthly == steps.all
}

// firstDifference returns the first date that is a different day under two orders, with a < b.
func (t *DateTally) firstDifference(a, b Order) Excerpt {
	switch {
	case a == DayFirst && b == MonthFirst:
		return t.dayOrMonthFirst
	case a == DayFirst:
		return t.dayOrYearFirst
	}
	return t.monthOrYearFirst
}

// Settled reports whether the order is known well enough for dates yet to come:
// 01/01/2024 is not ambiguous, but says nothing about the day after.
func (t *DateTally) Settled() bool {
	_, err := t.Order()
	if err != nil || t.count == 0 {
		return false
	}
	if t.spelling == Numeric && !t.dayOrMonthFirst.Seen() {
		return false
	}
	// Only a change of date tells a year of two digits from a day.
	dateChanged := t.under[DayFirst].steps.all > 0 || t.under[MonthFirst].steps.all > 0
	return dateChanged || !t.ShortYear.Seen()
}

// prefer returns the orders that pass a test, or all of them if none does.
func prefer(orders []Order, passes func(Order) bool) []Order {
	var preferred []Order
	for _, o := range orders {
		if passes(o) {
			preferred = append(preferred, o)
		}
	}
	if len(preferred) == 0 {
		return orders
	}
	return preferred
}

var orderNames = [orderCount]string{DayFirst: "DayFirst", MonthFirst: "MonthFirst", YearFirst: "YearFirst"}

func ambiguousOrderError(example Excerpt, candidates []Order) error {
	options := make([]string, len(candidates))
	for i, o := range candidates {
		options[i] = "WithDateOrder(" + orderNames[o] + ")"
	}
	return fmt.Errorf("the order of day and month in %v is ambiguous, and no other date settles it; use %s",
		example, strings.Join(options, " or "))
}
