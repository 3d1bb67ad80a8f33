package dataset

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Publication says when the values in a table become known. The zero value suits market prices such as
// implied volatility, each of which is known at the close of its date.
type Publication struct {
	// Delay is the number of calendar days from the end of the period that a value describes to the
	// close at which it is known. The EIA's weekly stocks are dated Friday and come out on Wednesday,
	// or on Thursday after a holiday, so 6 is safe.
	Delay int

	// DatedByRelease says that each date is the day of publication. Otherwise a monthly value describes
	// the whole month of its date, and a quarterly or yearly one that is dated in a month's first week
	// the whole period that begins with that month.
	DatedByRelease bool
}

// maxDelay is far beyond any delay of publication, in days.
const maxDelay = 3660

// AttachRegressors returns r with each column of a daily, weekly or monthly table as a regressor of that
// name. There is no look-ahead: a return gets the latest value that was known when it began, at the
// close of the date before it in r.
//
// The first return, whose beginning is not known, is left out, as are those before every column has a
// value. The report lists them, with what was assumed of the timing and any value that went stale.
func AttachRegressors(r crudevol.Returns, table *Table, when Publication) (crudevol.Returns, Report, error) {
	if _, err := validated(r); err != nil {
		return crudevol.Returns{}, nil, err
	}
	if len(r.Dates) == 0 || isIntraday(r.Dates) {
		return crudevol.Returns{}, nil, badData("AttachRegressors needs returns with dates, at most one to a day")
	}
	columns, err := releasesOf(table, when, "AttachRegressors")
	if err != nil {
		return crudevol.Returns{}, nil, err
	}

	// Return t begins at the close of days[t-1].
	days := calendarDays(r.Dates)
	first := 1
	for _, column := range columns {
		known := sort.Search(len(days), func(t int) bool { return column.latest(days[t]) >= 0 })
		if known+1 >= len(days) {
			return crudevol.Returns{}, nil, badData("%s is first known on %s, too late for any return: they end on %s",
				text.Printable(column.name), text.Date(column.known[0]), text.Date(days[len(days)-1]))
		}
		first = max(first, known+1)
	}

	out := r.Slice(first, r.Len())
	report := Report{datedNote(NoteLost, nil, days[:first], "left out, as no regressor is known to precede them")}
	for _, column := range columns {
		values, stale := column.asOf(days[first-1 : len(days)-1])
		out.Regressors = append(out.Regressors, crudevol.Regressor{Name: column.name, Values: values})
		report = append(report, column.notes(stale)...)
	}
	out, err = validated(out)
	if err != nil {
		return crudevol.Returns{}, nil, err
	}
	return out, report, nil
}

// LatestRegressors returns each column's latest value that is known at the close of a date, repeated for
// the given number of periods, to pass to [crudevol.WithRegressors]. With the date of the last return
// it is what [AttachRegressors] would give the next. The report says if a value is stale.
func LatestRegressors(
	table *Table, when Publication, date time.Time, periods int,
) ([]crudevol.Regressor, Report, error) {
	const maxPeriods = 10_000_000
	if periods < 1 || periods > maxPeriods {
		return nil, nil, badArgument("LatestRegressors got %d periods: they must be from 1 to %d", periods, maxPeriods)
	}
	columns, err := releasesOf(table, when, "LatestRegressors")
	if err != nil {
		return nil, nil, err
	}

	day := calendarDay(date)
	var future []crudevol.Regressor
	var report Report
	for _, column := range columns {
		if column.latest(day) < 0 {
			return nil, nil, badData("%s is first known on %s, which is after %s",
				text.Printable(column.name), text.Date(column.known[0]), text.Date(day))
		}
		value, stale := column.asOf([]time.Time{day})
		future = append(future, crudevol.Regressor{Name: column.name, Values: slices.Repeat(value, periods)})
		report = append(report, column.notes(stale)...)
	}
	return future, report, nil
}

// releases is a column's values, each with the day at whose close it is known.
type releases struct {
	name   string
	values []float64
	known  []time.Time

	spacing int    // the usual number of days between two values
	assumed string // what was assumed of their timing, if anything
}

// releasesOf returns those of each column. caller names the function, for errors.
func releasesOf(table *Table, when Publication, caller string) ([]releases, error) {
	if err := table.checkDated(caller); err != nil {
		return nil, err
	}
	if when.Delay < 0 || when.Delay > maxDelay {
		return nil, badArgument("the Delay is %d days: it must be from 0 to %d, as a negative one would look ahead",
			when.Delay, maxDelay)
	}
	if isIntraday(table.Dates) {
		return nil, badData("%s matches calendar days, and some day of the table has several rows; resample it", caller)
	}

	columns := make([]releases, len(table.Names))
	for c, name := range table.Names {
		column := releases{name: name}
		for row, value := range table.Values[c] {
			if !math.IsNaN(value) {
				column.values = append(column.values, value)
				column.known = append(column.known, calendarDay(table.Dates[row]))
			}
		}
		if len(column.values) == 0 {
			return nil, badData("%s has no values; Select the other columns", text.Printable(name))
		}
		column.publish(when)
		columns[c] = column
	}
	return columns, nil
}

// The least usual spacing, in days, of series that are not daily.
const (
	weeklySpacing  = 6
	monthlySpacing = 27
	daysPerMonth   = 30.44
)

// publish moves each of the column's dates to the day on which its value is known.
func (c *releases) publish(when Publication) {
	c.spacing = medianSpacing(c.known)
	mayBeLate := c.spacing >= weeklySpacing || len(c.known) == 1 // one date shows no frequency
	if c.spacing >= monthlySpacing && !when.DatedByRelease {
		months := int(math.Round(float64(c.spacing) / daysPerMonth))
		for k, date := range c.known {
			c.known[k] = periodEnd(date, months)
		}
		c.assumed = fmt.Sprintf("each value is taken to be known %s after the end of the period that it describes",
			words.Count(when.Delay, "day"))
	} else if mayBeLate && when.Delay == 0 && !when.DatedByRelease {
		c.assumed = "each value is taken to be known on its own date; if it is published later, set Delay"
	}
	for k, date := range c.known {
		c.known[k] = date.AddDate(0, 0, when.Delay)
	}
}

// periodEnd returns the last day of the period of some months that a date stands for: the one that
// begins in the date's month if the date is in its first week, as a first business day is, and
// otherwise the one that ends with that month.
func periodEnd(date time.Time, months int) time.Time {
	const firstWeek = 7
	if date.Day() > firstWeek {
		months = 1
	}
	return date.AddDate(0, 0, 1-date.Day()).AddDate(0, months, -1)
}

// medianSpacing returns the median number of days from one date to the next, or 1 if there is only one.
func medianSpacing(days []time.Time) int {
	if len(days) < 2 {
		return 1
	}
	gaps := make([]int, len(days)-1)
	for k := range gaps {
		gaps[k] = wholeDays(days[k], days[k+1])
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}

// wholeDays returns the number of days from one calendar day to another.
func wholeDays(from, to time.Time) int {
	const secondsPerDay = 24 * 60 * 60
	return int((to.Unix() - from.Unix()) / secondsPerDay)
}

// latest returns the position of the last value that is known at the close of a day, or -1.
func (c *releases) latest(day time.Time) int {
	return sort.Search(len(c.known), func(k int) bool { return c.known[k].After(day) }) - 1
}

// asOf returns the latest value at the close of each day, on which there must be one, and the days on
// which that is stale: more than twice its usual spacing old, and a long weekend.
func (c *releases) asOf(days []time.Time) (values []float64, stale []time.Time) {
	const longWeekend = 4
	for _, day := range days {
		k := c.latest(day)
		values = append(values, c.values[k])
		if wholeDays(c.known[k], day) > 2*c.spacing+longWeekend {
			stale = append(stale, day)
		}
	}
	return values, stale
}

// notes returns what was assumed of the column, and the days on which it was stale.
func (c *releases) notes(stale []time.Time) (report Report) {
	if c.assumed != "" {
		report = append(report, plainNote(NoteAssumed, []string{c.name}, c.assumed))
	}
	if len(stale) > 0 {
		report = append(report, datedNote(NoteGap, []string{c.name}, stale, "on which its latest value is stale"))
	}
	return report
}
