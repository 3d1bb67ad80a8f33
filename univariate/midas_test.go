package univariate

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func typicalMIDAS() *GARCHMIDAS {
	return &GARCHMIDAS{Lags: 8, Period: 15, M: 0.8, Theta: 0.75, W: 3, Alpha: 0.06, Gamma: 0.1, Beta: 0.6}
}

func midasCases() []modeltest.Case {
	bad := []subject{
		&GARCHMIDAS{M: -1, Theta: 0.5, W: 2},
		&GARCHMIDAS{M: 1, Theta: 1, W: 2},
		&GARCHMIDAS{M: 1, W: 0.5},
		&GARCHMIDAS{M: 1, W: 2, Alpha: 0.1, Gamma: -0.2},
		&GARCHMIDAS{M: 1, W: 2, Alpha: 0.1, Beta: 0.9},
		&GARCHMIDAS{M: 1, W: 2, Lags: 1},
		&GARCHMIDAS{M: 1, W: 2, Period: -1},
		&GARCHMIDAS{Regressor: modeltest.Level, Theta: math.NaN(), W: 2},
	}
	return []modeltest.Case{{
		Name: "GARCH-MIDAS", Invalid: bad,
		New:   func() subject { return &GARCHMIDAS{Lags: 8, Period: 15} },
		Truth: func() subject { return typicalMIDAS() },
	}, {
		Name: "AR(1) GARCH-MIDAS on a regressor skewed t", Invalid: bad, Regressed: true, Affine: []string{"m"},
		New: func() subject {
			return &GARCHMIDAS{Regressor: modeltest.News, Lags: 10, Mean: ARMA(1, 0), Dist: &dist.SkewT{}}
		},
		Truth: func() subject {
			return &GARCHMIDAS{
				Mean: Mean{AR: of(0.2)}, Dist: &dist.SkewT{Nu: 9, Lambda: -0.2},
				Regressor: modeltest.News, Lags: 10, M: 1, Theta: 1.2, W: 3, Alpha: 0.05, Gamma: 0.08, Beta: 0.8,
			}
		},
	}}
}

func monthlyWTI(tb testing.TB) crudevol.Returns {
	return testkit.Try(AddMonthlyVolatility(peersWTI(tb), 0, "rv")).Must(tb)
}

func TestGARCHMIDASAgainstMfGARCH(t *testing.T) {
	peer, r := memoryPeerOf(t, "garch_midas"), monthlyWTI(t)
	p := peer.Params
	m := &GARCHMIDAS{
		Mean: Mean{Mu: p["mu"]}, Regressor: "rv",
		M: p["m"], Theta: p["theta"], W: p["w2"], Alpha: p["alpha"], Gamma: p["gamma"], Beta: p["beta"],
	}

	// The first twelve months only fill the lags, and g then starts from the variance of all the returns.
	first := slices.IndexFunc(r.Dates, func(d time.Time) bool { return d.Year() == 1998 && d.Month() == time.November })
	s := testkit.Try(m.handle().Recursion()).Must(t).(midasStepper)
	start := s.Start()
	for day := range first {
		s.Condition(start, r.Observation(day).Regressors)
		s.Step(start, of(0))
	}
	y := peersWTI(t).Values[0]
	vec.Affine(y, -vec.Mean(y), 1, y)
	start[nextShortRun] = vec.Dot(y, y) / float64(len(y)-1)
	start[nextVariance] = start[nextLongRun] * start[nextShortRun]

	h := m.handle()
	variance := restartedMIDAS{midasStepper: s, start: start}
	theirs := stepper.Model{Recursion: stepper.NewMoments(h.Mean, variance, h.Shape)}
	logLik := testkit.Try(theirs.LogLik(r.Slice(first, r.Len()))).Must(t)
	testkit.Near(t, "the log-likelihood", logLik, peer.LogLik, 1e-6)
	checkFitsAsWell(t, m, r)
}

// restartedMIDAS is restarted for a stepper that reads a regressor.
type restartedMIDAS struct {
	midasStepper
	start []float64
}

func (r restartedMIDAS) Start() []float64 { return slices.Clone(r.start) }

func TestMIDASPeriods(t *testing.T) {
	r := crudevol.NewReturns(of(1, 3, 2, 2, 0, 4, 1))
	own := &GARCHMIDAS{Lags: 2, Period: 2, M: 1, Theta: 0.5, W: 1, StartSeries: 3}
	for day, got := range testkit.Try(own.LongRun(r)).Must(t) {
		testkit.Near(t, "τ on its own variance", got, of(2.5, 2.5, 3, 3, 3.25, 3.25, 4)[day], 1e-14)
	}

	// The weights are 2/3 and 1/3, and the repeated 6 is a new period after two days.
	r.Regressors = []crudevol.Regressor{{Name: "x", Values: of(3, 6, 6, 6, 0, 0, 3)}}
	m := &GARCHMIDAS{Regressor: "x", Lags: 2, Period: 2, Theta: 1, W: 2}
	for day, got := range testkit.Try(m.LongRun(r)).Must(t) {
		testkit.Near(t, "ln τ on a regressor", math.Log(got), of(2, 5, 5, 6, 2, 2, 2)[day], 1e-14)
	}
}

// monthlySteps returns a regressor that changes every 20 periods.
func monthlySteps(n int) crudevol.Regressor {
	rng := crudevol.Settings{}.Rand(7)
	var value float64
	x := crudevol.Regressor{Name: "x", Values: make([]float64, n)}
	for t := range x.Values {
		if t%20 == 0 {
			value = rng.NormFloat64()
		}
		x.Values[t] = value
	}
	return x
}

func TestMIDASOnALowFrequencyRegressor(t *testing.T) {
	const periods, horizon = 4000, 50
	x := monthlySteps(periods + horizon)
	truth := &GARCHMIDAS{Regressor: "x", M: 1, Theta: -1, W: 4, Alpha: 0.05, Gamma: 0.06, Beta: 0.8}
	r := testkit.Try(crudevol.Simulate(t.Context(), truth, periods, crudevol.WithRegressors(x))).Must(t)
	m := &GARCHMIDAS{Regressor: "x"}
	est := testkit.Fit(t, m, r)
	testkit.Near(t, "the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), est.LogLik, 1e-8)
	for k, want := range truth.handle().Values() {
		testkit.Near(t, est.Params[k].Name, est.Params[k].Value, want, 4*est.Params[k].StdErr)
	}

	future := crudevol.WithRegressors(crudevol.Regressor{Name: "x", Values: x.Values[periods:]})
	formula := testkit.Try(m.Forecast(r, horizon, future)).Must(t)
	simulated := testkit.Try(m.Forecast(r, horizon, future, crudevol.WithSimulations(4000))).Must(t)
	for k := range horizon {
		testkit.Near(t, "a forecast over its simulation", formula.Cov(k, 0, 0)/simulated.Cov(k, 0, 0), 1, 0.03)
	}
}

func TestMIDASOnItsOwnVariance(t *testing.T) {
	m := typicalMIDAS()
	m.Mean = Mean{Mu: 0.1, AR: of(0.2)}
	m.Dist = &dist.SkewT{Nu: 12, Lambda: -0.2}
	r := testkit.Simulate(t, m, 305, 1)
	if err := testkit.Try(inspect(m, r)).Must(t).CheckDerivatives(r.Len()); err != nil {
		t.Error(err)
	}

	// Beyond the period the formula leaves out a covariance, which is small.
	const horizon = 45
	formula := testkit.Try(m.Forecast(r, horizon)).Must(t)
	simulated := testkit.Try(m.Forecast(r, horizon, crudevol.WithSimulations(10_000))).Must(t)
	for k := range horizon {
		testkit.Near(t, "a forecast over its simulation", formula.Cov(k, 0, 0)/simulated.Cov(k, 0, 0), 1, 0.1)
	}

	gjr := testkit.Fit(t, &GJR{}, r)
	if est := testkit.Fit(t, &GARCHMIDAS{}, r); est.LogLik < gjr.LogLik-1e-6 {
		t.Errorf("GJR reaches %.6f, above\n%v", gjr.LogLik, est)
	}
}

func TestMonthlyVolatilityIsOfTheMonthBefore(t *testing.T) {
	r := crudevol.NewReturns(of(1, 7, 2, -2, 9))
	testkit.Refused(t, testkit.Try(AddMonthlyVolatility(r, 0, "rv")).Err, crudevol.ErrData, "dates")
	for _, day := range []int{30, 31, 32, 59, 60} {
		r.Dates = append(r.Dates, time.Date(2021, time.January, day, 0, 0, 0, 0, time.UTC))
	}
	got := testkit.Try(AddMonthlyVolatility(r, 0, "rv")).Must(t)
	if !slices.Equal(got.Values[0], of(2, -2, 9)) || !slices.Equal(got.Regressors[0].Values, of(5, 5, 2)) {
		t.Errorf("the returns are %v, with %v", got.Values, got.Regressors)
	}
	testkit.Refused(t, testkit.Try(AddMonthlyVolatility(r, 1, "rv")).Err, crudevol.ErrArgument, "no asset 1")
	testkit.Refused(t, testkit.Try(AddMonthlyVolatility(got, 0, "rv")).Err, crudevol.ErrData, "two regressors")
}

func TestMIDASRefusesAPeriodAsLongAsTheSample(t *testing.T) {
	r := testkit.Simulated(t, "spot").Slice(0, 300)
	_, err := (&GARCHMIDAS{Period: r.Len()}).Fit(t.Context(), r)
	testkit.Refused(t, err, crudevol.ErrData, "too short", "Period")
}
