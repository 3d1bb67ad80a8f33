package jump

import (
	"math"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// futures returns the data of Hu, Hung and Lee.
func futures(tb testing.TB) crudevol.Returns {
	data := testkit.Data{
		File:    "prices.csv",
		Columns: []string{"cl1", "brent1"},
		First:   "1988-06-27",
		Last:    "2005-06-28",
	}
	return data.Returns(tb)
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
	r := futures(b)
	m := &CBPGARCH{Form: DiagonalVECH}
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
		var density float64
		l := path.Law(t).(*cbpLaw)
		prior.Set(n, l.lambda)
		e0 := r.Values[0][t] - l.mu[0] + l.total(0)*l.theta[0]
		e1 := r.Values[1][t] - l.mu[1] + l.total(1)*l.theta[1]
		for i := range n {
			d0 := e0 - float64(i)*l.theta[0]
			v0 := l.h[0] + float64(i)*l.delta[0]*l.delta[0]
			for j, p := range prior.P[prior.Index(i, 0):][:n] {
				d1 := e1 - float64(j)*l.theta[1]
				v2 := l.h[2] + float64(j)*l.delta[1]*l.delta[1]
				v1 := l.h[1] + l.rho*math.Sqrt(float64(i*j))*l.delta[0]*l.delta[1]
				det := v0*v2 - v1*v1
				density += p * math.Exp(-(v2*d0*d0-2*v1*d0*d1+v0*d1*d1)/(2*det)) / math.Sqrt(det)
			}
		}
		sum += math.Log(density / (2 * math.Pi))
	}
	return sum
}
