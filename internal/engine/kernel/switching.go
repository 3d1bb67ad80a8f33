package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/markov"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// switching is the Likelihood of one asset whose variance is that of one of several regimes, which
// follow a hidden Markov chain. With ℓ[k] for the log density in regime k, the adjoint is that of
// univariate for each regime, weighted by its smoothed probability.
type switching struct {
	variances Variances
	densities []density
	filter    *markov.Filter
	chainAt   int // where the chain's parameters begin
	params    int

	ge, gh  [][]float64 // each regime's ∂ℓ/∂e and ∂ℓ/∂h
	dLogF   [][]float64
	largest []float64 // what each period's densities are divided by, in logarithms
	scratch []float64
}

// NewSwitching returns that likelihood. The recursion gives a row of variances for each regime.
// Its parameters, which number varianceParams, are followed by the chain's and then the distribution's.
func NewSwitching(variances Variances, varianceParams, regimes int, family law.Family, space *vec.Space) Likelihood {
	s := &switching{
		variances: variances,
		filter:    markov.NewFilter(regimes, space),
		chainAt:   varianceParams,
		ge:        space.Rows(regimes),
		gh:        space.Rows(regimes),
		dLogF:     space.Rows(regimes),
		largest:   space.Row(),
		scratch:   space.Row(),
	}
	for range regimes {
		s.densities = append(s.densities, newDensity(family, space))
	}
	return s
}

func (s *switching) Value(x []float64, e [][]float64) float64 {
	s.params = len(x)
	if !s.filter.Set(x[s.chainAt:]) {
		return math.NaN()
	}
	h := s.variances.Run(x, e)
	f := s.filter.Density
	for k, d := range s.densities {
		d.value(x, e[0], h[k], s.ge[k], s.gh[k])
		d.standardLogs(f[k])
	}

	// The largest is taken out, so that no period's densities all underflow.
	copy(s.largest, f[0])
	for _, logs := range f[1:] {
		raiseTo(s.largest, logs, s.scratch)
	}
	for k := range f {
		vec.AddScaled(f[k], -1, s.largest)
		vec.Exp(f[k], f[k])
		vec.InvSqrt(s.scratch, h[k])
		vec.Mul(f[k], f[k], s.scratch)
	}
	return s.filter.Run() + vec.Sum(s.largest)
}

// raiseTo sets each element of dst to the larger of it and that of x, to within rounding.
func raiseTo(dst, x, scratch []float64) {
	copy(scratch, dst)
	vec.AddScaled(scratch, -1, x)
	vec.TwoSided(dst, dst, scratch, 0, 1)
	vec.TwoSided(scratch, x, scratch, 1, 0)
	vec.AddScaled(dst, 1, scratch)
}

func (s *switching) Gradient(grad []float64, ge [][]float64) {
	clear(grad)
	s.filter.Smooth()
	s.filter.Gradient(grad[s.chainAt:])
	if ge != nil {
		clear(ge[0])
	}

	shapeAt := s.chainAt + markov.Params(len(s.densities))
	for k, smoothed := range s.filter.Smoothed {
		for param := shapeAt; param < s.params; param++ {
			s.densities[k].Score(s.scratch, param, s.params)
			grad[param] += vec.Dot(s.scratch, smoothed)
		}
		if ge != nil {
			vec.AddMul(ge[0], 1, smoothed, s.ge[k])
		}
		vec.Mul(s.gh[k], s.gh[k], smoothed)
	}
	s.variances.Adjoint(s.gh, grad, ge)
}

func (s *switching) Score(dst []float64, param int, de [][]float64) {
	dh := s.variances.Tangent(param, de)
	for k, dLogF := range s.dLogF {
		s.densities[k].Score(dLogF, param, s.params)
		AddChainRule(dLogF, Asset(s.ge, k), de)
		AddChainRule(dLogF, Asset(s.gh, k), Asset(dh, k))
	}
	s.filter.Score(dst, LocalIndex(param, s.chainAt, markov.Params(len(s.densities))), s.dLogF)
}

// standardLogs stores each period's term of the last value or sum.
func (r *Radial) standardLogs(dst []float64) {
	if !r.student {
		vec.Affine(dst, -float64(r.dim)*math.Log(2*math.Pi)/2, -0.5, r.Q)
		return
	}
	vec.Affine(dst, 0, 1/(r.nu-2), r.Q)
	vec.Log1p(dst, dst)
	vec.Affine(dst, r.c, -(r.nu+float64(r.dim))/2, dst)
}

func (s *skewT) standardLogs(dst []float64) {
	s.student.standardLogs(dst)
	vec.Affine(dst, math.Log(s.b), 1, dst)
}

func (d *ged) standardLogs(dst []float64) { vec.Affine(dst, d.c, -1, d.power) }
