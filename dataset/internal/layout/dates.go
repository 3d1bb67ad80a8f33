package layout

import (
	"fmt"
	"iter"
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

// rowDater gathers the stamps of a block's rows, and gives the block its dates.
type rowDater struct {
	*blockData
	tally   cell.DateTally
	first   cell.Stamp
	moments []moment // by row
}

func (d *rowDater) add(row grid.Row, stamp cell.Stamp) {
	if len(d.moments) == 0 {
		d.first = stamp
	}
	d.tally.Add(row.Line, row.Cell(d.block.Date), stamp)
	d.moments = append(d.moments, momentOf(stamp))
}

func (d *rowDater) hasTimes() bool { return slices.ContainsFunc(d.moments, moment.hasTimeOfDay) }

func (d *rowDater) dayOf(row int) instant  { return d.moments[row].midnight() }
func (d *rowDater) timeOf(row int) instant { return d.moments[row].exact() }

// readDates gives a block its series and its dates, oldest first: trading days, or
// times if most days have several.
func (l *Layout) readDates(d *rowDater) error {
	if err := l.settleDays(d); err != nil {
		return err
	}
	if d.tally.ShortYear.Seen() || needsInterpreting(d.first.Spelling) {
		d.addNote(notef(Assumed, "%v read as %s, and the other dates likewise",
			d.dateCell(0), text.Date(d.dayOf(0).time())))
	}

	timeOf := d.dayOf
	if d.hasTimes() {
		timeOf = d.timeOf
	}
	l.findSeries(d.blockData, d.dayOf, timeOf)

	if d.isIntraday() {
		d.setTimes()
	} else {
		d.setTradingDays(l.Evening)
	}
	return d.checkSequence()
}

// settleDays reads again the dates that depend on the order of day and month, now that it can be told.
func (l *Layout) settleDays(d *rowDater) error {
	order, err := l.DateOrder(&d.tally)
	if err != nil {
		return err
	}
	for i, row := range d.rows {
		if d.moments[i].day != unsettledDay {
			continue
		}
		stamp, _ := l.parseDate(row.Cell(d.block.Date))
		date, err := Day(stamp, order, row, d.block.Date)
		if err != nil {
			return err
		}
		d.moments[i].setDate(date)
	}
	return nil
}

// needsInterpreting reports whether a spelling does not show the day that it is read as.
func needsInterpreting(s cell.Spelling) bool {
	return s == cell.Monthly || s == cell.Period || s == cell.Serial || s == cell.Unix
}

// minTimesPerDay is the mean number of times a day from which times of day are kept.
const minTimesPerDay = 1.5

func (d *rowDater) isIntraday() bool {
	return d.hasTimes() && float64(d.countDistinct(d.timeOf)) >= minTimesPerDay*float64(d.countDistinct(d.dayOf))
}

// countDistinct returns the sum over the series of how many different dates each has.
func (d *rowDater) countDistinct(dateOf func(row int) instant) int {
	n := 0
	for _, s := range d.series {
		for range distinct(len(s.rows), func(k int) instant { return dateOf(int(s.rows[k])) }) {
			n++
		}
	}
	return n
}

// distinct yields n instants in order and without repeats. It copies them only if they need sorting.
func distinct(n int, at func(i int) instant) iter.Seq[instant] {
	if !ascends(n, at) {
		sorted := make([]instant, n)
		for i := range sorted {
			sorted[i] = at(i)
		}
		slices.Sort(sorted)
		at = func(i int) instant { return sorted[i] }
	}
	return func(yield func(instant) bool) {
		for i := range n {
			isRepeat := i > 0 && at(i) == at(i-1)
			if !isRepeat && !yield(at(i)) {
				return
			}
		}
	}
}

// ascends reports whether none of n instants is before the one that precedes it.
func ascends(n int, at func(i int) instant) bool {
	for i := 1; i < n; i++ {
		if at(i) < at(i-1) {
			return false
		}
	}
	return true
}

// setDates sets the block's dates, and each row's index among them.
func (d *rowDater) setDates(dateOf func(row int) instant) {
	instants := distinct(len(d.rows), dateOf)
	count := 0
	for range instants {
		count++
	}
	d.dates = make([]time.Time, 0, count)
	for at := range instants {
		d.dates = append(d.dates, at.time())
	}

	d.dateIndex = make([]int32, len(d.rows))
	for i := range d.rows {
		k, _ := slices.BinarySearchFunc(d.dates, dateOf(i).time(), time.Time.Compare)
		d.dateIndex[i] = int32(k)
	}
}

// setTimes dates the rows by their times of day.
func (d *rowDater) setTimes() {
	d.setDates(d.timeOf)
	zone := "as written"
	if d.first.Clock.Zoned {
		zone = "in UTC"
	}
	d.addNote(notef(Assumed, "several rows a day, so times are kept, %s; Resample(Daily) gives each day's last", zone))
}

// checkSequence notes rows that are out of order or repeat a date. Dates that
// are out of order and in mixed spellings are an error.
func (d *rowDater) checkSequence() error {
	reversal := none
	for _, s := range d.series {
		if reversal == none {
			reversal = d.firstReversal(s.rows)
		}
	}
	repeats := len(d.rows) - d.countDistinct(func(row int) instant { return instant(d.dateIndex[row]) })

	if reversal != none {
		if d.tally.Mixed {
			return fmt.Errorf("the dates are spelled in more than one way and are out of order at %v, "+
				"as when a spreadsheet swaps day and month in some rows; export the file again", d.dateCell(reversal))
		}
		d.addNote(notef(Adjusted, "rows sorted by date; they were out of order at %v", d.dateCell(reversal)))
	}

	if repeats > 0 {
		d.addNote(notef(Adjusted, "%s merged with another of the same date that it agrees with",
			words.Count(repeats, "row")))
	}
	return nil
}

// sortAndCompact sorts dates in place and removes the repeats.
func sortAndCompact(dates []time.Time) []time.Time {
	slices.SortFunc(dates, time.Time.Compare)
	return slices.CompactFunc(dates, time.Time.Equal)
}

// firstReversal returns the first of some rows whose date steps against their overall direction, or none.
func (b *blockData) firstReversal(rows []int32) int {
	descending := b.dateIndex[rows[len(rows)-1]] < b.dateIndex[rows[0]]
	for k := 1; k < len(rows); k++ {
		step := b.dateIndex[rows[k]] - b.dateIndex[rows[k-1]]
		if descending {
			step = -step
		}
		if step < 0 {
			return int(rows[k])
		}
	}
	return none
}
