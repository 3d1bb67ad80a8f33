package stattest

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/support/text"
)

// LjungBox tests whether x is free of autocorrelation (Ljung and Box 1978). With
// ρ[k] its autocorrelations, the statistic
//
//	T·(T+2)·Σ ρ[k]²/(T−k)
//
// is chi-square with as many degrees of freedom as lags, less [WithFittedParams].
// There are 10 lags, or T/5 if that is fewer, unless [WithLags] says otherwise.
//
// The law assumes a constant variance. Returns whose volatility clusters reject too
// often; test their standardized residuals instead.
func LjungBox(x []float64, opts ...Option) (Result, error) { return test(ljungBox).run(x, opts) }

func ljungBox(s series, set settings) (Result, error) {
	r, err := portmanteau("Ljung-Box", s, 1, set)
	if err != nil {
		return Result{}, err
	}
	e, n := s.centred(), float64(len(s.x))
	total := hac.LagProduct(e, e, 0)
	for lag := 1; lag <= r.Lags; lag++ {
		rho := hac.LagProduct(e, e, lag) / total
		r.Statistic += n * (n + 2) * rho * rho / (n - float64(lag))
	}
	return r.chiSquare(r.DF), nil
}

// portmanteau begins the result of a Ljung-Box test of dim series as long as s.
func portmanteau(test string, s series, dim int, set settings) (Result, error) {
	lags, err := set.positiveLags(test, max(1, min(10, len(s.x)/5)))
	if err != nil {
		return Result{}, err
	}
	df := dim*dim*lags - set.fitted
	if df < 1 {
		return Result{}, fmt.Errorf("stattest: %w: WithFittedParams(%d) leaves %s with %s no degrees of freedom; raise WithLags",
			crudevol.ErrArgument, set.fitted, test, text.Count(lags, "lag"))
	}
	return Result{Test: test, Null: "no autocorrelation", Lags: lags, DF: df, Observations: len(s.x)}, s.need(lags+dim+1, test, lags)
}

// ljungBoxOfSquares is the test of McLeod and Li (1983), which a mean equation
// costs no degrees of freedom.
func ljungBoxOfSquares(s series, set settings) (Result, error) {
	squared, err := newSeries("the square of "+s.String(), squares(s.centred()))
	if err != nil {
		return Result{}, err
	}
	set.fitted = 0
	r, err := ljungBox(squared, set)
	r.Test, r.Null = "Ljung-Box of squares", noARCH
	return r, err
}

const noARCH = "no ARCH effects"

// ARCHLM is the Lagrange multiplier test of Engle (1982) for changing volatility.
// With e the deviations of x from its mean, the statistic is T·R² of
//
//	e[t]² = a + Σ b[i]·e[t-i]² + u[t]
//
// and is chi-square with as many degrees of freedom as lags: 5, unless [WithLags]
// says otherwise. On the residuals of a fitted GARCH model it rejects less often
// than its level.
func ARCHLM(x []float64, opts ...Option) (Result, error) { return test(archLM).run(x, opts) }

func archLM(s series, set settings) (Result, error) {
	const name = "ARCH-LM"
	lags, err := set.positiveLags(name, 5)
	if err == nil {
		err = s.need(2*lags+2, name, lags)
	}
	if err != nil {
		return Result{}, err
	}
	f, err := s.factor(name, autoregression(squares(s.centred()), lags)...)
	if err != nil {
		return Result{}, err
	}
	return multiplier(Result{Test: name, Null: noARCH, Lags: lags}, f), nil
}

// autoregression returns a constant, the lags of y, and y.
func autoregression(y []float64, lags int) [][]float64 {
	n := len(y) - lags
	return slices.Concat(lsq.Polynomial(1, n), lsq.Lags(n, lags, y), [][]float64{y[lags:]})
}

// multiplier completes r with T·R² of the regression of the last column on the
// others, of which the first is a constant.
func multiplier(r Result, f *lsq.Factor) Result {
	_, columns := f.R.Dims()
	r.Observations, r.Statistic = f.Rows, explained(f)
	return r.chiSquare(columns - 2)
}

func explained(f *lsq.Factor) float64 {
	_, columns := f.R.Dims()
	last := columns - 1
	return float64(f.Rows) * max(0, 1-f.Residual(last, last)/f.Residual(last, 1))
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
	n := len(s.x) - 1
	falls, negative, positive := make([]float64, n), make([]float64, n), make([]float64, n)
	var below int
	for t, z := range s.x[:n] {
		if negative[t], positive[t] = min(z, 0), max(z, 0); z < 0 {
			falls[t] = 1
			below++
		}
	}
	if min(below, n-below) < 3 {
		return nil, fmt.Errorf("stattest: %w: %v is negative in %d of %d periods, and the sign bias test needs three of each sign; pass standardized residuals",
			crudevol.ErrData, s, below, n)
	}
	f, err := s.factor("the sign bias test", append(lsq.Polynomial(1, n), falls, negative, positive, squares(s.x[1:]))...)
	if err != nil {
		return nil, err
	}
	r := Result{Test: "Sign bias", Case: "joint", Null: "the last shock's sign and size do not predict the next one's size", Lags: 1, Observations: n}
	out, fit := Results{multiplier(r, f)}, f.Regress()
	for j, name := range []string{"sign", "negative size", "positive size"} {
		r.Case, r.Statistic = name, fit.Coefficients[j+1]/fit.StdErrs[j+1]
		out = append(out, r.student(n-len(fit.Coefficients)))
	}
	return out, nil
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
// first. If the model's law is not normal, Jarque-Bera is expected to reject.
func Diagnose(z crudevol.Returns, opts ...Option) (Results, error) {
	all, set, err := prepare(z, opts)
	if err != nil {
		return nil, err
	}
	return runAll(all, set, ljungBox, ljungBoxOfSquares, archLM, jointSignBias, jarqueBera)
}
