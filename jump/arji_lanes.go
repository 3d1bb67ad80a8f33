package jump

import (
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// lanes offers the likelihood at several points at once, if the mean is constant or zero.
func (f arjiFit) lanes() mle.Lanes {
	s := f.sample
	data := lanes.Data{
		Known:  []float64{s.Mean[0], s.Variance[0], minVarianceShare * s.Variance[0], poisson.Tolerance},
		Shared: s.Values,
	}
	from := make([]int, 1+arjiParams) // mu comes first
	for k := range from {
		from[k] = k
	}
	params := arjiParams
	if f.constant {
		params = atRho
		from[1+atRho], from[1+atGamma] = mle.Zero, mle.Zero
	}

	fixedCounts := margin.LanesUnder(f.plain.Mean, mle.Lanes{
		New:       func() mle.LaneKernel { return mle.WithZeros(lanes.ARJI.New(data), from) },
		MinPoints: f.minPoints(),
	}, params)
	if fixedCounts.New == nil {
		return mle.Lanes{}
	}
	anyCounts := fixedCounts
	anyCounts.New = func() mle.LaneKernel { return &arjiLanes{fit: f, fixedCounts: fixedCounts.New()} }
	return anyCounts
}

// minPoints returns how many evaluations of the other kernel one in all the lanes costs. That kernel
// sums only the counts that matter, and on a long sample no climb goes where they are many.
func (f arjiFit) minPoints() int {
	if f.sample.IsShort() {
		return 4
	}
	return 7
}

// arjiLanes sums a fixed number of counts in every lane, and hands the points that need more to
// the kernel that takes as many as each period needs.
type arjiLanes struct {
	fit         arjiFit
	fixedCounts mle.LaneKernel
	anyCounts   mle.Kernel // made when it is first needed
}

func (a *arjiLanes) Eval(x, grad [][]float64, values []float64) {
	a.fixedCounts.Eval(x, grad, values)
	for lane := range x {
		if vec.Finite(values[lane:lane+1]) && vec.Finite(grad[lane]) {
			continue
		}
		if a.anyCounts == nil {
			a.anyCounts = a.fit.newKernel(vec.NewSpace(a.fit.sample.Len()))
		}
		values[lane] = a.anyCounts.Eval(x[lane], grad[lane])
	}
}
