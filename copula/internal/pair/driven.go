package pair

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/interp"
)

// A score-driven copula moves κ, of which X[0] is a function: tanh(κ/2) for the normal
// and the t, exp(κ) for Clayton and 1 + exp(κ) for Gumbel.

// Range returns the κ beyond which the parameter moves no further. It is then within
// 1e-5 of independence, or has a Kendall's tau above 0.995.
func (k Kind) Range() (low, high float64) {
	if k.Elliptical() {
		return -12, 12
	}
	return -16, 6
}

// At returns the copula at κ.
func (c Copula) At(kappa float64) Copula {
	c.X[0], _ = c.Kind.parameter(kappa)
	return c
}

// parameter returns X[0] and its derivative.
func (k Kind) parameter(kappa float64) (value, slope float64) {
	low, high := k.Range()
	value = math.Exp(min(max(kappa, low), high))
	switch slope = value; k {
	case Normal, StudentT:
		value = (value - 1) / (value + 1)
		slope = (1 - value*value) / 2
	case Gumbel:
		value++
	}
	if kappa < low || kappa > high {
		return value, 0
	}
	return value, slope
}

// Kappa is the inverse of At.
func (c Copula) Kappa() (kappa float64) {
	switch c.Kind {
	case Clayton:
		kappa = math.Log(c.X[0])
	case Gumbel:
		kappa = math.Log(c.X[0] - 1)
	default:
		kappa = 2 * math.Atanh(c.X[0])
	}
	low, high := c.Kind.Range()
	return min(max(kappa, low), high)
}

// Drive returns the derivative of the log density in the parameter at κ, over the
// square root of the Fisher information.
func (c Copula) Drive(kappa, a, b float64) float64 {
	c, a, b = c.At(kappa), c.Sign(0)*a, c.Sign(1)*b
	rho, nu := c.X[0], c.X[1]
	switch c.Kind {
	case Normal:
		q := (a*a + b*b - 2*rho*a*b) / (1 - rho*rho)
		return (rho + a*b - rho*q) / math.Sqrt(1+rho*rho)
	case StudentT:
		a, b = c.t.variate(a), c.t.variate(b)
		q := (a*a + b*b - 2*rho*a*b) / (1 - rho*rho)
		return (rho + (nu+2)/(nu+q)*(a*b-rho*q)) / math.Sqrt((nu+2+nu*rho*rho)/(nu+4))
	}
	scale, _ := c.Kind.scale(kappa)
	return scale * c.slope(a, b)
}

// slope returns the derivative of an Archimedean log density in X[0].
func (c Copula) slope(a, b float64) float64 {
	return c.Kind.logProb(newSide(a).fixed(), newSide(b).fixed(), jet{v: c.X[0], d1: 1}, jet{}).d1
}

// scale returns one over the square root of the information, and the derivative of its
// logarithm in κ.
func (k Kind) scale(kappa float64) (scale, rate float64) {
	low, high := k.Range()
	spline := logInformation[k]()
	if kappa >= low && kappa <= high {
		rate = -spline.PredictDerivative(kappa) / 2
	}
	return math.Exp(-spline.Predict(kappa) / 2), rate
}

// logInformation holds splines in κ through values found by quadrature.
var logInformation = [...]func() *interp.NotAKnotCubic{Clayton: informationOf(Clayton), Gumbel: informationOf(Gumbel)}

func informationOf(k Kind) func() *interp.NotAKnotCubic {
	return sync.OnceValue(func() *interp.NotAKnotCubic {
		var knots, values []float64
		for kappa, high := k.Range(); kappa <= high; kappa += 0.5 {
			c, sum := Copula{Kind: k}.At(kappa), 0.0
			c.Each(0.25, func(weight, a, b float64) { s := c.slope(a, b); sum += weight * s * s })
			knots, values = append(knots, kappa), append(values, math.Log(sum))
		}
		spline := new(interp.NotAKnotCubic)
		_ = spline.Fit(knots, values) // fails only if its fixed, regular system is singular
		return spline
	})
}
