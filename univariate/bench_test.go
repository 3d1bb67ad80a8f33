package univariate

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// wti returns the 2,982 returns on which the peers were timed.
func wti(b *testing.B) crudevol.Returns { return testkit.Oil(b, "wti", "brent").Select(0) }

func demeanedWTI(b *testing.B) crudevol.Returns {
	r := wti(b)
	vec.Affine(r.Values[0], -vec.Mean(r.Values[0]), 1, r.Values[0])
	return r
}

// BenchmarkFit times default fits, with standard errors.
func BenchmarkFit(b *testing.B) {
	r := wti(b)
	testkit.TimeFit(b, "GARCH", r, func() crudevol.Model { return &GARCH{} })
	testkit.TimeFit(b, "GARCHZeroMean", demeanedWTI(b), func() crudevol.Model { return &GARCH{Mean: ZeroMean()} })
	testkit.TimeFit(b, "GJRSkewT", r, func() crudevol.Model { return &GJR{Dist: &dist.SkewT{}} })
	testkit.TimeFit(b, "EGARCH", r, func() crudevol.Model { return &EGARCH{} })
	testkit.TimeFit(b, "ARMAGJRStudentT", r, func() crudevol.Model {
		return &GJR{Mean: ARMA(1, 1), Dist: &dist.StudentT{}}
	})
	spy := testkit.Data{File: "spy_realized.csv", Columns: []string{"spy", "spy_rv"}}.Returns(b)
	testkit.TimeFit(b, "RealizedGARCH", spy, func() crudevol.Model { return &RealizedGARCH{} })
}

// BenchmarkKernel times one pass over the data: the bare recursion of GARCH(1,1),
// and each likelihood's value with its gradient.
func BenchmarkKernel(b *testing.B) {
	r := wti(b)
	perObservation := func(b *testing.B) {
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*r.Len()), "ns/obs")
	}
	b.Run("BareRecursion", func(b *testing.B) {
		h := make([]float64, r.Len())
		for b.Loop() {
			bareRecursion(h, r.Values[0], 0.1, 0.06, 0.92)
		}
		perObservation(b)
	})
	for _, c := range []struct {
		name  string
		model Model
	}{
		{name: "GARCH", model: &GARCH{}},
		{name: "GJR", model: &GJR{}},
		{name: "GJRStudentT", model: &GJR{Dist: &dist.StudentT{}}},
		{name: "GJRSkewT", model: &GJR{Dist: &dist.SkewT{}}},
		{name: "ARMAGJRStudentT", model: &GJR{Mean: ARMA(1, 1), Dist: &dist.StudentT{}}},
		{name: "EGARCH", model: &EGARCH{}},
		{name: "APARCH", model: &APARCH{}},
	} {
		b.Run(c.name, func(b *testing.B) {
			s, err := mle.NewSample(r)
			if err != nil {
				b.Fatal(err)
			}
			if _, err := c.model.Fit(b.Context(), r); err != nil {
				b.Fatal(err)
			}
			fitted := c.model.handle()
			k := fitted.Problem(s).Kernel()
			x := fitted.Values()
			grad := make([]float64, len(x))
			for b.Loop() {
				k.Eval(x, grad)
			}
			perObservation(b)
		})
	}
}

func bareRecursion(h, e []float64, omega, alpha, beta float64) {
	variance := omega / (1 - alpha - beta)
	for t, v := range e[:len(h)] {
		h[t] = variance
		variance = omega + alpha*v*v + beta*variance
	}
}
