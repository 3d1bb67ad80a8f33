package univariate

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// kernelResults returns the value alone, the value with its gradient, and the scores.
func kernelResults(k mle.Kernel, x []float64, periods int) []float64 {
	grad, scores := make([]float64, len(x)), vec.Rows(len(x), periods)
	values := []float64{k.Eval(x, nil), k.Eval(x, grad)}
	k.Scores(x, scores)
	return slices.Concat(values, grad, slices.Concat(scores...))
}

func TestFirstOrderKernelsAgreeWithTheStages(t *testing.T) {
	r := testkit.Simulate(t, &GARCH{Omega: 0.1, Alpha: []float64{0.1}, Beta: []float64{0.8}}, 1003, 1)
	sample := testkit.Try(mle.NewSample(r)).Must(t)
	for _, c := range []struct {
		name string
		h    interface{ handle() margin.Handle }
		x    []float64
	}{
		{name: "zero mean", h: &GARCH{Mean: ZeroMean()}, x: []float64{0.1, 0.1, 0.8}},
		{name: "huge variances", h: &GARCH{}, x: []float64{0.1, 1e100, 0.1, 0.8}},
		{name: "nearly normal", h: &GARCH{Dist: &dist.StudentT{}}, x: []float64{0.1, 0.1, 0.1, 0.8, 1e7}},
		{name: "fattest tails", h: &GARCH{Dist: &dist.StudentT{}}, x: []float64{0.1, 1e-4, 0, 0, 2.01}},
		{name: "skewed", h: &GJR{Dist: &dist.SkewT{}}, x: []float64{0.1, 0.1, 0.05, 0.1, 0.8, 6, -0.2}},
		{name: "AR", h: &GARCH{Mean: ARMA(1, 0)}, x: []float64{0.1, 0.3, 0.1, 0.1, 0.8}},
		{name: "MA", h: &GJR{Mean: ARMA(0, 1)}, x: []float64{0.1, -0.4, 0.1, 0.05, 0.1, 0.8}},
		{
			name: "ARMA", h: &GJR{Mean: ARMA(1, 1), Dist: &dist.SkewT{}},
			x: []float64{0.1, 0.97, -0.99, 0.1, 0.05, 0.1, 0.8, 6, 0.3},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			m, space := c.h.handle().Model, vec.NewSpace(r.Len())
			want := kernelResults(mean.NewKernel(m.Mean, r, space, m.Likelihood(space)), c.x, r.Len())
			got := kernelResults(m.Problem(sample).Kernel(), c.x, r.Len())
			for i := 0; i < len(want) && !t.Failed(); i++ {
				testkit.Near(t, fmt.Sprint("result ", i), got[i], want[i], 1e-9*(1+math.Abs(want[i])))
			}
		})
	}
}
