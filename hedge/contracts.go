package hedge

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
)

// Units says what kind of returns a ratio was estimated from.
type Units int

// The kinds of returns.
const (
	Relative Units = iota + 1 // log or simple returns, whose ratio is one of values
	Absolute                  // price differences, whose ratio is one of quantities
)

// Position is a holding to hedge, and the contract to hedge it with.
type Position struct {
	// Quantity is how much is held, in the unit that the spot price is for, such as
	// barrels. It is negative for a purchase still to be made, unless the ratio has
	// that sign already: see [Contracts].
	Quantity float64

	// ContractSize is how much one contract covers, in the unit that the futures price
	// is for: 1,000 barrels for WTI, or 42,000 gallons for heating oil.
	ContractSize float64

	// The latest prices, in one currency. Only Relative units need them.
	SpotPrice, FuturesPrice float64
}

// Contracts returns how many contracts to sell for a hedge ratio, to the nearest whole one
// and exactly. A negative number means to buy. It is
//
//	ratio · Quantity/ContractSize · SpotPrice/FuturesPrice
//
// for Relative units, and without the prices for Absolute ones.
//
// Give the side once. A ratio from [OptimalRatio], [HorizonRatio], [RecommendedRatio] or [Backtest] is
// the same for both sides, so a buyer gives a negative Quantity. One from [OptimalRatios] has the sign
// of its exposure already, so the Quantity is positive. [Advise] also names the delivery months.
func Contracts(ratio float64, p Position, units Units) (whole int, exact float64, err error) {
	if err := p.check(units); err != nil {
		return 0, 0, withPackageName(err)
	}

	exact = ratio * p.Quantity / p.ContractSize
	if units == Relative {
		exact *= p.SpotPrice / p.FuturesPrice
	}
	if !(math.Abs(exact) < math.MaxInt32) {
		return 0, 0, fmt.Errorf("hedge: %w: a ratio of %v and a Quantity of %v come to %v contracts",
			crudevol.ErrArgument, ratio, p.Quantity, exact)
	}
	return int(math.Round(exact)), exact, nil
}

// check returns an error unless the position has what a ratio in the given units needs.
func (p Position) check(units Units) error {
	if units != Relative && units != Absolute {
		return fmt.Errorf(
			"%w: the units must be Relative, for log or simple returns, or Absolute, for price differences",
			crudevol.ErrArgument)
	}
	if !isPositive(p.ContractSize) {
		return fmt.Errorf("%w: ContractSize is %v: it must be positive", crudevol.ErrArgument, p.ContractSize)
	}
	hasPrices := isPositive(p.SpotPrice) && isPositive(p.FuturesPrice)
	if units == Relative && !hasPrices {
		return fmt.Errorf(
			"%w: the prices are %v and %v: a ratio of values needs both positive; otherwise use price differences",
			crudevol.ErrArgument, p.SpotPrice, p.FuturesPrice)
	}
	return nil
}
