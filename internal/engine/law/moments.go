package law

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// Halves returns E[|z|^power·1{z < 0}] and E[|z|^power·1{z > 0}], which are
// infinite if the tails are too fat. The law must be valid.
func (s Shape) Halves(power float64) (below, above float64) {
	lgamma := func(x float64) float64 { v, _ := math.Lgamma(x); return v }
	var whole float64 // the logarithm of E|z|^power
	switch nu := s.Nu(); {
	case nu > 0 && power >= nu:
		return math.Inf(1), math.Inf(1)
	case s.Family == SkewT && (power == 1 || power == 2):
		return skewedHalves(nu, s.Values[1], power)
	case s.Family == SkewT:
		return s.halves(func(z float64) float64 { return math.Pow(math.Abs(z), power) })
	case power == 2:
		return 0.5, 0.5
	case s.Family == GED:
		nu = s.Values[0]
		whole = power/2*(lgamma(1/nu)-lgamma(3/nu)) + lgamma((power+1)/nu) - lgamma(1/nu)
	default:
		whole = power/2*math.Ln2 + lgamma((power+1)/2) - math.Log(math.Pi)/2
		if nu > 0 { // the t is a normal times an independent scale
			excess, _ := special.GammaExcess((nu-power)/2, power/2)
			whole += power/2*math.Log1p((power-2)/(nu-power)) - excess
		}
	}
	return math.Exp(whole) / 2, math.Exp(whole) / 2
}

// skewedHalves is Halves of the skewed t for the powers 1 and 2. With λ ≥ 0 every
// positive z is ((1+λ)·x − a)/b for a Student t variate x above a/(1+λ), whose
// partial moments are closed. The other half follows from the mean and variance.
func skewedHalves(nu, lambda, power float64) (below, above float64) {
	if lambda < 0 {
		above, below = skewedHalves(nu, -lambda, power)
		return below, above
	}
	constant, _ := special.StudentConstant(nu, 1)
	a := 4 * lambda * math.Exp(constant) * (nu - 2) / (nu - 1)
	b, stretch := math.Sqrt(1+3*lambda*lambda-a*a), 1+lambda
	x := a / stretch
	edge := (nu - 2 + x*x) * math.Exp(constant-(nu+1)/2*math.Log1p(x*x/(nu-2)))
	mass, first := special.NewStudent(nu).CDF(-x*math.Sqrt(nu/(nu-2))), edge/(nu-1)
	if power == 1 {
		above = stretch * (stretch*first - a*mass) / b
		return above, above
	}
	above = stretch * (stretch*stretch*(mass+x*edge/(nu-2)) - 2*a*stretch*first + a*a*mass) / (b * b)
	return 1 - above, above
}

// Expect returns E f(z) for an f that is smooth except at zero. The law must be valid.
func (s Shape) Expect(f func(z float64) float64) float64 {
	below, above := s.halves(f)
	return below + above
}

// halves integrates f on each side of zero, by the double-exponential rules of
// Takahasi and Mori (1974) on the pieces where the density is smooth.
func (s Shape) halves(f func(z float64) float64) (below, above float64) {
	var mode float64
	d := s.Dist()
	logProb := func(z float64) float64 { v, _ := d.LogProb(z); return v }
	if s.Family == SkewT {
		skewed := special.NewSkewT(s.Values[0], s.Values[1])
		mode, logProb = skewed.Stretch(0), skewed.LogProb
	}
	add := func(z, weight float64) {
		if weight *= math.Exp(logProb(z)); weight > 0 && z < 0 {
			below += weight * f(z)
		} else if weight > 0 && z > 0 {
			above += weight * f(z)
		}
	}
	const step = 1.0 / 16
	for u := -4.0; u <= 4.5; u += step {
		distance, rate := math.Exp(math.Pi/2*math.Sinh(u)), step*math.Pi/2*math.Cosh(u)
		add(min(mode, 0)-distance, rate*distance)
		add(max(mode, 0)+distance, rate*distance)
		if share := distance / (1 + distance); mode != 0 {
			add(mode*share, rate*math.Abs(mode)*share/(1+distance))
		}
	}
	return below, above
}

// Slopes adds to the end of grad c times the derivatives of f in the law's
// parameters. It takes differences, as f is one of the law's moments: a constant
// of the recursion, whose exact derivatives would need those of the incomplete
// beta function.
func (s Shape) Slopes(grad []float64, c float64, f func(Shape) float64) {
	grad = grad[len(grad)-len(s.Values):]
	var pending float64
	s.Differences(func(k int, weight float64) {
		if weight > 0 {
			pending = f(s)
		} else {
			grad[k] += c * weight * (f(s) - pending)
		}
	})
}

// Differences moves each parameter a little up and then down, and calls visit with the
// weight of that point in a central difference. s must not be shared meanwhile.
func (s Shape) Differences(visit func(k int, weight float64)) {
	for k, x := range s.Values {
		h := 1e-5
		if families[s.Family].params[k].Reciprocal {
			h *= max(x, x*x/200)
		}
		s.Values[k] = x + h
		visit(k, 0.5/h)
		s.Values[k] = x - h
		visit(k, -0.5/h)
		s.Values[k] = x
	}
}
