package multivariate

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// allDerivatives returns the value, the gradient and the scores, and for moving residuals those in z.
func allDerivatives(l kernel.Likelihood, use kernel.Residuals, x []float64, z [][]float64) []float64 {
	kernel.Expect(l, use)
	grad, gz := make([]float64, len(x)), vec.Rows(len(z), len(z[0]))
	scores := vec.Rows(len(x)+1, len(z[0]))
	out := []float64{l.Value(x, z)}
	l.Gradient(grad, nil)
	out = append(out, grad...)

	l.Value(x, z)
	for p := range x {
		l.Score(scores[p], p, nil)
	}
	if use == kernel.MovingResiduals {
		l.Score(scores[len(x)], kernel.NoParam, z)
		for range 2 { // the first gradient in z changes how the value is taken
			out = append(out, l.Value(x, z))
			l.Gradient(grad, gz)
			out = slices.Concat(out, grad, slices.Concat(gz...))
		}
	}
	return slices.Concat(out, slices.Concat(scores...))
}

func TestDCCInStretchesIsTheGeneralRecursion(t *testing.T) {
	all := manyAssets(t, 10, 2100).Values
	for _, c := range []struct {
		dim, periods int
		asymmetric   bool
		family       law.Family
		x            []float64
	}{
		{dim: 2, periods: 2003, family: law.Normal, x: []float64{0.04, 0.95}},
		{dim: 2, periods: 600, family: law.StudentT, x: []float64{0.1, 0, 6}},
		{dim: 10, periods: 33, family: law.Normal, x: []float64{0.1, 0.8}},
		{dim: 10, periods: 521, asymmetric: true, family: law.Normal, x: []float64{0.01, 0.9, 0.02}},
		{dim: 3, periods: 2049, family: law.StudentT, x: []float64{0.01, 0.9899, 7}},
		{dim: 4, periods: 512, family: law.Normal, x: []float64{0, 0}},
		{dim: 5, periods: 1111, asymmetric: true, family: law.StudentT, x: []float64{0.02, 0.93, 0.03, 5}},
	} {
		t.Run(fmt.Sprint(c.dim, " by ", c.periods), func(t *testing.T) {
			var z [][]float64
			for _, series := range all[:c.dim] {
				z = append(z, series[:c.periods])
			}
			d := dcc{dim: c.dim, asymmetric: c.asymmetric}
			checkAgainstGeneral(t, d, c.family, kernel.MovingResiduals, c.x, z)
			checkAgainstGeneral(t, d, c.family, kernel.FixedResiduals, c.x, z)
		})
	}
}

func checkAgainstGeneral(t *testing.T, d dcc, family law.Family, use kernel.Residuals, x []float64, z [][]float64) {
	t.Helper()
	periods := len(z[0])
	want := allDerivatives(d.general(vec.NewSpace(periods), family).New(), use, x, z)
	got := allDerivatives(d.likelihood(vec.NewSpace(periods), family), use, x, z)
	for i := 0; i < len(want) && !t.Failed(); i++ {
		testkit.Near(t, fmt.Sprint("result ", i), got[i], want[i], 1e-9*(1+math.Abs(want[i])))
	}

	shared := d.likelihood(&vec.Space{Len: periods, Workers: 3}, family)
	if !slices.Equal(allDerivatives(shared, use, x, z), got) {
		t.Error("three workers give other bits than one")
	}
}
