package traded

import (
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/futures"
)

// ContractChain follows each delivery month of a curve through the rows of a history. A month is known by
// its index among the Expiries, and its rank on a row is how many nearer months still trade.
type ContractChain struct {
	Contract futures.Contract
	Expiries []futures.Expiry

	// Size is that of a contract in units of the exposure.
	Size float64

	// Start is the first row on which the curve has a price.
	Start int

	rollRows []int      // for each month, the last row at whose close it may be held
	rows     []chainRow // for the days to come too
	ranks    int        // how many months are followed on each row
	marks    []mark     // by row and rank
}

// chainRow names the months that matter on one row.
type chainRow struct {
	nearest  int
	outlives int // the first that need not be rolled before this row's close
	rolled   int // the first that may be held after this row's close
	furthest int // the last that has a price, or may be expected to
	age      int // the rows since the curve last had a price
}

// Quotes is a curve's prices on the rows of a history.
type Quotes struct {
	Contract futures.Contract
	Size     float64     // of a contract, in units of the exposure
	Prices   [][]float64 // by rank and row; NaN where missing
}

// NewChain lines a curve up with the dates and spot prices of a history. The curve must have a
// price on some row.
func (h *History) NewChain(q Quotes) (*ContractChain, error) {
	c := &ContractChain{Contract: q.Contract, Size: q.Size, ranks: max(len(q.Prices), 2)}
	for q.Depth(c.Start) == 0 {
		c.Start++
	}
	var err error
	c.Expiries, err = q.Contract.Expiries(h.Dates[c.Start], h.Dates[len(h.Dates)-1], c.ranks)
	if err != nil {
		return nil, err
	}
	c.placeRolls(h.Dates)
	c.placeMonths(h, q)
	c.markToMarket(h, q)
	return c, nil
}

// Depth returns the rank of the furthest month that has a price on a row, plus one.
func (q Quotes) Depth(t int) int {
	depth := len(q.Prices)
	for depth > 0 && math.IsNaN(q.Prices[depth-1][t]) {
		depth--
	}
	return depth
}

// placeRolls moves each month's roll day back to a row.
func (c *ContractChain) placeRolls(dates []time.Time) {
	c.rollRows = make([]int, len(c.Expiries))
	for month, expiry := range c.Expiries {
		row, isRow := slices.BinarySearchFunc(dates, c.Contract.RollDay(expiry), time.Time.Compare)
		if !isRow && row < len(dates) {
			row--
		}
		c.rollRows[month] = row
	}
}

func (c *ContractChain) placeMonths(h *History, q Quotes) {
	c.rows = make([]chainRow, len(h.Dates))
	lastMonth := len(c.Expiries) - 1
	var row chainRow
	depth := 1
	for t := c.Start; t < len(h.Dates); t++ {
		for row.nearest < lastMonth && c.Expiries[row.nearest].LastTrade.Before(h.Dates[t]) {
			row.nearest++
		}
		for row.outlives < lastMonth && c.rollRows[row.outlives] < t {
			row.outlives++
		}
		for row.rolled < lastMonth && c.rollRows[row.rolled] <= t {
			row.rolled++
		}
		row.age++
		if t <= h.Today() && q.Depth(t) > 0 {
			depth = q.Depth(t)
			row.age = 0
		}
		row.furthest = min(row.nearest+depth-1, lastMonth)
		c.rows[t] = row
	}
}

// maxAge is the most rows for which a curve's last prices stand in for later ones, as over a
// holiday of its exchange alone.
const maxAge = 3

// IsQuoted reports whether the curve has a price on a row.
func (c *ContractChain) IsQuoted(t int) bool { return t >= c.Start && c.rows[t].age == 0 }

// IsRecent reports whether the curve has a price on a row or just before it.
func (c *ContractChain) IsRecent(t int) bool { return t >= c.Start && c.rows[t].age <= maxAge }

// Depth returns how many months the curve reaches on a row.
func (c *ContractChain) Depth(t int) int { return c.rows[t].furthest - c.rows[t].nearest + 1 }

// RollPolicy says which month a position holds.
type RollPolicy int

// The policies, as package futures defines them.
const (
	Matched RollPolicy = iota
	Rolled
)

// Stretch is the rows between whose closes a position holds one month.
type Stretch struct {
	Month    int
	From, To int
}

// firstStretch returns how a position begins that is opened on one row and closed on another.
func (c *ContractChain) firstStretch(policy RollPolicy, from, end int) Stretch {
	month := c.rows[from].rolled
	if policy == Matched {
		month = max(month, min(c.rows[end].outlives, c.rows[from].furthest))
	}
	to := min(c.rollRows[month], end)
	if to <= from { // the calendar has no later month
		to = end
	}
	return Stretch{Month: month, From: from, To: to}
}

// gain returns what a long position earns from one row to another.
func (c *ContractChain) gain(policy RollPolicy, from, end int) float64 {
	var gain float64
	for from < end {
		s := c.firstStretch(policy, from, end)
		gain += c.stretchGain(s)
		from = s.To
	}
	return gain
}

func (c *ContractChain) stretchGain(s Stretch) float64 {
	return c.mark(s.Month, s.To).earned - c.mark(s.Month, s.From).earned
}

// windowGain returns the gain of a position set on row t, and unwound evenly over its window.
func (c *ContractChain) windowGain(policy RollPolicy, t int, w Window) float64 {
	if !c.IsQuoted(t) || !c.IsQuoted(t+w.Last) {
		return math.NaN()
	}
	var sum float64
	for end := t + w.First; end <= t+w.Last; end++ {
		sum += c.gain(policy, t, end)
	}
	return sum / float64(w.Days())
}

// matchedPrice returns the average price at which a matched position is opened on row t.
func (c *ContractChain) matchedPrice(t int, w Window) float64 {
	var sum float64
	for end := t + w.First; end <= t+w.Last; end++ {
		sum += c.mark(c.firstStretch(Matched, t, end).Month, t).price
	}
	return sum / float64(w.Days())
}

// rolledPrice returns the price of the nearest month that may be held after row t. A month that is
// about to expire can stray far from the rest, as WTI's did in April 2020.
func (c *ContractChain) rolledPrice(t int) float64 { return c.mark(c.rows[t].rolled, t).price }

func (c *ContractChain) nearestPrice(t int) float64 { return c.mark(c.rows[t].nearest, t).price }

// OutlivingMonth returns the first month that would not have to be rolled before a row.
func (c *ContractChain) OutlivingMonth(end int) futures.Month {
	return c.Expiries[c.rows[end].outlives].Delivery
}
