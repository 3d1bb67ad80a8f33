package stattest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

const (
	unitRoot = "a unit root"

	// adfMaxLags is the most lags that [ADF] and [KSS] try by default.
	adfMaxLags = 40
)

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
	return runTest(d.adf, x, opts)
}

func (d Deterministic) adf(s series, set settings) (Result, error) {
	const name = "ADF"
	terms, err := d.terms(name)
	if err != nil {
		return Result{}, err
	}
	regression := dickeyFuller{series: s, terms: terms, levels: s.x, changes: differences(s.x)}
	lags, err := regression.chooseLags(name, set)
	if err != nil {
		return Result{}, err
	}
	return regression.test(name, d, lags, &nulllaw.DickeyFuller[terms])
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
	return runTest(d.kss, x, opts)
}

func (d Deterministic) kss(s series, set settings) (Result, error) {
	const name = "KSS"
	y, terms, err := d.detrend(name, s)
	if err != nil {
		return Result{}, err
	}
	regression := dickeyFuller{series: s, levels: y, changes: differences(y)}
	lags, err := regression.chooseLags(name, set)
	if err != nil {
		return Result{}, err
	}

	cubes := squares(y)
	floats.Mul(cubes, y)
	regression.levels = cubes
	return regression.test(name, d, lags, &nulllaw.KSS[terms])
}

// dickeyFuller is the regression of a series' changes on deterministic terms, a lagged
// level and their own lags.
type dickeyFuller struct {
	series
	terms           int // the number of deterministic terms, and so the column of the level
	levels, changes []float64
}

// columns returns the regressors and then the changes.
func (r dickeyFuller) columns(lags int) [][]float64 {
	n := len(r.changes) - lags
	return slices.Concat(
		lsq.TrendColumns(r.terms, n),
		lsq.Lags(n, 1, r.levels),
		lsq.Lags(n, lags, r.changes),
		[][]float64{r.changes[lags:]},
	)
}

// chooseLags returns the user's number of lags or the criterion's, if the series is long
// enough for it.
func (r dickeyFuller) chooseLags(test string, set settings) (int, error) {
	n := len(r.changes)
	maxLags := set.maxLagsToTry(len(r.x), min(adfMaxLags, n/4, n-nulllaw.MinObservations))
	regressors := r.terms + 1 + maxLags
	minRows := max(nulllaw.MinObservations, regressors+1)
	if err := r.checkLength(1+maxLags+minRows, test, maxLags); err != nil {
		return 0, err
	}
	if set.lags != automatic {
		return set.lags, nil
	}
	f, err := r.factor(test, r.columns(maxLags)...)
	if err != nil {
		return 0, err
	}
	return f.BestLags(1, maxLags, set.penalty(f.Rows)), nil
}

// test returns the result of the t ratio of the lagged level, whose null distribution is given.
func (r dickeyFuller) test(name string, d Deterministic, lags int, null *nulllaw.Surface) (Result, error) {
	f, err := r.factor(name, r.columns(lags)...)
	if err != nil {
		return Result{}, err
	}
	return Result{
		Test:         name,
		Case:         d.String(),
		Null:         unitRoot,
		Statistic:    tRatio(f.Regress(), r.terms),
		Lags:         lags,
		Observations: f.Rows,
	}.withLowerTail(null.At(f.Rows)), nil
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
	return runTest(d.phillipsPerron, x, opts)
}

func (d Deterministic) phillipsPerron(s series, set settings) (Result, error) {
	const name = "Phillips-Perron"
	terms, err := d.terms(name)
	if err != nil {
		return Result{}, err
	}
	if err := s.checkLength(1+max(nulllaw.MinObservations, 2*set.lags), name, set.lags); err != nil {
		return Result{}, err
	}

	regression := dickeyFuller{series: s, terms: terms, levels: s.x, changes: differences(s.x)}
	columns := regression.columns(0)
	f, err := s.factor(name, columns...)
	if err != nil {
		return Result{}, err
	}
	fit := f.Regress()
	e := regression.changes // they become the residuals, in place
	subtractFit(e, fit, columns)

	bandwidth := hac.Bandwidth(e, set.lags)
	v := hac.LongRunVariance(e, 0)
	lambda := hac.LongRunVariance(e, bandwidth)
	tau := tRatio(fit, terms)
	correction := float64(len(e)) * (lambda - v) * fit.StdErrs[terms] / (2 * math.Sqrt(fit.Variance*lambda))
	return Result{
		Test:         name,
		Case:         d.String(),
		Null:         unitRoot,
		Statistic:    tau*math.Sqrt(v/lambda) - correction,
		Lags:         bandwidth,
		Observations: len(e),
	}.withLowerTail(nulllaw.DickeyFuller[terms].At(len(e))), nil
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
	return runTest(d.kpss, x, opts)
}

func (d Deterministic) kpss(s series, set settings) (Result, error) {
	const name = "KPSS"
	if d == None {
		return Result{}, argumentError("KPSS needs a mean to be stationary about; use Constant or Trend")
	}
	if err := s.checkLength(max(nulllaw.MinObservations, 2*set.lags), name, set.lags); err != nil {
		return Result{}, err
	}
	e, terms, err := d.detrend(name, s)
	if err != nil {
		return Result{}, err
	}

	n := float64(len(e))
	sums := floats.CumSum(make([]float64, len(e)), e)
	bandwidth := hac.Bandwidth(e, set.lags)
	lambda := hac.LongRunVariance(e, bandwidth)
	null := &nulllaw.RootKPSS[terms-1] // the tables begin at one term
	return Result{
		Test:         name,
		Case:         d.String(),
		Null:         "stationarity",
		Statistic:    floats.Dot(sums, sums) / (n * n * lambda),
		Lags:         bandwidth,
		Observations: len(e),
	}.withUpperTail(null.At(len(e))), nil
}

// UnitRoots applies [ADF], [PhillipsPerron], [KSS] and [KPSS], in each of their
// cases, to each series of r, or with [WithLevels] to its levels. The other options
// go to the tests. [Results.Grid] lays the outcome out compactly.
func UnitRoots(r crudevol.Returns, opts ...Option) (Results, error) {
	set, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	all, err := seriesOf(r, set.levels)
	if err != nil {
		return nil, err
	}
	return runTests(all, set,
		None.adf, Constant.adf, Trend.adf,
		None.phillipsPerron, Constant.phillipsPerron, Trend.phillipsPerron,
		None.kss, Constant.kss, Trend.kss,
		Constant.kpss, Trend.kpss)
}
