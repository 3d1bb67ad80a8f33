package stattest_test

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/stattest"
)

func must[T stattest.Result | stattest.Results | stattest.Summaries | *stattest.Cointegration](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

type byCase struct{ None, Constant, Trend float64 }

type rankTests struct{ Trace, Max [2]float64 }

// reference holds the statistics of R's urca and tseries.
type reference struct {
	Data  testkit.Data
	Level struct {
		ADF  byCase `json:"adf_4_lags"`
		PP   byCase `json:"pp_z_tau_9_lags"`
		KPSS byCase `json:"kpss_9_lags"`
	} `json:"log_price_of_first"`
	Johansen struct {
		Unrestricted rankTests `json:"unrestricted_constant"`
		Restricted   rankTests `json:"restricted_constant"`
	} `json:"johansen_log_prices_1_lagged_difference"`
	Returns struct {
		JarqueBera float64 `json:"jarque_bera"`
		LjungBox   float64 `json:"ljung_box_10"`
		ARCHLM     float64 `json:"arch_lm_5_demeaned"`
	} `json:"returns_of_first"`
	SupF struct {
		Statistic float64
		Last      int `json:"last_of_first_regime"`
	} `json:"sup_f_mean_of_abs_returns_trim_15"`
}

func TestSimulatedDataMatchR(t *testing.T) { checkReferences(t, "testdata/reference.json") }

func TestMarketDataMatchR(t *testing.T) {
	checkReferences(t, testkit.Shared(t, "reference", "stattest.json"))
}

func checkReferences(t *testing.T, file string) {
	content, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var references []reference
	if err := json.Unmarshal(content, &references); err != nil || len(references) == 0 {
		t.Fatalf("%s has %d cases: %v", file, len(references), err)
	}
	for _, ref := range references {
		check := func(r stattest.Result, want, tolerance float64) {
			t.Helper()
			t.Logf("%s, %s %s: off by %.1e", ref.Data.File, r.Test, r.Case, r.Statistic/want-1)
			if !near(r.Statistic, want, tolerance) {
				t.Errorf("%s: want %.10g, got %.10g in\n%v", ref.Data.File, want, r.Statistic, r)
			}
		}
		r := ref.Data.Returns(t)
		for i, levels := range r.Levels { // the references include the first price
			r.Levels[i] = append([]float64{levels[0] - r.Values[i][0]}, levels...)
		}
		r.Dates = nil
		price, returns := r.Levels[0], r.Values[0]
		four, nine := stattest.WithLags(4), stattest.WithLags(9)
		check(must(stattest.ADF(price, stattest.None, four)), ref.Level.ADF.None, 1e-6)
		check(must(stattest.ADF(price, stattest.Constant, four)), ref.Level.ADF.Constant, 1e-6)
		check(must(stattest.ADF(price, stattest.Trend, four)), ref.Level.ADF.Trend, 1e-6)
		check(must(stattest.PhillipsPerron(price, stattest.Constant, nine)), ref.Level.PP.Constant, 1e-3)
		check(must(stattest.PhillipsPerron(price, stattest.Trend, nine)), ref.Level.PP.Trend, 1e-3)
		check(must(stattest.KPSS(price, stattest.Constant, nine)), ref.Level.KPSS.Constant, 1e-6)
		check(must(stattest.KPSS(price, stattest.Trend, nine)), ref.Level.KPSS.Trend, 1e-6)
		check(must(stattest.JarqueBera(returns)), ref.Returns.JarqueBera, 1e-6)
		check(must(stattest.LjungBox(returns)), ref.Returns.LjungBox, 1e-6)
		check(must(stattest.ARCHLM(returns)), ref.Returns.ARCHLM, 1e-6)
		vec.Abs(returns, returns)
		change := testkit.Try(stattest.SupF(returns)).Must(t)
		check(change.Result, ref.SupF.Statistic, 1e-6)
		testkit.Near(t, "the length of the first regime", float64(change.Row), float64(ref.SupF.Last), 0)
		for d, want := range map[stattest.Deterministic]rankTests{
			stattest.Constant: ref.Johansen.Unrestricted, stattest.RestrictedConstant: ref.Johansen.Restricted,
		} {
			c := must(stattest.Johansen(r, d, stattest.WithLags(1)))
			for rank := range 2 {
				check(c.Trace[rank], want.Trace[rank], 1e-6)
				check(c.MaxEigenvalue[rank], want.Max[rank], 1e-6)
			}
		}
	}
}

// The expected values come from the equations worked in R with lm, acf and eigen.
func TestOtherStatisticsMatchR(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	price, x := r.Levels[0], r.Values[0]
	two := stattest.WithLags(2)
	bias := must(stattest.SignBias(x))
	s := must(stattest.Describe(r))[0]
	portmanteau := must(stattest.MultivariateLjungBox(r))
	for i, c := range []struct{ got, want float64 }{
		{got: must(stattest.KSS(price, stattest.None, two)).Statistic, want: -0.4666613028},
		{got: must(stattest.KSS(price, stattest.Constant, two)).Statistic, want: -5.038025244},
		{got: must(stattest.KSS(price, stattest.Trend, two)).Statistic, want: -5.095225831},
		{got: bias[0].Statistic, want: 35.56061703},
		{got: bias[1].Statistic, want: -1.208453303},
		{got: bias[1].P, want: 0.2270161643},
		{got: bias[2].Statistic, want: -5.08872009},
		{got: bias[2].P, want: 3.943037131e-07},
		{got: bias[3].Statistic, want: 3.183107193},
		{got: bias[3].P, want: 0.001479480866},
		{got: must(stattest.EngleSheppard(r)).Statistic, want: 45.6018042},
		{got: portmanteau.Statistic, want: 41.70279668},
		{got: portmanteau.P, want: 0.3966199409},
		{got: must(stattest.LjungBox(x, stattest.WithFittedParams(2))).P, want: 0.4436000648},
		{got: s.Mean, want: -0.00627627154},
		{got: s.Max, want: 9.089895961},
		{got: s.Min, want: -9.535868151},
		{got: s.StdDev, want: 2.145950135},
		{got: s.CV, want: 2.145950135 / -0.00627627154},
		{got: s.Skewness, want: -0.08744753361},
		{got: s.Kurtosis, want: 4.826032812},
	} {
		if !near(c.got, c.want, 1e-8) {
			t.Errorf("figure %d is %.10g, want %.10g", i, c.got, c.want)
		}
	}
}

func TestAutomaticLagsMatchStatsmodels(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	price, size := r.Levels[0], r.Values[0][1:]
	for i, x := range size {
		size[i] = math.Abs(x)
	}
	aic := stattest.WithCriterion(crudevol.AIC)
	for _, c := range []struct {
		got       stattest.Result
		lags      int
		statistic float64
	}{
		{got: must(stattest.ADF(price, stattest.Constant, aic)), lags: 1, statistic: -4.015116317992817},
		{got: must(stattest.ADF(price, stattest.Constant)), lags: 0, statistic: -3.870444702996265},
		{got: must(stattest.ADF(size, stattest.Constant, aic)), lags: 19, statistic: -5.482870021014541},
		{got: must(stattest.ADF(size, stattest.Constant)), lags: 8, statistic: -9.78769625215994},
		{
			got:  must(stattest.KPSS(price, stattest.Constant, stattest.WithLags(27))),
			lags: 27, statistic: 0.41186753662574843,
		},
	} {
		if c.got.Lags != c.lags || !near(c.got.Statistic, c.statistic, 1e-8) {
			t.Errorf("want %g with %d lags, got\n%v", c.statistic, c.lags, c.got)
		}
	}
}

// Chang, McAleer and Tansuchat find a unit root in each price, none in the returns,
// and one cointegrating relation.
func TestOilPricesAreIntegratedAndCointegrated(t *testing.T) {
	r := testkit.Oil(t, "wti", "cl1")
	prices, returns := must(stattest.UnitRoots(r, stattest.WithLevels())), must(stattest.UnitRoots(r))
	for i, price := range prices {
		reversed := price.Test == "KPSS"
		if price.Rejects(0.01) != reversed || returns[i].Rejects(0.01) == reversed {
			t.Errorf("for prices and returns:\n%v%v", price, returns[i])
		}
	}
	c := must(stattest.Johansen(r, stattest.None, stattest.WithCriterion(crudevol.AIC)))
	relations, err := c.Relations(c.Rank(0.05))
	if err != nil || len(relations) != 1 || !near(relations[0].Weights[1], -1, 0.001) {
		t.Errorf("want the basis as the one relation (%v):\n%v", err, c)
	}
}
