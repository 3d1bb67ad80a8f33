package dataset

import (
	"fmt"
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
	columns, err := t.find(first, second)
	switch {
	case err != nil:
		return nil, err
	case by != ByRatio && by != ByDifference:
		return nil, badArgument(fmt.Sprintf("Roll got the adjustment %d; use ByRatio or ByDifference", by))
	case len(expiries) == 0:
		return nil, badArgument("Roll needs the contracts' expiry dates")
	case t.intraday():
		return nil, badData("Roll needs daily prices; use Resample(Daily) first")
	}
	expiries = joinKeys(expiries, false)
	slices.SortFunc(expiries, time.Time.Compare)
	expiries = slices.CompactFunc(expiries, time.Time.Equal)
	pair := t.columns(columns)
	pair.Dates = joinKeys(t.Dates, false)
	rolls, err := pair.findRolls(expiries)
	if err != nil {
		return nil, err
	}

	near, far := pair.Values[0], pair.Values[1]
	held := slices.Clone(near)
	scale, shift, end := 1.0, 0.0, len(held)
	adjust := func(from int) {
		for row := from; row < end; row++ {
			held[row] = held[row]*scale + shift
		}
		end = from
	}
	var rolled, early []time.Time
	for _, r := range slices.Backward(rolls) {
		copy(held[r.row+1:r.expiry+1], far[r.row+1:])
		adjust(r.row + 1)
		if by == ByDifference {
			shift += far[r.row] - near[r.row]
		} else if err := pair.checkPositive([]int{r.row}, upTo(2), "a roll by ratio needs positive prices; use ByDifference and Differences"); err != nil {
			return nil, err
		} else {
			scale *= far[r.row] / near[r.row]
		}
		if rolled = append(rolled, pair.Dates[r.row]); r.early {
			early = append(early, pair.Dates[r.row])
		}
	}
	adjust(0)
	slices.Reverse(rolled)
	slices.Reverse(early)

	keep := slices.Delete(upTo(len(t.Names)), columns[1], columns[1]+1)
	out, c := t.columns(keep), slices.Index(keep, columns[0])
	out.Values[c] = held
	for _, e := range []event{
		{kind: NoteAdjusted, dates: rolled, what: "with a roll to the next contract, and earlier prices adjusted"},
		{kind: NoteAdjusted, dates: early, what: "with an early roll, for want of both prices at expiry"},
		{kind: NoteGap, dates: uncovered(pair, expiries), what: "far from any expiry date given, so perhaps not adjusted"},
	} {
		if e.columns = []int{c}; len(e.dates) > 0 {
			out.events = append(out.events, e)
		}
	}
	return out, nil
}

// roll is a change of contract.
type roll struct {
	row    int // at whose close it is made
	expiry int // the last row in which the first column is the old contract
	early  bool
}

// findRolls places the expiry dates in a table of the first and second contracts.
func (t *Table) findRolls(expiries []time.Time) ([]roll, error) {
	near := t.Values[0]
	priced := slices.DeleteFunc(upTo(t.Len()), func(row int) bool { return !present(near[row]) })
	var rolls []roll
	previous := -1
	for _, expiry := range expiries {
		last := sort.Search(t.Len(), func(row int) bool { return t.Dates[row].After(expiry) }) - 1
		if len(priced) == 0 || last < priced[0] || last >= priced[len(priced)-1] {
			continue
		}
		row := last
		for row > previous && (!present(near[row]) || !present(t.Values[1][row])) {
			row--
		}
		if row == previous {
			return nil, badData(fmt.Sprintf("no day has both %s and %s during the contract that expires on %s; use Between to leave it out",
				text.Printable(t.Names[0]), text.Printable(t.Names[1]), text.Date(expiry)))
		}
		rolls, previous = append(rolls, roll{row, last, !t.Dates[row].Equal(expiry)}), last
	}
	if rolls == nil {
		return nil, badArgument(fmt.Sprintf("Roll got expiry dates from %s to %s, none of them within the prices: %s",
			text.Date(expiries[0]), text.Date(expiries[len(expiries)-1]), t.describeColumn(0)))
	}
	return rolls, nil
}

// uncovered returns the dates of prices that lie where an expiry date seems to
// be missing from the list.
func uncovered(t *Table, expiries []time.Time) (dates []time.Time) {
	lives := []float64{31 * 24}
	if len(expiries) > 1 {
		lives = nil
	}
	for i := 1; i < len(expiries); i++ {
		lives = append(lives, expiries[i].Sub(expiries[i-1]).Hours())
	}
	limit := 1.5 * median(lives)
	for row, d := range t.Dates {
		next, _ := slices.BinarySearchFunc(expiries, d, time.Time.Compare)
		from, to := d, d
		if next > 0 {
			from = expiries[next-1]
		}
		if next < len(expiries) {
			to = expiries[next]
		}
		if present(t.Values[0][row]) && to.Sub(from).Hours() > limit {
			dates = append(dates, d)
		}
	}
	return dates
}
