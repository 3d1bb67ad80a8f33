package stattest

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// DieboldMariano tests whether two forecasts have the same mean loss (Diebold and Mariano
// 1995). The statistic is the mean of first less second over its long-run standard error,
// so a negative one favours the first. For densities, a loss is minus the log density.
// For forecasts from windows of a fixed length this is the unconditional test of
// Giacomini and White (2006), and holds for nested models too.
//
// The bandwidth is that of Newey and West (1994), unless [WithLags] gives one.
func DieboldMariano(first, second []float64, opts ...Option) (Result, error) {
	set, err := newSettings(opts)
	if err != nil {
		return Result{}, err
	}
	comparison, err := hac.DieboldMariano(first, second, set.lags)
	if err != nil {
		return Result{}, fmt.Errorf("stattest: %w", err)
	}
	return Result{
		Test:         "Diebold-Mariano",
		Null:         "equal mean losses",
		Statistic:    comparison.Statistic,
		P:            comparison.P,
		Tail:         BothTails,
		Critical:     criticalValues(func(level float64) float64 { return -distuv.UnitNormal.Quantile(level / 2) }),
		Lags:         comparison.Lags,
		Observations: len(first),
	}, nil
}

// GiacominiWhite is the conditional test of Giacomini and White (2006): whether the last
// difference of two one-step forecasts' losses, or a constant, foretells the next. With
// d those differences, it is a Wald test that d[t] and d[t-1]·d[t] both average zero, and
// is chi-square with 2 degrees of freedom. The bandwidth is as for [DieboldMariano].
func GiacominiWhite(first, second []float64, opts ...Option) (Result, error) {
	const (
		name       = "Giacomini-White"
		moments    = 2 // d[t] and d[t-1]·d[t]
		minPeriods = 10
	)
	set, err := newSettings(opts)
	if err != nil {
		return Result{}, err
	}
	d, err := hac.LossDifferences(first, second)
	if err != nil {
		return Result{}, fmt.Errorf("stattest: %w", err)
	}
	if err := (series{x: d}).checkLength(max(minPeriods, 2*set.lags), name, set.lags); err != nil {
		return Result{}, err
	}

	n := len(d) - 1
	r := Result{Test: name, Null: "equal expected losses, given the last ones", Observations: n}
	if slices.Min(d) == slices.Max(d) { // all are zero, as LossDifferences refuses any other constant
		return r.withChiSquare(moments), nil
	}

	current := d[1:]
	timesPrevious := make([]float64, n)
	vec.Mul(timesPrevious, current, d)
	r.Lags = hac.Bandwidth(series{x: current}.centred(), set.lags)
	statistic, ok := waldOfTwoMeans(current, timesPrevious, r.Lags)
	if !ok {
		return Result{}, dataError("the losses differ in too few periods for %s; use DieboldMariano", name)
	}
	r.Statistic = statistic
	return r.withChiSquare(moments), nil
}

// waldOfTwoMeans returns n·m′·V⁻¹·m, where m holds the means of a and b and V is their long-run
// covariance matrix. It reports false if V is singular.
func waldOfTwoMeans(a, b []float64, lags int) (statistic float64, ok bool) {
	const singular = 1e-12 // 1 − ρ² at which the determinant is lost in rounding

	sumsA, sumsB := hac.MovingSums(a, lags), hac.MovingSums(b, lags)
	vAA := vec.Dot(sumsA, sumsA)
	vAB := vec.Dot(sumsA, sumsB)
	vBB := vec.Dot(sumsB, sumsB)
	determinant := vAA*vBB - vAB*vAB
	if !(determinant > singular*vAA*vBB) {
		return 0, false
	}
	mA, mB := vec.Mean(a), vec.Mean(b)
	return float64(len(a)) * (mA*mA*vBB - 2*mA*mB*vAB + mB*mB*vAA) / determinant, true
}
