package multivariate

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func dow29(tb testing.TB) crudevol.Returns { return testkit.Data{File: "dow29.csv"}.Returns(tb) }

// BenchmarkFit times a default fit with standard errors.
func BenchmarkFit(b *testing.B) {
	r := testkit.Oil(b, "wti", "brent")
	testkit.TimeFit(b, "DCC2", r, func() crudevol.Model { return &DCC{} })
	testkit.TimeFit(b, "DCC29", dow29(b), func() crudevol.Model { return &DCC{} })
	testkit.TimeFit(b, "DiagonalBEKK", r, func() crudevol.Model { return &BEKK{Form: Diagonal} })
	testkit.TimeFit(b, "FullBEKK", r, func() crudevol.Model { return &BEKK{} })
	testkit.TimeFit(b, "AsymmetricBEKK", r, func() crudevol.Model { return &BEKK{Asymmetric: true} })
	testkit.TimeFit(b, "SingleIndicatorBEKK", r, func() crudevol.Model {
		return &BEKK{Asymmetric: true, SingleIndicator: true}
	})
	testkit.TimeFit(b, "CorrectedDCC", r, func() crudevol.Model { return &DCC{Corrected: true} })
	four := testkit.Oil(b, "wti", "brent", "heating_oil", "jet")
	testkit.TimeFit(b, "FullBEKK3", four.Select(0, 1, 2), func() crudevol.Model { return &BEKK{} })
	testkit.TimeFit(b, "FullBEKK4", four, func() crudevol.Model { return &BEKK{} })
	testkit.TimeFit(b, "VARMAGARCH", r, func() crudevol.Model { return &VARMAGARCH{} })
}

// BenchmarkComposite times a composite fit and a forecast of 500 assets over 2,500
// days, and reports the most memory taken from the system.
func BenchmarkComposite(b *testing.B) {
	r := manyAssets(b, 500, 2500)
	for b.Loop() {
		m := &DCC{Composite: true}
		testkit.Fit(b, m, r)
		testkit.Try(m.Forecast(r, 1)).Must(b)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
}

// BenchmarkLength fits simulations of up to a million periods. Memory is pooled between
// fits, so cold-MB is what a fit takes when the pool is empty.
func BenchmarkLength(b *testing.B) {
	all := manyAssets(b, 2, 1_000_000)
	for _, c := range []struct {
		name   string
		assets []int
		model  func() crudevol.Model
	}{
		{name: "GARCH", assets: []int{0}, model: func() crudevol.Model { return &univariate.GARCH{} }},
		{name: "DCC", assets: []int{0, 1}, model: func() crudevol.Model { return &DCC{} }},
	} {
		for n := 10_000; n <= all.Len(); n *= 10 {
			b.Run(fmt.Sprint(c.name, "/", n), func(b *testing.B) {
				var before, after runtime.MemStats
				r := all.Select(c.assets...).Slice(0, n)
				runtime.GC()
				runtime.GC() // the second empties the pools
				runtime.ReadMemStats(&before)
				est := testkit.Fit(b, c.model(), r)
				runtime.ReadMemStats(&after)
				for b.Loop() {
					testkit.Fit(b, c.model(), r)
				}
				b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6, "cold-MB")
				b.ReportMetric(float64(est.Evaluations), "evals/op")
			})
		}
	}
}

// BenchmarkFitAll times a batch of 200 GARCH fits of 2,500 periods.
func BenchmarkFitAll(b *testing.B) {
	r := manyAssets(b, 200, 2500)
	jobs := make([]crudevol.Job, r.Dim())
	for i := range jobs {
		jobs[i] = crudevol.Job{Model: &univariate.GARCH{}, Returns: r.Select(i)}
	}
	for b.Loop() {
		testkit.Try(crudevol.FitAll(b.Context(), jobs)).Must(b)
	}
}
