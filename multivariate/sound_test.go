package multivariate

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func realYears(t *testing.T, first, last string, columns ...string) crudevol.Returns {
	t.Helper()
	data := testkit.Data{File: "prices.csv", Columns: columns, First: first + "-01-01", Last: last + "-12-31"}
	return data.Returns(t)
}

func nextRatio(t *testing.T, m crudevol.Model, r crudevol.Returns) float64 {
	t.Helper()
	path := testkit.Try(m.Forecast(r, 1)).Must(t)
	return path.Cov(0, 0, 1) / path.Cov(0, 1, 1)
}

// checkSharedMargins fits two models with one slice of margins, in turn and by FitAll.
func checkSharedMargins(t *testing.T, a, b crudevol.Returns) (firstRatio float64) {
	t.Helper()
	wantFirst, wantSecond := &DCC{}, &CCC{}
	testkit.Fit(t, wantFirst, a)
	testkit.Fit(t, wantSecond, b)

	for _, inTurn := range []bool{true, false} {
		own := &univariate.GARCH{}
		margins := []univariate.Model{own, &univariate.GARCH{}}
		first, second := &DCC{Margins: margins}, &CCC{Margins: margins}
		if inTurn {
			testkit.Fit(t, first, a)
			testkit.Fit(t, second, b)
		} else {
			jobs := []crudevol.Job{{Model: first, Returns: a}, {Model: second, Returns: b}}
			testkit.Try(crudevol.FitAll(t.Context(), jobs, crudevol.WithWorkers(2))).Must(t)
		}
		firstRatio = nextRatio(t, first, a)
		testkit.Near(t, "the first ratio", firstRatio, nextRatio(t, wantFirst, a), 0)
		testkit.Near(t, "the second ratio", nextRatio(t, second, b), nextRatio(t, wantSecond, b), 0)
		testkit.Near(t, "the caller's margin", own.Omega, wantSecond.Margins[0].(*univariate.GARCH).Omega, 0)
	}
	return firstRatio
}

func TestSharedMarginsKeepEachFit(t *testing.T) {
	t.Run("simulated", func(t *testing.T) {
		r := testkit.Simulated(t, "spot", "futures")
		checkSharedMargins(t, r.Slice(0, 400), r.Slice(400, 900))
	})
	t.Run("oil and gas", func(t *testing.T) {
		oil, gas := realYears(t, "2005", "2008", "brent", "cl1"), realYears(t, "2016", "2019", "henry_hub", "ng1")
		testkit.Near(t, "the ratio", checkSharedMargins(t, oil, gas), 0.325, 1e-3)
	})
}

func TestACallersMarginFollowsEveryFit(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	own := &univariate.GARCH{}
	m := &DCC{Margins: []univariate.Model{own, &univariate.GARCH{}}}
	early := testkit.Fit(t, m, r.Slice(0, 400))
	kept := *m
	testkit.Fit(t, m, r.Slice(400, 900))
	if m.Margins[0] != own {
		t.Error("the model has let go of the caller's margin")
	}
	keptLogLik := testkit.Try(kept.LogLik(r.Slice(0, 400))).Must(t)
	testkit.Near(t, "a copy made between the fits", keptLogLik, early.LogLik, 1e-7)

	jobs := []crudevol.Job{{Model: m, Returns: r}, {Model: own, Returns: r.Select(0)}}
	testkit.Refused(t, testkit.Try(crudevol.FitAll(t.Context(), jobs)).Err, crudevol.ErrArgument, "job 1", "part")
}

func checkMeanReset(t *testing.T, r crudevol.Returns) float64 {
	t.Helper()
	m := &DCC{Mean: VECM(1)}
	testkit.Fit(t, m, r)
	m.Mean = Mean{}
	got := testkit.Fit(t, m, r).LogLik
	testkit.Near(t, "the refit", got, testkit.Fit(t, &DCC{}, r).LogLik, 0)
	return got
}

func TestARefitAfterMeanIsReset(t *testing.T) {
	t.Run("simulated", func(t *testing.T) { checkMeanReset(t, testkit.Simulated(t, "spot", "futures").Slice(0, 400)) })
	t.Run("Brent", func(t *testing.T) {
		r := realYears(t, "2005", "2008", "brent", "cl1")
		testkit.Near(t, "the log-likelihood", checkMeanReset(t, r), -4173.76, 0.01)
	})
}

func TestASecondFitIsAFreshOne(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	two, later := r.Slice(0, 300), r.Slice(300, 600)
	three := crudevol.NewReturns(r.Values[0][400:700], r.Values[1][400:700], r.Values[0][800:1100])
	checkRefits := func(newModel func() crudevol.Model, samples ...crudevol.Returns) {
		m := newModel()
		for _, sample := range samples {
			want := testkit.Fit(t, newModel(), sample)
			testkit.Near(t, want.Model, testkit.Fit(t, m, sample).LogLik, want.LogLik, 0)
		}
	}
	for _, newModel := range []func() crudevol.Model{
		func() crudevol.Model { return &CCC{Joint: true} },
		func() crudevol.Model { return &DCC{Asymmetric: true, Dist: &dist.StudentT{}} },
		func() crudevol.Model { return &DCC{Mean: VARMA(1, 0)} },
		func() crudevol.Model { return &CCC{Mean: ZeroMean()} },
		func() crudevol.Model { return &BEKK{Form: Diagonal} },
		func() crudevol.Model { return &EWMA{} },
		func() crudevol.Model { return &VARMAGARCH{} },
	} {
		checkRefits(newModel, two, three, later)
	}
	checkRefits(func() crudevol.Model { return &DCC{Mean: JohansenVECM(1, 1)} }, two, later)
	checkRefits(func() crudevol.Model {
		return &CCC{Margins: []univariate.Model{&univariate.APARCH{}, &univariate.EWMA{}}}
	}, two, later)

	chosen := &CCC{Margins: []univariate.Model{&univariate.GJR{}, &univariate.GJR{}}}
	testkit.Fit(t, chosen, two)
	testkit.Refused(t, testkit.Try(chosen.Fit(t.Context(), three)).Err, crudevol.ErrData, "Margins has 2")
}

func TestTwoMeansAreRefused(t *testing.T) {
	margins := []univariate.Model{&univariate.GARCH{Mean: univariate.ARMA(1, 0)}, &univariate.GARCH{}}
	m := &CCC{Mean: Mean{Mu: []float64{0, 0}}, Margins: margins}
	_, err := m.Fit(t.Context(), testkit.Simulated(t, "spot", "futures"))
	testkit.Refused(t, err, errTwoMeans)
}

func TestTheSecondStepIsSolvedForItsOwnResiduals(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 500)
	newFitOf := func(m *DCC) fit { return testkit.Try(newFit(t.Context(), m.handle(), r, nil)).Must(t) }
	first := newFitOf(&DCC{})
	second := newFitOf(&DCC{Margins: []univariate.Model{&univariate.EWMA{}, &univariate.EWMA{}}})
	twoStepLogLik := func(f, driverOf fit) float64 {
		return testkit.Try(f.cov.(correlated).solveTwoSteps(driverOf.Driver, f.sample, f.mean, f.shape)).Must(t).logLik
	}

	want := twoStepLogLik(second, second)
	twoStepLogLik(first, first)
	testkit.Near(t, "after other margins", twoStepLogLik(second, first), want, 0)
}

// withLevels returns r with each level changed.
func withLevels(r crudevol.Returns, change func(t int, level float64) float64) crudevol.Returns {
	r.Levels = slices.Clone(r.Levels)
	for i := range r.Levels {
		r.Levels[i] = slices.Clone(r.Levels[i])
		for t, level := range r.Levels[i] {
			r.Levels[i][t] = change(t, level)
		}
	}
	return r
}

func checkWrongUnits(t *testing.T, r crudevol.Returns) {
	t.Helper()
	m := &DCC{Mean: VECM(1)}
	testkit.Fit(t, m, r)
	last := r.Len() - 1
	for _, factor := range []float64{0.01, 100, 42, 1 / math.Ln10} {
		wrong := withLevels(r, func(_ int, level float64) float64 { return factor * level })
		for _, err := range []error{
			testkit.Try((&DCC{Mean: VECM(1)}).Fit(t.Context(), wrong)).Err,
			testkit.Try((&BEKK{Mean: VECM(1)}).Fit(t.Context(), wrong)).Err,
			testkit.Try(m.Filter(wrong)).Err,
			testkit.Try(m.Forecast(wrong, 1)).Err,
			testkit.Try(crudevol.StateAfter(m, wrong)).Err,
		} {
			testkit.Refused(t, err, crudevol.ErrData, "units")
		}
	}

	wrong := withLevels(r, func(_ int, level float64) float64 { return level / 100 })
	state := testkit.Try(crudevol.StateAfter(m, r.Slice(0, last))).Must(t)
	testkit.Refused(t, state.Update(wrong.Observation(last)), crudevol.ErrData, "units")
	if err := state.Update(r.Observation(last)); err != nil {
		t.Errorf("after a refusal: %v", err)
	}

	// The first observation has nothing to be set against, but the second has.
	state = testkit.Try(m.NewState()).Must(t)
	if err := state.Update(wrong.Observation(0)); err != nil {
		t.Fatal(err)
	}
	testkit.Refused(t, state.Update(wrong.Observation(1)), crudevol.ErrData, "units")
	testkit.Fit(t, &DCC{}, wrong) // which reads no levels
}

func TestLevelsInOtherUnitsAreRefused(t *testing.T) {
	t.Run("simulated", func(t *testing.T) {
		r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
		checkWrongUnits(t, withLevels(r, func(_ int, level float64) float64 { return level + 400 }))
	})
	t.Run("Brent", func(t *testing.T) { checkWrongUnits(t, realYears(t, "2005", "2008", "brent", "cl1")) })
}

// checkLegitimateLevels runs a VECM over levels that do not move by their returns.
func checkLegitimateLevels(t *testing.T, r crudevol.Returns) {
	t.Helper()
	rolled := withLevels(r, func(t int, level float64) float64 { return level + 25*float64(t/21%2) })
	simple := crudevol.Returns{Values: make([][]float64, 2), Levels: r.Levels}
	weekly := crudevol.Returns{Values: make([][]float64, 2), Levels: make([][]float64, 2)}
	for i, values := range r.Values {
		for t, y := range values {
			simple.Values[i] = append(simple.Values[i], 100*math.Expm1(y/100))
			if t%5 == 0 {
				weekly.Values[i] = append(weekly.Values[i], y)
				weekly.Levels[i] = append(weekly.Levels[i], r.Levels[i][t])
			}
		}
	}
	for _, sample := range []crudevol.Returns{rolled, simple, weekly} {
		m := &EWMA{Mean: VECM(1)}
		testkit.Fit(t, m, sample)
		testkit.Try(crudevol.StateAfter(m, sample)).Must(t)
	}
}

func TestLevelsNeedNotMoveByTheirReturns(t *testing.T) {
	t.Run("simulated", func(t *testing.T) {
		r := testkit.Simulated(t, "spot", "futures")
		checkLegitimateLevels(t, withLevels(r, func(_ int, level float64) float64 { return level + 400 }))
	})
	t.Run("real", func(t *testing.T) {
		for _, market := range [][]string{{"wti", "cl1"}, {"jet", "ho1"}, {"henry_hub", "ng1"}} {
			checkLegitimateLevels(t, testkit.Positive(t, market...))
		}
	})
}
