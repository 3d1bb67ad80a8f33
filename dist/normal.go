package dist

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// Normal is the standard normal law.
type Normal struct{}

// LogProb returns the log density at z.
func (Normal) LogProb(z float64) (float64, error) { return atPoint(nil, z, normalLogProb) }

// CDF returns the probability of a value of at most z.
func (Normal) CDF(z float64) (float64, error) {
	return atPoint(nil, z, func(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 })
}

// Survival returns the probability of a value above z.
func (d Normal) Survival(z float64) (float64, error) { return d.CDF(-z) }

// Quantile returns the z whose CDF is p.
func (Normal) Quantile(p float64) (float64, error) {
	return atProbability(nil, p, mathext.NormalQuantile)
}

// ExpectedShortfall returns −E[z | z ≤ Quantile(p)].
func (Normal) ExpectedShortfall(p float64) (float64, error) {
	return atProbability(nil, p, func(p float64) float64 {
		return math.Exp(normalLogProb(mathext.NormalQuantile(p)) - math.Log(p))
	})
}

// Rand returns a random draw.
func (Normal) Rand(rng *rand.Rand) (float64, error) { return draw(nil, rng, (*rand.Rand).NormFloat64) }

// Validate returns nil: the law has no parameters.
func (Normal) Validate() error { return nil }

// String names the law.
func (Normal) String() string { return "normal" }

func (Normal) sealed() {}

func normalLogProb(z float64) float64 {
	const logSqrt2Pi = 0.918938533204672741780329736406
	return -z*z/2 - logSqrt2Pi
}
