package pair

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/interp"
)

// A generalized autoregressive score (GAS) copula moves a variable κ. The family's first parameter
// is a function of it, the link: tanh(κ/2) for the normal and the t, exp(κ) for Clayton and
// 1 + exp(κ) for Gumbel.

// SupportsGAS reports whether the family has a link.
func (k Kind) SupportsGAS() bool {
	return k.Elliptical() || k == Clayton || k == Gumbel
}

// KappaRange returns the κ beyond which the parameter moves no further. It is then within 1e-5 of
// independence, or has a Kendall's tau above 0.995.
func (k Kind) KappaRange() (low, high float64) {
	if k.Elliptical() {
		return -12, 12
	}
	return -16, 6
}

// link returns the first parameter at κ, and its derivative in κ.
func (k Kind) link(kappa float64) (param, slope float64) {
	low, high := k.KappaRange()
	expKappa := math.Exp(min(max(kappa, low), high))

	switch k {
	case Normal, StudentT:
		param = (expKappa - 1) / (expKappa + 1)
		slope = (1 - param*param) / 2
	case Gumbel:
		param = expKappa + 1
		slope = expKappa
	default:
		param = expKappa
		slope = expKappa
	}
	if kappa < low || kappa > high {
		return param, 0
	}
	return param, slope
}

// WithKappa returns the copula whose first parameter is the link of κ.
func (c Copula) WithKappa(kappa float64) Copula {
	c.Params.First, _ = c.Kind.link(kappa)
	return c
}

// Kappa is the inverse of WithKappa.
func (c Copula) Kappa() float64 {
	var kappa float64
	switch c.Kind {
	case Clayton:
		kappa = math.Log(c.Params.First)
	case Gumbel:
		kappa = math.Log(c.Params.First - 1)
	default:
		kappa = 2 * math.Atanh(c.Params.First)
	}
	low, high := c.Kind.KappaRange()
	return min(max(kappa, low), high)
}

// ScaledScore returns what moves κ: the derivative of the log density in the first parameter, over
// the square root of its Fisher information. Both are taken at the given κ.
func (c Copula) ScaledScore(kappa, a, b float64) float64 {
	c = c.WithKappa(kappa)
	a, b = c.Reflection.apply(a, b)

	switch c.Kind {
	case Normal:
		rho := c.Params.First
		q := (a*a + b*b - 2*rho*a*b) / (1 - rho*rho)
		return (rho + a*b - rho*q) / math.Sqrt(1+rho*rho)
	case StudentT:
		rho, nu := c.Params.First, c.Params.Second
		x, y := c.t.variate(a), c.t.variate(b)
		q := (x*x + y*y - 2*rho*x*y) / (1 - rho*rho)
		w := (nu + 2) / (nu + q)
		return (rho + w*(x*y-rho*q)) / math.Sqrt((nu+2+nu*rho*rho)/(nu+4))
	default:
		scale, _ := c.Kind.scoreScale(kappa)
		return scale * c.thetaScore(a, b)
	}
}

// thetaScore returns the derivative in θ of Clayton's or Gumbel's log density.
func (c Copula) thetaScore(a, b float64) float64 {
	u := newLogUniform(a).constant()
	v := newLogUniform(b).constant()
	theta := jet{value: c.Params.First, d1: 1}
	return c.Kind.archimedeanLogProb(u, v, theta, jet{}).d1
}

// scoreScale returns one over the square root of Clayton's or Gumbel's Fisher information, and the
// derivative of the logarithm of that in κ.
func (k Kind) scoreScale(kappa float64) (scale, logSlope float64) {
	spline := logInformation[k]()
	low, high := k.KappaRange()
	if kappa >= low && kappa <= high {
		logSlope = -spline.PredictDerivative(kappa) / 2
	}
	return math.Exp(-spline.Predict(kappa) / 2), logSlope
}

// logInformation holds the logarithm of the Fisher information as a spline in κ, for the families
// where it has no closed form. Each spline is fitted when it is first used.
var logInformation = [...]func() *interp.NotAKnotCubic{
	Clayton: sync.OnceValue(Clayton.fitLogInformation),
	Gumbel:  sync.OnceValue(Gumbel.fitLogInformation),
}

func (k Kind) fitLogInformation() *interp.NotAKnotCubic {
	const knotStep = 0.5

	var knots, values []float64
	low, high := k.KappaRange()
	for kappa := low; kappa <= high; kappa += knotStep {
		information := Copula{Kind: k}.WithKappa(kappa).fisherInformation()
		knots = append(knots, kappa)
		values = append(values, math.Log(information))
	}

	spline := new(interp.NotAKnotCubic)
	_ = spline.Fit(knots, values) // fails only if its fixed, regular system is singular
	return spline
}

// fisherInformation returns the expected square of thetaScore, by quadrature.
func (c Copula) fisherInformation() float64 {
	var information float64
	c.EachNode(fineStep, func(weight, a, b float64) {
		score := c.thetaScore(a, b)
		information += weight * score * score
	})
	return information
}
