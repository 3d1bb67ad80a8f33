package hedge

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// A combination weighs each part by its past loss to the minus one of these powers.
const (
	equalWeightPower = 0
	combinePower     = 10
)

// A part's loss covers the last maxLossHoldings holding periods, once minLossHoldings have ended.
const (
	minLossHoldings = 20
	maxLossHoldings = 250
)

// Average takes the mean of several strategies' ratios.
func Average(name string, parts ...Strategy) Strategy {
	return newCombination(name, equalWeightPower, parts)
}

// Combine weighs several strategies by their past results. A weight is in proportion to
// the strategy's mean squared hedged return over the last 250 holding periods that have
// ended, to the power −10: one that has left 7% more has half the weight. They are equal
// until 20 have ended.
func Combine(name string, parts ...Strategy) Strategy {
	return newCombination(name, combinePower, parts)
}

// combination is the weighted mean of several strategies' ratios.
type combination struct {
	parts []Strategy
	power float64
}

func newCombination(name string, power float64, parts []Strategy) Strategy {
	c := combination{parts: slices.Clone(parts), power: power}
	return Strategy{Name: name, decide: c.decide}
}

func (c combination) decide(b *backtester) (decisions, error) {
	if len(c.parts) == 0 {
		return decisions{}, fmt.Errorf("%w: there is no strategy to combine", crudevol.ErrArgument)
	}
	ratios := make([][]float64, len(c.parts))
	hedged := make([][]float64, len(c.parts))
	var failures []Failure
	for i, part := range c.parts {
		decided, err := part.run(b)
		if err != nil {
			return decisions{}, err
		}
		ratios[i] = decided.ratios
		hedged[i] = b.hedgedReturns(decided.ratios)
		failures = append(failures, decided.failures...)
	}

	losses := make([]float64, len(c.parts))
	combined, err := b.decideEachPeriod(func(t int) (float64, error) {
		k := t - b.plan.Window
		ended := k - b.plan.Horizon + 1 // the holding periods whose results are known
		for i := range losses {
			losses[i] = pastLoss(hedged[i], ended)
		}
		return c.weightedRatio(ratios, k, losses), nil
	})
	sortByDate(failures)
	combined.failures = failures
	return combined, err
}

// pastLoss returns the sum of squares of the latest hedged returns among those that have ended. It
// is positive, and the same for every strategy while they are too few.
func pastLoss(hedged []float64, ended int) float64 {
	if ended < minLossHoldings {
		return 1
	}
	recent := hedged[max(ended-maxLossHoldings, 0):ended]
	return vec.Dot(recent, recent) + math.SmallestNonzeroFloat64
}

// weightedRatio returns the weighted mean of element k of the parts' ratios. A weight is taken
// relative to that of the best part, so that it cannot overflow.
func (c combination) weightedRatio(ratios [][]float64, k int, losses []float64) float64 {
	leastLoss := slices.Min(losses)
	var sum, totalWeight float64
	for i, loss := range losses {
		weight := math.Pow(leastLoss/loss, c.power)
		sum += weight * ratios[i][k]
		totalWeight += weight
	}
	return sum / totalWeight
}
