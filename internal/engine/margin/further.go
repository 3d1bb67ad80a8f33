package margin

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mle"
)

// Rearranger is a Volatility that may have several lags.
type Rearranger interface {
	// Rearranged returns starts, in the order of Values, that share the weights of x among the lags in
	// other ways. If thorough is set, it returns more of them.
	Rearranged(x []float64, thorough bool) [][]float64
}

// Cusped is a Volatility in a power of |e|, which is the last of its parameters.
type Cusped interface {
	// CuspStarts returns starts, in the order of Values, that all have the lowest power allowed.
	CuspStarts(variance float64) [][]float64

	// HighPowerStarts returns some that have the highest.
	HighPowerStarts(variance float64) [][]float64
}

// exploreFurther climbs from the starts that the local maxima found so far suggest. The mean has no lags.
func (f onSample) exploreFurther(s *mle.Search) error {
	if err := s.ClimbAll(f.rearrangedStarts(s)); err != nil {
		return err
	}
	return f.climbCusps(s)
}

// rearrangedStarts returns the leading local maxima with their weights on other lags.
func (f onSample) rearrangedStarts(s *mle.Search) []mle.Start {
	const shortSamplePeaks = 3
	rearranger, ok := f.model.Vol.(Rearranger)
	if !ok {
		return nil
	}
	short, peaks := s.IsShort(), 1
	if short {
		peaks = shortSamplePeaks
	}

	var starts []mle.Start
	for _, peak := range s.Leading(peaks, maxLogLikGap) {
		rearranged := rearranger.Rearranged(peak.X[s.MeanParams:], short)
		starts = append(starts, beside(s, peak, rearranged)...)
	}
	return starts
}

// climbCusps looks for local maxima at the extreme powers of |e|. On a long sample it tries only a low one,
// and only if the climbs so far have led to where the cusps are sharp.
func (f onSample) climbCusps(s *mle.Search) error {
	const sharpPower = 0.6
	m := f.model
	cusped, ok := m.Vol.(Cusped)
	if !ok || !m.Mean.Constant() {
		return nil
	}
	power := s.MeanParams + len(m.Vol.Values()) - 1
	short := s.IsShort()
	if !short && s.Best().X[power] > sharpPower {
		return nil
	}
	isFixed := func(k int) bool {
		_, fixed := s.Driver.FixedValue(s.Params[k].Name)
		return fixed
	}

	var starts []mle.Start
	if short && !isFixed(power) {
		if err := s.ClimbAll(beside(s, s.Best(), cusped.HighPowerStarts(f.sample.Variance[0]))); err != nil {
			return err
		}
		starts = beside(s, s.Best(), cusped.CuspStarts(f.sample.Variance[0]))
	}

	if s.MeanParams == 0 || isFixed(0) {
		return s.ClimbAll(starts)
	}
	return s.ClimbCusps(mle.Cusps{At: f.returnsNear(s.Best().X[0]), Power: power, Starts: starts})
}

// beside completes starts of the variance equation by the mean and the distribution of a peak.
func beside(s *mle.Search, peak mle.Peak, ofVariance [][]float64) []mle.Start {
	starts := make([]mle.Start, len(ofVariance))
	for i, vol := range ofVariance {
		starts[i] = slices.Clone(peak.X)
		copy(starts[i][s.MeanParams:], vol)
	}
	return starts
}

// returnsNear returns the distinct returns that lie within a few standard errors of a mean, or the
// nearest of them if they are many.
func (f onSample) returnsNear(mu float64) []float64 {
	const stdErrors, most = 3, 200
	reach := stdErrors * math.Sqrt(f.sample.Variance[0]/float64(f.sample.Len()))
	near := slices.DeleteFunc(slices.Clone(f.sample.Values[0]), func(y float64) bool { return math.Abs(y-mu) > reach })
	slices.Sort(near)
	near = slices.Compact(near)
	centre, _ := slices.BinarySearch(near, mu)
	return near[max(centre-most/2, 0):min(centre+most/2, len(near))]
}
