package univariate

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func threeRegimes(d dist.Law) *SwitchingGARCH {
	return &SwitchingGARCH{
		Dist: d, Omega: of(0.02, 0.4, 4), Alpha: of(0.03, 0.08, 0.15), Beta: of(0.8, 0.75, 0.7),
		Transition: [][]float64{{0.96, 0.03, 0.01}, {0.03, 0.95, 0.02}, {0.02, 0.08, 0.9}},
	}
}

func stationaryModels() []Model {
	return []Model{typicalComponent(), typicalSwitching(), threeRegimes(nil), typicalHAR(), typicalLogHAR()}
}

func TestSpecialCasesAreGARCH(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	garch := &GARCH{Omega: 0.2, Alpha: of(0.1), Beta: of(0.85)}
	want := testkit.Try(garch.LogLik(r)).Must(t)
	for _, m := range []Model{
		&FIGARCH{Omega: 0.2, Phi: 0.95, Beta: 0.85},
		&ComponentGARCH{Omega: 0.2, Rho: 0.95, Phi: 0.1, Beta: 0.5},
		&ComponentGARCH{Omega: 0.16, Rho: 0.96, Alpha: 0.1, Beta: 0.85},
		&SwitchingGARCH{
			Omega: of(0.2, 0.2), Alpha: of(0.1, 0.1), Beta: of(0.85, 0.85),
			Transition: [][]float64{{0.9, 0.1}, {0.3, 0.7}},
		},
	} {
		testkit.Near(t, "the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), want, 1e-8)
		testkit.Near(t, "the unconditional variance", testkit.Try(UnconditionalVariance(m)).Must(t), 4, 1e-9)
		testkit.Near(t, "the news impact", testkit.Try(NewsImpact(m, of(-3))).Must(t)[0], 4.5, 1e-9)
	}
}

func TestForecastsTendToTheUnconditionalVariance(t *testing.T) {
	const horizon = 2500
	for _, m := range stationaryModels() {
		path := testkit.Try(m.Forecast(testkit.Simulate(t, m, 50, 1), horizon)).Must(t)
		level := testkit.Try(UnconditionalVariance(m)).Must(t)
		testkit.Near(t, "the last forecast", path.Cov(horizon-1, 0, 0), level, 1e-8*level)
	}

	m := threeRegimes(nil)
	path := testkit.Try(m.Forecast(testkit.Simulate(t, m, 50, 1), 101)).Must(t)
	level := testkit.Try(UnconditionalVariance(m)).Must(t)
	rate := (path.Cov(100, 0, 0) - level) / (path.Cov(99, 0, 0) - level)
	testkit.Near(t, "the rate of approach", rate, testkit.Try(m.Persistence()).Must(t), 1e-3)
}

// Each forecast must be the mean of the one-step variances on simulated futures, to within their noise.
func TestForecastsAreExact(t *testing.T) {
	const horizon, futures = 12, 30_000
	rng := crudevol.Settings{}.Rand(0)
	for _, m := range stationaryModels() {
		origin := testkit.Try(crudevol.StateAfter(m, testkit.Simulate(t, m, 200, 3))).Must(t)
		variances := make([]float64, futures)
		var obs crudevol.Observation
		for i := range variances {
			state := origin.Clone()
			for range horizon - 1 {
				if err := checkFields(state.Sample(&obs, rng), state.Update(obs)); err != nil {
					t.Fatal(err)
				}
			}
			variances[i] = state.Law().Cov(0, 0)
		}
		mean, sd := stat.MeanStdDev(variances, nil)
		forecast := testkit.Try(origin.Forecast(horizon)).Must(t).Cov(horizon-1, 0, 0)
		testkit.Near(t, m.handle().String(), forecast, mean, 4*sd/math.Sqrt(futures))
	}
}

func TestFIGARCHConditionIsNecessaryAndSufficient(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		draw := func(name string) float64 { return float64(rapid.IntRange(1, 97).Draw(t, name))/100 + 1e-4 }
		eq := figarch{phi: draw("phi"), d: draw("d"), beta: draw("beta")}
		w := newFIGARCHWeights(3000)
		w.set(eq)
		critical := eq.criticalWeight(make([]float64, figarchParams))
		if (critical < 0) != (slices.Min(w.lambda) < 0) {
			t.Errorf("the critical weight is %g, and the least %g", critical, slices.Min(w.lambda))
		}
	})
}

func TestPropertiesThatDoNotExistAreErrors(t *testing.T) {
	m := &FIGARCH{Omega: 0.1, Phi: 0.2, D: 0.45, Beta: 0.55}
	testkit.Refused(t, testkit.Try(HalfLife(m)).Err, crudevol.ErrParams, "no half-life")
	testkit.Refused(t, testkit.Try(UnconditionalVariance(m)).Err, crudevol.ErrParams, "no finite")
	testkit.Refused(t, testkit.Try(LogMoment(m)).Err, crudevol.ErrArgument, "log-moment")
}

func TestLongRunComponentFollowsItsEquation(t *testing.T) {
	m := typicalComponent()
	r := testkit.Simulate(t, m, 30, 1)
	q := testkit.Try(m.LongRun(r)).Must(t)
	path := testkit.Try(m.Filter(r)).Must(t)
	for day, y := range r.Values[0][:r.Len()-1] {
		testkit.Near(t, "q", q[day+1], m.Omega+m.Rho*q[day]+m.Phi*(y*y-path.Cov(day, 0, 0)), 1e-12)
	}
}

// On a short sample every sequence of regimes can be weighed.
func TestRegimeProbabilitiesAgainstEverySequence(t *testing.T) {
	const periods, regimes = 6, 3
	m := threeRegimes(&dist.SkewT{Nu: 6, Lambda: -0.2})
	r := crudevol.NewReturns(of(0.1, -4, 0.3, 0.2, 7, -1))
	p := testkit.Try(m.Probabilities(r)).Must(t)

	var total float64
	joint := vec.Rows(regimes, periods)
	var sequence [periods]int
	var extend func(day int, weight float64)
	extend = func(day int, weight float64) {
		if day == periods {
			total += weight
			for at, k := range sequence {
				joint[k][at] += weight
			}
			return
		}
		for k := range regimes {
			chance := p.Predicted[k][0]
			if day > 0 {
				chance = m.Transition[sequence[day-1]][k]
			}
			sd := math.Sqrt(p.Variances[k][day])
			density := math.Exp(testkit.Try(m.Dist.LogProb(r.Values[0][day]/sd)).Must(t)) / sd
			sequence[day] = k
			extend(day+1, weight*chance*density)
		}
	}
	extend(0, 1)

	testkit.Near(t, "the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), math.Log(total), 1e-12)
	for day := range periods {
		upToDay := testkit.Try(m.Probabilities(r.Slice(0, day+1))).Must(t)
		for k := range regimes {
			testkit.Near(t, "a smoothed probability", p.Smoothed[k][day], joint[k][day]/total, 1e-12)
			testkit.Near(t, "a filtered probability", p.Filtered[k][day], upToDay.Smoothed[k][day], 0)
		}
	}
}

func TestThreeRegimesHaveTheirDerivatives(t *testing.T) {
	for _, d := range []dist.Law{nil, &dist.SkewT{Nu: 7, Lambda: 0.2}, &dist.GED{Nu: 1.8}} {
		m := threeRegimes(d)
		m.Mean = Mean{Mu: 0.1, MA: of(0.2)}
		r := testkit.Simulate(t, m, 300, 1)
		h := m.handle()
		h.Store(h.With(h.Values(), r))
		k := testkit.Try(inspect(m, r)).Must(t)
		testkit.Near(t, "the kernel", k.Kernel.Eval(k.X, nil), testkit.Try(m.LogLik(r)).Must(t), 1e-9)
		if err := k.CheckDerivatives(r.Len()); err != nil {
			t.Error(err)
		}
	}

	eq := threeRegimes(nil).handle().Vol.(switching)
	grad := make([]float64, len(eq.x))
	persistence := eq.momentRadius(grad)
	for k, want := range grad {
		const step = 1e-7
		x := eq.Values()
		x[k] += step
		moved := eq.at(x).momentRadius(make([]float64, len(x)))
		testkit.Near(t, "a derivative of the persistence", (moved-persistence)/step, want, 1e-4)
	}
}

func TestRegimesComeInAFixedOrder(t *testing.T) {
	truth := threeRegimes(nil)
	r := testkit.Simulate(t, truth, 3000, 1)
	m := &SwitchingGARCH{Regimes: 3}
	est := testkit.Fit(t, m, r)
	if atTruth := testkit.Try(truth.LogLik(r)).Must(t); est.LogLik < atTruth || !slices.IsSorted(m.Omega) {
		t.Errorf("the truth has %.3f, and the fit is\n%v", atTruth, est)
	}

	slices.Reverse(m.Omega)
	slices.Reverse(m.Alpha)
	slices.Reverse(m.Beta)
	slices.Reverse(m.Transition)
	for _, row := range m.Transition {
		slices.Reverse(row)
	}
	for k, p := range testkit.Fit(t, m, r, crudevol.WithWarmStart()).Params {
		testkit.Near(t, p.Name+" from a reversed start", p.Value, est.Params[k].Value, 1e-4)
	}

	held := &SwitchingGARCH{}
	testkit.Fit(t, held, r.Slice(0, 500), crudevol.WithFixed("omega1", 5))
	testkit.Near(t, "the fixed omega", held.Omega[0], 5, 0)
}

func TestAPathOfRegimesSurvivesJSON(t *testing.T) {
	m := threeRegimes(&dist.SkewT{Nu: 9, Lambda: -0.3})
	m.Mean.AR = of(0.5)
	path := testkit.Try(m.Forecast(testkit.Simulate(t, m, 50, 1), 3)).Must(t)
	var back crudevol.Path
	if err := json.Unmarshal(testkit.Try(json.Marshal(path)).Must(t), &back); err != nil {
		t.Fatal(err)
	}
	want := testkit.Try(path.Law(2).LogProb(of(-4))).Must(t)
	testkit.Near(t, "the log density", testkit.Try(back.Law(2).LogProb(of(-4))).Must(t), want, 0)
	if err := modeltest.CheckLaw(back.Law(2), 20_000); err != nil {
		t.Error(err)
	}
}

// Over many samples each estimate of HAR must centre on the truth, and spread as its standard error says.
func TestHARStandardErrors(t *testing.T) {
	const samples = 120
	for _, truth := range []*HAR{typicalHAR(), typicalLogHAR()} {
		truth.SigmaU /= 2 // under heavier tails White's errors need far longer samples
		want := slices.Concat(of(truth.Omega), truth.Beta, of(truth.SigmaU, 0, truth.Scale))
		distances := vec.Rows(len(want), samples)
		var est *crudevol.Estimate
		for seed := range samples {
			est = testkit.Fit(t, &HAR{Log: truth.Log}, testkit.Simulate(t, truth, 2500, uint64(seed)))
			for k, p := range est.Params {
				distances[k][seed] = (p.Value - want[k]) / p.StdErr
			}
		}
		for k, p := range est.Params {
			mean, sd := stat.MeanStdDev(distances[k], nil)
			testkit.Near(t, "the bias of "+p.Name+" in standard errors", mean, 0, 0.6)
			testkit.Near(t, est.Model+": the spread of "+p.Name+" in standard errors", sd, 1, 0.2)
		}
	}
}

// The mean's regressors and its risk premium combine with each of these equations, or are refused.
func TestRicherMeans(t *testing.T) {
	const periods = 600
	given := crudevol.WithRegressors(modeltest.Regressors(periods)...)
	r := testkit.Try(crudevol.Simulate(t.Context(), typicalSwitching(), periods, given)).Must(t)
	r.Realized = testkit.Simulate(t, typicalLogHAR(), periods, 1).Realized
	for _, mean := range []Mean{{Regressors: Terms(modeltest.News)}, {InMean: VolatilityInMean, Kappa: 0.1}} {
		for _, c := range []struct {
			model        Model
			takesPremium bool
		}{
			{model: &FIGARCH{Mean: mean, Omega: 0.1, Phi: 0.2, D: 0.45, Beta: 0.55, Lags: 100}, takesPremium: true},
			{model: withMean(typicalComponent(), mean), takesPremium: true},
			{model: withMean(typicalMIDAS(), mean), takesPremium: true},
			{model: withMean(typicalSwitching(), mean)},
			{model: withMean(typicalHAR(), mean)},
		} {
			m := c.model
			if mean.InMean == VolatilityInMean && !c.takesPremium {
				testkit.Refused(t, testkit.Try(m.Fit(t.Context(), r)).Err, crudevol.ErrParams, "InMean")
				continue
			}
			if err := testkit.Try(inspect(m, r)).Must(t).CheckDerivatives(periods); err != nil {
				t.Errorf("%v: %v", m.handle(), err)
			}
			est := testkit.Fit(t, m, r, crudevol.WithWarmStart())
			testkit.Near(t, est.Model, testkit.Try(m.LogLik(r)).Must(t), est.LogLik, 1e-8)
		}
	}
}

// withMean sets a model's mean, and returns the model.
func withMean(m Model, mean Mean) Model {
	h := m.handle()
	h.Mean = mean.equation()
	h.Store(h.Model)
	return m
}

func TestHAROnHardData(t *testing.T) {
	for _, growth := range of(0.01, 0.05) { // the second is still explosive when restricted
		r := testkit.Simulate(t, typicalHAR(), 300, 1)
		for day, x := range r.Realized[0] {
			level := math.Exp(growth * float64(day))
			r.Realized[0][day] = level * (1 + x/50)
			r.Values[0][day] *= math.Sqrt(level)
		}
		est := testkit.Fit(t, &HAR{}, r)
		if !est.Warned(crudevol.PersistenceAtCap) || est.Persistence > crudevol.MaxPersistence+1e-9 {
			t.Errorf("an exploding realized variance gives\n%v", est)
		}
	}

	r := testkit.Simulate(t, typicalHAR(), 300, 1)
	m := &HAR{Omega: 1, Beta: of(-0.3, 0.4, 0.4), SigmaU: 1, Scale: 2, Floor: 0.1}
	r.Realized[0][r.Len()-1] = 1000
	testkit.Near(t, "the variance at its floor", testkit.Try(m.Forecast(r, 1)).Must(t).Cov(0, 0, 0), 0.2, 1e-15)

	testkit.Refused(t, testkit.Try(m.Fit(t.Context(), r.Slice(0, 35))).Err, crudevol.ErrData, "too short")
	r.Realized[0][7] = 0
	testkit.Refused(t, testkit.Try(m.Fit(t.Context(), r)).Err, crudevol.ErrData, "positive")
	r.Realized = nil
	testkit.Refused(t, testkit.Try(m.Fit(t.Context(), r)).Err, crudevol.ErrData, "no realized")
	testkit.Refused(t, testkit.Try(m.Filter(r)).Err, crudevol.ErrData, "no realized")
}

func TestSelectFindsRegimesAndLogarithms(t *testing.T) {
	for _, c := range []struct {
		truth  Model
		others []Model
	}{
		{truth: typicalSwitching(), others: []Model{&GARCH{}, &FIGARCH{Lags: 100}, &ComponentGARCH{}}},
		{truth: typicalLogHAR(), others: []Model{&HAR{}, &RealizedGARCH{}}},
	} {
		r := testkit.Simulate(t, c.truth, 3000, 1)
		grid := Grid{Models: append(c.others, c.truth), Dists: []dist.Law{nil}}
		selection := testkit.Try(Select(t.Context(), r, grid, crudevol.BIC)).Must(t)
		best, worst := selection.Candidates[0], selection.Candidates[len(grid.Models)-1]
		if best.Estimate.Model != c.truth.handle().String() || worst.Err != nil {
			t.Errorf("the best is %s, and the worst has the error %v", best.Estimate.Model, worst.Err)
		}
	}
}
