package sweep

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

// These tests give the models bad input that clean windows lack, from other markets than their own tests use.

func years(t *testing.T, first, last string, columns ...string) crudevol.Returns {
	t.Helper()
	data := testkit.Data{File: "prices.csv", Columns: columns, First: first + "-01-01", Last: last + "-12-31"}
	return data.Returns(t)
}

func checkWarns(t *testing.T, m crudevol.Model, r crudevol.Returns, kind crudevol.WarningKind) {
	t.Helper()
	est, err := m.Fit(t.Context(), r)
	if est == nil || !est.Warned(kind) {
		t.Errorf("no warning of %v, and the error %v:\n%v", kind, err, est)
	}
}

func TestTheGEDKeepsItsTailOnStaleQuotes(t *testing.T) {
	for _, span := range []struct{ first, last string }{{"2013", "2014"}, {"2015", "2016"}, {"2017", "2018"}} {
		r := years(t, span.first, span.last, "henry_hub", "ng1").Select(0)
		shortfall := func(d dist.Law) float64 {
			m := &univariate.GARCH{Dist: d}
			checkWarns(t, m, r, crudevol.ManyZeros)
			path := testkit.Try(m.Forecast(r, 1)).Must(t)
			return testkit.Try(hedge.ExpectedShortfall(path, []float64{1}, 0.01)).Must(t)[0]
		}
		testkit.Near(t, "the GED's shortfall over the t's", shortfall(&dist.GED{})/shortfall(&dist.StudentT{}), 1, 0.2)
	}
}

func TestAFrozenFuturesPriceIsNamed(t *testing.T) {
	r := years(t, "2011", "2011", "jet", "ho1")
	clear(r.Values[1][r.Len()-15:])
	checkWarns(t, &multivariate.BEKK{Form: multivariate.Diagonal}, r, crudevol.FrozenPrices)
}

func TestLogPricesAreNamed(t *testing.T) {
	r := years(t, "2003", "2003", "henry_hub", "ng1")
	checkWarns(t, &multivariate.CCC{}, crudevol.NewReturns(r.Levels...), crudevol.LooksLikePrices)
}

func TestReturnsInOtherUnitsThanLevelsAreRefused(t *testing.T) {
	r := years(t, "2012", "2013", "jet", "ho1")
	for _, y := range r.Values {
		vec.Affine(y, 0, 0.01, y)
	}
	_, err := (&multivariate.BEKK{Form: multivariate.Scalar, Mean: multivariate.VECM(1)}).Fit(t.Context(), r)
	testkit.Refused(t, err, crudevol.ErrData, "units")
}

func TestRoundedReturnsHaveCentredRanks(t *testing.T) {
	r := years(t, "2010", "2011", "rbob1", "sp500")
	for _, y := range r.Values {
		for day := range y {
			y[day] = 2 * math.Round(y[day]/2)
		}
	}
	zero := univariate.Mean{Zero: true}
	m := &copula.Joint{Margins: []univariate.Model{&univariate.GJR{Mean: zero}, &univariate.GJR{Mean: zero}}}
	m.Empirical = true
	testkit.Fit(t, m, r)
	for _, u := range testkit.Try(m.Uniforms(r)).Must(t) {
		testkit.Near(t, "the mean uniform", vec.Mean(u), 0.5, 0.005)
	}
}

func TestMarginsSharedAcrossPackagesKeepEachFit(t *testing.T) {
	fuel, stocks := years(t, "2008", "2008", "jet", "ho1"), years(t, "2017", "2017", "cl1", "sp500")
	margins := egarchMargins()
	first := &copula.Joint{Margins: margins}
	est := testkit.Fit(t, first, fuel)
	testkit.Fit(t, &multivariate.DCC{Margins: margins}, stocks)
	testkit.Near(t, "the first log-likelihood", testkit.Try(first.LogLik(fuel)).Must(t), est.LogLik, 1e-6)
}

func TestTheNormalCopulaAgreesWithCCCThroughACrash(t *testing.T) {
	r := testkit.Differences(t, "2018-01-01", "2020-12-31", "cl1", "cl2")
	joint := &copula.Joint{}
	est := testkit.Fit(t, joint, r)
	rho := joint.Copula.(*copula.Normal).Rho
	ccc := &multivariate.CCC{Margins: slices.Clone(joint.Margins), Corr: multivariate.Matrix{{1, rho}, {rho, 1}}}
	testkit.Near(t, "the log-likelihood", est.LogLik, testkit.Try(ccc.LogLik(r)).Must(t), 1e-5)
}

func TestFixedValuesBeyondTheCapNameThePersistence(t *testing.T) {
	r := years(t, "2012", "2012", "jet", "ho1")
	_, err := (&multivariate.DCC{}).Fit(t.Context(), r, crudevol.WithFixed("a", 0.06), crudevol.WithFixed("b", 0.94))
	testkit.Refused(t, err, crudevol.ErrArgument, "persistence")
}

func TestCBPGARCHPutsNoSpikeOnStaleQuotes(t *testing.T) {
	r := years(t, "2015", "2016", "henry_hub", "ng1")
	m := &jump.CBPGARCH{}
	checkWarns(t, m, r, crudevol.ManyZeros)
	floor := m.C[0][0] * m.C[0][0] / (1 - m.B[0][0]*m.B[0][0])
	variance := vec.Dot(r.Values[0], r.Values[0]) / float64(r.Len())
	testkit.Near(t, "the diffusion's least share of the variance", floor/variance, 0.02, 1e-3)
}

func TestGrowingForecastsAreNamed(t *testing.T) {
	months := testkit.Monthly(years(t, "2003", "2008", "sp500"))
	checkWarns(t, &univariate.EGARCH{}, months.Slice(months.Len()-60, months.Len()), crudevol.DegenerateVariance)
}

func TestRegressorsThatLetEGARCHOvershootAreNamed(t *testing.T) {
	fit := func(r crudevol.Returns) *crudevol.Estimate {
		return testkit.Fit(t, &univariate.EGARCH{Regressors: univariate.Terms(logRecent, fifth)}, r)
	}
	months := withRegressors(testkit.Monthly(years(t, "2006", "2012", "brent")))
	const monthsAfterApril = 8
	last := months.Len() - monthsAfterApril
	if est := fit(months.Slice(last-60, last)); !est.Warned(crudevol.MayRunAway) {
		t.Errorf("no warning:\n%v", est)
	}
	if est := fit(withRegressors(years(t, "2006", "2012", "brent"))); est.Warned(crudevol.MayRunAway) {
		t.Errorf("a false warning:\n%v", est)
	}
}

func TestADivergingSpreadIsNamed(t *testing.T) {
	r := testkit.Data{File: "prices.csv", Columns: []string{"jet", "ho1"}, Last: "2020-03-24"}.Returns(t)
	crash := r.Slice(r.Len()-500, r.Len())
	checkWarns(t, &multivariate.DCC{Mean: multivariate.VECM(1)}, crash, crudevol.DegenerateVariance)

	calm := years(t, "2012", "2013", "jet", "ho1")
	est := testkit.Fit(t, &multivariate.DCC{Mean: multivariate.VECM(2)}, calm)
	if est.Warned(crudevol.DegenerateVariance) {
		t.Errorf("a false warning:\n%v", est)
	}
}

func TestAnEWMAThatIgnoresReturnsIsNamed(t *testing.T) {
	r := testkit.Data{File: "prices.csv", Columns: []string{"wti", "cl1"}, Last: "2019-12-05"}.Returns(t)
	checkWarns(t, &multivariate.EWMA{}, r.Slice(r.Len()-500, r.Len()), crudevol.DegenerateVariance)
}
