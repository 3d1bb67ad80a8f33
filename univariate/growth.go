package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The rough forecasts of this file tell whether a fit's variance runs away. They cost little beside
// the fit, as they take each sum over the lags to be one lag.

// logRecursion is ln h′ = constant + feedback·ln h + a normal shock.
type logRecursion struct{ constant, feedback, shockVariance float64 }

// forecast returns E h some periods after the variance h.
func (r logRecursion) forecast(h float64, periods int) float64 {
	mean, variance := math.Log(h), 0.0 // of ln h
	for range periods {
		mean = r.constant + r.feedback*mean
		variance = r.shockVariance + r.feedback*r.feedback*variance
	}
	return math.Exp(mean + variance/2)
}

func (eq egarch) roughRecursion() logRecursion {
	const varianceOfSize = 1 - 2/math.Pi // of |z|
	alpha, gamma := vec.Sum(eq.alpha), vec.Sum(eq.gamma)
	return logRecursion{
		constant:      eq.omega,
		feedback:      vec.Sum(eq.beta),
		shockVariance: alpha*alpha*varianceOfSize + gamma*gamma,
	}
}

func (eq realized) roughRecursion() logRecursion {
	gamma := vec.Sum(eq.gamma)
	return logRecursion{
		constant:      eq.omega + gamma*eq.xi,
		feedback:      vec.Sum(eq.feedback()),
		shockVariance: gamma * gamma * (eq.tau1*eq.tau1 + 2*eq.tau2*eq.tau2 + eq.sigmaU*eq.sigmaU),
	}
}

// roughForecast returns a bound on E h some periods after the variance h. With r = 2/δ, or 1 if that
// is more, Minkowski's inequality gives ‖σ′^δ‖ ≤ omega + ‖growth‖·‖σ^δ‖ in the norm (E Yʳ)^(1/r).
func (eq aparch) roughForecast(shape law.Shape, h float64, periods int) float64 {
	r := max(2/eq.delta, 1)
	moment := shape.Expect(func(z float64) float64 {
		growth := vec.Sum(eq.beta)
		for lag, alpha := range eq.alpha {
			growth += alpha * eq.news(lag, z)
		}
		return math.Pow(growth, r)
	})
	growth := math.Pow(moment, 1/r)
	power := math.Pow(h, eq.delta/2)
	for range periods {
		power = eq.omega + growth*power
	}
	return math.Pow(power, 2/eq.delta)
}
