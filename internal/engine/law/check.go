package law

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
)

const (
	// minTailProb is the least probability that a tail, or the rest of the distribution, may have.
	minTailProb = 1e-10

	// The sum of a portfolio's absolute weights must lie between these, so that its variance
	// neither underflows nor overflows.
	minGrossWeight = 1e-100
	maxGrossWeight = 1e100
)

// CheckPoint reports whether x is a finite point of a distribution of dim assets.
func CheckPoint(x []float64, dim int) error {
	if len(x) != dim {
		return fmt.Errorf("crudevol: %w: %d values for a law of %d assets", crudevol.ErrArgument, len(x), dim)
	}
	for i, v := range x {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("crudevol: %w: value %d is %v", crudevol.ErrArgument, i, v)
		}
	}
	return nil
}

// CheckDraw reports whether the arguments of Rand suit a distribution of dim assets.
func CheckDraw(dst []float64, dim int, rng *rand.Rand) error {
	if len(dst) != dim || rng == nil {
		return fmt.Errorf("crudevol: %w: Rand needs a random source and room for %d values", crudevol.ErrArgument, dim)
	}
	return nil
}

// CheckTail reports whether a distribution of dim assets has a tail for these arguments.
func CheckTail(dim int, weights []float64, alpha float64) error {
	if !(alpha >= minTailProb && alpha <= 1-minTailProb) {
		return fmt.Errorf("%w: alpha is %v: it is the probability of the tail, between 0 and 1, such as 0.05",
			crudevol.ErrArgument, alpha)
	}
	if len(weights) != dim {
		return fmt.Errorf("%w: %d weights for %d assets", crudevol.ErrArgument, len(weights), dim)
	}
	var gross float64
	for _, w := range weights {
		gross += math.Abs(w)
	}
	if !(gross > minGrossWeight && gross < maxGrossWeight) {
		return fmt.Errorf("%w: the weights are %v: they must be finite, and not all zero",
			crudevol.ErrArgument, weights)
	}
	return nil
}
