package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// detrendedSet simulates the tests that take a trend out of a series before they look for a unit
// root: one fitted by GLS, one made of other series, or one with a break.
func detrendedSet(draws int) ([]variable, error) {
	slowDraws := draws * 2 / 5
	gls, err := experiment{
		name: "DF-GLS", seed: glsSeed, statistics: maxTerms, sizes: surfaceSizes, powers: inversePowers,
		newSampler: func(n int) sampler { return newGLSWalk(n).draw },
	}.surfaces(draws)
	if err != nil {
		return nil, err
	}
	engleGranger, err := experiment{
		name: "Engle-Granger", seed: engleGrangerSeed, statistics: (maxTerms + 1) * nulllaw.MaxRegressors,
		sizes: surfaceSizes, powers: inversePowers,
		newSampler: func(n int) sampler { return newSystem(n).draw },
	}.surfaces(slowDraws)
	if err != nil {
		return nil, err
	}
	zivotAndrews, err := experiment{
		name: "Zivot-Andrews", seed: zivotAndrewsSeed, statistics: breakForms,
		sizes: []int{nulllaw.MinSearchObservations, 60, 100, 200, 500, 2000}, powers: inverseRootPowers,
		newSampler: func(n int) sampler { return newBreakSearch(n).draw },
	}.surfaces(slowDraws)
	if err != nil {
		return nil, err
	}

	return []variable{
		{
			name: "DFGLS", elementType: "Surface", elements: gls,
			doc: "is the law of the t ratio with a constant, and a trend too.",
		},
		{
			name: "EngleGranger", elementType: "Surface", elements: engleGranger,
			doc: "is the law of the t ratio, at the index terms·MaxRegressors + regressors − 1.",
		},
		{
			name: "ZivotAndrews", elementType: "SearchSurface", elements: zivotAndrews,
			doc: "is the law of the lowest t ratio with a break in the level, in the slope, and in both.",
		},
	}, nil
}

// drawWalk sets levels to a random walk of normal steps from zero.
func drawWalk(rng *rand.Rand, levels []float64) {
	levels[0] = 0
	for t := 1; t < len(levels); t++ {
		levels[t] = levels[t-1] + rng.NormFloat64()
	}
}

// dickeyFuller returns the t ratio of a series' changes on its lagged level. It overwrites changes.
func dickeyFuller(levels, changes []float64) float64 {
	n := len(changes)
	floats.SubTo(changes, levels[1:], levels[:n])
	return tRatio(levels[:n], changes, n-1)
}

// glsWalk is the space for the DF-GLS statistics of a random walk of n steps.
type glsWalk struct {
	levels, detrended, changes []float64
	terms                      [][]float64 // the constant and the trend

	// weights[k][j] times the levels is the GLS coefficient of term j, of k + 1 terms.
	weights [][][]float64
}

func newGLSWalk(n int) *glsWalk {
	w := &glsWalk{
		levels:    make([]float64, n+1),
		detrended: make([]float64, n+1),
		changes:   make([]float64, n),
		terms:     lsq.TrendColumns(maxTerms, n+1),
	}
	for k, c := range []float64{-7, -13.5} {
		w.weights = append(w.weights, glsWeights(w.terms[:k+1], 1+c/float64(n+1)))
	}
	return w
}

// glsWeights returns the weights of each period in the coefficients of a regression on the terms, after
// both sides have had a times their last value taken away. They are the coefficients of unit impulses.
func glsWeights(terms [][]float64, a float64) [][]float64 {
	n := len(terms[0])
	quasiDifference := func(x []float64) []float64 {
		out := append([]float64(nil), x...)
		floats.AddScaled(out[1:], -a, x[:n-1])
		return out
	}
	var columns [][]float64
	for _, term := range terms {
		columns = append(columns, quasiDifference(term))
	}

	weights := vec.Rows(len(terms), n)
	for t := range n {
		impulse := make([]float64, n)
		impulse[t] = 1
		fit := lsq.New(append(columns, quasiDifference(impulse))...).Regress()
		for j, b := range fit.Coefficients {
			weights[j][t] = b
		}
	}
	return weights
}

func (w *glsWalk) draw(rng *rand.Rand, out []float64) {
	drawWalk(rng, w.levels)
	for k, weights := range w.weights {
		copy(w.detrended, w.levels)
		for j, weight := range weights {
			vec.AddScaled(w.detrended, -vec.Dot(weight, w.levels), w.terms[j])
		}
		out[k] = dickeyFuller(w.detrended, w.changes)
	}
}

// system is the space for the Engle-Granger statistics of independent random walks of n steps.
type system struct {
	walks, residuals [][]float64 // the regressors, and last the dependent series
	terms            [][]float64
	changes          []float64
}

func newSystem(n int) *system {
	return &system{
		walks:     vec.Rows(nulllaw.MaxRegressors+1, n+1),
		residuals: vec.Rows(nulllaw.MaxRegressors+1, n+1),
		terms:     orthonormalTerms(n + 1),
		changes:   make([]float64, n),
	}
}

func (s *system) draw(rng *rand.Rand, out []float64) {
	for _, walk := range s.walks {
		drawWalk(rng, walk)
	}
	for terms := range maxTerms + 1 {
		for i, walk := range s.walks {
			if terms > 0 {
				projectOut(walk, s.terms[terms-1])
			}
			copy(s.residuals[i], walk)
		}
		s.addRegressors(out[terms*nulllaw.MaxRegressors:])
	}
}

// addRegressors takes the regressors out of the dependent series one by one, by Gram and Schmidt's
// method, and sets out to the statistic after each.
func (s *system) addRegressors(out []float64) {
	dependent := s.residuals[nulllaw.MaxRegressors]
	for k, regressor := range s.residuals[:nulllaw.MaxRegressors] {
		sumSquares := vec.Dot(regressor, regressor)
		for _, later := range s.residuals[k+1:] {
			vec.AddScaled(later, -vec.Dot(later, regressor)/sumSquares, regressor)
		}
		out[k] = dickeyFuller(dependent, s.changes)
	}
}

// The forms of a break.
const (
	levelBreak = iota
	slopeBreak
	bothBreak
	breakForms
)

// breakSearch is the space for the Zivot-Andrews statistics of a random walk of n steps.
type breakSearch struct {
	levels, steps []float64
	terms         [][]float64
	first, last   int // the earliest and the latest step that may begin the new regime

	// The inner products of the step dummy u and the ramp v that begin at each step, once the
	// constant and the trend are taken out of them.
	uu, uv, vv []float64
}

func newBreakSearch(n int) *breakSearch {
	const trim = 0.15
	trimmed := int(trim * float64(n+1))
	b := &breakSearch{
		levels: make([]float64, n+1), steps: make([]float64, n), terms: orthonormalTerms(n),
		first: trimmed, last: n - trimmed,
		uu: make([]float64, n), uv: make([]float64, n), vv: make([]float64, n),
	}
	for start := b.first; start <= b.last; start++ {
		u, v := make([]float64, n), make([]float64, n)
		for t := start; t < n; t++ {
			u[t] = 1
			v[t] = float64(t - start + 1)
		}
		b.detrend(u)
		b.detrend(v)
		b.uu[start] = vec.Dot(u, u)
		b.uv[start] = vec.Dot(u, v)
		b.vv[start] = vec.Dot(v, v)
	}
	return b
}

func (b *breakSearch) detrend(x []float64) {
	for _, term := range b.terms {
		projectOut(x, term)
	}
}

// moments are the inner products of the lagged levels x and the steps y.
type moments struct{ xx, xy, yy float64 }

// without returns them once a regressor d is taken out of x and y.
func (m moments) without(dd, dx, dy float64) moments {
	inverse := 1 / dd
	return moments{xx: m.xx - dx*dx*inverse, xy: m.xy - dx*dy*inverse, yy: m.yy - dy*dy*inverse}
}

// signedSquare returns t·|t| for the t ratio with one degree of freedom, which orders as t does.
func (m moments) signedSquare() float64 { return m.xy * math.Abs(m.xy) / (m.xx*m.yy - m.xy*m.xy) }

func (b *breakSearch) draw(rng *rand.Rand, out []float64) {
	n := len(b.steps)
	drawWalk(rng, b.levels)
	x, y := b.levels[:n], b.steps
	floats.SubTo(y, b.levels[1:], x)
	b.detrend(x)
	b.detrend(y)
	all := moments{xx: vec.Dot(x, x), xy: vec.Dot(x, y), yy: vec.Dot(y, y)}

	vec.Fill(out, math.Inf(1))
	var ux, uy, vx, vy float64
	for t := n - 1; t >= b.first; t-- {
		ux += x[t]
		uy += y[t]
		vx += ux
		vy += uy
		if t > b.last {
			continue
		}
		level := all.without(b.uu[t], ux, uy)
		slope := all.without(b.vv[t], vx, vy)
		share := b.uv[t] / b.uu[t]
		both := level.without(b.vv[t]-share*b.uv[t], vx-share*ux, vy-share*uy)
		out[levelBreak] = min(out[levelBreak], level.signedSquare())
		out[slopeBreak] = min(out[slopeBreak], slope.signedSquare())
		out[bothBreak] = min(out[bothBreak], both.signedSquare())
	}

	for form, dummies := range [breakForms]int{levelBreak: 1, slopeBreak: 1, bothBreak: 2} {
		df := float64(n - maxTerms - 1 - dummies)
		out[form] = math.Copysign(math.Sqrt(df*math.Abs(out[form])), out[form])
	}
}
