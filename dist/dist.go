// Package dist holds the laws of a model's standardized errors. Every law has
// mean zero and variance one, so that a model's variance equation means the
// same whichever it is given:
//
//	m := &univariate.GJR{Dist: &dist.StudentT{}}
//
// Fit replaces the model's Dist by one that holds the estimates. A nil Dist is
// the normal law. [StudentT] has fat tails, [SkewT] fat tails of unequal weight,
// and [GED] tails that may be fatter or thinner than the [Normal]'s.
//
// Probabilities, quantiles and shortfalls keep ten digits or more down to
// probabilities of 1e-300.
package dist

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/archive"
)

// Law is a distribution with mean zero and variance one. Its methods return an
// error if its parameters or their argument are out of range. Only this package
// implements it.
type Law interface {
	// LogProb returns the log density at z.
	LogProb(z float64) (float64, error)

	// CDF returns the probability of a value of at most z.
	CDF(z float64) (float64, error)

	// Survival returns the probability of a value above z. Unlike 1 − CDF(z) it
	// keeps its digits in the upper tail.
	Survival(z float64) (float64, error)

	// Quantile returns the z whose CDF is p, for p below 1 and at least 1e-303.
	Quantile(p float64) (float64, error)

	// ExpectedShortfall returns the average loss, as a positive number, in
	// the lowest share p of outcomes: −E[z | z ≤ Quantile(p)].
	ExpectedShortfall(p float64) (float64, error)

	// Rand returns a random draw.
	Rand(rng *rand.Rand) (float64, error)

	// Validate reports whether the parameters are in range.
	Validate() error

	// String names the law.
	String() string

	sealed()
}

func init() { archive.Register[Law](&Normal{}, &StudentT{}, &SkewT{}, &GED{}) }

// atPoint returns f(z) if the law and z are valid.
func atPoint(invalid error, z float64, f func(float64) float64) (float64, error) {
	if invalid != nil {
		return 0, invalid
	}
	if math.IsNaN(z) {
		return 0, fmt.Errorf("dist: %w: z is NaN", crudevol.ErrArgument)
	}
	return f(z), nil
}

// minProbability keeps clear of the subnormal numbers, which have too few digits.
const minProbability = 1e-303

// atProbability returns f(p) if the law and p are valid.
func atProbability(invalid error, p float64, f func(float64) float64) (float64, error) {
	if invalid != nil {
		return 0, invalid
	}
	if !(p > 0 && p < 1) {
		return 0, fmt.Errorf("dist: %w: the probability is %v: it must lie strictly between 0 and 1", crudevol.ErrArgument, p)
	}
	if p < minProbability {
		return 0, fmt.Errorf("dist: %w: the probability is %v: the least that can be computed with is %v", crudevol.ErrArgument, p, minProbability)
	}
	return f(p), nil
}

// draw returns f(rng) if the law and rng are valid.
func draw(invalid error, rng *rand.Rand, f func(*rand.Rand) float64) (float64, error) {
	if invalid != nil {
		return 0, invalid
	}
	if rng == nil {
		return 0, fmt.Errorf("dist: %w: the random source is nil", crudevol.ErrArgument)
	}
	return f(rng), nil
}
