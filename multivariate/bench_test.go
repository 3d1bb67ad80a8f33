package multivariate

import (
	"runtime"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testkit"
)

func dow29(tb testing.TB) crudevol.Returns { return testkit.Data{File: "dow29.csv"}.Returns(tb) }

// BenchmarkFit times a default fit with standard errors.
func BenchmarkFit(b *testing.B) {
	r := testkit.Oil(b, "wti", "brent")
	testkit.TimeFit(b, "DCC2", r, func() crudevol.Model { return &DCC{} })
	testkit.TimeFit(b, "DCC29", dow29(b), func() crudevol.Model { return &DCC{} })
	testkit.TimeFit(b, "DiagonalBEKK", r, func() crudevol.Model { return &BEKK{Form: Diagonal} })
	testkit.TimeFit(b, "FullBEKK", r, func() crudevol.Model { return &BEKK{} })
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
