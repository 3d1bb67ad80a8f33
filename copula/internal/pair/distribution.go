package pair

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// LogProb returns the log density.
func (c Copula) LogProb(a, b float64) float64 {
	c = c.canonical()
	a, b = c.Reflection.apply(a, b)
	if c.Kind.Elliptical() {
		return c.ellipticalLogProb(a, b)
	}

	u := newLogUniform(a).constant()
	v := newLogUniform(b).constant()
	return c.Kind.archimedeanLogProb(u, v, jet{value: c.Params.First}, jet{value: c.Params.Second}).value
}

// Conditional returns the probability that the second normal score is at most b, given that the
// first is a.
func (c Copula) Conditional(a, b float64) float64 {
	c = c.canonical()
	a, b = c.Reflection.apply(a, b)

	var p float64
	if c.Kind.Elliptical() {
		p = c.ellipticalConditional(a, b)
	} else {
		_, p = c.Kind.archimedeanCDF(newLogUniform(a), newLogUniform(b), c.Params)
	}
	if c.Reflection.V {
		p = 1 - p
	}
	return min(max(p, 0), 1)
}

// ConditionalQuantile returns the b at which Conditional has the normal score w. If a and w are
// independent standard normal draws, (a, b) is a draw from the copula.
func (c Copula) ConditionalQuantile(a, w float64) float64 {
	c = c.canonical()
	a, w = c.Reflection.apply(a, w)

	var b float64
	switch c.Kind {
	case Normal, StudentT:
		b = c.ellipticalQuantile(a, w)
	case Clayton:
		b = claytonQuantile(newLogUniform(a).negLog, newLogUniform(w).negLog, c.Params.First)
	case Gumbel:
		b = gumbelQuantile(newLogUniform(a).negLog, newLogUniform(w).negLog, c.Params.First)
	default:
		b = c.unrotated().solveQuantile(a, w)
	}
	return Clamp(signOf(c.Reflection.V) * b)
}

// maxNewtonSteps bounds the searches for a conditional quantile. It is more than bisection alone
// would need.
const maxNewtonSteps = 100

// solveQuantile inverts Conditional by Newton's method on its normal score, and bisects wherever
// a step would leave the bracket.
func (c Copula) solveQuantile(a, w float64) float64 {
	const (
		maxTarget  = 8    // the highest normal score that a probability near 1 can show
		tolerance  = 1e-7 // the last step squares the error
		minBracket = 1e-13
	)
	w = min(w, maxTarget)
	low, high := float64(-MaxScore), float64(MaxScore)
	b := (a + w) / 2

	for range maxNewtonSteps {
		got := NormalScore(c.Conditional(a, b))
		if got < w {
			low = b
		} else {
			high = b
		}

		// The derivative of got in b is the copula's density times φ(b)/φ(got).
		step := (w - got) * math.Exp((b*b-got*got)/2-c.LogProb(a, b))
		if math.Abs(got-w) < tolerance && math.Abs(step) < tolerance {
			return b + step
		}

		b += step
		inBracket := b > low && b < high
		clamped := math.Abs(got) == MaxScore
		if !inBracket || clamped {
			b = (low + high) / 2
		}
		if high-low < minBracket {
			break
		}
	}
	return b
}

// CDF returns the distribution function, held within the bounds of Fréchet and Hoeffding.
func (c Copula) CDF(a, b float64) float64 {
	u, v := special.NormalCDF(a), special.NormalCDF(b)
	c = c.canonical()

	var p float64
	if c.Kind.Elliptical() || c.Reflection.Any() {
		p = c.integrateConditional(a, b, min(u, v))
	} else {
		p, _ = c.Kind.archimedeanCDF(newLogUniform(a), newLogUniform(b), c.Params)
	}
	return min(max(p, u+v-1, 0), u, v)
}

// integrateConditional returns the distribution function, which is at most upperBound, as
//
//	∫ φ(s)·Conditional(s, b) ds over s ≤ a
//
// It integrates over the smaller of the two normal scores.
func (c Copula) integrateConditional(a, b, upperBound float64) float64 {
	const (
		relativeTolerance = 1e-11
		negligibleShare   = 1e-15
		depth             = 70 // exp(−depth/2) is about negligibleShare
		maxPanels         = 200
	)
	if a > b {
		a, b = b, a
		c = c.Swapped()
	}

	integrand := func(s float64) float64 {
		return special.NormalDensity(s) * c.Conditional(Clamp(s), b)
	}
	mode := min(a, 0) // where φ is highest
	from := -math.Sqrt(mode*mode + depth)
	return special.Integrate(integrand, relativeTolerance, negligibleShare*upperBound, maxPanels, from, (from+a)/2, a)
}
