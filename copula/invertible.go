package copula

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/mle"
)

// invertibility returns the condition that a GAS filter forgets its start on the sample. It feeds
// on its own score, so an error in κ is multiplied each period by β + α·∂s/∂κ (Blasques, Gorgi,
// Koopman and Wintenberger 2018).
func (c sampledCopula) invertibility() mle.Constraint {
	// The gradient takes two passes over the sample for each parameter. Below this log sensitivity
	// the condition is too far from binding to need it.
	const farInside = -50

	return mle.Invertibility("the dependence", c.sample.Len(), func(x, grad []float64) float64 {
		logSensitivity := pair.NewGASSensitivity(c.spec.Kind, c.spec.Kappa(), c.sample.Values)
		value := logSensitivity(x)
		if value > farInside {
			centralDifferences(grad, logSensitivity, x)
		}
		return value
	})
}

// centralDifferences stores the gradient of f at x.
func centralDifferences(grad []float64, f func(x []float64) float64, x []float64) {
	const relativeStep = 1e-7

	shifted := slices.Clone(x)
	for k, value := range x {
		h := relativeStep * max(math.Abs(value), 1)
		shifted[k] = value + h
		above := f(shifted)
		shifted[k] = value - h
		below := f(shifted)
		shifted[k] = value
		grad[k] = (above - below) / (2 * h)
	}
}
