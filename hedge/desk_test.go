package hedge_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
)

func vecm() *multivariate.BEKK {
	type matrix = multivariate.Matrix
	return &multivariate.BEKK{
		Form: multivariate.Diagonal, C: matrix{{0.5, 0}, {0.3, 0.4}}, A: matrix{{0.3, 0}, {0, 0.25}}, B: matrix{{0.9, 0}, {0, 0.93}},
		Mean: multivariate.Mean{Form: multivariate.ErrorCorrection, AR: []matrix{{{-0.1, 0.25}, {0.05, -0.05}}}, Loadings: matrix{{-0.3}, {0.05}}},
	}
}

// foreign is a model of a caller's own, which has no state.
type foreign struct{ crudevol.Model }

func TestHorizonPathAgainstSimulatedSums(t *testing.T) {
	const horizon, futures = 10, 20_000
	for _, m := range append(eachKind()[2:], vecm()) {
		r := testkit.Simulate(t, m, 50, 1)
		path, start := testkit.Try(hedge.HorizonPath(m, r, horizon)).Must(t), testkit.Try(crudevol.StateAfter(m, r)).Must(t)
		var cov [3]float64
		obs, rng := crudevol.Observation{}, crudevol.Settings{}.Rand(0)
		for range futures {
			state, sum := start.Clone(), []float64{-path.Mean(0, 0), -path.Mean(0, 1)}
			for range horizon {
				if state.Sample(&obs, rng) != nil || state.Update(obs) != nil {
					t.Fatal("a simulated period failed")
				}
				vec.AddScaled(sum, 1, obs.Values)
			}
			vec.AddScaled(cov[:], 1.0/futures, []float64{sum[0] * sum[0], sum[0] * sum[1], sum[1] * sum[1]})
		}
		probed, live := testkit.Try(hedge.HorizonPath(foreign{m}, r, horizon)).Must(t), testkit.Try(hedge.HorizonPathFrom(start, horizon)).Must(t)
		for k, want := range cov {
			got := path.Cov(0, k/2, (k+1)/2)
			testkit.Near(t, "a covariance of the sums", got, want, 0.05*want)
			testkit.Near(t, "that from forecasts alone", probed.Cov(0, k/2, (k+1)/2), got, 1e-9)
			testkit.Near(t, "that from the state", live.Cov(0, k/2, (k+1)/2), got, 0)
		}
	}
}

func TestHorizonRatioRisesToOne(t *testing.T) {
	m := vecm()
	r := testkit.Simulate(t, m, 50, 1)
	next := testkit.Try(hedge.OptimalRatio(testkit.Try(m.Forecast(r, 1)).Must(t), 0, 1)).Must(t)[0]
	testkit.Near(t, "the ratio for one period", testkit.Try(hedge.HorizonRatio(m, r, 1, 0, 1)).Must(t), next, 1e-15)
	testkit.Near(t, "that for 2,000", testkit.Try(hedge.HorizonRatio(m, r, 2000, 0, 1)).Must(t), 1, 0.002)
	testkit.Refused(t, testkit.Try(hedge.HorizonRatio(m, r, 0, 0, 1)).Err, crudevol.ErrArgument, "horizon")
	testkit.Refused(t, testkit.Try(hedge.HorizonRatio(nil, r, 1, 0, 1)).Err, crudevol.ErrArgument, "nil")
	testkit.Refused(t, testkit.Try(hedge.HorizonRatio(&multivariate.DCC{}, r, 1, 0, 1)).Err, crudevol.ErrNotFitted)
}

func drawCovariance(t *rapid.T, dim int) [][]float64 {
	factor, cov := rapid.SliceOfN(rapid.SliceOfN(rapid.Float64Range(-2, 2), 3, 3), dim, dim).Draw(t, "factors"), vec.Rows(dim, dim)
	for i := range cov {
		for j := range cov {
			cov[i][j] = vec.Dot(factor[i], factor[j])
		}
		cov[i][i] += 0.01
	}
	return cov
}

func TestHedgedExposureIsUncorrelatedWithItsInstruments(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		cov, held := drawCovariance(rt, 5), []float64{2, 1, 0, -3, 0}
		ratios := testkit.Try(hedge.OptimalRatios(matrices{cov}, held, 4, 2)).Must(t)[0]
		held[4], held[2] = -ratios[0], -ratios[1]
		testkit.Near(t, "the covariance that is left", math.Hypot(vec.Dot(cov[4], held), vec.Dot(cov[2], held)), 0, 1e-9)
	})
	testkit.Refused(t, testkit.Try(hedge.OptimalRatios(pairPath(1, 1, 1), even, 0, 1)).Err, crudevol.ErrData, "asset 1")
	testkit.Refused(t, testkit.Try(hedge.OptimalRatios(pairPath(1, 0, 1), even, 1, 1)).Err, crudevol.ErrArgument, "different")
}

func TestNoTradeBetweenTwoAssetsImprovesTheWeights(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		dim := rapid.IntRange(2, 8).Draw(rt, "assets")
		path := matrices{drawCovariance(rt, dim), drawCovariance(rt, dim)}
		lower := rapid.SliceOfN(rapid.SampledFrom([]float64{math.Inf(-1), -0.2, 0, 0.125}), dim, dim).Draw(rt, "lower")
		upper := rapid.SliceOfN(rapid.SampledFrom([]float64{0.5, 0.7, math.Inf(1)}), dim, dim).Draw(rt, "upper")
		for day, w := range testkit.Try(hedge.OptimalWeights(path, lower, upper)).Must(t) {
			for k := range dim * dim {
				i, j := k/dim, k%dim
				gains := w[i] < upper[i]-1e-9 && w[j] > lower[j]+1e-9 && vec.Dot(path[day][i], w) < vec.Dot(path[day][j], w)-1e-8
				if gains || w[i] < lower[i] || w[i] > upper[i] || math.Abs(vec.Sum(w)-1) > 1e-9 {
					rt.Fatalf("the weights %v are not feasible, or gain by a move from %d to %d", w, j, i)
				}
			}
		}
	})
	testkit.Refused(t, testkit.Try(hedge.OptimalWeights(pairPath(1, 0, 1), nil, []float64{0.4, 0.4})).Err, crudevol.ErrArgument, "sum to 1")
}

func TestContracts(t *testing.T) {
	p := hedge.Position{Quantity: -100_000, ContractSize: 1000, SpotPrice: 84, FuturesPrice: 80}
	if whole, exact, err := hedge.Contracts(0.95, p, hedge.Relative); whole != -100 || math.Abs(exact+99.75) > 1e-12 || err != nil {
		t.Errorf("a ratio of values gives %v, %v and %v", whole, exact, err)
	}
	p.FuturesPrice = -37.63
	if whole, _, err := hedge.Contracts(0.95, p, hedge.Absolute); whole != -95 || err != nil {
		t.Errorf("a ratio of quantities gives %v and %v", whole, err)
	}
	for _, units := range []hedge.Units{0, hedge.Relative} {
		_, _, err := hedge.Contracts(0.95, p, units)
		testkit.Refused(t, err, crudevol.ErrArgument, "differences")
	}
}
