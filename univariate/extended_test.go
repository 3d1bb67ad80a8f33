package univariate

import (
	"bytes"
	"encoding/json"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// byHand is an AR(1) GARCH(1,1) with the regressor x in its mean and in its variance.
func byHand() *GARCH {
	return &GARCH{
		Mean:  Mean{Mu: 1, AR: of(0.5), Regressors: []Term{{Name: "x", Coef: 2, Average: 1}}},
		Omega: 1, Alpha: of(0.25), Beta: of(0.5), StartVariance: 4,
		Regressors: []Term{{Name: "x", Coef: -0.5, Average: 1}},
	}
}

// withX returns daily returns from 2020-01-01 with that regressor.
func withX(y, x []float64) crudevol.Returns {
	r := crudevol.NewReturns(y)
	r.Regressors = []crudevol.Regressor{{Name: "x", Values: x}}
	for t := range y {
		r.Dates = append(r.Dates, time.Date(2020, 1, 1+t, 0, 0, 0, 0, time.UTC))
	}
	return r
}

func futureX(x ...float64) crudevol.Option {
	return crudevol.WithRegressors(crudevol.Regressor{Name: "x", Values: x})
}

func checkMoments(t *testing.T, what string, l crudevol.Law, mean, variance float64) {
	t.Helper()
	testkit.Near(t, what+": the mean", l.Mean(0), mean, 1e-12)
	testkit.Near(t, what+": the variance", l.Cov(0, 0), variance, 1e-12)
}

func TestRegressorsByHand(t *testing.T) {
	// The first return lies 2 above its mean of 1 + 2·2, and its variance is 1 − 1 + 0.75·4.
	r := withX(of(7), of(2))
	checkMoments(t, "the first period", testkit.Try(byHand().Filter(r)).Must(t).Law(0), 5, 3)

	path := testkit.Try(byHand().Forecast(r, 2, futureX(0, 4))).Must(t)
	const second = 1 + 0.25*4 + 0.5*3
	checkMoments(t, "the second", path.Law(0), 1+0.5*2, second)
	checkMoments(t, "the third", path.Law(1), 1+8+0.25*2, 1-2+0.75*second+0.25*second)
}

func TestAStateHoldsTheLastRegressors(t *testing.T) {
	state := testkit.Try(byHand().NewState()).Must(t)
	checkMoments(t, "at the average", state.Law(), 3, 3.5)

	r := withX(of(7, 20), of(2, 6.8))
	if err := state.Update(r.Observation(0)); err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := crudevol.SaveState(&file, state); err != nil {
		t.Fatal(err)
	}
	checkMoments(t, "held", state.Law(), 6, 2.5)
	checkMoments(t, "held by a copy", state.Clone().Law(), 6, 2.5)
	checkMoments(t, "held after loading", testkit.Try(crudevol.LoadState(&file)).Must(t).Law(), 6, 2.5)

	// A residual of zero leaves 1 + 0.5·0.1 of the variance, from which 6.8 held would take 3.4.
	last := r.Observation(1)
	last.Values[0] = 1 + 2*6.8 + 0.5*2
	if err := state.Update(last); err != nil {
		t.Fatal(err)
	}
	checkMoments(t, "back at the average", state.Law(), 3.5, 0.55)
}

func TestARegressorThatLeavesNoVarianceIsNamed(t *testing.T) {
	r := withX(of(7, 1), of(2, 100))
	_, err := byHand().Filter(r)
	testkit.Refused(t, err, crudevol.ErrParams, "2020-01-02", "x at 100")

	// With a delta of 1, the square of a negative σ would pass for a variance.
	power := &APARCH{Omega: 1, Alpha: of(0.1), Beta: of(0.5), Delta: 1, Regressors: byHand().Regressors}
	_, err = power.LogLik(r)
	testkit.Refused(t, err, crudevol.ErrParams, "2020-01-02", "x at 100")

	state := testkit.Try(crudevol.StateAfter(byHand(), r.Slice(0, 1))).Must(t)
	testkit.Refused(t, state.Update(r.Observation(1)), crudevol.ErrParams, "2020-01-02", "x at 100")
	checkMoments(t, "after the refusal", state.Law(), 6, 2.5)

	// The mean's uncertainty would hide this one in the variance of the return.
	_, err = state.Forecast(2, futureX(0, 8))
	testkit.Refused(t, err, crudevol.ErrParams, "horizon 2", "x at 8")
}

func TestAnyNameOfARegressorIsSaved(t *testing.T) {
	const name = `Stocks, "crude" [{kb}]: é\`
	m := &EGARCH{
		Alpha: of(0.1), Regressors: []Term{{Name: name, Coef: 1}}, Mean: Mean{InMean: VarianceInMean, Kappa: 1},
	}
	var file bytes.Buffer
	if err := crudevol.Save(&file, m); err != nil {
		t.Fatal(err)
	}
	loaded := testkit.Try(crudevol.Load(&file)).Must(t)

	var decoded EGARCH
	err := json.Unmarshal(testkit.Try(json.Marshal(m)).Must(t), &decoded)
	if err != nil || !reflect.DeepEqual(loaded, m) || !reflect.DeepEqual(&decoded, m) {
		t.Errorf("it loads as %+v and decodes as %+v, with the error %v", loaded, decoded, err)
	}
}

// spotWithRegressors returns simulated returns with regressors that do not move them.
func spotWithRegressors(t *testing.T) crudevol.Returns {
	r := testkit.Simulated(t, "spot")
	r.Regressors = modeltest.Regressors(r.Len())
	return r
}

func TestTargetingGivesTheSamplesVariance(t *testing.T) {
	r := spotWithRegressors(t)
	m := &GJR{Targeting: true, Dist: &dist.SkewT{}, Regressors: Terms(level)}
	est := testkit.Fit(t, m, r)

	e := make([]float64, r.Len())
	vec.Affine(e, -m.Mean.Mu, 1, r.Values[0])
	variance := testkit.Try(UnconditionalVariance(m)).Must(t)
	testkit.Near(t, "the unconditional variance", variance, vec.Dot(e, e)/float64(len(e)), 1e-10)
	if est.Estimated != len(est.Params)+1 {
		t.Errorf("%d parameters count, of %d that are listed", est.Estimated, len(est.Params))
	}
}

func TestARegressorsOriginMovesOnlyTheConstants(t *testing.T) {
	const origin = 1000
	r, moved := spotWithRegressors(t), spotWithRegressors(t)
	vec.Affine(moved.Regressors[0].Values, origin, 1, moved.Regressors[0].Values)
	mean := Mean{Regressors: Terms(level)}
	for _, m := range []Model{
		&GARCH{Mean: mean, Regressors: Terms(level)},
		&EGARCH{Mean: mean, Regressors: Terms(level)},
		&APARCH{Mean: mean, Regressors: Terms(level)},
	} {
		want, got := testkit.Fit(t, m, r), testkit.Fit(t, m, moved)
		testkit.Near(t, got.Model, got.LogLik, want.LogLik, 1e-5)
		gotCoef, _ := got.Param("variance.level")
		wantCoef, _ := want.Param("variance.level")
		testkit.Near(t, got.Model+": the standard errors' ratio", gotCoef.StdErr/wantCoef.StdErr, 1, 0.01)
	}
}

func TestAShortSampleKeepsTheConstantPositive(t *testing.T) {
	const periods = 2000
	terms := []Term{{Name: event, Coef: -2.5, Average: 0.2}}
	truth := &GARCH{Omega: 1, Alpha: of(0.05), Beta: of(0.8), Regressors: terms}
	future := crudevol.WithRegressors(modeltest.Regressors(periods)...)
	r := testkit.Try(crudevol.Simulate(t.Context(), truth, periods, future)).Must(t)

	m := &GARCH{Regressors: Terms(event)}
	long := testkit.Fit(t, m, r)
	if m.Omega+m.Regressors[0].Coef > -1 || !long.Warned(crudevol.MayTurnNegative) {
		t.Errorf("a long sample gives\n%v", long)
	}
	short := testkit.Fit(t, m, r.Slice(0, 500))
	if m.Omega+m.Regressors[0].Coef <= 0 || !short.Warned(crudevol.UnstableFilter) {
		t.Errorf("a short sample gives\n%v", short)
	}
}

func TestAPremiumThatFeedsTheVarianceIsNamed(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	for kappa, want := range map[float64]bool{0.01: false, 0.15: true} {
		m := &GARCH{Mean: Mean{InMean: VarianceInMean}}
		est := testkit.Fit(t, m, r, crudevol.WithFixed("kappa", kappa))
		if est.Warned(crudevol.MayRunAway) != want {
			t.Errorf("a kappa of %v gives\n%v", kappa, est)
		}
	}
}

func TestOtherEquationsTakeRegressorsAndAPremiumInTheMean(t *testing.T) {
	r := spotWithRegressors(t).Slice(0, 500)
	withPremium := Mean{Regressors: Terms(news), InMean: VolatilityInMean}
	for _, m := range []Model{
		&GARCH{Mean: withPremium, Dist: &dist.GED{}},
		&EWMA{Mean: withPremium},
		&FIGARCH{Mean: withPremium},
		&ComponentGARCH{Mean: withPremium},
		&SwitchingGARCH{Mean: Mean{Regressors: Terms(news)}},
	} {
		est := testkit.Fit(t, m, r)
		testkit.Near(t, est.Model, testkit.Try(m.LogLik(r)).Must(t), est.LogLik, 1e-8)
		if err := testkit.Try(inspect(m, r)).Must(t).CheckDerivatives(r.Len()); err != nil {
			t.Errorf("%s: %v", est.Model, err)
		}
	}
	_, err := (&SwitchingGARCH{Mean: withPremium}).Fit(t.Context(), r)
	testkit.Refused(t, err, crudevol.ErrParams, "InMean")
}

func TestCollinearRegressorsAreNamed(t *testing.T) {
	r := spotWithRegressors(t)
	rest := make([]float64, r.Len())
	vec.Affine(rest, 1, -1, r.Regressors[1].Values)
	r.Regressors = append(r.Regressors, crudevol.Regressor{Name: "rest", Values: rest})
	_, err := (&GARCH{Regressors: Terms(event, "rest")}).Fit(t.Context(), r)
	testkit.Refused(t, err, crudevol.ErrData, "rest", "linear combination", event)
}

func TestIGARCHForecastsRiseByOmega(t *testing.T) {
	m := &IGARCH{Omega: 0.1, Alpha: 0.2, StartVariance: 1}
	path := testkit.Try(m.Forecast(crudevol.NewReturns(of(3)), 50)).Must(t)
	testkit.Near(t, "the last variance", path.Cov(49, 0, 0), 0.1+0.2*9+0.8*1.1+49*0.1, 1e-12)

	_, err := UnconditionalVariance(m)
	testkit.Refused(t, err, crudevol.ErrParams)
	if logMoment := testkit.Try(LogMoment(m)).Must(t); logMoment >= 0 {
		t.Errorf("the log-moment is %v, though IGARCH is strictly stationary", logMoment)
	}
}

func TestEachFormOfPremium(t *testing.T) {
	const first = 1 + 0.75*4
	for form, g := range map[InMean]func(float64) float64{
		VolatilityInMean:  math.Sqrt,
		VarianceInMean:    func(h float64) float64 { return h },
		LogVarianceInMean: math.Log,
	} {
		m := &GARCH{Mean: Mean{InMean: form, Kappa: 0.5}, Omega: 1, Alpha: of(0.25), Beta: of(0.5), StartVariance: 4}
		path := testkit.Try(m.Forecast(crudevol.NewReturns(of(0.5*g(first)+4)), 2)).Must(t)
		checkMoments(t, "the next period", path.Law(0), 0.5*g(7), 7)
		checkMoments(t, "the one after", path.Law(1), 0.5*g(6.25), 6.25)
	}
}

func TestSelectKeepsRegressorsAndTargeting(t *testing.T) {
	grid := Grid{Models: []Model{&GARCH{Regressors: Terms(level), Targeting: true}}, Dists: []dist.Law{nil}}
	selection := testkit.Try(Select(t.Context(), spotWithRegressors(t), grid, crudevol.BIC)).Must(t)
	best := selection.Candidates[0].Model.(*GARCH)
	if !best.Targeting || len(best.Regressors) != 1 || grid.Models[0].(*GARCH).Regressors[0].Coef != 0 {
		t.Errorf("the grid %+v gives %+v", grid.Models[0], best)
	}
}
