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
// log returns. docs/ratios.md gives its record.
func RecommendedRatio(r crudevol.Returns, horizon, spot, futures int) (float64, error) {
	if err := checkHorizon(horizon); err != nil {
		return 0, err
	}
	if err := r.Validate(); err != nil {
		return 0, withPackageName(err)
	}
	if err := checkPair(r.Dim(), spot, futures); err != nil {
		return 0, withPackageName(err)
	}
	needed := max(minWindow, minHorizonsPerWindow*horizon)
	if r.Len() < needed {
		return 0, fmt.Errorf("hedge: %w: %d returns are too few for a horizon of %d, which needs %d",
			crudevol.ErrData, r.Len(), horizon, needed)
	}

	var fit regression
	fit.reset(rollingSums(r.Values[spot], horizon), rollingSums(r.Values[futures], horizon))
	ratio, err := fit.recommendedSlope(horizon)
	return ratio, withPackageName(err)
}

// rollingSums returns the sum of each run of n values: element t is x[t] + … + x[t+n−1].
func rollingSums(x []float64, n int) []float64 {
	sums := make([]float64, len(x)-n+1)
	for lag := range n {
		vec.AddScaled(sums, 1, x[lag:])
	}
	return sums
}

const (
	// huberPasses is how often the robust regression is reweighted.
	huberPasses = 5

	// huberThreshold is the residual, in mean absolute residuals, beyond which a period counts for less.
	huberThreshold = 2

	// minRelativeVariance is the variance of x, over its squared mean, that rounding alone can give.
	minRelativeVariance = 1e-20
)

// regression is weighted least squares of y on x and a constant. It keeps its scratch
// space from one window to the next.
type regression struct {
	x, y, weights []float64

	// These are set by slope.
	centredX  []float64 // x less its weighted mean
	weightedX []float64 // centredX times the weights
	residuals []float64
}

// reset sets the data, with equal weights.
func (g *regression) reset(y, x []float64) {
	g.x, g.y = x, y
	g.weights = resize(g.weights, len(x))
	g.centredX = resize(g.centredX, len(x))
	g.weightedX = resize(g.weightedX, len(x))
	g.residuals = resize(g.residuals, len(x))
	vec.Fill(g.weights, 1)
}

// resize returns a slice of length n, in the memory of s if that is large enough.
func resize(s []float64, n int) []float64 {
	return slices.Grow(s[:0], n)[:n]
}

// slope fits the regression with the present weights w:
//
//	Σ w·(x − x̄)·(y − ȳ) / Σ w·(x − x̄)²
func (g *regression) slope() (float64, error) {
	totalWeight := vec.Sum(g.weights)
	meanX := vec.Dot(g.weights, g.x) / totalWeight
	meanY := vec.Dot(g.weights, g.y) / totalWeight
	vec.Affine(g.centredX, -meanX, 1, g.x)
	vec.Affine(g.residuals, -meanY, 1, g.y)
	vec.Mul(g.weightedX, g.weights, g.centredX)

	sxx := vec.Dot(g.weightedX, g.centredX)
	sxy := vec.Dot(g.weightedX, g.residuals)
	slope := sxy / sxx
	xVaries := sxx > minRelativeVariance*totalWeight*meanX*meanX
	if !xVaries || !vec.IsFinite(sxx) || !vec.IsFinite(slope) {
		return 0, fmt.Errorf("%w: the futures do not vary in the window, or a return is too large to square",
			crudevol.ErrData)
	}

	vec.AddScaled(g.residuals, -slope, g.centredX)
	return slope, nil
}

// setExponentialWeights gives the last period a weight of 1, and each earlier one decay times the next.
func (g *regression) setExponentialWeights(decay float64) {
	const minWeight = 1e-100 // keeps the products clear of subnormal numbers, which are slow
	weights := g.weights
	weight := 1.0
	for t := len(weights) - 1; t >= 0; t-- {
		weights[t] = weight
		weight = max(weight*decay, minWeight)
	}
}

// setHuberWeights weighs each period by min(1, threshold/|residual|), from the last fit's residuals.
func (g *regression) setHuberWeights() {
	weights := g.weights
	vec.Abs(weights, g.residuals)
	threshold := huberThreshold*vec.Mean(weights) + math.SmallestNonzeroFloat64
	for t, absResidual := range weights {
		if absResidual > threshold {
			weights[t] = threshold / absResidual
		} else {
			weights[t] = 1
		}
	}
}

// huberSlope returns the robust slope of Huber (1964), by iteratively reweighted least squares.
func (g *regression) huberSlope() (float64, error) {
	for range huberPasses {
		if _, err := g.slope(); err != nil {
			return 0, err
		}
		g.setHuberWeights()
	}
	return g.slope()
}

// slopeVariance returns the sampling variance of the last fit's slope, and overwrites its residuals.
// Holding periods overlap, so the variance is a long-run one (Newey and West 1987).
func (g *regression) slopeVariance(horizon int) float64 {
	sxx := vec.Dot(g.weightedX, g.centredX)
	influence := g.residuals // of each period on the slope: w·(x − x̄)·residual / sxx
	vec.Mul(influence, g.residuals, g.weightedX)
	vec.Affine(influence, 0, 1/sxx, influence)
	return float64(len(g.x)) * hac.LongRunVariance(influence, overlapLags(horizon))
}

// overlapLags returns the Newey-West lags for a series of holdings of which the given number are
// open at a time. They are correlated up to lag open−1, and the lags are twice that because
// Bartlett's weights fall to zero at the end.
func overlapLags(open int) int {
	return 2 * (open - 1)
}

// recommendedSlope returns the robust slope, shrunk towards 1 as [RecommendedRatio] describes.
func (g *regression) recommendedSlope(horizon int) (float64, error) {
	slope, err := g.huberSlope()
	if err != nil {
		return 0, err
	}
	distance := slope - 1
	if distance == 0 {
		return slope, nil
	}
	variance := g.slopeVariance(horizon)
	return 1 + distance/(1+variance/(distance*distance)), nil
}
