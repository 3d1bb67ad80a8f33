package bekkform

import (
	"math"
	"slices"
	"sync"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
)

// Lanes is as for the symmetric form.
func (s Asymmetric) Lanes(eq mean.Equation, family law.Family, y [][]float64) mle.Lanes {
	shape := s.Symmetric
	student := family == law.StudentT
	kernel := lanes.AsymmetricBEKK(lanes.BEKKModel{Assets: shape.Dim, Diagonal: shape.Form != Full, Student: student})
	if kernel == nil || !eq.Constant() {
		return mle.Lanes{}
	}
	veto := -math.MaxFloat64
	if s.SingleIndicator {
		veto = 0
	}

	moments := sync.OnceValues(func() (means, cov []float64) { return meansAndCovariance(y) })
	information := sync.OnceValue(func() *information {
		_, cov := moments()
		in := newInformation(shape, eq.Zero, student, cov)
		in.asymmetric = true
		return in
	})
	return mle.Lanes{
		MinPoints: 1,
		New: func() mle.LaneKernel {
			const matrices = 3 // A, B and G
			means, cov := moments()
			run := kernel.New(lanes.Data{Known: slices.Concat(means, cov, []float64{veto}), Shared: y})
			return mle.WithZeros(run, shape.laneParams(eq.Zero, matrices, student))
		},
		Information: func(x, dst []float64) { information().at(x, dst) },
	}
}
