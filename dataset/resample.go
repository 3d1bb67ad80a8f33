package dataset

import "time"

// Frequency is how often [Table.Resample] takes a price.
type Frequency int

// The frequencies. A week runs from Monday to Sunday.
const (
	Daily Frequency = iota + 1
	Weekly
	Monthly
)

// periodName returns "day", "week" or "month".
func (f Frequency) periodName() string {
	switch f {
	case Weekly:
		return "week"
	case Monthly:
		return "month"
	}
	return "day"
}

// periodStart returns the first day of the period that t lies in.
func (f Frequency) periodStart(t time.Time) time.Time {
	day := calendarDay(t)
	switch f {
	case Weekly:
		sinceMonday := int(day.Weekday()-time.Monday+daysPerWeek) % daysPerWeek
		return day.AddDate(0, 0, -sinceMonday)
	case Monthly:
		return day.AddDate(0, 0, 1-day.Day())
	}
	return day
}

// endsPeriod reports whether dates[row] is the last of the dates in its period.
func (f Frequency) endsPeriod(dates []time.Time, row int) bool {
	if row == len(dates)-1 {
		return true
	}
	return !f.periodStart(dates[row+1]).Equal(f.periodStart(dates[row]))
}

// Resample returns the last row of each day, week or month in which every
// column has a value, under that row's own date. It is for prices, not returns.
//
// Join first and resample after: two markets' weeks need not end on the same
// day. The last period is kept even if the table ends in the middle of it.
func (t *Table) Resample(f Frequency) (*Table, error) {
	if err := t.checkDated("Resample"); err != nil {
		return nil, err
	}
	if f < Daily || f > Monthly {
		return nil, badArgument("Resample(%d): use Daily, Weekly or Monthly", f)
	}
	if _, err := t.requireCompleteRows(1); err != nil {
		return nil, err
	}

	rows, lost := t.lastCompleteRows(f)
	out := t.copyRows(rows)
	out.Dates = calendarDays(out.Dates)
	out.recordEvent(NoteAdjusted, "resampled to the last full row of each "+f.periodName())
	out.recordDatedEvent(NoteLost, out.allColumns(), lost, "ending a "+f.periodName()+" without a full row")
	return out, nil
}

// lastCompleteRows returns the last complete row of each period, and the last
// date of each period that has no such row.
func (t *Table) lastCompleteRows(f Frequency) (rows []int, lost []time.Time) {
	last := noRow // the period's last complete row so far
	for row, date := range t.Dates {
		if t.isComplete(row) {
			last = row
		}
		if !f.endsPeriod(t.Dates, row) {
			continue
		}

		if last == noRow {
			lost = append(lost, calendarDay(date))
		} else {
			rows = append(rows, last)
		}
		last = noRow
	}
	return rows, lost
}
