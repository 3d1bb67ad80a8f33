package univariate

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func years(t *testing.T, column, first, last string) crudevol.Returns {
	data := testkit.Data{File: "prices.csv", Columns: []string{column}, First: first + "-01-01", Last: last + "-12-31"}
	return data.Returns(t)
}

func TestAPeakOnAKinkIsAPeak(t *testing.T) {
	est := testkit.Fit(t, &APARCH{}, years(t, "henry_hub", "2006", "2009"))
	testkit.Near(t, "the log-likelihood", est.LogLik, -2846.9947, 0.01)
}

func TestAWarmStartInOtherUnitsIsRightOrFails(t *testing.T) {
	r := years(t, "wti", "2002", "2005")
	m := &APARCH{}
	testkit.Fit(t, m, r)
	vec.Affine(r.Values[0], 0, 0.01, r.Values[0])

	est, err := m.Fit(t.Context(), r, crudevol.WithWarmStart())
	if errors.Is(err, crudevol.ErrNotConverged) {
		testkit.Refused(t, err, crudevol.ErrNotConverged, "without WithWarmStart")
		return
	}
	warm := testkit.Try(est, err).Must(t)
	cold := testkit.Fit(t, &APARCH{}, r)
	testkit.Near(t, "the log-likelihood", warm.LogLik, cold.LogLik, 0.01)
}

func TestAWarmStartWithANewLawSearches(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	m := &GARCH{}
	testkit.Fit(t, m, r)
	m.Dist = &dist.StudentT{}
	warm := testkit.Fit(t, m, r, crudevol.WithWarmStart())
	cold := testkit.Fit(t, &GARCH{Dist: &dist.StudentT{}}, r)
	testkit.Near(t, "the log-likelihood", warm.LogLik, cold.LogLik, 0)
}

func twoLags() []float64 { return make([]float64, 2) }

func TestPeaksWithTwoLagsAreFound(t *testing.T) {
	gjr := func() Model { return &GJR{Alpha: twoLags(), Gamma: twoLags(), Beta: twoLags()} }
	egarch := func() Model { return &EGARCH{Alpha: twoLags(), Gamma: twoLags(), Beta: twoLags()} }
	for _, c := range []struct {
		model  Model
		column string
		want   float64
	}{
		{model: egarch(), column: "brent", want: -5775.560},
		{model: gjr(), column: "henry_hub", want: -7101.742},
		{model: gjr(), column: "heating_oil", want: -5899.229},
	} {
		est := testkit.Fit(t, c.model, years(t, c.column, "2000", "2009"))
		if est.LogLik < c.want-0.001 {
			t.Errorf("%s on %s reaches %.3f, want %.3f", est.Model, c.column, est.LogLik, c.want)
		}
	}
}

// Every point of the ridge is the first-order equation, once the start-up has faded.
func TestPeaksBesideUnitRootsAreFound(t *testing.T) {
	for _, c := range []struct {
		column, last string
		want         float64
	}{
		{column: "ho1", last: "2022-02-15", want: -4913.750},
		{column: "henry_hub", last: "2016-09-01", want: -6482.491},
	} {
		all := testkit.Data{File: "prices.csv", Columns: []string{c.column}, Last: c.last}.Returns(t)
		r := all.Slice(all.Len()-2500, all.Len())
		est := testkit.Fit(t, &EGARCH{Alpha: twoLags(), Gamma: twoLags(), Beta: twoLags()}, r)
		if est.LogLik < c.want-0.001 {
			t.Errorf("%s reaches %.3f, want %.3f", c.column, est.LogLik, c.want)
		}
	}
}

func TestTheRidgeKeepsTheVariances(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	first := lags{omega: 0.1, alpha: []float64{0.05, 0}, gamma: []float64{0.04, 0}, beta: []float64{0.9, 0}}
	lastVariance := func(l lags) float64 {
		h := gjr{lags: l}.NewKernel(vec.NewSpace(r.Len()), law.Shape{}).Run(l.Values(), r.Values)[0]
		return h[len(h)-1]
	}
	second := first.onRidge(0.6)
	for _, l := range []lags{second, second.onRidge(0), first.onRidge(-0.5), first.onLastBeta()} {
		testkit.Near(t, "the last variance", lastVariance(l), lastVariance(first), 1e-9)
	}
}

// Wider searches find these local maxima, at the lowest delta and with the mean on a return.
func TestPeaksOnCuspsAreFound(t *testing.T) {
	for column, last := range map[string]string{"wti": "2009-09-08", "ho1": "2015-02-18", "ng1": "2012-09-17"} {
		r := testkit.Data{File: "prices.csv", Columns: []string{column}, Last: last}.Returns(t)
		r = r.Slice(r.Len()-250, r.Len())
		m := &APARCH{}
		est := testkit.Fit(t, m, r)
		wider := testkit.Fit(t, &APARCH{}, r, crudevol.WithStarts(40), crudevol.WithSeed(1))
		testkit.Near(t, "the log-likelihood of "+column, est.LogLik, wider.LogLik, 0.01)
		testkit.Near(t, "its delta", m.Delta, minDelta, 1e-9)
	}
}

// noise returns draws of a constant variance. Their likelihood is highest on a bound, or on a flat ridge beside one.
func noise(seed uint64, n int) crudevol.Returns {
	rng := rand.New(rand.NewPCG(seed, 1))
	y := make([]float64, n)
	for t := range y {
		y[t] = rng.NormFloat64()
	}
	return crudevol.Returns{Values: [][]float64{y}}
}

func TestALargerModelFitsNoiseNoWorse(t *testing.T) {
	for seed := range uint64(25) {
		for _, n := range []int{250, 3000} {
			r := noise(seed, n)
			garch := testkit.Fit(t, &GARCH{}, r).LogLik
			for _, larger := range []Model{&ComponentGARCH{}, &GJR{Mean: ARMA(1, 1)}} {
				if est := testkit.Fit(t, larger, r); est.LogLik < garch-1e-6 {
					t.Errorf("seed %d, %d periods: %s is %.4f below GARCH", seed, n, est.Model, garch-est.LogLik)
				}
			}
		}
	}
}
