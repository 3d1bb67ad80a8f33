package multivariate

import (
	"runtime"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testkit"
)

func wtiBrent(tb testing.TB) crudevol.Returns { return testkit.Oil(tb, "wti", "brent") }
func dow29(tb testing.TB) crudevol.Returns    { return testkit.Data{File: "dow29.csv"}.Returns(tb) }

// BenchmarkFit times a default fit with standard errors.
func BenchmarkFit(b *testing.B) {
	for _, c := range []struct {
		name  string
		data  func(testing.TB) crudevol.Returns
		model func() crudevol.Model
	}{
		{"DCC2", wtiBrent, func() crudevol.Model { return &DCC{} }},
		{"DCC29", dow29, func() crudevol.Model { return &DCC{} }},
		{"DiagonalBEKK", wtiBrent, func() crudevol.Model { return &BEKK{Form: Diagonal} }},
		{"FullBEKK", wtiBrent, func() crudevol.Model { return &BEKK{} }},
		{"VARMAGARCH", wtiBrent, func() crudevol.Model { return &VARMAGARCH{} }},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := c.data(b)
			b.ReportAllocs()
			var est *crudevol.Estimate
			for b.Loop() {
				est = testkit.Fit(b, c.model(), r)
			}
			b.ReportMetric(float64(est.Evaluations), "evals/op")
		})
	}
}

// BenchmarkDailyRefits times 2,000 warm refits of DCC to a rolling window of 1,000 days.
func BenchmarkDailyRefits(b *testing.B) {
	r := testkit.Oil(b, "wti", "cl1")
	b.ReportAllocs()
	for b.Loop() {
		m := &DCC{}
		for day := range 2000 {
			testkit.Fit(b, m, r.Slice(day, day+1000), crudevol.WithWarmStart(), crudevol.WithoutStdErrors())
		}
	}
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
