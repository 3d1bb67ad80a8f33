package dist

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// SkewT is the skewed t distribution of Hansen (1994):
//
//	f(z) = b·c·(1 + ((b·z + a)/(1 ∓ λ))²/(ν−2))^(−(ν+1)/2)
//
// with 1 − λ left of the mode −a/b and 1 + λ right of it, where c is the
// constant of [StudentT], a = 4λc(ν−2)/(ν−1) and b² = 1 + 3λ² − a².
//
// A negative Lambda makes the left tail the heavier, and zero gives StudentT.
// Changing its sign gives the distribution of −z, whose Quantile reaches as far
// into the upper tail as this one's does into the lower. The zero value leaves
// both parameters to Fit.
type SkewT struct {
	Nu     float64 // degrees of freedom, above 2
	Lambda float64 // skew, strictly between −1 and 1
}

// LogProb returns the log density at z.
func (d SkewT) LogProb(z float64) (float64, error) {
	if err := checkPoint(d, z); err != nil {
		return 0, err
	}
	return d.unchecked().LogProb(z), nil
}

// CDF returns the probability of a value of at most z.
func (d SkewT) CDF(z float64) (float64, error) {
	if err := checkPoint(d, z); err != nil {
		return 0, err
	}
	return d.unchecked().CDF(z), nil
}

// Survival returns the probability of a value above z.
func (d SkewT) Survival(z float64) (float64, error) {
	if err := checkPoint(d, z); err != nil {
		return 0, err
	}
	return d.unchecked().Survival(z), nil
}

// Quantile returns the z whose CDF is p.
func (d SkewT) Quantile(p float64) (float64, error) {
	if err := checkProbability(d, p); err != nil {
		return 0, err
	}
	return d.unchecked().Quantile(p), nil
}

// ExpectedShortfall returns −E[z | z ≤ Quantile(p)].
func (d SkewT) ExpectedShortfall(p float64) (float64, error) {
	if err := checkProbability(d, p); err != nil {
		return 0, err
	}
	return d.unchecked().ExpectedShortfall(p), nil
}

// Rand returns a random draw.
func (d SkewT) Rand(rng *rand.Rand) (float64, error) {
	if err := checkSource(d, rng); err != nil {
		return 0, err
	}
	// The size is that of a usual t variate. It falls left of the mode with probability (1−λ)/2.
	t := StudentT{Nu: d.Nu}
	size := t.draw(rng) / t.scale()
	side := rng.Float64() - (1-d.Lambda)/2
	return d.unchecked().Stretch(math.Copysign(size, side)), nil
}

// Validate reports whether Nu is finite and above 2, and Lambda between −1 and 1.
func (d SkewT) Validate() error {
	if !(math.Abs(d.Lambda) < 1) {
		return fmt.Errorf("dist: %w: Lambda is %v: the skewed t needs it strictly between -1 and 1",
			crudevol.ErrParams, d.Lambda)
	}
	return checkDegreesOfFreedom(d.Nu, "the skewed t")
}

// String names the distribution.
func (SkewT) String() string { return "skewed t" }

func (SkewT) sealed() {}

// unchecked returns the functions of the distribution, which take its parameters to be valid.
func (d SkewT) unchecked() special.SkewT { return special.NewSkewT(d.Nu, d.Lambda) }
