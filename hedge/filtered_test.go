package hedge_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

var oneAsset = []float64{1}

// The figures are those of arch 8.0.0, whose ten days are from 200,000 paths.
func TestFilteredRiskOfOilMatchesArch(t *testing.T) {
	r := testkit.Oil(t, "wti", "brent").Select(0)
	m := &univariate.GJR{
		Mean:  univariate.Mean{Mu: 0.06783666875010143},
		Omega: 0.19870361935804623, Alpha: []float64{0.04075261413362988},
		Gamma: []float64{0.04687957010371464}, Beta: []float64{0.9069984787516377},
		StartVariance: 7.530152898178679,
	}
	testkit.Near(t, "the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), -6981.749306281568, 1e-6)
	day := testkit.Try(hedge.FilteredRisk(t.Context(), m, r, 1, oneAsset, 0.01)).Must(t)
	testkit.Near(t, "a day's VaR", day.VaR, 5.7366004459971895, 1e-9)
	testkit.Near(t, "a day's ES", day.ES, 8.005477327651134, 1e-9)

	draws := crudevol.WithSimulations(200_000)
	days := testkit.Try(hedge.FilteredRisk(t.Context(), m, r, 10, oneAsset, 0.01, draws)).Must(t)
	t.Logf("ten days: %+v", days)
	testkit.Near(t, "ten days' VaR", days.VaR, 18.76778835522091, 3*math.Sqrt2*days.VaRError)
	testkit.Near(t, "ten days' ES", days.ES, 24.04202735583041, 3*math.Sqrt2*days.ESError)
}

// On a long sample of a model's own draws, its past errors have its own distribution.
func TestFilteredRiskTendsToTheModelsOwn(t *testing.T) {
	realized := &univariate.RealizedGARCH{
		Omega: 0.05, Gamma: []float64{0.4}, Beta: []float64{0.55}, Phi: 1, Tau1: -0.2, Tau2: 0.05, SigmaU: 0.4,
	}
	for _, c := range []struct {
		model   crudevol.Stepper
		weights []float64
	}{
		{model: garch(dist.SkewT{Nu: 8, Lambda: -0.3}), weights: []float64{-2}},
		{model: realized, weights: oneAsset},
		{model: dcc(dist.StudentT{Nu: 8}), weights: []float64{1, -0.8}},
		{model: vecm(), weights: []float64{1, -1}},
	} {
		r := testkit.Simulate(t, c.model, 30_000, 1)
		draws := crudevol.WithSimulations(30_000)
		for _, horizon := range []int{1, 5} {
			got := testkit.Try(hedge.FilteredRisk(t.Context(), c.model, r, horizon, c.weights, 0.05, draws)).Must(t)
			want := testkit.Try(hedge.HorizonRisk(t.Context(), c.model, r, horizon, c.weights, 0.05, draws)).Must(t)
			// Each of the two simulations has an error, and so has the sample.
			testkit.Near(t, "the VaR", got.VaR, want.VaR, 4*math.Sqrt(3)*want.VaRError)
			testkit.Near(t, "the ES", got.ES, want.ES, 4*math.Sqrt(3)*want.ESError)
		}
	}
}

// With a constant variance it is plain historical simulation.
func TestFilteredRiskByHand(t *testing.T) {
	m := &univariate.GARCH{Omega: 4, Alpha: []float64{0}, Beta: []float64{0}}
	r := crudevol.NewReturns(floats.Span(make([]float64, 51), 25, -25))
	got := testkit.Try(hedge.FilteredRisk(t.Context(), m, r, 1, oneAsset, 0.05)).Must(t)
	testkit.Near(t, "the VaR", got.VaR, 22.5, 1e-12)
	testkit.Near(t, "the ES", got.ES, 24, 1e-12)
}

// A regressor in the mean moves every outcome by its effect, and so the VaR too.
func TestFilteredRiskFollowsTheRegressors(t *testing.T) {
	r := testkit.Simulated(t, "spot").Slice(0, 300)
	r.Regressors = []crudevol.Regressor{{Name: "x", Values: floats.Span(make([]float64, 300), -1, 1)}}
	m := garch(nil)
	m.Mean.Regressors = []univariate.Term{{Name: "x", Coef: 0.5}}
	draws := crudevol.WithSimulations(1000)
	valueAtRisk := func(m crudevol.Model, r crudevol.Returns, future ...float64) float64 {
		given := crudevol.WithRegressors(crudevol.Regressor{Name: "x", Values: future})
		return testkit.Try(hedge.FilteredRisk(t.Context(), m, r, len(future), oneAsset, 0.05, given, draws)).Must(t).VaR
	}
	testkit.Near(t, "one period", valueAtRisk(m, r, 2), valueAtRisk(m, r, 0)-1, 1e-9)
	testkit.Near(t, "three periods", valueAtRisk(m, r, 2, 4, 6), valueAtRisk(m, r, 0, 0, 0)-6, 1e-9)
	_, err := hedge.FilteredRisk(t.Context(), m, r, 3, oneAsset, 0.05)
	testkit.Refused(t, err, crudevol.ErrArgument, "WithRegressors")

	// Out of sample, the value of a holding's first period is held over the rest.
	plan := hedge.Plan{Window: 294, Horizon: 2}
	record := testkit.Try(hedge.RollingFilteredRisk(t.Context(), m, r, plan, oneAsset, []float64{0.05}, draws)).Must(t)
	testkit.Fit(t, m, r.Slice(0, 294))
	known := r.Regressors[0].Values[296]
	testkit.Near(t, "the second holding", record.Tails[0].VaR[1], valueAtRisk(m, r.Slice(0, 296), known, known), 1e-9)
}

func TestRollingFilteredRiskUsesOnlyThePast(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 272)
	weights, alphas := []float64{1, -0.9}, []float64{0.01, 0.05}
	draws := crudevol.WithSimulations(1000)
	for _, horizon := range []int{1, 5} {
		plan := hedge.Plan{Window: 200, Refit: 100, Horizon: horizon}
		m := &multivariate.EWMA{}
		got := testkit.Try(hedge.RollingFilteredRisk(t.Context(), m, r, plan, weights, alphas, draws)).Must(t)
		if len(got.Returns) != 72/horizon || got.Path.Len() != 72 || len(got.Failures) > 0 {
			t.Fatalf("%d holdings and %d laws, with the failures %v", len(got.Returns), got.Path.Len(), got.Failures)
		}

		testkit.Fit(t, m, r.Slice(0, 200))
		for k, date := range got.Dates {
			start := 200 + k*horizon
			holding := r.Slice(start, start+horizon)
			if !date.Equal(holding.Dates[horizon-1]) {
				t.Errorf("holding %d ends on %v", k, date)
			}
			sum := floats.Sum(holding.Values[0]) - 0.9*floats.Sum(holding.Values[1])
			testkit.Near(t, "the return", got.Returns[k], sum, 1e-12)
			for _, tail := range got.Tails {
				want, err := hedge.FilteredRisk(t.Context(), m, r.Slice(0, start), horizon, weights, tail.Alpha, draws)
				if err != nil || math.Abs(tail.VaR[k]-want.VaR)+math.Abs(tail.ES[k]-want.ES) > 1e-9 {
					t.Fatalf("holding %d: got %v and %v, want %+v (%v)", k, tail.VaR[k], tail.ES[k], want, err)
				}
			}
		}
	}
}

// A normal model of skewed, fat-tailed returns has too low a VaR, and its own errors put that right.
func TestRollingFilteredRiskMendsAWrongDistribution(t *testing.T) {
	r := testkit.Simulate(t, garch(dist.SkewT{Nu: 5, Lambda: -0.4}), 6000, 1)
	plan := hedge.Plan{Refit: 500}
	record, err := hedge.RollingFilteredRisk(t.Context(), &univariate.GARCH{}, r, plan, oneAsset, []float64{0.01})
	if err != nil {
		t.Fatal(err)
	}
	tail := record.Tails[0]
	normalVaR := testkit.Try(hedge.ValueAtRisk(record.Path, oneAsset, 0.01)).Must(t)
	normal := testkit.Try(stattest.Kupiec(record.Returns, normalVaR, 0.01)).Must(t)
	filtered := testkit.Try(stattest.Kupiec(record.Returns, tail.VaR, 0.01)).Must(t)
	shortfall := testkit.Try(stattest.Shortfall(record.Returns, tail.VaR, tail.ES)).Must(t)
	if !normal.Rejects(0.001) || filtered.Rejects(0.01) || shortfall.Rejects(0.01) {
		t.Errorf("got\n%v%v%v", normal, filtered, shortfall)
	}
}

func TestRollingFilteredRiskFallsBackOnTheWindow(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 140)
	m := &failingModel{from: 0, to: 110}
	for _, horizon := range []int{1, 2} {
		plan := hedge.Plan{Window: 101, Refit: 20, Horizon: horizon, Expanding: true}
		got := testkit.Try(hedge.RollingFilteredRisk(t.Context(), m, r, plan, []float64{1, 0}, []float64{0.05})).Must(t)
		sums := slices.Clone(r.Values[0][:101])
		if horizon == 2 {
			sums = nil
			for _, first := range r.Values[0][:101] {
				for _, second := range r.Values[0][:101] {
					sums = append(sums, first+second)
				}
			}
		}
		slices.Sort(sums)
		want := -sums[len(sums)/20]
		testkit.Near(t, "the first VaR", got.Tails[0].VaR[0], want, 1e-12+0.05*want*float64(horizon-1))
		if !slices.Equal(failedRows(got.Failures), []int{100}) {
			t.Errorf("the failures are %v", got.Failures)
		}
	}
}

func TestFilteredRiskSaysWhatIsWrong(t *testing.T) {
	r := testkit.Simulated(t, "spot").Slice(0, 300)
	m := garch(nil)
	risk := func(m crudevol.Model, horizon int, weights []float64, alpha float64, opts ...crudevol.Option) error {
		return testkit.Try(hedge.FilteredRisk(t.Context(), m, r, horizon, weights, alpha, opts...)).Err
	}
	rolling := func(m crudevol.Model, plan hedge.Plan, alphas ...float64) error {
		return testkit.Try(hedge.RollingFilteredRisk(t.Context(), m, r, plan, oneAsset, alphas)).Err
	}
	data, argument := crudevol.ErrData, crudevol.ErrArgument
	testkit.Refused(t, risk(nil, 1, oneAsset, 0.01), argument, "nil")
	testkit.Refused(t, risk(m, 0, oneAsset, 0.01), argument, "horizon")
	testkit.Refused(t, risk(m, 1, equalWeights, 0.01), argument, "weights")
	testkit.Refused(t, risk(m, 1, oneAsset, 1), argument, "alpha")
	testkit.Refused(t, risk(m, 1, oneAsset, 0.001), data, "give 2000 or more")
	testkit.Refused(t, risk(m, 2, oneAsset, 0.01, crudevol.WithSimulations(99)), argument, "WithSimulations")
	testkit.Refused(t, risk(statelessModel{m}, 2, oneAsset, 0.01), argument, "no state")
	testkit.Refused(t, rolling(m, hedge.Plan{Window: 200}), argument, "no alpha")
	testkit.Refused(t, rolling(m, hedge.Plan{Window: 100}, 0.01), data, "give 200 or more")
	testkit.Refused(t, rolling(m, hedge.Plan{Window: 295, Horizon: 10}, 0.01), data, "shorten it")
	testkit.Refused(t, rolling(statelessModel{m}, hedge.Plan{Window: 200, Horizon: 2}, 0.01), argument, "no state")
}
