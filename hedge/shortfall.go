package hedge

import (
	"context"
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
)

// ShortfallRatio returns, for each period of the path, the hedge ratio that minimizes the
// expected shortfall of the hedged return. Under a normal or t distribution with a mean of zero
// that is [OptimalRatio]. Skew, tail dependence and an expected return on the futures
// move it away.
func ShortfallRatio(path crudevol.CovPath, spot, futures int, alpha float64) ([]float64, error) {
	// The search starts from the minimum-variance ratio, so every period must have one.
	if _, err := OptimalRatio(path, spot, futures); err != nil {
		return nil, err
	}
	anyWeights := repeat(1, path.Dim()) // only checked: the search sets its own
	return mapTails(context.Background(), path, anyWeights, alpha, nil, func(tail periodTail) (float64, error) {
		return tail.minimizeShortfall(spot, futures)
	})
}

// minimizeShortfall returns the ratio with the least expected shortfall, which is convex in the
// ratio. It takes Newton's steps from the minimum-variance ratio, with central differences.
func (p periodTail) minimizeShortfall(spot, futures int) (float64, error) {
	const (
		maxSteps       = 60     // of at most half the scale each; a minimum further away is of no use
		differenceStep = 0.02   // as a share of the scale: wide enough to drown the error of a quadrature
		minCurvature   = 1e-300 // where the shortfall is straight, this gives the longest step downhill
	)

	// The shortfall bends over a change in the ratio of about scale: the standard deviation of the
	// hedged return over that of the futures.
	futuresVar := p.law.Cov(futures, futures)
	ratio := p.law.Cov(spot, futures) / futuresVar
	scale := math.Sqrt(max(p.law.Cov(spot, spot)/futuresVar-ratio*ratio, 0))
	h := differenceStep * scale

	weights := make([]float64, p.law.Dim())
	weights[spot] = 1
	shortfall := func(ratio float64) (float64, error) {
		weights[futures] = -ratio
		risk, err := p.risk(weights)
		return risk.ES, err
	}
	if h == 0 {
		// The hedge is perfect, so there is nothing to search for, but the tail must still exist.
		_, err := shortfall(ratio)
		return ratio, err
	}

	for range maxSteps {
		first, second, err := centralDifferences(shortfall, ratio, h)
		if err != nil {
			return 0, err
		}
		step := -h * first / (2 * max(second, minCurvature))
		ratio += clamp(step, -scale/2, scale/2)
		if math.Abs(step) < h/2 {
			return ratio, nil
		}
	}
	return 0, fmt.Errorf(
		"%w: the expected return of the futures outweighs their tail, so no ratio minimizes the shortfall",
		crudevol.ErrData)
}

// centralDifferences returns f(x+h) − f(x−h) and f(x−h) − 2·f(x) + f(x+h).
func centralDifferences(f func(float64) (float64, error), x, h float64) (first, second float64, err error) {
	below, err := f(x - h)
	if err != nil {
		return 0, 0, err
	}
	centre, err := f(x)
	if err != nil {
		return 0, 0, err
	}
	above, err := f(x + h)
	if err != nil {
		return 0, 0, err
	}
	return above - below, below - 2*centre + above, nil
}
