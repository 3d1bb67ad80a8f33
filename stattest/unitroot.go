package stattest

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// Deterministic says which terms a regression has besides the series themselves.
type Deterministic int

// The deterministic cases, in the order of Johansen (1995). The restricted ones
// are for [Johansen] alone.
const (
	None               Deterministic = iota // no terms
	RestrictedConstant                      // a constant inside the cointegrating relations only
	Constant                                // a constant
	RestrictedTrend                         // a constant, and a linear trend inside the relations only
	Trend                                   // a constant and a linear trend
)

// String names the case.
func (d Deterministic) String() string {
	if d < None || d > Trend {
		return fmt.Sprintf("Deterministic(%d)", int(d))
	}
	return [...]string{"no constant", "restricted constant", "constant", "restricted trend", "constant and trend"}[d]
}

// terms returns the number of terms in a regression of one series.
func (d Deterministic) terms(test string) (int, error) {
	if terms := slices.Index([]Deterministic{None, Constant, Trend}, d); terms >= 0 {
		return terms, nil
	}
	return 0, fmt.Errorf("stattest: %w: %s has no case %q; use Constant or Trend", crudevol.ErrArgument, test, d)
}

const unitRoot = "a unit root"

// ADF is the augmented Dickey-Fuller test of a unit root (Dickey and Fuller 1979,
// Said and Dickey 1984). The statistic is the t ratio of γ in
//
//	Δx[t] = terms + γ·x[t-1] + Σ φ[i]·Δx[t-i] + e[t]
//
// for the case None, Constant or Trend. A low value says that x is stationary.
//
// The number of lags minimizes the BIC, from 0 to 12·(T/100)^¼ but at most 40, with
// every candidate fitted to the same periods. The chosen regression then uses all
// the periods it can, which must be 20 or more. See [WithLags], [WithMaxLags] and
// [WithCriterion]. The p-value is from a simulation and allows for the sample size.
func ADF(x []float64, d Deterministic, opts ...Option) (Result, error) {
	return test(d.adf).run(x, opts)
}

func (d Deterministic) adf(s series, set settings) (Result, error) {
	terms, err := d.terms("ADF")
	if err != nil {
		return Result{}, err
	}
	return augmented{s, terms, s.x, differences(s.x)}.test("ADF", d, s.x, &nulllaw.DickeyFuller[terms], set)
}

// KSS is the test of Kapetanios, Shin and Snell (2003) of a unit root against a
// series that reverts to its mean the faster the further away it is. With y the
// series as it is (None), less its mean (Constant) or less its trend line (Trend),
// the statistic is the t ratio of δ in
//
//	Δy[t] = δ·y[t-1]³ + Σ φ[i]·Δy[t-i] + e[t]
//
// A low value says that x is stationary. Lags and p-value are as for [ADF]. The lags
// are chosen with y[t-1] in place of its cube: with the cube, a series that reverts
// linearly would be given so many that the test lost its power.
func KSS(x []float64, d Deterministic, opts ...Option) (Result, error) {
	return test(d.kss).run(x, opts)
}

func (d Deterministic) kss(s series, set settings) (Result, error) {
	y, terms, err := d.remove("KSS", s)
	if err != nil {
		return Result{}, err
	}
	cubes := squares(y)
	floats.Mul(cubes, y)
	return augmented{s, 0, y, differences(y)}.test("KSS", d, cubes, &nulllaw.KSS[terms], set)
}

// remove returns the residuals of the series on the terms, and their number.
func (d Deterministic) remove(test string, s series) (residuals []float64, terms int, err error) {
	if terms, err = d.terms(test); err != nil || terms == 0 {
		return s.x, terms, err
	}
	columns, residuals := lsq.Polynomial(terms, len(s.x)), s.centred()
	f, err := s.factor(test, append(columns, residuals)...)
	if err != nil {
		return nil, 0, err
	}
	subtractFit(residuals, f.Regress(), columns)
	return residuals, terms, nil
}

func subtractFit(y []float64, fit lsq.Regression, columns [][]float64) {
	for j, b := range fit.Coefficients {
		floats.AddScaled(y, -b, columns[j])
	}
}

// augmented is the regression of a series' changes on deterministic terms, a lagged
// level and their own lags.
type augmented struct {
	series
	terms           int
	levels, changes []float64
}

// columns returns the regressors and then the changes.
func (a augmented) columns(lags int) [][]float64 {
	n := len(a.changes) - lags
	return slices.Concat(lsq.Polynomial(a.terms, n), lsq.Lags(n, 1, a.levels), lsq.Lags(n, lags, a.changes), [][]float64{a.changes[lags:]})
}

// lags returns the user's number of lags or the criterion's, if the series is long
// enough for it.
func (a augmented) lags(test string, set settings) (int, error) {
	n := len(a.changes)
	most := set.mostLags(len(a.x), min(40, n/4, n-nulllaw.MinObservations))
	if err := a.need(1+most+max(nulllaw.MinObservations, most+a.terms+2), test, most); err != nil || set.lags != automatic {
		return most, err
	}
	f, err := a.factor(test, a.columns(most)...)
	if err != nil {
		return 0, err
	}
	return f.BestLags(1, most, set.penalty(f.Rows)), nil
}

// test returns the result of the t ratio of the regressor, which takes the level's
// place once the lags are chosen.
func (a augmented) test(name string, d Deterministic, regressor []float64, law *nulllaw.Surface, set settings) (Result, error) {
	lags, err := a.lags(name, set)
	if err != nil {
		return Result{}, err
	}
	a.levels = regressor
	f, err := a.factor(name, a.columns(lags)...)
	if err != nil {
		return Result{}, err
	}
	fit := f.Regress()
	return Result{
		Test: name, Case: d.String(), Null: unitRoot, Lags: lags, Observations: f.Rows,
		Statistic: fit.Coefficients[a.terms] / fit.StdErrs[a.terms],
	}.lowerTail(law.At(f.Rows)), nil
}

// PhillipsPerron is the unit-root test Z(t) of Phillips and Perron (1988). It takes
// the regression of [ADF] without lags, and corrects the t ratio τ for the
// autocorrelation of the residuals:
//
//	Z = τ·√(v/λ) − T·(λ − v)·se(γ)/(2s·√λ)
//
// Here v is their mean square, s the regression's standard error, and λ their
// long-run variance with Bartlett weights. Its bandwidth is that of Newey and West
// (1994), or the one given by [WithLags]. Cases and p-value are as for ADF.
func PhillipsPerron(x []float64, d Deterministic, opts ...Option) (Result, error) {
	return test(d.phillipsPerron).run(x, opts)
}

func (d Deterministic) phillipsPerron(s series, set settings) (Result, error) {
	r := Result{Test: "Phillips-Perron", Case: d.String(), Null: unitRoot, Observations: len(s.x) - 1}
	terms, err := d.terms(r.Test)
	if err != nil {
		return Result{}, err
	}
	if err := s.need(1+max(nulllaw.MinObservations, 2*set.lags), r.Test, set.lags); err != nil {
		return Result{}, err
	}
	e := differences(s.x)
	columns := augmented{s, terms, s.x, e}.columns(0)
	f, err := s.factor(r.Test, columns...)
	if err != nil {
		return Result{}, err
	}
	fit, n := f.Regress(), float64(len(e))
	subtractFit(e, fit, columns)
	r.Lags = hac.Bandwidth(e, set.lags)
	short, long, stdErr := hac.Variance(e, 0), hac.Variance(e, r.Lags), fit.StdErrs[terms]
	r.Statistic = fit.Coefficients[terms]/stdErr*math.Sqrt(short/long) - n*(long-short)*stdErr/(2*math.Sqrt(fit.Variance*long))
	return r.lowerTail(nulllaw.DickeyFuller[terms].At(len(e))), nil
}

// KPSS is the test of Kwiatkowski, Phillips, Schmidt and Shin (1992). Its null is
// the reverse of the other tests': that x is stationary about a Constant or a Trend.
// With S[t] the running sums of the residuals on those terms, the statistic is
//
//	Σ S[t]² / (T²·λ)
//
// where λ is their long-run variance, as for [PhillipsPerron]. A high value says
// that x has a unit root. The p-value is from a simulation.
func KPSS(x []float64, d Deterministic, opts ...Option) (Result, error) {
	return test(d.kpss).run(x, opts)
}

func (d Deterministic) kpss(s series, set settings) (Result, error) {
	r := Result{Test: "KPSS", Case: d.String(), Null: "stationarity", Observations: len(s.x)}
	if d == None {
		return Result{}, fmt.Errorf("stattest: %w: KPSS needs a mean to be stationary about; use Constant or Trend", crudevol.ErrArgument)
	}
	if err := s.need(max(nulllaw.MinObservations, 2*set.lags), r.Test, set.lags); err != nil {
		return Result{}, err
	}
	e, terms, err := d.remove(r.Test, s)
	if err != nil {
		return Result{}, err
	}
	sums, n := floats.CumSum(make([]float64, len(e)), e), float64(len(e))
	r.Lags = hac.Bandwidth(e, set.lags)
	r.Statistic = floats.Dot(sums, sums) / (n * n * hac.Variance(e, r.Lags))
	return r.upperTail(nulllaw.RootKPSS[terms-1].At(len(e))), nil
}

// UnitRoots applies [ADF], [PhillipsPerron], [KSS] and [KPSS], in each of their
// cases, to each series of r, or with [WithLevels] to its levels. The other options
// go to the tests. [Results.Grid] lays the outcome out compactly.
func UnitRoots(r crudevol.Returns, opts ...Option) (Results, error) {
	set, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	all, err := split(r, set.levels)
	if err != nil {
		return nil, err
	}
	return runAll(all, set,
		None.adf, Constant.adf, Trend.adf,
		None.phillipsPerron, Constant.phillipsPerron, Trend.phillipsPerron,
		None.kss, Constant.kss, Trend.kss,
		Constant.kpss, Trend.kpss)
}
