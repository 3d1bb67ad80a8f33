package dist

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// Normal is the standard normal distribution.
type Normal struct{}

// LogProb returns the log density at z.
func (d Normal) LogProb(z float64) (float64, error) {
	if err := checkPoint(d, z); err != nil {
		return 0, err
	}
	return normalLogProb(z), nil
}

// CDF returns the probability of a value of at most z.
func (d Normal) CDF(z float64) (float64, error) {
	if err := checkPoint(d, z); err != nil {
		return 0, err
	}
	return math.Erfc(-z/math.Sqrt2) / 2, nil
}

// Survival returns the probability of a value above z.
func (d Normal) Survival(z float64) (float64, error) { return d.CDF(-z) }

// Quantile returns the z whose CDF is p.
func (d Normal) Quantile(p float64) (float64, error) {
	if err := checkProbability(d, p); err != nil {
		return 0, err
	}
	return mathext.NormalQuantile(p), nil
}

// ExpectedShortfall returns −E[z | z ≤ Quantile(p)].
func (d Normal) ExpectedShortfall(p float64) (float64, error) {
	if err := checkProbability(d, p); err != nil {
		return 0, err
	}
	// This is f(z)/p at the quantile z, in logarithms so that the far tail does not underflow.
	z := mathext.NormalQuantile(p)
	return math.Exp(normalLogProb(z) - math.Log(p)), nil
}

// Rand returns a random draw.
func (d Normal) Rand(rng *rand.Rand) (float64, error) {
	if err := checkSource(d, rng); err != nil {
		return 0, err
	}
	return rng.NormFloat64(), nil
}

// Validate returns nil: the distribution has no parameters.
func (Normal) Validate() error { return nil }

// String names the distribution.
func (Normal) String() string { return "normal" }

func (Normal) sealed() {}

func normalLogProb(z float64) float64 {
	const logSqrt2Pi = 0.918938533204672741780329736406
	return -z*z/2 - logSqrt2Pi
}
