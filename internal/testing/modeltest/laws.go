package modeltest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// lawFollowsDraws checks the last law of the path.
func lawFollowsDraws(f *Fitted) error { return CheckLaw(f.path.Law(f.path.Len()-1), 20_000) }

// CheckLaw checks a law's mean, covariance and portfolio tails against n of its own
// draws, to 4.5 standard errors.
func CheckLaw(l crudevol.Law, n int) error {
	dim, rng := l.Dim(), crudevol.Settings{}.Rand(0)
	draws, x, values := vec.Rows(dim, n), make([]float64, dim), make([]float64, n)
	for k := range n {
		if err := l.Rand(x, rng); err != nil {
			return err
		}
		for i, v := range x {
			draws[i][k] = v
		}
	}
	var errs []error
	expect := func(what string, want float64, value func(k int) float64) {
		for k := range values {
			values[k] = value(k)
		}
		if mean, sd := stat.MeanStdDev(values, nil); !(math.Abs(mean-want) <= 4.5*sd/math.Sqrt(float64(n))) {
			errs = append(errs, fmt.Errorf("%s is %.6g by the law, but %.6g in its draws", what, want, mean))
		}
	}
	for _, at := range sym.Pairs(dim) {
		i, j, mi, mj := at.I, at.J, l.Mean(at.I), l.Mean(at.J)
		expect(fmt.Sprint("covariance ", at), l.Cov(i, j), func(k int) float64 { return (draws[i][k] - mi) * (draws[j][k] - mj) })
		if i == j {
			expect(fmt.Sprint("mean ", i), mi, func(k int) float64 { return draws[i][k] })
		}
	}
	long, mixed := slices.Repeat([]float64{0.5}, dim), slices.Repeat([]float64{0.7}, dim)
	mixed[dim-1] = -0.6
	for _, weights := range [][]float64{long, mixed} {
		y := make([]float64, n)
		for i, w := range weights {
			vec.AddScaled(y, w, draws[i])
		}
		for _, alpha := range []float64{0.01, 0.05} {
			quantile, mean, err := l.(crudevol.TailLaw).Tail(weights, alpha)
			if errors.Is(err, errors.ErrUnsupported) && dim > 2 {
				continue
			}
			what := fmt.Sprintf(" below the %v quantile of %v", alpha, weights)
			errs = append(errs, err)
			expect("the share"+what, alpha, func(k int) float64 { return math.Copysign(0.5, quantile-y[k]) + 0.5 })
			expect("the mean"+what, mean, func(k int) float64 { return quantile - max(quantile-y[k], 0)/alpha })
		}
	}
	return errors.Join(errs...)
}
