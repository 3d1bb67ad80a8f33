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

// lawFollowsDraws checks the last distribution of the path.
func lawFollowsDraws(f *Fitted) error { return CheckLaw(f.path.Law(f.path.Len()-1), 20_000) }

// maxStdErrors is how far an average over draws may lie from its expected value.
const maxStdErrors = 4.5

// CheckLaw checks a distribution's mean, covariance and portfolio tails against n of its own draws.
func CheckLaw(l crudevol.Law, n int) error {
	rng := crudevol.Settings{}.Rand(0)
	c := drawChecker{law: l, draws: vec.Rows(l.Dim(), n), values: make([]float64, n)}
	draw := make([]float64, l.Dim())
	for k := range n {
		if err := l.Rand(draw, rng); err != nil {
			return err
		}
		for i, v := range draw {
			c.draws[i][k] = v
		}
	}

	long := slices.Repeat([]float64{0.5}, l.Dim())
	hedged := slices.Repeat([]float64{0.7}, l.Dim())
	hedged[l.Dim()-1] = -0.6
	c.checkMoments()
	c.checkTails(long)
	c.checkTails(hedged)
	return errors.Join(c.errs...)
}

// drawChecker collects the ways in which a distribution and its draws disagree.
type drawChecker struct {
	law    crudevol.Law
	draws  [][]float64 // by asset and draw
	values []float64   // scratch space for a number per draw
	errs   []error
}

// expect checks that value averages want over the draws.
func (c *drawChecker) expect(what string, want float64, value func(k int) float64) {
	for k := range c.values {
		c.values[k] = value(k)
	}
	mean, sd := stat.MeanStdDev(c.values, nil)
	if !within(mean, want, maxStdErrors*sd/math.Sqrt(float64(len(c.values)))) {
		c.errs = append(c.errs, fmt.Errorf("%s is %.6g by the distribution, but %.6g in its draws", what, want, mean))
	}
}

func (c *drawChecker) checkMoments() {
	for _, at := range sym.Pairs(c.law.Dim()) {
		x, y := c.draws[at.I], c.draws[at.J]
		meanX, meanY := c.law.Mean(at.I), c.law.Mean(at.J)
		c.expect(fmt.Sprint("covariance ", at), c.law.Cov(at.I, at.J), func(k int) float64 {
			return (x[k] - meanX) * (y[k] - meanY)
		})
		if at.I == at.J {
			c.expect(fmt.Sprint("mean ", at.I), meanX, func(k int) float64 { return x[k] })
		}
	}
}

// checkTails checks a portfolio's lower quantiles, and its mean below each.
func (c *drawChecker) checkTails(weights []float64) {
	portfolio := make([]float64, len(c.values))
	for i, w := range weights {
		vec.AddScaled(portfolio, w, c.draws[i])
	}
	for _, alpha := range []float64{0.01, 0.05} {
		quantile, mean, err := c.law.(crudevol.TailLaw).Tail(weights, alpha)
		if errors.Is(err, errors.ErrUnsupported) && c.law.Dim() > 2 {
			continue
		}
		c.errs = append(c.errs, err)

		what := fmt.Sprintf(" below the %v quantile of %v", alpha, weights)
		c.expect("the share"+what, alpha, func(k int) float64 {
			if portfolio[k] <= quantile {
				return 1
			}
			return 0
		})
		c.expect("the mean"+what, mean, func(k int) float64 { return quantile - max(quantile-portfolio[k], 0)/alpha })
	}
}
