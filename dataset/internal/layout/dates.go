package layout

import (
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// DateOrder returns the order of day and month: the one given, or the tally's.
func (l *Layout) DateOrder(tally *cell.DateTally) (cell.Order, error) {
	if l.Order != cell.Unsettled {
		return l.Order, nil
	}
	return tally.Order()
}

// leadingPart names the part of a date that each order puts first.
var leadingPart = [...]string{cell.DayFirst: "day", cell.MonthFirst: "month", cell.YearFirst: "year"}

// Day returns the calendar day of a row's stamp, which is in column c.
func Day(stamp cell.Stamp, order cell.Order, row grid.Row, c int) (time.Time, error) {
	day, ok := stamp.Day(order)
	if !ok {
		return day, fmt.Errorf("%v is not a date with the %s first; correct it, or change WithDateOrder",
			excerpt(row, c), leadingPart[order])
	}
	return day, nil
}

// readDates gives a block its dates, oldest first, from the stamps of its rows.
func (l *Layout) readDates(b *blockData, stamps []cell.Stamp) error {
	var tally cell.DateTally
	for i, row := range b.rows {
		tally.Add(row.Line, row.Cell(b.block.Date), stamps[i])
	}
	order, err := l.DateOrder(&tally)
	if err != nil {
		return err
	}

	days := make([]time.Time, len(stamps))
	for i, row := range b.rows {
		days[i], err = Day(stamps[i], order, row, b.block.Date)
		if err != nil {
			return err
		}
	}
	if tally.ShortYear.Seen() || needsInterpreting(stamps[0].Spelling) {
		b.addNote(notef(Assumed, "%v read as %s, and the other dates likewise", b.dateCell(0), text.Date(days[0])))
	}

	times := timesOf(days, stamps)
	l.findSeries(b, days, times)
	rowDates := b.setDates(days, times, stamps, l.Evening)
	b.dateIndex = make([]int, len(rowDates))
	for i, date := range rowDates {
		b.dateIndex[i], _ = slices.BinarySearchFunc(b.dates, date, time.Time.Compare)
	}
	return b.checkSequence(tally.Mixed)
}

// needsInterpreting reports whether a spelling does not show the day that it is read as.
func needsInterpreting(s cell.Spelling) bool {
	return s == cell.Monthly || s == cell.Period || s == cell.Serial || s == cell.Unix
}

// minTimesPerDay is the mean number of times a day from which times of day are kept.
const minTimesPerDay = 1.5

// timesOf returns the time of each row, in UTC if its stamp has an offset.
func timesOf(days []time.Time, stamps []cell.Stamp) []time.Time {
	if !slices.ContainsFunc(stamps, hasTimeOfDay) {
		return days
	}
	times := make([]time.Time, len(stamps))
	for i, stamp := range stamps {
		times[i] = days[i].Add(stamp.Clock.Since - stamp.Clock.Offset)
	}
	return times
}

func hasTimeOfDay(s cell.Stamp) bool { return s.Clock.Since != 0 }

// countDistinct returns the sum over the series of how many different dates each has.
func (b *blockData) countDistinct(rowDates []time.Time) int {
	n := 0
	for _, s := range b.series {
		instants := make([]int64, len(s.rows))
		for k, i := range s.rows {
			instants[k] = rowDates[i].UnixNano()
		}
		slices.Sort(instants)
		n += len(slices.Compact(instants))
	}
	return n
}

// setDates sets b.dates to the distinct trading days of its rows, or to their distinct
// times if most days have several. It returns the day or time of each row.
func (b *blockData) setDates(days, times []time.Time, stamps []cell.Stamp, evening Evening) (rowDates []time.Time) {
	b.dates = sortedDistinct(days)
	isIntraday := slices.ContainsFunc(stamps, hasTimeOfDay) &&
		float64(b.countDistinct(times)) >= minTimesPerDay*float64(b.countDistinct(days))
	if !isIntraday {
		traded := b.tradingDays(days, stamps, evening)
		if !slices.Equal(traded, days) {
			b.dates = sortedDistinct(traded)
		}
		return traded
	}

	b.dates = sortAndCompact(append(b.dates[:0], times...))
	zone := "as written"
	if stamps[0].Clock.Zoned {
		zone = "in UTC"
	}
	b.addNote(notef(Assumed, "several rows a day, so times are kept, %s; Resample(Daily) gives each day's last", zone))
	return times
}

// checkSequence notes rows that are out of order or repeat a date. Dates that
// are out of order and in mixed spellings are an error.
func (b *blockData) checkSequence(mixedSpellings bool) error {
	reversal, repeats := none, 0
	for _, s := range b.series {
		sequence := make([]int, len(s.rows))
		for k, i := range s.rows {
			sequence[k] = b.dateIndex[i]
		}
		k := firstReversal(sequence)
		if k != none && reversal == none {
			reversal = int(s.rows[k])
		}
		slices.Sort(sequence)
		repeats += len(s.rows) - len(slices.Compact(sequence))
	}

	if reversal != none {
		if mixedSpellings {
			return fmt.Errorf("the dates are spelled in more than one way and are out of order at %v, "+
				"as when a spreadsheet swaps day and month in some rows; export the file again", b.dateCell(reversal))
		}
		b.addNote(notef(Adjusted, "rows sorted by date; they were out of order at %v", b.dateCell(reversal)))
	}

	if repeats > 0 {
		b.addNote(notef(Adjusted, "%s merged with another of the same date that it agrees with",
			words.Count(repeats, "row")))
	}
	return nil
}

// sortedDistinct returns a sorted copy of dates, without repeats.
func sortedDistinct(dates []time.Time) []time.Time { return sortAndCompact(slices.Clone(dates)) }

// sortAndCompact sorts dates in place and removes the repeats.
func sortAndCompact(dates []time.Time) []time.Time {
	slices.SortFunc(dates, time.Time.Compare)
	return slices.CompactFunc(dates, time.Time.Equal)
}

// firstReversal returns the first index at which x steps against its overall direction, or none.
func firstReversal(x []int) int {
	descending := x[len(x)-1] < x[0]
	for i := 1; i < len(x); i++ {
		step := x[i] - x[i-1]
		if descending {
			step = -step
		}
		if step < 0 {
			return i
		}
	}
	return none
}
