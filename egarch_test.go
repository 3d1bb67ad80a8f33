package crudevol_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

func TestEGARCHMarginsOfShortWindowsGiveSoundRatios(t *testing.T) {
	check := func(t *testing.T, r crudevol.Returns, joint bool, maxFactor float64) {
		m := &multivariate.DCC{Margins: []univariate.Model{&univariate.EGARCH{}, &univariate.EGARCH{}}, Joint: joint}
		strategies := []hedge.Strategy{hedge.FromModel("DCC", m)}
		plan := hedge.Plan{Window: 60, Refit: 12}
		record := testkit.Try(hedge.Backtest(t.Context(), r, 0, 1, plan, strategies)).Must(t)
		ratiosOf := func(name string) []float64 {
			i := slices.IndexFunc(record.Strategies, func(p hedge.Performance) bool { return p.Name == name })
			return record.Strategies[i].Ratios
		}
		dcc, ols := ratiosOf("DCC"), ratiosOf("OLS")
		testkit.Near(t, "the mean ratio", stat.Mean(dcc, nil), stat.Mean(ols, nil), 0.15)

		// One large return can multiply a ratio for a period, under GARCH margins too. The simulated
		// returns have jumps, and so a wider limit.
		if low, high := slices.Min(dcc), slices.Max(dcc); low < slices.Min(ols)/3 || high > maxFactor*slices.Max(ols) {
			t.Errorf("the ratios run from %.3g to %.3g", low, high)
		}
	}
	for name, joint := range map[string]bool{"two steps": false, "joint": true} {
		t.Run("simulated, "+name, func(t *testing.T) { check(t, simulatedPair(t, 180), joint, 2.5) })
		t.Run("jet, "+name, func(t *testing.T) {
			check(t, testkit.Monthly(wholeYears(t, "1990", "2019", "jet", "ho1")), joint, 1.5)
		})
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
	if testing.Short() {
		return
	}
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
		risk, err := hedge.HorizonRisk(t.Context(), m, r, 10, []float64{1}, 0.01, crudevol.WithSeed(seed))
		testkit.Near(t, "the shortfall", testkit.Try(risk, err).Must(t).ES, 87, 6)
	}
}
