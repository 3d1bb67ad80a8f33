package crudevol_test

import (
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

func TestEGARCHMarginsOfShortWindowsGiveSoundRatios(t *testing.T) {
	check := func(t *testing.T, r crudevol.Returns, joint bool) {
		m := &multivariate.DCC{Margins: []univariate.Model{&univariate.EGARCH{}, &univariate.EGARCH{}}, Joint: joint}
		strategies := []hedge.Strategy{hedge.FromModel("DCC", m)}
		plan := hedge.Plan{Window: 60, Refit: 12}
		record := testkit.Try(hedge.Backtest(t.Context(), r, 0, 1, plan, strategies)).Must(t)
		for _, s := range record.Strategies {
			low, high := slices.Min(s.Ratios), slices.Max(s.Ratios)
			t.Logf("%s: ratios from %.2f to %.2f, with %d failures", s.Name, low, high, len(s.Failures))
			if low < 0 || high > 3 {
				t.Errorf("%s has ratios from %.3g to %.3g", s.Name, low, high)
			}
		}
	}
	for name, joint := range map[string]bool{"two steps": false, "joint": true} {
		t.Run("simulated, "+name, func(t *testing.T) { check(t, simulatedPair(t, 180), joint) })
		t.Run("jet, "+name, func(t *testing.T) { check(t, byMonth(wholeYears(t, "1990", "2019", "jet", "ho1")), joint) })
	}
}

func TestRollingEGARCHHasALawForEveryDay(t *testing.T) {
	check := func(t *testing.T, r crudevol.Returns) {
		plan := hedge.Plan{Window: 500, Refit: 60}
		for _, d := range []dist.Law{nil, &dist.StudentT{}} {
			path, failures, err := hedge.RollingPath(t.Context(), &univariate.EGARCH{Dist: d}, r, plan)
			if err != nil || len(failures) > 0 || path.Len() != r.Len()-plan.Window {
				t.Errorf("the error is %v, and the failures %v", err, failures)
			}
		}
	}
	check(t, simulatedPair(t, 1000).Select(0))
	for _, market := range []string{"wti", "brent", "sp500"} {
		t.Run(market, func(t *testing.T) { check(t, wholeYears(t, "2000", "2019", market)) })
	}
}

func TestTheHorizonRiskOfEGARCHIsTheSameForAnySeed(t *testing.T) {
	if testing.Short() {
		t.Skip("it simulates 300,000 futures")
	}
	r := wholeYears(t, "2018", "2021", "henry_hub")
	m := &univariate.EGARCH{Dist: &dist.StudentT{}}
	testkit.Fit(t, m, r)
	for seed := range uint64(3) {
		risk := testkit.Try(hedge.HorizonRisk(t.Context(), m, r, 10, []float64{1}, 0.01, crudevol.WithSeed(seed))).Must(t)
		t.Logf("seed %d: %+v", seed, risk)
		testkit.Near(t, "the shortfall", risk.ES, 87, 6)
	}
}
