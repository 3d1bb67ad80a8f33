package hedge

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// budgetTolerance is how far rounding may take the sum of the weights from 1.
	budgetTolerance = 1e-12

	// slopeTolerance is the slope of the variance, relative to an asset's own variance, below which
	// a weight stays at its bound. Freeing it on a rounding error could cycle for ever.
	slopeTolerance = 1e-11

	// maxStepsPerAsset ends the active-set method if it cycles all the same.
	maxStepsPerAsset = 100

	// noAsset is the result of a search for an asset that finds none.
	noAsset = -1
)

// boundedPortfolio holds weights that sum to 1 and lie within their bounds.
type boundedPortfolio struct {
	weights      []float64
	lower, upper []float64
}

// newBoundedPortfolio returns a feasible portfolio of dim assets, or false if there is none.
func newBoundedPortfolio(dim int, lower, upper []float64) (boundedPortfolio, bool) {
	if len(lower) != dim || len(upper) != dim {
		return boundedPortfolio{}, false
	}

	// Start as near to equal weights as the bounds allow.
	w := make([]float64, dim)
	for i := range w {
		if !(lower[i] <= upper[i]) {
			return boundedPortfolio{}, false
		}
		w[i] = clamp(1/float64(dim), lower[i], upper[i])
	}

	// Each weight in turn makes up as much as it can of the difference between the sum and 1.
	for i := range w {
		w[i] = clamp(w[i]+1-vec.Sum(w), lower[i], upper[i])
	}
	sumsToOne := math.Abs(vec.Sum(w)-1) < budgetTolerance
	return boundedPortfolio{weights: w, lower: lower, upper: upper}, sumsToOne
}

// minimizeVariance moves the weights w to the minimum of w′·cov·w by the active-set method
// (Nocedal and Wright 2006, section 16.5). It moves the free weights until one meets a bound, where
// it is then held, or until none can gain; and then it frees the held one that would gain most.
func (p boundedPortfolio) minimizeVariance(cov [][]float64) error {
	free := p.freeAssets()
	for range maxStepsPerAsset * (len(p.weights) + 1) {
		step, multiplier, err := p.newtonStep(cov, free)
		if err != nil {
			return err
		}
		blocked := p.move(free, step)
		if blocked != noAsset {
			free = slices.Delete(free, blocked, blocked+1)
			continue
		}
		asset := p.assetToFree(cov, free, multiplier)
		if asset == noAsset {
			return nil
		}
		free = append(free, asset)
	}
	return fmt.Errorf("%w: the weights did not settle", crudevol.ErrNotConverged)
}

// freeAssets returns the assets whose weights are at neither bound. The method needs at least one,
// so if there is none it returns the last asset.
func (p boundedPortfolio) freeAssets() []int {
	var free []int
	for i, w := range p.weights {
		if w > p.lower[i] && w < p.upper[i] {
			free = append(free, i)
		}
	}
	if len(free) == 0 {
		free = append(free, len(p.weights)-1)
	}
	return free
}

// newtonStep returns the change of the free weights that minimizes the variance, keeps their sum
// and ignores their bounds, with the Lagrange multiplier λ of that sum. With C the covariance
// matrix of the free assets and g their rows of cov·w:
//
//	step = C⁻¹·(λ·1 − g),  λ = 1′·C⁻¹·g / 1′·C⁻¹·1
func (p boundedPortfolio) newtonStep(cov [][]float64, free []int) (step []float64, multiplier float64, err error) {
	factor, err := factorCovariance(cov, free)
	if err != nil {
		return nil, 0, err
	}
	step = make([]float64, len(free))
	for k, asset := range free {
		step[k] = -vec.Dot(cov[asset], p.weights)
	}
	factor.solve(step)

	perMultiplier := repeat(1, len(free))
	factor.solve(perMultiplier)

	multiplier = -vec.Sum(step) / vec.Sum(perMultiplier)
	vec.AddScaled(step, multiplier, perMultiplier)
	return step, multiplier, nil
}

// move takes as much of the step as the bounds allow. It returns the position in free of the asset
// whose bound cut the step short, or noAsset.
func (p boundedPortfolio) move(free []int, step []float64) (blocked int) {
	length, blocked := p.stepLength(free, step)
	for k, i := range free {
		switch {
		case k != blocked:
			p.weights[i] = clamp(p.weights[i]+length*step[k], p.lower[i], p.upper[i])
		case step[k] < 0:
			p.weights[i] = p.lower[i]
		default:
			p.weights[i] = p.upper[i]
		}
	}
	return blocked
}

// stepLength returns the share of the step at which a weight first meets a bound, and the position
// of that asset in free; or 1 and noAsset if none does.
func (p boundedPortfolio) stepLength(free []int, step []float64) (length float64, blocked int) {
	length = 1
	blocked = noAsset
	if len(free) == 1 {
		return length, blocked // the sum fixes a lone weight, so its step is only rounding error
	}
	for k, i := range free {
		toLower := (p.lower[i] - p.weights[i]) / step[k]
		toUpper := (p.upper[i] - p.weights[i]) / step[k]
		toBound := max(toLower, toUpper)
		if step[k] != 0 && toBound < length {
			length = toBound
			blocked = k
		}
	}
	return length, blocked
}

// assetToFree returns the held asset whose move away from its bound would lower the variance most
// steeply, or noAsset if the weights are at the minimum.
func (p boundedPortfolio) assetToFree(cov [][]float64, free []int, multiplier float64) int {
	best := noAsset
	steepest := slopeTolerance
	for i, w := range p.weights {
		slope := (vec.Dot(cov[i], p.weights) - multiplier) / cov[i][i]
		gainsByRising := slope < 0 && w < p.upper[i]
		gainsByFalling := slope > 0 && w > p.lower[i]
		if (gainsByRising || gainsByFalling) && math.Abs(slope) > steepest && !slices.Contains(free, i) {
			best = i
			steepest = math.Abs(slope)
		}
	}
	return best
}
