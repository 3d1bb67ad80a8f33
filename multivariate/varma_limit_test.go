package multivariate

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// oilBetween returns the log returns of real prices.
func oilBetween(t *testing.T, first, last string, columns ...string) crudevol.Returns {
	t.Helper()
	return testkit.Data{File: "prices.csv", Columns: columns, First: first, Last: last}.Returns(t)
}

// fitAtLeast fits m, and checks that the model it stores has the likelihood of the estimate, and that this
// reaches the best known.
func fitAtLeast(t *testing.T, m crudevol.Model, r crudevol.Returns, logLik float64) *crudevol.Estimate {
	t.Helper()
	est := testkit.Fit(t, m, r)
	if est.LogLik < logLik-0.01 {
		t.Errorf("%s reaches %.3f, want %.3f", est.Model, est.LogLik, logLik)
	}
	testkit.Near(t, "the stored model's log-likelihood", testkit.Try(m.LogLik(r)).Must(t), est.LogLik, 1e-4)
	return est
}

func TestAFreeMaximumNeedsNoLimit(t *testing.T) {
	r := oilBetween(t, "1991-01-02", "2008-11-10", "wti", "cl1")
	notNegative := testkit.Fit(t, &VARMAGARCH{}, r)
	m := &VARMAGARCH{NegativeSpillovers: true}
	est := fitAtLeast(t, m, r, -15496.213)
	testkit.Near(t, "the gain from the sign", est.LogLik-notNegative.LogLik, 54.02, 0.02)
	testkit.Near(t, "B[cl1,wti]", m.B[0][1][0], -0.689, 0.002)
	if est.Warned(crudevol.SpilloversLimited) {
		t.Errorf("the warnings are %v", est.Warnings)
	}
}

func TestARidgeOfSpilloversEndsAtTheLimit(t *testing.T) {
	r := oilBetween(t, "2010-01-01", "2014-01-01", "wti", "cl1", "cl2")
	m := &VARMAGARCH{NegativeSpillovers: true}
	est := fitAtLeast(t, m, r, -1723.315) // the only free maximum found is at −1785.97
	if !est.Warned(crudevol.SpilloversLimited) || !m.NegativeSpillovers {
		t.Errorf("the warnings are %v, and NegativeSpillovers is %v", est.Warnings, m.NegativeSpillovers)
	}

	again := testkit.Fit(t, m, r, crudevol.WithWarmStart())
	if again.LogLik < est.LogLik-1e-3 {
		t.Errorf("a warm start falls from %.3f to %.3f", est.LogLik, again.LogLik)
	}
}

func TestNegativeSpilloversOfThreePrices(t *testing.T) {
	if testing.Short() {
		t.Skip("long climbs on 4,471 returns")
	}
	r := oilBetween(t, "1991-01-02", "2008-11-10", "wti", "cl1", "cl2")
	fitAtLeast(t, &VARMAGARCH{NegativeSpillovers: true, Asymmetric: true}, r, -17776.36)
}

func TestNegativeSpilloversWithAVARMAMean(t *testing.T) {
	if testing.Short() {
		t.Skip("45 parameters on 4,471 returns")
	}
	r := oilBetween(t, "1991-01-02", "2008-11-10", "wti", "cl1", "cl2")
	est := fitAtLeast(t, &VARMAGARCH{Mean: VARMA(1, 1), NegativeSpillovers: true}, r, -16797.283)
	if est.Warned(crudevol.SpilloversLimited) {
		t.Errorf("a free maximum exists, but the warnings are %v", est.Warnings)
	}

	// The mean's roots nearly cancel, which must not cost the variances their standard errors.
	spillover, _ := est.Param("B[cl1,wti]")
	testkit.Near(t, "B[cl1,wti]", spillover.Value, -0.548, 0.01)
	testkit.Near(t, "its t-ratio", spillover.T, -2.73, 0.1)
}

func TestNegativeSpilloversBesideASpike(t *testing.T) {
	if testing.Short() {
		t.Skip("many climbs into spikes")
	}
	r := oilBetween(t, "2005-01-01", "2007-01-01", "wti", "cl1")
	notNegative := testkit.Fit(t, &VARMAGARCH{Mean: VARMA(0, 1)}, r)
	m := &VARMAGARCH{Mean: VARMA(0, 1), NegativeSpillovers: true}
	est := fitAtLeast(t, m, r, notNegative.LogLik)
	if !est.Warned(crudevol.SpilloversLimited) {
		t.Errorf("the warnings are %v", est.Warnings)
	}
}

func TestVARMAMeanWithTwoRootsAtOne(t *testing.T) {
	r := testkit.Try(dataset.Sample().LogReturns()).Must(t)
	est := fitAtLeast(t, &BEKK{Form: Scalar, Mean: VARMA(1, 1)}, r.Slice(0, 600), -1924.873)
	if !est.Warned(crudevol.OnBound) {
		t.Errorf("the warnings are %v", est.Warnings)
	}
	fitAtLeast(t, &BEKK{Form: Scalar, Mean: VARMA(1, 1)}, r.Slice(600, 1200), -1815.167)
}
