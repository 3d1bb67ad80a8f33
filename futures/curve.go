package futures

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Curve holds the daily settlement prices of a contract's nearest months, oldest day first. A month
// stays the nearest up to and including its last trading day. One row of prices is a curve too: that
// of the front month alone.
type Curve struct {
	Contract Contract
	Dates    []time.Time
	Prices   [][]float64 // Prices[k][t]: the (k+1)th nearest contract; NaN where missing
}

// Validate reports whether the curve is usable: a valid contract, ascending days, and for each
// of them a price or NaN in every row.
func (c Curve) Validate() error {
	if err := c.Contract.Validate(); err != nil {
		return err
	}
	if err := c.checkShape(); err != nil {
		return c.Contract.fail(err)
	}
	return nil
}

func (c Curve) checkShape() error {
	if len(c.Dates) == 0 || len(c.Prices) == 0 {
		return fmt.Errorf("%w: the curve has no prices", crudevol.ErrData)
	}
	for t := 1; t < len(c.Dates); t++ {
		if dayOf(c.Dates[t]) <= dayOf(c.Dates[t-1]) {
			return fmt.Errorf("%w: %s at row %d follows %s: a curve has one row a day, oldest first",
				crudevol.ErrData, text.Date(c.Dates[t]), t, text.Date(c.Dates[t-1]))
		}
	}
	for k, prices := range c.Prices {
		if len(prices) != len(c.Dates) {
			return fmt.Errorf("%w: Prices[%d] has %d prices for %d dates; a curve is indexed [contract][day]",
				crudevol.ErrData, k, len(prices), len(c.Dates))
		}
		if t := slices.IndexFunc(prices, func(p float64) bool { return math.IsInf(p, 0) }); t >= 0 {
			return fmt.Errorf("%w: contract %d is %v on %s; mark a missing price by NaN",
				crudevol.ErrData, k+1, prices[t], text.Date(c.Dates[t]))
		}
	}
	return nil
}

// row returns where a day is, or would be, among the dates, and whether it is there.
func (c Curve) row(d day) (int, bool) {
	return slices.BinarySearchFunc(c.Dates, d, func(date time.Time, d day) int { return cmp.Compare(dayOf(date), d) })
}

// Price returns the price of a delivery month on a day.
func (c Curve) Price(date time.Time, delivery Month) (float64, error) {
	if err := c.Validate(); err != nil {
		return 0, err
	}
	return c.price(date, delivery)
}

func (c Curve) price(date time.Time, delivery Month) (float64, error) {
	t, hasDay := c.row(dayOf(date))
	if !hasDay {
		return 0, c.Contract.fail(fmt.Errorf("%w: the curve has no prices on %s", crudevol.ErrData, text.Date(date)))
	}
	listed, err := c.Contract.Expiries(date, date, len(c.Prices)-1)
	if err != nil {
		return 0, err
	}
	k, isListed := findExpiry(listed, delivery)
	if !isListed || math.IsNaN(c.Prices[k][t]) {
		return 0, c.Contract.fail(fmt.Errorf("%w: the curve has no price of %v on %s, when the nearest month is %v",
			crudevol.ErrData, delivery, text.Date(date), listed[0].Delivery))
	}
	return c.Prices[k][t], nil
}

// depth returns the place of the furthest contract that has a price in a row, counting from one.
func (c Curve) depth(t int) int {
	depth := len(c.Prices)
	for depth > 1 && math.IsNaN(c.Prices[depth-1][t]) {
		depth--
	}
	return depth
}
