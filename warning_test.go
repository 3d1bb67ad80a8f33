package crudevol_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

func wholeYears(t *testing.T, first, last string, columns ...string) crudevol.Returns {
	data := testkit.Data{File: "prices.csv", Columns: columns, First: first + "-01-01", Last: last + "-12-31"}
	return data.Returns(t)
}

// checkWarns checks that the estimate has a warning of the kind with the phrase in it.
func checkWarns(t *testing.T, est *crudevol.Estimate, kind crudevol.WarningKind, phrase string) {
	t.Helper()
	matches := func(w crudevol.Warning) bool { return w.Kind == kind && strings.Contains(w.Message, phrase) }
	if !slices.ContainsFunc(est.Warnings, matches) {
		t.Errorf("no warning of %v that says %q:\n%v", kind, phrase, est)
	}
}

// checkEveryFamilyWarns fits a model of each family to a pair of assets, or to the first.
func checkEveryFamilyWarns(t *testing.T, pair crudevol.Returns, kind crudevol.WarningKind, phrase string) {
	t.Helper()
	fit := func(m crudevol.Model, r crudevol.Returns) {
		est, err := m.Fit(t.Context(), r, crudevol.WithoutStdErrors())
		if err != nil && !errors.Is(err, crudevol.ErrNotConverged) {
			t.Fatal(err)
		}
		checkWarns(t, est, kind, phrase)
	}
	for _, m := range []crudevol.Model{&univariate.EWMA{}, &univariate.GJR{}, &jump.ARJI{}} {
		fit(m, pair.Select(0))
	}
	for _, m := range []crudevol.Model{&multivariate.DCC{}, &multivariate.EWMA{}, &copula.Joint{}} {
		fit(m, pair)
	}
}

func simulatedPair(t *testing.T, periods int) crudevol.Returns {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, periods)
	return crudevol.NewReturns(slices.Clone(r.Values[0]), slices.Clone(r.Values[1]))
}

// stalePair has a first asset whose quote is a day late on every fourth day.
func stalePair(t *testing.T) crudevol.Returns {
	r := simulatedPair(t, 400)
	y := r.Values[0]
	for day := 0; day < len(y); day += 4 {
		y[day+1] += y[day]
		y[day] = 0
	}
	return r
}

func shortfallAfter(t *testing.T, m crudevol.Model, r crudevol.Returns) float64 {
	path := testkit.Try(m.Forecast(r, 1)).Must(t)
	return testkit.Try(hedge.ExpectedShortfall(path, []float64{1}, 0.01)).Must(t)[0]
}

func TestGoodSamplesEarnNoWarning(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	for _, m := range []crudevol.Model{
		&univariate.GARCH{Dist: &dist.GED{}}, &univariate.EGARCH{Dist: &dist.StudentT{}}, &univariate.APARCH{},
	} {
		if est := testkit.Fit(t, m, r); len(est.Warnings) > 0 {
			t.Errorf("a false warning:\n%v", est)
		}
	}
}

func TestZerosAreNamed(t *testing.T) {
	checkEveryFamilyWarns(t, stalePair(t), crudevol.ManyZeros, "of the 400 returns")
}

func TestNoDensitySitsOnTheZeros(t *testing.T) {
	grid := univariate.Grid{Dists: []dist.Law{nil, &dist.StudentT{}, &dist.SkewT{}, &dist.GED{}}}
	check := func(t *testing.T, r crudevol.Returns) (best univariate.Model, arji *crudevol.Estimate) {
		nu, _ := testkit.Fit(t, &univariate.GARCH{Dist: &dist.GED{}}, r).Param("nu")
		if nu.Value < 0.5 || nu.HasStdErr {
			t.Errorf("the GED's nu is not held away from a spike: %+v", nu)
		}

		selection := testkit.Try(univariate.Select(t.Context(), r, grid, crudevol.BIC)).Must(t)
		if title := selection.Candidates[0].Estimate.Model; strings.Contains(title, "GED") {
			t.Errorf("the zeros chose the model:\n%v", selection)
		}
		arji = testkit.Fit(t, &jump.ARJI{}, r)
		if arji.Warned(crudevol.NoJumps) {
			t.Errorf("no jumps were found:\n%v", arji)
		}
		return selection.Best(), arji
	}
	t.Run("simulated", func(t *testing.T) { check(t, stalePair(t).Select(0)) })
	t.Run("gas", func(t *testing.T) {
		r := wholeYears(t, "2015", "2016", "henry_hub", "ng1").Select(0)
		best, arji := check(t, r)
		testkit.Near(t, "the 1% shortfall", shortfallAfter(t, best, r), 15.5, 1)
		checkWarns(t, arji, crudevol.ManyZeros, "121 of the 495 returns of henry_hub")
		if arji.LogLik < -1293.5 {
			t.Errorf("a low peak:\n%v", arji)
		}
	})
}

func TestFrozenPricesAreNamed(t *testing.T) {
	r := simulatedPair(t, 400)
	clear(r.Values[0][100:115])
	checkEveryFamilyWarns(t, r, crudevol.FrozenPrices, "frozen for 15 periods")

	t.Run("brent", func(t *testing.T) {
		y := append(wholeYears(t, "2005", "2006", "brent").Values[0], make([]float64, 40)...)
		est := testkit.Fit(t, &univariate.EWMA{}, crudevol.NewReturns(y))
		checkWarns(t, est, crudevol.FrozenPrices, "frozen for 40 periods")
	})
}

func TestPricesAreToldFromReturns(t *testing.T) {
	asPrices := func(r crudevol.Returns) crudevol.Returns {
		for _, y := range r.Values {
			price := 60.0
			for day := range y {
				price *= math.Exp(y[day] / 100)
				y[day] = price
			}
		}
		return r
	}
	checkEveryFamilyWarns(t, asPrices(simulatedPair(t, 150)), crudevol.LooksLikePrices, "look like prices")
	t.Run("brent", func(t *testing.T) {
		est, _ := (&multivariate.DCC{}).Fit(t.Context(), asPrices(wholeYears(t, "2015", "2018", "brent", "cl1")))
		checkWarns(t, est, crudevol.LooksLikePrices, "brent look like prices")
	})
}

func TestDecayingForecastsAreNamed(t *testing.T) {
	fading := simulatedPair(t, 120)
	for _, y := range fading.Values {
		for period := range y {
			y[period] = math.Copysign(1+0.3*math.Sin(3*y[period]), y[period]) * math.Pow(0.98, float64(period))
		}
	}
	for _, m := range []crudevol.Model{&univariate.GARCH{}, &univariate.GJR{}, &univariate.APARCH{}} {
		checkWarns(t, testkit.Fit(t, m, fading.Select(0)), crudevol.DegenerateVariance, "decay")
	}
	for _, m := range []crudevol.Model{
		&multivariate.CCC{}, &multivariate.BEKK{Form: multivariate.Diagonal}, &multivariate.VARMAGARCH{},
		&copula.Joint{},
	} {
		checkWarns(t, testkit.Fit(t, m, fading), crudevol.DegenerateVariance, "decay")
	}

	t.Run("jet", func(t *testing.T) {
		months := testkit.Monthly(wholeYears(t, "2014", "2019", "jet"))
		est := testkit.Fit(t, &univariate.GARCH{}, months.Slice(months.Len()-60, months.Len()))
		checkWarns(t, est, crudevol.DegenerateVariance, "decay")
	})
}

func TestALowNuIsNamed(t *testing.T) {
	truth := &univariate.GARCH{Omega: 0.2, Alpha: []float64{0.05}, Beta: []float64{0.8}, Dist: dist.StudentT{Nu: 2.3}}
	est := testkit.Fit(t, &univariate.GJR{Dist: &dist.SkewT{}}, testkit.Simulate(t, truth, 1500, 1))
	checkWarns(t, est, crudevol.HeavyTails, "nu is 2.")

	t.Run("wti", func(t *testing.T) {
		m := &multivariate.BEKK{Form: multivariate.Diagonal, Dist: &dist.StudentT{}}
		est := testkit.Fit(t, m, wholeYears(t, "2010", "2019", "wti", "cl1"))
		checkWarns(t, est, crudevol.HeavyTails, "nu is 2.26")
	})
}

func TestImpossibleFixedValuesNameTheCause(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	for _, m := range []crudevol.Model{&univariate.GARCH{}, &jump.ARJI{}} {
		_, err := m.Fit(t.Context(), r, crudevol.WithFixed("alpha", 0.06), crudevol.WithFixed("beta", 0.94))
		testkit.Refused(t, err, crudevol.ErrArgument, "alpha at 0.06 and beta at 0.94", "persistence of the variance")
	}
	for _, m := range []crudevol.Model{&univariate.GJR{}, &univariate.APARCH{}} { // no gamma or power can offset these
		_, err := m.Fit(t.Context(), r, crudevol.WithFixed("alpha", 0.5), crudevol.WithFixed("beta", 0.9))
		testkit.Refused(t, err, crudevol.ErrArgument, "alpha at 0.5 and beta at 0.9", "persistence of the variance")
	}
	m := &univariate.GJR{}
	_, err := m.Fit(t.Context(), r, crudevol.WithFixed("alpha", 0.1), crudevol.WithFixed("gamma", -0.2))
	testkit.Refused(t, err, crudevol.ErrArgument, "alpha + gamma")
}

func TestSimulateRefusesANilContext(t *testing.T) {
	var missing context.Context
	_, err := crudevol.Simulate(missing, &univariate.EWMA{Decay: 0.94, StartVariance: 1}, 10)
	testkit.Refused(t, err, crudevol.ErrArgument, "context")
}
