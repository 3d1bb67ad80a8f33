package law

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// PartialMoments returns the partial moments E[|z|^power·1{z < 0}] and E[|z|^power·1{z > 0}], which are
// infinite if the tails are too fat. The distribution must be valid.
func (s Shape) PartialMoments(power float64) (below, above float64) {
	nu := s.Nu()
	switch {
	case nu > 0 && power >= nu:
		return math.Inf(1), math.Inf(1)
	case s.Family == SkewT && (power == 1 || power == 2):
		return skewedHalves(nu, s.Values[atLambda], power)
	case s.Family == SkewT:
		return s.integrateHalves(func(z float64) float64 { return math.Pow(math.Abs(z), power) })
	case power == 2:
		return 0.5, 0.5
	}
	half := math.Exp(s.logAbsMoment(power)) / 2
	return half, half
}

// logAbsMoment returns ln E|z|^power for a symmetric distribution.
func (s Shape) logAbsMoment(power float64) float64 {
	if s.Family == GED {
		nu := s.Values[atNu]
		return power/2*(logGamma(1/nu)-logGamma(3/nu)) + logGamma((power+1)/nu) - logGamma(1/nu)
	}
	logMoment := power/2*math.Ln2 + logGamma((power+1)/2) - math.Log(math.Pi)/2

	// A t variate is a normal one times an independent scale.
	nu := s.Nu()
	if nu > 0 {
		excess, _ := special.GammaExcess((nu-power)/2, power/2)
		logMoment += power/2*math.Log1p((power-2)/(nu-power)) - excess
	}
	return logMoment
}

// logGamma returns ln Γ(x) for a positive x.
func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// skewedHalves is PartialMoments of Hansen's (1994) skewed t for the powers 1 and 2. With λ ≥ 0 every
// positive z is ((1+λ)·x − a)/b for a Student t variate x above a/(1+λ), whose partial moments
// have closed forms. The other half follows from the mean and variance.
func skewedHalves(nu, lambda, power float64) (below, above float64) {
	if lambda < 0 {
		// The mirror image.
		above, below = skewedHalves(nu, -lambda, power)
		return below, above
	}
	logC, _ := special.StudentConstant(nu, 1)
	a := 4 * lambda * math.Exp(logC) * (nu - 2) / (nu - 1)
	b := math.Sqrt(1 + 3*lambda*lambda - a*a)
	stretch := 1 + lambda

	// The partial moments of x above the cut.
	cut := a / stretch
	density := math.Exp(logC - (nu+1)/2*math.Log1p(cut*cut/(nu-2)))
	boundaryTerm := (nu - 2 + cut*cut) * density
	mass := special.NewStudent(nu).CDF(-cut * math.Sqrt(nu/(nu-2)))
	first := boundaryTerm / (nu - 1)
	second := mass + cut*boundaryTerm/(nu-2)

	if power == 1 {
		above = stretch * (stretch*first - a*mass) / b
		return above, above
	}
	above = stretch * (stretch*stretch*second - 2*a*stretch*first + a*a*mass) / (b * b)
	return 1 - above, above
}

// Expect returns E f(z) for an f that is smooth except at zero. The distribution must be valid.
func (s Shape) Expect(f func(z float64) float64) float64 {
	below, above := s.integrateHalves(f)
	return below + above
}

// integrateHalves integrates f on each side of zero.
func (s Shape) integrateHalves(f func(z float64) float64) (below, above float64) {
	const step = 1.0 / 16
	s.Quadrature(step, func(z, weight float64) {
		if z < 0 {
			below += weight * f(z)
		} else {
			above += weight * f(z)
		}
	})
	return below, above
}

// Quadrature calls visit with each node z and its probability, by the double-exponential rules of
// Takahasi and Mori (1974) on the pieces where the density is smooth: the two tails, and
// what lies between zero and the mode. Each piece has about 8/step nodes.
func (s Shape) Quadrature(step float64, visit func(z, weight float64)) {
	d := s.Dist()
	var mode float64
	logProb := func(z float64) float64 {
		value, _ := d.LogProb(z)
		return value
	}
	if s.Family == SkewT {
		skewed := special.NewSkewT(s.Values[atNu], s.Values[atLambda])
		mode = skewed.Stretch(0)
		logProb = skewed.LogProb
	}

	addNode := func(z, width float64) {
		weight := width * math.Exp(logProb(z))
		if weight > 0 && z != 0 {
			visit(z, weight)
		}
	}

	// The nodes lie at distances exp(π/2·sinh u), from about 1e-19 to 1e30.
	const firstU, lastU = -4.0, 4.5
	for u := firstU; u <= lastU; u += step {
		distance := math.Exp(math.Pi / 2 * math.Sinh(u))
		logWidth := step * math.Pi / 2 * math.Cosh(u) // the step in ln distance
		addNode(min(mode, 0)-distance, logWidth*distance)
		addNode(max(mode, 0)+distance, logWidth*distance)
		if mode != 0 {
			share := distance / (1 + distance)
			addNode(mode*share, logWidth*math.Abs(mode)*share/(1+distance))
		}
	}
}

// AddGradient adds to the end of grad c times the derivatives of f in the distribution's parameters.
// It takes central differences, as f is one of the moments: a constant of the recursion, whose
// exact derivatives would need those of the incomplete beta function.
func (s Shape) AddGradient(grad []float64, c float64, f func(Shape) float64) {
	grad = grad[len(grad)-len(s.Values):]
	var fUp float64
	s.Differences(func(k int, weight float64) {
		if weight > 0 {
			fUp = f(s)
		} else {
			grad[k] += c * weight * (f(s) - fUp)
		}
	})
}

// Differences moves each parameter a little up and then down, and calls visit with the
// weight of that point in a central difference. s must not be shared meanwhile.
func (s Shape) Differences(visit func(k int, weight float64)) {
	const (
		baseStep = 1e-5 // near the cube root of the machine epsilon
		largeNu  = 200  // beyond it the moments vary as 1/ν, so the step grows as ν²
	)
	for k, x := range s.Values {
		step := baseStep
		if families[s.Family].params[k].Reciprocal {
			step *= max(x, x*x/largeNu)
		}
		s.Values[k] = x + step
		visit(k, 0.5/step)
		s.Values[k] = x - step
		visit(k, -0.5/step)
		s.Values[k] = x
	}
}
