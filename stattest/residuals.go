package stattest

import (
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/support/text"
)

const (
	defaultLjungBoxLags       = 10
	defaultAutoregressionLags = 5 // a week of trading days

	noARCH = "no ARCH effects"
)

// LjungBox tests whether x is free of autocorrelation (Ljung and Box 1978). With
// ρ[k] its autocorrelations, the statistic
//
//	T·(T+2)·Σ ρ[k]²/(T−k)
//
// is chi-square with as many degrees of freedom as lags, less [WithFittedParams].
// There are 10 lags, or T/5 if that is fewer, unless [WithLags] says otherwise.
//
// The distribution assumes a constant variance. Returns whose volatility clusters reject too
// often; test their standardized residuals instead.
func LjungBox(x []float64, opts ...Option) (Result, error) {
	return runTest(ljungBox, x, opts)
}

func ljungBox(s series, set settings) (Result, error) {
	r, err := newPortmanteau("Ljung-Box", s, 1, set)
	if err != nil {
		return Result{}, err
	}
	n := float64(len(s.x))
	e := s.centred()
	sumOfSquares := hac.LagProduct(e, e, 0)
	for lag := 1; lag <= r.Lags; lag++ {
		rho := hac.LagProduct(e, e, lag) / sumOfSquares
		r.Statistic += n * (n + 2) * rho * rho / (n - float64(lag))
	}
	return r.withChiSquare(r.DF), nil
}

// newPortmanteau begins the result of a Ljung-Box test of dim series as long as s.
func newPortmanteau(test string, s series, dim int, set settings) (Result, error) {
	defaultLags := max(1, min(defaultLjungBoxLags, len(s.x)/5))
	lags, err := set.positiveLags(test, defaultLags)
	if err != nil {
		return Result{}, err
	}
	df := dim*dim*lags - set.fittedParams
	if df < 1 {
		return Result{}, argumentError("WithFittedParams(%d) leaves %s with %s no degrees of freedom; raise WithLags",
			set.fittedParams, test, text.Count(lags, "lag"))
	}
	if err := s.checkLength(lags+dim+1, test, lags); err != nil {
		return Result{}, err
	}
	return Result{Test: test, Null: "no autocorrelation", Lags: lags, DF: df, Observations: len(s.x)}, nil
}

// ljungBoxOfSquares is the test of McLeod and Li (1983), which a mean equation
// costs no degrees of freedom.
func ljungBoxOfSquares(s series, set settings) (Result, error) {
	squared, err := newSeries("the square of "+s.String(), squares(s.centred()))
	if err != nil {
		return Result{}, err
	}
	set.fittedParams = 0
	r, err := ljungBox(squared, set)
	if err != nil {
		return Result{}, err
	}
	r.Test = "Ljung-Box of squares"
	r.Null = noARCH
	return r, nil
}

// ARCHLM is the Lagrange multiplier test of Engle (1982) for changing volatility.
// With e the deviations of x from its mean, the statistic is T·R² of
//
//	e[t]² = a + Σ b[i]·e[t-i]² + u[t]
//
// and is chi-square with as many degrees of freedom as lags: 5, unless [WithLags]
// says otherwise. On the residuals of a fitted GARCH model it rejects less often
// than its level.
func ARCHLM(x []float64, opts ...Option) (Result, error) {
	return runTest(archLM, x, opts)
}

func archLM(s series, set settings) (Result, error) {
	const name = "ARCH-LM"
	lags, err := set.positiveLags(name, defaultAutoregressionLags)
	if err != nil {
		return Result{}, err
	}
	if err := s.checkLength(2*lags+2, name, lags); err != nil {
		return Result{}, err
	}
	f, err := s.factor(name, autoregression(squares(s.centred()), lags)...)
	if err != nil {
		return Result{}, err
	}
	r := Result{Test: name, Null: noARCH, Statistic: lmStatistic(f), Lags: lags, Observations: f.Rows}
	return r.withChiSquare(lags), nil
}

// autoregression returns the columns of a regression: a constant, the lags of y, and y.
func autoregression(y []float64, lags int) [][]float64 {
	n := len(y) - lags
	return slices.Concat(lsq.TrendColumns(1, n), lsq.Lags(n, lags, y), [][]float64{y[lags:]})
}

// sumsOfSquares returns the total and the residual sum of squares of the regression of the last
// column on the others, of which the first is a constant.
func sumsOfSquares(f *lsq.Factor) (total, residual float64) {
	_, columns := f.R.Dims()
	last := columns - 1
	return f.ResidualSumSquares(last, 1), f.ResidualSumSquares(last, last)
}

// lmStatistic returns the Lagrange multiplier statistic T·R² of such a regression.
func lmStatistic(f *lsq.Factor) float64 {
	total, residual := sumsOfSquares(f)
	return float64(f.Rows) * max(0, 1-residual/total)
}

// SignBias gives the tests of Engle and Ng (1993) for asymmetry that a volatility
// model has missed. With z its standardized residuals, they come from the regression
//
//	z[t]² = a + b·1{z[t-1] < 0} + c·min(z[t-1], 0) + d·max(z[t-1], 0) + u[t]
//
// There are four results. The first is the joint test, T·R² with 3 degrees of
// freedom. Then come the t ratios of b (sign), c (negative size) and d (positive
// size). A negative c says that large falls raise volatility by more than the model
// allows. On a fitted model's residuals the tests of size reject less often than
// their level.
func SignBias(z []float64) (Results, error) {
	s, err := newSeries("", z)
	if err != nil {
		return nil, err
	}
	return signBias(s)
}

func signBias(s series) (Results, error) {
	columns, err := signBiasColumns(s)
	if err != nil {
		return nil, err
	}
	f, err := s.factor("the sign bias test", columns...)
	if err != nil {
		return nil, err
	}

	slopes := []string{"sign", "negative size", "positive size"}
	r := Result{
		Test:         "Sign bias",
		Case:         "joint",
		Null:         "the last shock's sign and size do not predict the next one's size",
		Statistic:    lmStatistic(f),
		Lags:         1,
		Observations: f.Rows,
	}
	results := Results{r.withChiSquare(len(slopes))}

	fit := f.Regress()
	for j, name := range slopes {
		r.Case = name
		r.Statistic = tRatio(fit, 1+j) // the constant comes first
		results = append(results, r.withStudentT(f.Rows-len(fit.Coefficients)))
	}
	return results, nil
}

// signBiasColumns returns the regressors of [SignBias], and then the squares that they explain.
func signBiasColumns(s series) ([][]float64, error) {
	const minOfEachSign = 3 // one more than the level and the slope that each side is given

	n := len(s.x) - 1
	isNegative := make([]float64, n)
	negativePart := make([]float64, n)
	positivePart := make([]float64, n)
	negatives := 0
	for t, z := range s.x[:n] {
		negativePart[t] = min(z, 0)
		positivePart[t] = max(z, 0)
		if z < 0 {
			isNegative[t] = 1
			negatives++
		}
	}
	if min(negatives, n-negatives) < minOfEachSign {
		return nil, dataError("%v is negative in %d of %d periods, and the sign bias test needs three of each sign; "+
			"pass standardized residuals", s, negatives, n)
	}
	return append(lsq.TrendColumns(1, n), isNegative, negativePart, positivePart, squares(s.x[1:])), nil
}

// tRatio returns coefficient j over its standard error.
func tRatio(fit lsq.Regression, j int) float64 {
	return fit.Coefficients[j] / fit.StdErrs[j]
}

func jointSignBias(s series, _ settings) (Result, error) {
	all, err := signBias(s)
	if err != nil {
		return Result{}, err
	}
	return all[0], nil
}

// Diagnose applies to each series of z, usually a model's standardized residuals,
// [LjungBox], the same test of the squares, [ARCHLM], the joint [SignBias] test and
// [JarqueBera]. [WithLags] goes to the first three, and [WithFittedParams] to the
// first. If the model's distribution is not normal, Jarque-Bera is expected to reject.
func Diagnose(z crudevol.Returns, opts ...Option) (Results, error) {
	all, set, err := seriesAndSettings(z, opts)
	if err != nil {
		return nil, err
	}
	return runTests(all, set, ljungBox, ljungBoxOfSquares, archLM, jointSignBias, jarqueBera)
}
