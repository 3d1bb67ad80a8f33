package hedge

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// RecommendedRatio returns the ratio for a hedge that is set when r ends and held for
// horizon periods, for those who do not want to choose a model. Give it the last 1,000
// or so daily returns.
//
// It regresses spot on futures returns summed over the horizon, as OLS does, with two
// changes. A residual beyond twice their mean size counts for less (Huber 1964), so that
// one squeeze does not set the hedge for years. And the slope's distance d from 1 is
// multiplied by d²/(d² + its sampling variance), so that it leaves the naive hedge only as
// far as the data insist. That suits futures on the same commodity, or on a close one in
// log returns. docs/hedging.md gives its record.
func RecommendedRatio(r crudevol.Returns, horizon, spot, futures int) (float64, error) {
	if err := checkHorizon(horizon); err != nil {
		return 0, err
	}
	err := r.Validate()
	if err == nil {
		err = checkPair(r.Dim(), spot, futures)
	}
	if need := max(30, 5*horizon); err == nil && r.Len() < need {
		err = fmt.Errorf("%w: %d returns are too few for a horizon of %d, which needs %d", crudevol.ErrData, r.Len(), horizon, need)
	}
	if err != nil {
		return 0, prefix(err)
	}
	ratio, err := new(regression).on(sums(r.Values[spot], horizon), sums(r.Values[futures], horizon)).recommended(horizon)
	return ratio, prefix(err)
}

// regression is weighted least squares of y on x and a constant. It keeps its scratch
// space from one window to the next.
type regression struct {
	x, y, weights []float64

	// slope sets these: x less its mean, the same times the weights, and the residuals.
	centred, weighted, residuals []float64
}

// on sets the data, with equal weights.
func (g *regression) on(y, x []float64) *regression {
	for _, s := range []*[]float64{&g.weights, &g.centred, &g.weighted, &g.residuals} {
		*s = slices.Grow((*s)[:0], len(x))[:len(x)]
	}
	g.x, g.y = x, y
	vec.Fill(g.weights, 1)
	return g
}

func (g *regression) slope() (float64, error) {
	total := vec.Sum(g.weights)
	meanX := vec.Dot(g.weights, g.x) / total
	vec.Affine(g.centred, -meanX, 1, g.x)
	vec.Affine(g.residuals, -vec.Dot(g.weights, g.y)/total, 1, g.y)
	vec.Mul(g.weighted, g.weights, g.centred)
	spread := vec.Dot(g.weighted, g.centred)
	slope := vec.Dot(g.weighted, g.residuals) / spread
	if !(spread > 1e-20*total*meanX*meanX && spread <= math.MaxFloat64 && math.Abs(slope) <= math.MaxFloat64) {
		return 0, fmt.Errorf("%w: the futures do not vary in the window, or a return is too large to square", crudevol.ErrData)
	}
	vec.AddScaled(g.residuals, -slope, g.centred)
	return slope, nil
}

func (g *regression) recommended(horizon int) (float64, error) {
	const passes = 5
	slope, err := g.slope()
	for pass := 0; pass < passes && err == nil; pass++ {
		vec.Abs(g.weights, g.residuals)
		limit := 2*vec.Mean(g.weights) + math.SmallestNonzeroFloat64
		for t, size := range g.weights {
			if g.weights[t] = 1; size > limit {
				g.weights[t] = limit / size
			}
		}
		slope, err = g.slope()
	}
	distance := slope - 1
	if err != nil || distance == 0 {
		return slope, err
	}
	// Holding periods overlap, so the variance of the slope is a long-run one.
	spread := vec.Dot(g.weighted, g.centred)
	vec.Mul(g.residuals, g.residuals, g.weighted)
	vec.Affine(g.residuals, 0, 1/spread, g.residuals)
	variance := float64(len(g.x)) * hac.Variance(g.residuals, 2*(horizon-1))
	return 1 + distance/(1+variance/(distance*distance)), nil
}
