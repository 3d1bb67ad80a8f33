package dataset

import (
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Without returns the table without the rows from one calendar day to another, both included.
// One return then spans the days left out, as it spans a holiday. The report lists them.
//
//	day := time.Date(2020, time.April, 20, 0, 0, 0, 0, time.UTC)
//	prices, err = prices.Without(day, day)
func (t *Table) Without(from, to time.Time) (*Table, error) {
	if err := t.checkDated("Without"); err != nil {
		return nil, err
	}
	days := dayRange{first: calendarDay(from), last: calendarDay(to)}
	if days.last.Before(days.first) {
		return nil, badArgument("Without(%s, %s) ends before it starts", text.Date(days.first), text.Date(days.last))
	}

	start, end := days.bounds(t.Dates)
	out := t.copyRows(slices.Delete(indices(t.Len()), start, end))
	out.recordDatedEvent(NoteLost, out.allColumns(), sortedDays(t.Dates[start:end]), "left out as asked")
	return out, nil
}

// maxShift is the most periods by which a table can be moved. Misdated prices are one or two off.
const maxShift = 1000

// Shift returns the table with each price dated n periods later, or earlier if n is negative.
// It mends a file whose dates are off, as a [NoteLag] suggests. Shift first, and join after.
//
// Daily prices move along the table's own trading days, so that Friday's goes to Monday. If the
// table often has weekends, as one dated Sunday to Thursday does, or is intraday, they move by
// calendar days. Rows without any value are dropped.
func (t *Table) Shift(n int) (*Table, error) {
	if err := t.checkDated("Shift"); err != nil {
		return nil, err
	}
	if n < -maxShift || n > maxShift {
		return nil, badArgument("Shift(%d): the most is %d periods either way", n, maxShift)
	}
	if n == 0 {
		return t.copyRows(indices(t.Len())), nil
	}
	f := t.Frequency()
	if f == 0 {
		return nil, badData("Shift needs regular dates, and those of %s are too few or irregular",
			words.QuoteAll(t.Names))
	}

	out := t.copyRows(t.filledRows())
	step, count, direction := 1, n, "later"
	if n < 0 {
		step, count, direction = -1, -n, "earlier"
	}
	period := max(f, Daily)
	if f == Daily && !oftenHasWeekends(out.Dates) {
		for range count {
			out.Dates = adjacentTradingDays(out.Dates, step)
		}
	} else {
		for row, date := range out.Dates {
			out.Dates[row] = period.addPeriods(date, n)
		}
	}
	out.recordEvent(NoteAdjusted, fmt.Sprintf("dated %s %s", words.Count(count, period.Period()), direction))
	if err := out.check(); err != nil {
		return nil, err
	}
	return out, nil
}

// oftenHasWeekends reports whether over a tenth of the dates are Saturdays or Sundays. One
// such day every week makes it a fifth.
func oftenHasWeekends(dates []time.Time) bool {
	const datesPerWeekendDay = 10
	var weekends int
	for _, date := range dates {
		if isWeekend(date) {
			weekends++
		}
	}
	return weekends*datesPerWeekendDay > len(dates)
}

// adjacentTradingDays returns the day after each of the dates, or for a step of -1 the day
// before: its neighbour in the list, or the nearest weekday at a gap and at the list's end.
func adjacentTradingDays(dates []time.Time, step int) []time.Time {
	moved := make([]time.Time, len(dates))
	for i, date := range dates {
		j := i + step
		if j >= 0 && j < len(dates) && dates[j].Sub(date).Abs() <= longestBreak {
			moved[i] = dates[j]
			continue
		}
		moved[i] = date.AddDate(0, 0, step)
		for isWeekend(moved[i]) {
			moved[i] = moved[i].AddDate(0, 0, step)
		}
	}
	return moved
}
