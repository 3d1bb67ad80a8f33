package margin

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// maxCancellingLags is the order of the largest common AR and MA factor that is tried: one lag
	// gives a real root, and two a pair of complex roots.
	maxCancellingLags = 2

	// cycleFrequencies is the number of frequencies at which such a pair is tried.
	cycleFrequencies = 24
)

// exploreWithLags is Explore for a mean that has lags. If it has both kinds, it climbs from cancelling roots too.
func (f onSample) exploreWithLags(s *mle.Search) error {
	cancelling, err := f.model.cancellingStarts(s.Driver, f.sample)
	if err != nil {
		return err
	}
	if len(cancelling) == 0 {
		return s.ClimbAll(s.NestedStarts(maxLogLikGap))
	}
	withoutLags := Model{Mean: f.model.Mean.Truncate(0, 0), Vol: f.model.Vol, Shape: f.model.Shape}
	plain, err := s.Driver.SolveNested(onSample{model: withoutLags, sample: f.sample})
	if err != nil {
		return err
	}
	if s.IsShort() || !plain.HasOneClearPeak() {
		if err := s.ClimbAll(append(s.NestedStarts(maxLogLikGap), cancelling...)); err != nil {
			return err
		}
		return s.ClimbAll(s.Screen(f.gridAtBestMean(s), f.model.screeningGap()))
	}

	// The variance is well determined, so the peaks differ only in their roots, and one start serves for each.
	starts := s.CloseNestedStarts(maxLogLikGap)
	inherited := len(starts)
	for _, x := range cancelling {
		if !slices.ContainsFunc(starts[:inherited], func(other mle.Start) bool { return f.haveSameLags(x, other) }) {
			starts = append(starts, x)
		}
	}
	return s.ClimbAll(starts)
}

// hasCancellingRoots reports whether the mean of an onSample has lags of both kinds.
func hasCancellingRoots(m mle.Model) bool {
	p, q := m.(onSample).model.Mean.Orders()
	return min(p, q) > 0
}

// haveSameLags reports whether the AR and MA coefficients of two points are all but the same, on a
// scale that is the finer, the nearer they are to one.
func (f onSample) haveSameLags(x, y []float64) bool {
	const near, least = 0.15, 0.002
	first := 1
	if f.model.Mean.Zero[0] {
		first = 0
	}
	p, q := f.model.Mean.Orders()
	for k := first; k < first+p+q; k++ {
		if math.Abs(x[k]-y[k]) > max(near*(1-x[k]*x[k]), least) {
			return false
		}
	}
	return true
}

// gridAtBestMean returns the grid with the mean of the best peak. Unless the data determine the variance well,
// other residuals can favour another of its regimes.
func (f onSample) gridAtBestMean(s *mle.Search) []mle.StartGroup {
	groups := f.model.Vol.Starts(f.sample.Variance[0])
	for i, group := range groups {
		groups[i] = beside(s, s.Best(), group)
	}
	return groups
}

// cancellingStarts returns starts near local maxima that no nested model leads to. AR and MA
// roots that cancel leave a smaller model as it was, and the likelihood has local maxima
// beside many such pairs.
func (m Model) cancellingStarts(d *mle.Driver, s mle.Sample) ([][]float64, error) {
	var starts [][]float64
	p, q := m.Mean.Orders()
	for lags := 1; lags <= min(p, q, maxCancellingLags); lags++ {
		smaller := Model{Mean: m.Mean.Truncate(p-lags, q-lags), Vol: m.Vol, Shape: m.Shape}
		solution, err := d.SolveNested(onSample{model: smaller, sample: s})
		if err != nil {
			return nil, err
		}
		x := solution.Best().X
		eq, rest := smaller.Mean.With(x)

		var factors []mean.Factor
		if lags == 1 {
			e, weight := smaller.weightedResiduals(x, s)
			factors = mean.RidgeFactors(e, weight, !eq.Zero[0])
		} else {
			factors = mean.CycleFactors(cycleFrequencies)
		}
		for _, factor := range factors {
			starts = append(starts, append(eq.Times(factor).Values(), rest...))
		}
	}
	return starts, nil
}

// weightedResiduals returns the residuals at x, and the weights under which least squares on them
// approximates the likelihood: (ν + 1)/((ν − 2)·h + e²) under a t distribution, and otherwise 1/h.
func (m Model) weightedResiduals(x []float64, s mle.Sample) (e, weight []float64) {
	space := vec.NewSpace(s.Len())
	defer space.Release()

	residuals := m.residuals(x, s.Returns, space)
	varianceParams := x[len(m.Mean.Values()):]
	h := m.Vol.NewKernel(space, m.Shape).Run(varianceParams, residuals)[0]
	e = slices.Clone(residuals[0]) // the space goes back to the pool, where another fit may take it

	nu := m.Shape.With(x).Nu()
	weight = make([]float64, len(h))
	vec.Mul(weight, e, e)
	for t, square := range weight {
		if nu > 0 {
			weight[t] = (nu + 1) / ((nu-2)*h[t] + square)
		} else {
			weight[t] = 1 / h[t]
		}
	}
	return e, weight
}
