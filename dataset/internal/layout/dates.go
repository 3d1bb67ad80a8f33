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

// Day returns the calendar day of a row's stamp, which is in column c.
func Day(stamp cell.Stamp, order cell.Order, row grid.Row, c int) (time.Time, error) {
	day, ok := stamp.Day(order)
	if !ok {
		return day, fmt.Errorf("%v is not a date with the %s first; correct it, or change WithDateOrder",
			cell.Witness{Line: row.Line, Text: row.Cell(c)}, [...]string{"", "day", "month", "year"}[order])
	}
	return day, nil
}

// arrange gives a part its dates, oldest first, from its rows' stamps in column c.
func (l *Layout) arrange(p *part, c int, stamps []cell.Stamp) (notes []Note, err error) {
	var tally cell.DateTally
	for i, stamp := range stamps {
		tally.Add(p.rows[i].Line, p.rows[i].Cell(c), stamp)
	}
	order, err := l.DateOrder(&tally)
	if err != nil {
		return nil, err
	}
	days, instants := make([]time.Time, len(stamps)), make([]time.Time, len(stamps))
	for i, stamp := range stamps {
		if days[i], err = Day(stamp, order, p.rows[i], c); err != nil {
			return nil, err
		}
		instants[i] = days[i].Add(stamp.Clock.Since - stamp.Clock.Offset)
	}
	first := cell.Witness{Line: p.rows[0].Line, Text: p.rows[0].Cell(c)}
	if tally.ShortYear.Seen() || stamps[0].Spelling >= cell.Monthly {
		notes = append(notes, note(Assumed, fmt.Sprintf("%v read as %s, and the other dates likewise", first, text.Date(days[0]))))
	}

	dates := days
	if p.dates = distinct(days); slices.ContainsFunc(stamps, func(s cell.Stamp) bool { return s.Clock.Since != 0 }) {
		if times := distinct(instants); 2*len(times) >= 3*len(p.dates) {
			dates, p.dates = instants, times
			clock := "as written"
			if stamps[0].Clock.Zoned {
				clock = "in UTC"
			}
			notes = append(notes, note(Assumed, "several rows a day, so times are kept, "+clock+"; Resample(Daily) gives each day's last"))
		} else if seemsShifted(p.dates) {
			notes = append(notes, note(Assumed, "each day is taken as its stamp shows it, but Sundays stand where Fridays should: "+
				"the stamps may be a day behind the market's"))
		}
	}
	p.place = make([]int, len(dates))
	for i, d := range dates {
		p.place[i], _ = slices.BinarySearchFunc(p.dates, d, time.Time.Compare)
	}

	if turn := firstTurn(p.place); turn > 0 {
		at := cell.Witness{Line: p.rows[turn].Line, Text: p.rows[turn].Cell(c)}
		if tally.Mixed {
			return nil, fmt.Errorf("the dates are spelled in more than one way and are out of order at %v, "+
				"as when a spreadsheet swaps day and month in some rows; export the file again", at)
		}
		notes = append(notes, note(Adjusted, fmt.Sprintf("rows sorted by date; they were out of order at %v", at)))
	}
	if repeats := len(dates) - len(p.dates); repeats > 0 {
		notes = append(notes, note(Adjusted, words.Count(repeats, "row")+" merged with another of the same date that it agrees with"))
	}
	return notes, nil
}

func distinct(dates []time.Time) []time.Time {
	sorted := slices.Clone(dates)
	slices.SortFunc(sorted, time.Time.Compare)
	return slices.CompactFunc(sorted, time.Time.Equal)
}

// firstTurn returns the first index at which places stop running one way, or 0.
func firstTurn(places []int) int {
	direction := places[len(places)-1] - places[0]
	for i := 1; i < len(places); i++ {
		if step := places[i] - places[i-1]; step < 0 && direction >= 0 || step > 0 && direction < 0 {
			return i
		}
	}
	return 0
}

// seemsShifted reports whether days run from Sunday to Thursday, as they do
// when midnight east of Greenwich is written in UTC.
func seemsShifted(days []time.Time) bool {
	var weekdays [7]int
	for _, d := range days {
		weekdays[d.Weekday()]++
	}
	return weekdays[time.Monday] > 0 && weekdays[time.Sunday] > 1 && weekdays[time.Friday] < weekdays[time.Monday]*3/4+1 && weekdays[time.Saturday] == 0
}

func conflict(date time.Time, column string, line1, line2 int, x1, x2 float64) error {
	return fmt.Errorf("%s appears twice, with %s at %v on line %d and %v on line %d; remove the wrong row, or keep one series in a file",
		text.Date(date), words.Quote(column), x1, line1, x2, line2)
}
