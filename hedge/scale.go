package hedge

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge/internal/traded"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Bounds on a spot price over the futures', in one unit. Jet fuel has been near twice crude, and
// propane a fifth of diesel. A wrong unit multiplies that by 42, by 100, or by 8 for a tonne.
const (
	minLikelyScale, maxLikelyScale     = 1.0 / 7, 2.2
	minPossibleScale, maxPossibleScale = 1.0 / 15, 6
)

// scale is the usual size of the spot and the futures price, and of their daily changes.
type scale struct {
	spot, futures             float64
	spotChange, futuresChange float64
}

// scaleOf measures the last rows on which both have a price.
func (m *market) scaleOf(q traded.Quotes) scale {
	var spot, front []float64
	for t := len(m.spot) - 1; t >= 0 && len(spot) < recentRows; t-- {
		if price := q.Prices[0][t]; !math.IsNaN(price) {
			spot = append(spot, m.spot[t])
			front = append(front, price)
		}
	}
	var s scale
	for k := 1; k < len(spot); k++ {
		s.spotChange += math.Abs(spot[k] - spot[k-1])
		s.futuresChange += math.Abs(front[k] - front[k-1])
	}
	s.spot = math.Abs(median(spot))
	s.futures = math.Abs(median(front))
	return s
}

// checkScale refuses prices that cannot be in the same units: their levels lie far apart, and so do
// their daily changes. A spread is near zero in level only.
func (m *market) checkScale(q traded.Quotes) error {
	s := m.scaleOf(q)
	levels, changes := s.spot/s.futures, s.spotChange/s.futuresChange
	tooHigh := min(levels, changes) > maxPossibleScale
	tooLow := max(levels, changes) < minPossibleScale
	if tooHigh || tooLow {
		return fmt.Errorf("%w: %s: they cannot belong together; %s",
			crudevol.ErrData, m.describeScale(q, s), likelyMixUp(max(levels, 1/levels)))
	}
	return nil
}

func (m *market) describeScale(q traded.Quotes, s scale) string {
	e, contract := m.exposure, q.Contract
	asQuoted := s.futures * q.Size / contract.Size
	description := fmt.Sprintf("%s is about %.4g per %v and %v about %.4g per %v",
		e.name(), s.spot, e.Unit, contract, asQuoted, contract.Unit)
	if contract.Unit != e.Unit {
		description += fmt.Sprintf(", which is %.4g per %v", s.futures, e.Unit)
	}
	return description
}

// likelyMixUp names what sets prices so many times apart.
func likelyMixUp(times float64) string {
	const betweenTonnesAndGallons, betweenGallonsAndCents = 18, 65
	switch {
	case times < betweenTonnesAndGallons:
		return "check the Unit, and that both are in one currency"
	case times < betweenGallonsAndCents:
		return "one may be per barrel and the other per gallon, or one in cents and the other in dollars"
	default:
		return "one may be in cents and the other in dollars, or one per barrel and the other per gallon"
	}
}

// noteScale warns of prices of a chosen curve that are unlikely, though possible.
func (m *market) noteScale(q traded.Quotes) {
	s := m.scaleOf(q)
	if levels := s.spot / s.futures; levels < minLikelyScale || levels > maxLikelyScale {
		m.note(UnitsInDoubt, "%s: check the units and the currency", m.describeScale(q, s))
	}
	if _, err := futures.Lookup(q.Contract.Symbol); err != nil {
		return
	}
	const maxContractValue = 500_000 // dollars; no built-in contract has been worth half as much
	if value := s.futures * q.Size; value > maxContractValue {
		m.note(UnitsInDoubt, "one %v contract would be worth %s: if the prices are in cents, so is all the money here",
			q.Contract, text.Grouped(value, 0))
	}
}
