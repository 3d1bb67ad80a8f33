// Package dist holds the distributions of a model's standardized errors. Each is a
// [Law], with mean zero and variance one, so that a model's variance equation means
// the same whichever it is given:
//
//	m := &univariate.GJR{Dist: &dist.StudentT{}}
//
// Fit replaces the model's Dist by one that holds the estimates. A nil Dist is
// the normal distribution. [StudentT] has fat tails, [SkewT] fat tails of unequal
// weight, and [GED] tails that may be fatter or thinner than the [Normal]'s.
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

	// String names the distribution.
	String() string

	sealed()
}

func init() { archive.Register[Law](&Normal{}, &StudentT{}, &SkewT{}, &GED{}) }

// The checks below report a distribution's own error before one in the argument. They are
// generic so that passing them a distribution allocates nothing.

// checkPoint reports whether d can be evaluated at z.
func checkPoint[D Law](d D, z float64) error {
	if err := d.Validate(); err != nil {
		return err
	}
	if math.IsNaN(z) {
		return fmt.Errorf("dist: %w: z is NaN", crudevol.ErrArgument)
	}
	return nil
}

// minProbability keeps clear of the subnormal numbers, which have too few digits.
const minProbability = 1e-303

// checkProbability reports whether the p quantile of d can be computed.
func checkProbability[D Law](d D, p float64) error {
	if err := d.Validate(); err != nil {
		return err
	}
	if !(p > 0 && p < 1) {
		return fmt.Errorf("dist: %w: the probability is %v: it must lie strictly between 0 and 1",
			crudevol.ErrArgument, p)
	}
	if p < minProbability {
		return fmt.Errorf("dist: %w: the probability is %v: the least that can be computed with is %v",
			crudevol.ErrArgument, p, minProbability)
	}
	return nil
}

// checkSource reports whether d can be drawn from with rng.
func checkSource[D Law](d D, rng *rand.Rand) error {
	if err := d.Validate(); err != nil {
		return err
	}
	if rng == nil {
		return fmt.Errorf("dist: %w: the random source is nil", crudevol.ErrArgument)
	}
	return nil
}
