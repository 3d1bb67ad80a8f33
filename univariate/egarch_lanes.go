package univariate

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
)

// egarchForm is the longest lag of an EGARCH model, and its distribution.
type egarchForm struct {
	order  int
	family law.Family
}

// egarchLanes holds the forms that have a lane kernel, with the fewest points for which it pays.
var egarchLanes = map[egarchForm]struct {
	kernel    *lanes.Kernel
	minPoints int
}{
	{order: 1, family: law.Normal}:   {kernel: lanes.EGARCH1Normal, minPoints: 2},
	{order: 1, family: law.StudentT}: {kernel: lanes.EGARCH1Student, minPoints: 2},
	{order: 2, family: law.Normal}:   {kernel: lanes.EGARCH2Normal, minPoints: 1},
	{order: 2, family: law.StudentT}: {kernel: lanes.EGARCH2Student, minPoints: 1},
}

// Lanes serves up to two lags of each kind. The lags that the equation lacks are zeros.
func (eq egarch) Lanes(s mle.Sample, family law.Family) mle.Lanes {
	p, _, q := eq.orders()
	order := max(p, q)
	form, ok := egarchLanes[egarchForm{order: order, family: family}]
	if !ok {
		return mle.Lanes{}
	}

	var from []int
	next := 0
	take := func(own, all int) {
		for range own {
			from = append(from, next)
			next++
		}
		from = append(from, slices.Repeat([]int{mle.Zero}, all-own)...)
	}
	take(2, 2) // mu and omega
	take(p, order)
	take(p, order)
	take(q, order)
	if family == law.StudentT {
		take(1, 1)
	}
	data := lanes.Data{Known: []float64{s.Mean[onlyAsset], s.Variance[onlyAsset]}, Shared: s.Values}
	return mle.Lanes{
		New:       func() mle.LaneKernel { return mle.WithZeros(form.kernel.New(data), from) },
		MinPoints: form.minPoints,
	}
}

// Stretched serves one lag of each kind under a constant mean, and makes the equation a [margin.Stretchable].
func (eq egarch) Stretched(arma bool, family law.Family) (k *lanes.Stretched, has []bool) {
	p, _, q := eq.orders()
	if arma || max(p, q) > 1 {
		return nil, nil
	}
	return egarchStretched[family], []bool{true, p > 0, p > 0, q > 0}
}

var egarchStretched = map[law.Family]*lanes.Stretched{law.Normal: lanes.EGARCHNormal, law.StudentT: lanes.EGARCHStudent}
