package hedge_test

import (
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

// regressedCCC has a regressor in the variance of spot, and another in its AR(1) mean.
func regressedCCC() *multivariate.CCC {
	spot := &univariate.GARCH{
		Mean:  univariate.Mean{AR: []float64{0.3}, Regressors: []univariate.Term{{Name: modeltest.News, Coef: 0.5}}},
		Omega: 0.2, Alpha: []float64{0.1}, Beta: []float64{0.7},
		Regressors: []univariate.Term{{Name: modeltest.Level, Coef: 0.6, Average: 1}},
	}
	futures := &univariate.GARCH{Omega: 0.3, Alpha: []float64{0.1}, Beta: []float64{0.8}}
	return &multivariate.CCC{Margins: []univariate.Model{spot, futures}, Corr: multivariate.Matrix{{1, 0.8}, {0.8, 1}}}
}

const regressedWindow = 500

func regressedReturns(t *testing.T) crudevol.Returns {
	const periods = regressedWindow + 20
	future := crudevol.WithRegressors(modeltest.Regressors(periods)...)
	return testkit.Try(crudevol.Simulate(t.Context(), regressedCCC(), periods, future)).Must(t)
}

func TestRollingPathTakesEachReturnsOwnRegressors(t *testing.T) {
	r := regressedReturns(t)
	plan := hedge.Plan{Window: regressedWindow, Refit: 50}
	path, failures, err := hedge.RollingPath(t.Context(), regressedCCC(), r, plan)
	if err != nil || len(failures) > 0 {
		t.Fatal(err, failures)
	}
	m := regressedCCC()
	testkit.Fit(t, m, r.Slice(0, regressedWindow))
	want := testkit.Try(m.Filter(r)).Must(t)
	for k := range path.Len() {
		testkit.Near(t, "a mean", path.Mean(k, 0), want.Mean(regressedWindow+k, 0), 1e-12)
		testkit.Near(t, "a covariance", path.Cov(k, 0, 1), want.Cov(regressedWindow+k, 0, 1), 1e-12)
	}
}

// ownCCC is a caller's own model, which is known only by its methods.
type ownCCC struct{ multivariate.CCC }

func TestABacktestHoldsTheRegressorsThatItKnows(t *testing.T) {
	const horizon = 3
	r := regressedReturns(t)
	plan := hedge.Plan{Window: regressedWindow, Refit: 50, Horizon: horizon}
	strategies := []hedge.Strategy{
		hedge.FromModel("library", regressedCCC()),
		hedge.FromModel("own", &ownCCC{CCC: *regressedCCC()}),
	}
	record := testkit.Try(hedge.Backtest(t.Context(), r, 0, 1, plan, strategies)).Must(t)

	m := regressedCCC()
	testkit.Fit(t, m, r.Slice(0, regressedWindow))
	second := record.Holdings[1].Row
	state := testkit.Try(crudevol.StateAfter(m, r.Slice(0, second))).Must(t)
	known := r.Slice(0, second+1).HeldRegressors(horizon)
	path := testkit.Try(hedge.HorizonPathGiven(state, horizon, known...)).Must(t)
	want := testkit.Try(hedge.OptimalRatio(path, 0, 1)).Must(t)[0]
	for _, name := range []string{"library", "own"} {
		k := slices.IndexFunc(record.Strategies, func(p hedge.Performance) bool { return p.Name == name })
		testkit.Near(t, name+": the ratio", record.Strategies[k].Ratios[1], want, 1e-9)
	}
}

func TestHorizonsNeedFutureRegressors(t *testing.T) {
	const horizon = 5
	r, m, weights := regressedReturns(t), regressedCCC(), []float64{1, 0}
	_, err := hedge.HorizonRatio(m, r, horizon, 0, 1)
	testkit.Refused(t, err, crudevol.ErrArgument, modeltest.Level, "HorizonPathGiven")
	_, err = hedge.HorizonRisk(t.Context(), m, r, horizon, weights, 0.05)
	testkit.Refused(t, err, crudevol.ErrArgument, "WithRegressors")

	// With the same draws, news of 1 in the last period adds its coefficient to every sum.
	shortfall := func(lastNews float64) float64 {
		future := modeltest.Regressors(horizon)
		future[2].Values[horizon-1] = lastNews
		opts := []crudevol.Option{crudevol.WithRegressors(future...), crudevol.WithSimulations(2000)}
		return testkit.Try(hedge.HorizonRisk(t.Context(), m, r, horizon, weights, 0.05, opts...)).Must(t).ES
	}
	testkit.Near(t, "the fall in the shortfall", shortfall(0)-shortfall(1), 0.5, 1e-9)
}
