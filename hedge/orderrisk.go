package hedge

import (
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge/internal/traded"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// minScenarios is the fewest from which a 5% tail can be read.
const minScenarios = 20

// jointScenarios adds up the exposures' scenarios that begin on the same past day. Their lots must
// have been rounded.
func jointScenarios(hedges []*partHedge) ([]traded.Scenario, error) {
	var joint []traded.Scenario
	for i, h := range hedges {
		own := h.walk.Scenarios(h.walk.ranges, h.openQuantity(), h.lots)
		if i == 0 {
			joint = own
		} else {
			joint = addScenarios(joint, own)
		}
	}
	if len(joint) < minScenarios {
		return nil, fmt.Errorf("%w: only %d past hedges have all the prices that the risk needs; give a longer history",
			crudevol.ErrData, len(joint))
	}
	return joint, nil
}

func addScenarios(first, second []traded.Scenario) []traded.Scenario {
	var sums []traded.Scenario
	for _, a := range first {
		i, isShared := slices.BinarySearchFunc(second, a.Begun, func(s traded.Scenario, day time.Time) int {
			return s.Begun.Compare(day)
		})
		if !isShared {
			continue
		}
		b := second[i]
		sum := traded.Scenario{Begun: a.Begun, Hedged: a.Hedged + b.Hedged, Unhedged: a.Unhedged + b.Unhedged}
		sum.Futures = make([]float64, max(len(a.Futures), len(b.Futures)))
		for day := range sum.Futures {
			sum.Futures[day] = a.Futures[min(day, len(a.Futures)-1)] + b.Futures[min(day, len(b.Futures)-1)]
		}
		sums = append(sums, sum)
	}
	return sums
}

// setRisk sets the range and the amounts at risk. The budget must have been set.
func (o *Order) setRisk(scenarios []traded.Scenario) {
	var hedged, unhedged, worstFutures []float64
	for _, s := range scenarios {
		hedged = append(hedged, s.Hedged)
		unhedged = append(unhedged, s.Unhedged)
		worstFutures = append(worstFutures, min(slices.Min(s.Futures), 0))
	}
	o.Hedged = tailLoss(hedged, o.Alpha)
	o.Unhedged = tailLoss(unhedged, o.Alpha)
	o.Margin = tailLoss(worstFutures, o.Alpha)

	misses := make([]float64, len(hedged))
	vec.AddScaled(misses, o.Side.sign()/o.Quantity, hedged)
	slices.Sort(misses)
	o.Low = o.Price + min(traded.Quantile(misses, (1-traded.Coverage)/2), 0)
	o.High = o.Price + max(traded.Quantile(misses, (1+traded.Coverage)/2), 0)
}

// tailLoss returns the loss in the worst alpha of some results. It sorts them.
func tailLoss(results []float64, alpha float64) Loss {
	slices.Sort(results)
	quantile := traded.Quantile(results, alpha)
	var excess float64
	for _, result := range results {
		excess += max(quantile-result, 0)
	}
	valueAtRisk := 0 - quantile // which is never a negative zero
	return Loss{VaR: valueAtRisk, ES: valueAtRisk + excess/(alpha*float64(len(results)))}
}
