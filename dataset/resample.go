package dataset

import (
	"time"

	"gonum.org/v1/gonum/stat"
)

// Sampling is how the prices within a period become one.
type Sampling int

// The ways of sampling. Take the one by which the other prices of a study were made: the
// weekly and monthly series of the EIA and the World Bank are averages, and an exchange's are closes.
const (
	LastPrice    Sampling = iota + 1 // as [Table.Resample]
	AveragePrice                     // as [Table.Average]
)

// Resample returns the last row of each day, week, month, quarter or year in which
// every column has a value, under that row's own date. It is for prices, not returns.
//
// Join first and resample after: two markets' weeks need not end on the same
// day. The last period is kept even if the table ends in the middle of it.
func (t *Table) Resample(f Frequency) (*Table, error) {
	if err := t.checkResample("Resample", f); err != nil {
		return nil, err
	}
	out, _ := t.lastOfPeriods(f)
	out.recordEvent(NoteAdjusted, "resampled to the last full row of each "+f.Period())
	return out, nil
}

// Average is [Table.Resample] with the mean of each period's full rows in place of the last,
// whose date it takes. Zeros that mark missing prices are an error, as a mean would hide them.
//
// Changes in averages are smoother than changes in closes, and autocorrelated (Working 1960),
// so compare averages with averages only.
func (t *Table) Average(f Frequency) (*Table, error) {
	if err := t.checkResample("Average", f); err != nil {
		return nil, err
	}
	for c := range t.Names {
		notes := t.zeroMarkNotes(c)
		if len(notes) > 0 {
			return nil, badData("%s", notes[0].Text)
		}
	}

	out, periods := t.lastOfPeriods(f)
	for c, values := range t.Values {
		for k, rows := range periods {
			out.Values[c][k] = stat.Mean(pick(values, rows), nil)
		}
	}
	out.recordEvent(NoteAdjusted, "resampled to the average of the full rows of each "+f.Period())
	return out, nil
}

// sample is Resample or Average.
func (t *Table) sample(f Frequency, by Sampling) (*Table, error) {
	if by == AveragePrice {
		return t.Average(f)
	}
	return t.Resample(f)
}

func (t *Table) checkResample(call string, f Frequency) error {
	if err := t.checkDated(call); err != nil {
		return err
	}
	if err := f.check(call); err != nil {
		return err
	}
	_, err := t.requireCompleteRows(1)
	return err
}

// lastOfPeriods returns a table of each period's last complete row, and for each of its rows
// all the complete rows of that period.
func (t *Table) lastOfPeriods(f Frequency) (out *Table, periods [][]int) {
	var last, current []int
	var lost []time.Time
	for row, date := range t.Dates {
		if t.isComplete(row) {
			current = append(current, row)
		}
		if !f.endsPeriod(t.Dates, row) {
			continue
		}

		if len(current) == 0 {
			lost = append(lost, calendarDay(date))
			continue
		}
		periods = append(periods, current)
		last = append(last, current[len(current)-1])
		current = nil
	}

	out = t.copyRows(last)
	out.Dates = calendarDays(out.Dates)
	out.carryLags(t)
	out.recordDatedEvent(NoteLost, out.allColumns(), lost, "ending a "+f.Period()+" without a full row")
	return out, periods
}

// endsPeriod reports whether dates[row] is the last of the dates in its period.
func (f Frequency) endsPeriod(dates []time.Time, row int) bool {
	if row == len(dates)-1 {
		return true
	}
	return !f.periodStart(dates[row+1]).Equal(f.periodStart(dates[row]))
}
