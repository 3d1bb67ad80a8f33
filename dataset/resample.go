package dataset

import (
	"fmt"
	"time"
)

// Frequency is how often [Table.Resample] takes a price.
type Frequency int

// The frequencies. A week runs from Monday to Sunday.
const (
	Daily Frequency = iota + 1
	Weekly
	Monthly
)

// start returns the first day of the period that t lies in.
func (f Frequency) start(t time.Time) time.Time {
	d := day(t)
	switch f {
	case Weekly:
		return d.AddDate(0, 0, -(int(d.Weekday())+6)%7)
	case Monthly:
		return d.AddDate(0, 0, 1-d.Day())
	}
	return d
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
		return nil, badArgument(fmt.Sprintf("Resample(%d): use Daily, Weekly or Monthly", f))
	}
	complete, err := t.usable(1)
	if err != nil {
		return nil, err
	}
	var keep []int
	var lost []time.Time
	last := -1 // the period's last complete row so far
	for row, date := range t.Dates {
		if len(complete) > 0 && complete[0] == row {
			last, complete = row, complete[1:]
		}
		if row+1 < t.Len() && f.start(t.Dates[row+1]).Equal(f.start(date)) {
			continue
		}
		if last >= 0 {
			keep = append(keep, last)
		} else {
			lost = append(lost, day(date))
		}
		last = -1
	}
	out := t.rows(keep)
	out.Dates = joinKeys(out.Dates, false)
	period := [...]string{Daily: "day", Weekly: "week", Monthly: "month"}[f]
	out.record(NoteAdjusted, "resampled to the last full row of each "+period)
	if lost != nil {
		out.events = append(out.events, event{kind: NoteLost, columns: upTo(len(t.Names)), dates: lost,
			what: "ending a " + period + " without a full row"})
	}
	return out, nil
}
