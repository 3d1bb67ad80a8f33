package bekkform

import (
	"slices"
	"sync"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Lanes returns the likelihood of the returns y at several points at once. Its parameters are the
// mean's, the shape's and the distribution's. There is none for a mean with lags, or many assets.
func (s Shape) Lanes(eq mean.Equation, family law.Family, y [][]float64) mle.Lanes {
	student := family == law.StudentT
	kernel := lanes.BEKK(lanes.BEKKModel{Assets: s.Dim, Diagonal: s.Form != Full, Student: student})
	if kernel == nil || !eq.Constant() {
		return mle.Lanes{}
	}

	moments := sync.OnceValues(func() (means, cov []float64) { return meansAndCovariance(y) })
	information := sync.OnceValue(func() *information {
		_, cov := moments()
		return newInformation(s, eq.Zero, student, cov)
	})
	return mle.Lanes{
		MinPoints: s.minPoints(),
		New: func() mle.LaneKernel {
			const matrices = 2 // A and B
			means, cov := moments()
			run := kernel.New(lanes.Data{Known: slices.Concat(means, cov), Shared: y})
			return mle.WithZeros(run, s.laneParams(eq.Zero, matrices, student))
		},
		Information: func(x, dst []float64) { information().at(x, dst) },
	}
}

// minPoints returns about how many evaluations of the other kernel one in all the lanes costs. That
// kernel runs along the periods in vectors, which works best for two assets.
func (s Shape) minPoints() int {
	if s.Dim == 2 && lanes.Width() > 1 {
		return 2
	}
	return 1
}

// laneParams returns the position among the model's parameters of each that the kernel takes.
// The scalar form uses the kernel of the diagonal one.
func (s Shape) laneParams(zeroMean []bool, matrices int, student bool) []int {
	var from []int
	next := 0
	take := func(params, copies int) {
		for range params {
			from = append(from, slices.Repeat([]int{next}, copies)...)
			next++
		}
	}
	for _, zero := range zeroMean {
		if zero {
			from = append(from, mle.Zero)
		} else {
			take(1, 1)
		}
	}
	take(sym.Size(s.Dim), 1)
	if s.Form == Scalar {
		take(matrices, s.Dim)
	} else {
		take(matrices*s.paramsPerMatrix(), 1)
	}
	if student {
		take(1, 1)
	}
	return from
}

// meansAndCovariance returns the means of the series, and their packed covariance about those.
func meansAndCovariance(y [][]float64) (means, cov []float64) {
	space := vec.NewSpace(len(y[0]))
	defer space.Release()
	centred := space.Rows(len(y))
	for i, series := range y {
		means = append(means, vec.Sum(series)/float64(len(series)))
		vec.Affine(centred[i], -means[i], 1, series)
	}
	return means, sym.MeanProducts(centred)
}
