package hedge_test

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

// simulateCovarianceOfSums returns the packed second moments, about mean, of two assets' returns
// summed over the horizon.
func simulateCovarianceOfSums(t *testing.T, start crudevol.State, horizon int, mean []float64) []float64 {
	t.Helper()
	const scenarios = 20_000
	rng := crudevol.Settings{}.Rand(0)
	cov := make([]float64, sym.Size(2))
	var obs crudevol.Observation
	for range scenarios {
		state := start.Clone()
		sum := []float64{-mean[0], -mean[1]}
		for range horizon {
			if err := state.Sample(&obs, rng); err != nil {
				t.Fatal(err)
			}
			if err := state.Update(obs); err != nil {
				t.Fatal(err)
			}
			vec.AddScaled(sum, 1, obs.Values)
		}
		vec.AddScaled(cov, 1.0/scenarios, []float64{sum[0] * sum[0], sum[0] * sum[1], sum[1] * sum[1]})
	}
	return cov
}

func TestHorizonPathAgainstSimulatedSums(t *testing.T) {
	const horizon = 10
	for _, m := range append(nonEllipticalModels(), vecm()) {
		r := testkit.Simulate(t, m, 50, 1)
		state := testkit.Try(crudevol.StateAfter(m, r)).Must(t)
		path := testkit.Try(hedge.HorizonPath(m, r, horizon)).Must(t)
		fromForecasts := testkit.Try(hedge.HorizonPath(statelessModel{m}, r, horizon)).Must(t)
		simulated := simulateCovarianceOfSums(t, state, horizon, []float64{path.Mean(0, 0), path.Mean(0, 1)})
		fromState := testkit.Try(hedge.HorizonPathFrom(state, horizon)).Must(t)

		for k, at := range sym.Pairs(2) {
			got := path.Cov(0, at.J, at.I)
			testkit.Near(t, "a covariance of the sums", got, simulated[k], 0.05*simulated[k])
			testkit.Near(t, "that from forecasts alone", fromForecasts.Cov(0, at.J, at.I), got, 1e-9)
			testkit.Near(t, "that from the state", fromState.Cov(0, at.J, at.I), got, 0)
		}
	}
}

func TestHorizonRatioRisesToOne(t *testing.T) {
	m := vecm()
	r := testkit.Simulate(t, m, 50, 1)
	testkit.Near(t, "the ratio for one period", horizonRatio(t, m, r, 1), firstRatio(t, nextPeriod(t, m, r)), 1e-15)
	testkit.Near(t, "that for 2,000", horizonRatio(t, m, r, 2000), 1, 0.002)

	_, err := hedge.HorizonRatio(m, r, 0, 0, 1)
	testkit.Refused(t, err, crudevol.ErrArgument, "horizon")
	_, err = hedge.HorizonRatio(nil, r, 1, 0, 1)
	testkit.Refused(t, err, crudevol.ErrArgument, "nil")
	_, err = hedge.HorizonRatio(&multivariate.DCC{}, r, 1, 0, 1)
	testkit.Refused(t, err, crudevol.ErrNotFitted)
}

// embeddingModel has the state of the model that it embeds, and a forecast of its own.
type embeddingModel struct{ multivariate.EWMA }

func (m *embeddingModel) Forecast(r crudevol.Returns, horizon int, _ ...crudevol.Option) (*crudevol.Path, error) {
	other := &multivariate.EWMA{Decay: 0.5, StartCov: multivariate.Matrix{{1, 0}, {0, 1}}}
	return other.Forecast(r, horizon)
}

func TestAnEmbeddingModelsOwnForecastCounts(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 200)
	m := &embeddingModel{}
	testkit.Fit(t, m, r)
	testkit.Near(t, "the ratio", horizonRatio(t, m, r, 1), firstRatio(t, nextPeriod(t, m, r)), 1e-12)
}

// With a constant variance the sum of the returns is normal, so the two must agree.
func TestHorizonRisk(t *testing.T) {
	const horizon = 5
	m := &univariate.GARCH{Mean: univariate.Mean{Mu: 0.1, AR: []float64{0.5}}, Omega: 2, Alpha: []float64{0}}
	r := testkit.Simulate(t, m, 10, 1)
	weights := []float64{1}

	got := testkit.Try(hedge.HorizonRisk(t.Context(), m, r, horizon, weights, 0.05)).Must(t)
	sum := testkit.Try(hedge.HorizonPath(m, r, horizon)).Must(t)
	want := testkit.Try(hedge.TailRisk(t.Context(), sum, weights, 0.05)).Must(t)[0]
	testkit.Near(t, "the VaR", got.VaR, want.VaR, 4*got.VaRError)
	testkit.Near(t, "the shortfall", got.ES, want.ES, 4*got.ESError)

	again := testkit.Try(hedge.HorizonRisk(t.Context(), m, r, horizon, weights, 0.05, crudevol.WithWorkers(3))).Must(t)
	if again != got {
		t.Errorf("on three workers the risk is %v, not %v", again, got)
	}

	_, err := hedge.HorizonRisk(t.Context(), m, r, horizon, weights, 1e-6)
	testkit.Refused(t, err, crudevol.ErrArgument, "WithSimulations")
}
