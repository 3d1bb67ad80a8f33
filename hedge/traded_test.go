package hedge_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// realMarkets holds the real spot prices and curves.
type realMarkets struct {
	spots  []*dataset.Table
	curves []futures.Curve
}

func loadRealMarkets(tb testing.TB) realMarkets {
	tb.Helper()
	read := func(file string) *dataset.Table {
		return testkit.Try(dataset.ReadFile(testkit.Shared(tb, "data", file))).Must(tb)
	}
	m := realMarkets{spots: []*dataset.Table{read("prices.csv"), read("products.csv")}}
	all := read("curves.csv")
	for _, contract := range []futures.Contract{futures.CL, futures.BRN, futures.HO, futures.RB, futures.NG} {
		s := contract.Symbol
		months := testkit.Try(all.Select(s+"1", s+"2", s+"3", s+"4")).Must(tb)
		m.curves = append(m.curves, futures.Curve{Contract: contract, Dates: months.Dates, Prices: months.Values})
	}
	return m
}

func (m realMarkets) curve(symbol string) futures.Curve {
	return m.curves[slices.IndexFunc(m.curves, func(c futures.Curve) bool { return c.Contract.Symbol == symbol })]
}

// exposure returns a purchase so large that whole contracts fit it, on the days on which a curve has
// all its months.
func (m realMarkets) exposure(spot string, curve futures.Curve) hedge.Exposure {
	e := hedge.Exposure{Name: spot, Unit: futures.Gallon, Quantity: -1e10}
	switch spot {
	case "wti", "brent":
		e.Unit = futures.Barrel
	case "henry_hub":
		e.Unit = futures.MMBtu
	}
	for _, table := range m.spots {
		column := slices.Index(table.Names, spot)
		for t := 0; column >= 0 && t < table.Len(); t++ {
			row, isShared := slices.BinarySearchFunc(curve.Dates, table.Dates[t], time.Time.Compare)
			isMissing := func(prices []float64) bool { return math.IsNaN(prices[row]) }
			if isShared && !math.IsNaN(table.Values[column][t]) && !slices.ContainsFunc(curve.Prices, isMissing) {
				e.Dates = append(e.Dates, table.Dates[t])
				e.Prices = append(e.Prices, table.Values[column][t])
			}
		}
	}
	return e
}

// tradedCase is one of reference/traded.json.
type tradedCase struct {
	Spot, Futures     string
	Days, Holdings    int
	RolledOneForOne   float64 `json:"rolled_one_for_one"`
	RolledOLS         float64 `json:"rolled_ols"`
	MatchedOneForOne  float64 `json:"matched_one_for_one"`
	MatchedRegression float64 `json:"matched_regression"`
}

func (c tradedCase) String() string { return fmt.Sprintf("%s, %s, %d days", c.Spot, c.Futures, c.Days) }

func (m realMarkets) backtest(t *testing.T, c tradedCase, start int, curves ...futures.Curve) *hedge.OrderRecord {
	t.Helper()
	plan := hedge.OrderPlan{Days: c.Days, Start: time.Date(start, time.January, 1, 0, 0, 0, 0, time.UTC)}
	e := m.exposure(c.Spot, m.curve(c.Futures))
	return testkit.Try(hedge.BacktestOrders(t.Context(), e, curves, plan)).Must(t)
}

const textbookRule = 1 // among the benchmarks

// missOverTextbook returns the squared miss of Advise as a share of the textbook's.
func missOverTextbook(r *hedge.OrderRecord) float64 {
	return (1 - r.Advised.Score) / (1 - r.Benchmarks[textbookRule].Score)
}

// With -v this prints the table of docs/hedging.md.
func TestRecordOfAdvise(t *testing.T) {
	m := loadRealMarkets(t)
	var misses, laterMisses, coverages []float64
	for _, c := range testkit.Cases[tradedCase](t, testkit.Shared(t, "reference", "traded.json")) {
		r := m.backtest(t, c, 2011, m.curve(c.Futures))
		if len(r.Orders) != c.Holdings {
			t.Errorf("%v: there are %d orders, want %d", c, len(r.Orders), c.Holdings)
		}
		for i, want := range []float64{c.RolledOneForOne, c.RolledOLS, c.MatchedOneForOne, c.MatchedRegression} {
			testkit.Near(t, c.String()+": "+r.Benchmarks[i].Name, 100*r.Benchmarks[i].Score, want, 0.3)
		}
		later := m.backtest(t, c, 2017, m.curve(c.Futures))
		t.Logf("| %s | %s | %d | %.1f | %.1f | %.2f | %.2f | %.1f |", c.Spot, c.Futures, c.Days,
			100*r.Benchmarks[textbookRule].Score, 100*r.Advised.Score,
			missOverTextbook(r), missOverTextbook(later), 100*r.Coverage)
		misses = append(misses, missOverTextbook(r))
		laterMisses = append(laterMisses, missOverTextbook(later))
		coverages = append(coverages, r.Coverage)
	}
	t.Logf("| Mean | | | | | %.2f | %.2f | %.1f |",
		stat.Mean(misses, nil), stat.Mean(laterMisses, nil), 100*stat.Mean(coverages, nil))

	if mean, worst := stat.Mean(misses, nil), slices.Max(misses); mean > 0.7 || worst > 1.05 {
		t.Errorf("the squared miss is %.3f of the textbook's on average, and %.3f at worst", mean, worst)
	}
	testkit.Near(t, "the mean coverage", stat.Mean(coverages, nil), 0.9, 0.03)
	if least := slices.Min(coverages); least < 0.84 {
		t.Errorf("one range covers only %.3f", least)
	}
}

func TestChoiceAmongAllCurvesNearlyMatchesTheBestInHindsight(t *testing.T) {
	if testing.Short() {
		t.Skip("a hundred backtests")
	}
	m := loadRealMarkets(t)
	var gaps []float64
	for _, c := range testkit.Cases[tradedCase](t, testkit.Shared(t, "reference", "traded.json")) {
		best := math.Inf(-1)
		for _, curve := range m.curves {
			isGas := curve.Contract == futures.NG
			if isGas == (c.Spot == "henry_hub") {
				best = max(best, m.backtest(t, c, 2011, curve).Advised.Score)
			}
		}
		chosen := m.backtest(t, c, 2011, m.curves...).Advised.Score
		t.Logf("%v: best single curve %.1f, all five %.1f", c, 100*best, 100*chosen)
		gaps = append(gaps, 100*(best-chosen))
	}
	t.Logf("the mean gap is %.2f points", stat.Mean(gaps, nil))
	if gap := stat.Mean(gaps, nil); gap > 1 {
		t.Errorf("the choice trails the best single curve by %.2f points on average", gap)
	}
}

func BenchmarkAdvise(b *testing.B) {
	m := loadRealMarkets(b)
	e := m.exposure("wti", m.curve("CL"))
	e.To = e.Dates[len(e.Dates)-1].AddDate(0, 2, 0)
	for _, curves := range [][]futures.Curve{m.curves[:1], m.curves} {
		b.Run(fmt.Sprintf("curves=%d", len(curves)), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				testkit.Try(hedge.Advise(b.Context(), e, curves)).Must(b)
			}
		})
	}
}
