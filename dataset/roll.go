package dataset

import (
	"slices"
	"sort"
	"time"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Adjustment is how [Table.Roll] closes the gap between two contracts.
type Adjustment int

// The adjustments.
const (
	ByRatio      Adjustment = iota + 1 // for LogReturns and SimpleReturns
	ByDifference                       // for Differences
)

// Roll returns the table with two columns of futures prices, the first and
// second contracts, replaced by one that does not jump when the first expires.
// Its returns are those of holding the first contract to each expiry date (its
// last trading day) and the second from that day's close: on the day after,
// the return is first[t] against second[t-1].
//
// The column keeps the first contract's name. Its latest prices are as they
// were and earlier ones are scaled or shifted, so its level no longer tracks
// the spot price: use unadjusted prices for an error-correction mean.
//
// If either price is missing on an expiry date, the roll is made on the last
// day before it that has both. Expiry dates beyond the table are ignored.
func (t *Table) Roll(first, second string, expiries []time.Time, by Adjustment) (*Table, error) {
	if err := t.checkDated("Roll"); err != nil {
		return nil, err
	}
	columns, err := t.findColumns(first, second)
	if err != nil {
		return nil, err
	}
	switch {
	case by != ByRatio && by != ByDifference:
		return nil, badArgument("Roll got the adjustment %d; use ByRatio or ByDifference", by)
	case len(expiries) == 0:
		return nil, badArgument("Roll needs the contracts' expiry dates")
	case isIntraday(t.Dates):
		return nil, badData("Roll needs daily prices; use Resample(Daily) first")
	}

	expiries = sortedDays(expiries)
	pair := newContractPair(t.copyColumns(columns))
	rolls, err := pair.findRolls(expiries)
	if err != nil {
		return nil, err
	}
	adjusted, err := pair.backAdjust(rolls, by)
	if err != nil {
		return nil, err
	}

	firstColumn, secondColumn := columns[0], columns[1]
	keep := slices.Delete(t.allColumns(), secondColumn, secondColumn+1)
	out := t.copyColumns(keep)
	c := slices.Index(keep, firstColumn)
	out.Values[c] = adjusted
	out.recordRolls(c, rolls, pair.uncoveredDates(expiries))
	return out, nil
}

// roll is a change from the first contract to the second.
type roll struct {
	row       int       // at whose close it is made
	date      time.Time // of that row
	expiryRow int       // the last row in which the first column is the old contract
	early     bool      // made before the expiry date
}

// contractPair is a table of two columns, dated by calendar days.
type contractPair struct {
	table         *Table
	first, second []float64 // the prices of the first and second contracts
}

// newContractPair takes over a table of the first and second contracts.
func newContractPair(t *Table) contractPair {
	t.Dates = calendarDays(t.Dates)
	return contractPair{table: t, first: t.Values[0], second: t.Values[1]}
}

// findRolls returns a roll for each of the ascending expiry dates that lies
// within the first contract's prices.
func (p contractPair) findRolls(expiries []time.Time) ([]roll, error) {
	t := p.table
	priced := t.rowsWithValue(0)

	var rolls []roll
	previousExpiryRow := noRow
	for _, expiry := range expiries {
		rowAfter := sort.Search(t.Len(), func(row int) bool { return t.Dates[row].After(expiry) })
		expiryRow := rowAfter - 1
		withinPrices := len(priced) > 0 && priced[0] <= expiryRow && expiryRow < priced[len(priced)-1]
		if !withinPrices {
			continue
		}

		row := expiryRow
		for row > previousExpiryRow && !t.isComplete(row) {
			row--
		}
		if row == previousExpiryRow {
			return nil, badData(
				"no day has both %s and %s during the contract that expires on %s; use Between to leave it out",
				text.Printable(t.Names[0]), text.Printable(t.Names[1]), text.Date(expiry))
		}
		date := t.Dates[row]
		rolls = append(rolls, roll{row: row, date: date, expiryRow: expiryRow, early: !date.Equal(expiry)})
		previousExpiryRow = expiryRow
	}

	if len(rolls) == 0 {
		return nil, badArgument("Roll got expiry dates from %s to %s, none of them within the prices: %s",
			text.Date(expiries[0]), text.Date(expiries[len(expiries)-1]), t.describeColumn(0))
	}
	return rolls, nil
}

// backAdjust returns the price of the contract held on each day, times scale
// plus shift. Going back in time, each roll multiplies scale by second/first,
// or adds second - first to shift, at the prices of the day of the roll.
func (p contractPair) backAdjust(rolls []roll, by Adjustment) ([]float64, error) {
	prices := slices.Clone(p.first)
	scale := 1.0
	shift := 0.0
	end := len(prices) // the rows from here on are adjusted
	for _, r := range slices.Backward(rolls) {
		// After an early roll, the contract held stays in the second column until the old one expires.
		start := r.row + 1
		copy(prices[start:r.expiryRow+1], p.second[start:])
		scaleAndShift(prices[start:end], scale, shift)
		end = start

		if by == ByDifference {
			shift += p.second[r.row] - p.first[r.row]
			continue
		}
		advise := func(row, c int) string {
			return "a roll by ratio needs positive prices" +
				p.table.remedy(row, c, "use ByDifference and Differences")
		}
		if err := p.table.checkPositivePrices([]int{r.row}, advise); err != nil {
			return nil, err
		}
		scale *= p.second[r.row] / p.first[r.row]
	}
	scaleAndShift(prices[:end], scale, shift)
	return prices, nil
}

func scaleAndShift(prices []float64, scale, shift float64) {
	for i, price := range prices {
		prices[i] = price*scale + shift
	}
}

const (
	// defaultExpiryInterval is the time taken to lie between expiries when
	// only one is given: most futures expire monthly.
	defaultExpiryInterval = 31 * oneDay

	// maxExpiryIntervals is how many typical intervals may pass without an
	// expiry. One missing from the list makes it two.
	maxExpiryIntervals = 1.5
)

// uncoveredDates returns the dates of prices that lie where an expiry date
// seems to be missing from the ascending list.
func (p contractPair) uncoveredDates(expiries []time.Time) []time.Time {
	limit := maxExpiryIntervals * typicalHoursBetween(expiries)

	var dates []time.Time
	for row, date := range p.table.Dates {
		// Take the expiries on either side, or the date itself on a side that has none.
		before, after := date, date
		next, _ := slices.BinarySearchFunc(expiries, date, time.Time.Compare)
		if next > 0 {
			before = expiries[next-1]
		}
		if next < len(expiries) {
			after = expiries[next]
		}

		if isPresent(p.first[row]) && after.Sub(before).Hours() > limit {
			dates = append(dates, date)
		}
	}
	return dates
}

// typicalHoursBetween returns the median time from one expiry to the next.
func typicalHoursBetween(expiries []time.Time) float64 {
	if len(expiries) < 2 {
		return defaultExpiryInterval.Hours()
	}
	hours := make([]float64, len(expiries)-1)
	for i := range hours {
		hours[i] = expiries[i+1].Sub(expiries[i]).Hours()
	}
	return median(hours)
}

// recordRolls records the rolls in column c, and the dates that may lack one.
func (t *Table) recordRolls(c int, rolls []roll, uncovered []time.Time) {
	var all, early []time.Time
	for _, r := range rolls {
		all = append(all, r.date)
		if r.early {
			early = append(early, r.date)
		}
	}
	t.recordDatedEvent(NoteAdjusted, []int{c}, all, "with a roll to the next contract, and earlier prices adjusted")
	t.recordDatedEvent(NoteAdjusted, []int{c}, early, "with an early roll, for want of both prices at expiry")
	t.recordDatedEvent(NoteGap, []int{c}, uncovered, "far from any expiry date given, so perhaps not adjusted")
}
