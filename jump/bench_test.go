package jump

import (
	"math"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testkit"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// futures returns the data of Hu, Hung and Lee.
func futures(tb testing.TB) crudevol.Returns {
	return testkit.Data{File: "prices.csv", Columns: []string{"cl1", "brent1"}, First: "1988-06-27", Last: "2005-06-28"}.Returns(tb)
}

// BenchmarkFit times a default fit with standard errors.
func BenchmarkFit(b *testing.B) {
	r := futures(b)
	testkit.TimeFit(b, "ARJI", r.Select(0), func() crudevol.Model { return &ARJI{} })
	testkit.TimeFit(b, "CBPDiagonalBEKK", r, func() crudevol.Model { return &CBPGARCH{} })
	testkit.TimeFit(b, "CBPDiagonalVECH", r, func() crudevol.Model { return &CBPGARCH{Form: DiagonalVECH} })
	testkit.TimeFit(b, "CBPFullBEKK", r, func() crudevol.Model { return &CBPGARCH{Form: FullBEKK} })
}

// BenchmarkKernel sets the kernel's value and gradient beside a plain loop for the
// value alone over 13 × 13 counts, which is given H and the intensities for free.
func BenchmarkKernel(b *testing.B) {
	r, m := futures(b), &CBPGARCH{Form: DiagonalVECH}
	testkit.Fit(b, m, r)
	b.Run("CBPWithGradient", func(b *testing.B) {
		w := testkit.Try(inspect(m, r)).Must(b)
		grad := make([]float64, len(w.X))
		for b.Loop() {
			w.Kernel.Eval(w.X, grad)
		}
	})
	b.Run("CBPPlainGrid", func(b *testing.B) {
		path := testkit.Try(m.Filter(r)).Must(b)
		for b.Loop() {
			plainGrid(path, r)
		}
	})
}

func plainGrid(path *crudevol.Path, r crudevol.Returns) (sum float64) {
	const n = 13
	var prior poisson.Table
	for t := range r.Len() {
		l, density := path.Law(t).(*cbpLaw), 0.0
		prior.Set(n, l.lambda)
		for i := range n {
			for j := range n {
				mean, v := l.given(float64(i), float64(j))
				d0, d1, det := r.Values[0][t]-mean[0], r.Values[1][t]-mean[1], v[0]*v[2]-v[1]*v[1]
				density += prior.P[prior.Index(i, j)] * math.Exp(-(v[2]*d0*d0-2*v[1]*d0*d1+v[0]*d1*d1)/(2*det)) / math.Sqrt(det)
			}
		}
		sum += math.Log(density / (2 * math.Pi))
	}
	return sum
}
