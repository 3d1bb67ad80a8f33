package stattest

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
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
	c, err := hac.DieboldMariano(first, second, set.lags)
	if err != nil {
		return Result{}, fmt.Errorf("stattest: %w", err)
	}
	return Result{
		Test: "Diebold-Mariano", Null: "equal mean losses", Statistic: c.Statistic, P: c.P, Tail: BothTails, Lags: c.Lags, Observations: len(first),
		Critical: criticalValues(func(level float64) float64 { return -distuv.UnitNormal.Quantile(level / 2) }),
	}, nil
}

// GiacominiWhite is the conditional test of Giacomini and White (2006): whether the last
// difference of two one-step forecasts' losses, or a constant, foretells the next. With
// d those differences, it is a Wald test that d[t] and d[t-1]·d[t] both average zero, and
// is chi-square with 2 degrees of freedom. The bandwidth is as for [DieboldMariano].
func GiacominiWhite(first, second []float64, opts ...Option) (Result, error) {
	const name = "Giacomini-White"
	set, err := newSettings(opts)
	if err != nil {
		return Result{}, err
	}
	d, err := hac.Differences(first, second)
	if err != nil {
		return Result{}, fmt.Errorf("stattest: %w", err)
	}
	if err := (series{x: d}).need(max(10, 2*set.lags), name, set.lags); err != nil {
		return Result{}, err
	}
	n := len(d) - 1
	r := Result{Test: name, Null: "equal expected losses, given the last ones", Observations: n}
	if slices.Min(d) == slices.Max(d) { // the losses are the same
		return r.chiSquare(2), nil
	}
	now, product := d[1:], make([]float64, n)
	vec.Mul(product, now, d)
	r.Lags = hac.Bandwidth(series{x: now}.centred(), set.lags)
	a, b, ma, mb := hac.MovingSums(now, r.Lags), hac.MovingSums(product, r.Lags), vec.Mean(now), vec.Mean(product)
	aa, ab, bb := vec.Dot(a, a), vec.Dot(a, b), vec.Dot(b, b)
	if !(aa*bb-ab*ab > 1e-12*aa*bb) {
		return Result{}, fmt.Errorf("stattest: %w: the losses differ in too few periods for %s; use DieboldMariano", crudevol.ErrData, name)
	}
	r.Statistic = float64(n) * (ma*ma*bb - 2*ma*mb*ab + mb*mb*aa) / (aa*bb - ab*ab)
	return r.chiSquare(2), nil
}
