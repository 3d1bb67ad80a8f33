package hedge

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// OptimalRatios is [OptimalRatio] for several instruments at once, and for an exposure to
// several assets. Element [t][k] is how much of asset futures[k] to sell in period t, and is
// negative where it is to be bought.
//
// exposure has an element for each of the path's assets. With assets jet fuel, heating
// oil futures and crude futures, an airline's is {-1, 0, 0}. A refiner's 3:2:1 crack
// spread has 2 for gasoline, 1 for heating oil and -3 for crude, in price differences.
//
// The ratios carry the exposure's sign: the airline's are negative. So give [Contracts] the size of
// the exposure as a positive Quantity. A negative one would turn the sign again, and the order with it.
func OptimalRatios(path crudevol.CovPath, exposure []float64, futures ...int) ([][]float64, error) {
	if err := checkPath(path); err != nil {
		return nil, withPackageName(err)
	}
	dim := path.Dim()
	if len(exposure) != dim || !vec.Finite(exposure) {
		return nil, fmt.Errorf("hedge: %w: the exposure is %v: it needs a finite number for each of the %d assets",
			crudevol.ErrArgument, exposure, dim)
	}
	if !areDistinctAssets(futures, dim) {
		return nil, fmt.Errorf(
			"hedge: %w: the futures are assets %v: they must be different ones of %d, counting from 0",
			crudevol.ErrArgument, futures, dim)
	}

	// The ratios solve Cov(futures, futures)·ratios = Cov(futures, exposure).
	return mapCovariances(path, func(cov [][]float64) ([]float64, error) {
		factor, err := factorCovariance(cov, futures)
		if err != nil {
			return nil, err
		}
		ratios := make([]float64, len(futures))
		for k, asset := range futures {
			ratios[k] = vec.Dot(cov[asset], exposure)
		}
		factor.solve(ratios)
		return ratios, nil
	})
}

// areDistinctAssets reports whether there are one or more indices, all different and from 0 to dim−1.
func areDistinctAssets(indices []int, dim int) bool {
	if len(indices) == 0 || slices.Min(indices) < 0 || slices.Max(indices) >= dim {
		return false
	}
	sorted := slices.Sorted(slices.Values(indices))
	return len(slices.Compact(sorted)) == len(indices)
}

// OptimalWeights returns, for each period of the path, the weights that sum to 1 and give
// the least variance within bounds. lower and upper have an element for each asset, and
// either may be nil for no bound. A lower of zeros forbids short sales,
// as [OptimalWeight] does for two assets.
func OptimalWeights(path crudevol.CovPath, lower, upper []float64) ([][]float64, error) {
	if err := checkPath(path); err != nil {
		return nil, withPackageName(err)
	}
	if lower == nil {
		lower = repeat(math.Inf(-1), path.Dim())
	}
	if upper == nil {
		upper = repeat(math.Inf(1), path.Dim())
	}
	portfolio, ok := newBoundedPortfolio(path.Dim(), lower, upper)
	if !ok {
		return nil, fmt.Errorf("hedge: %w: no weights for %d assets sum to 1 and lie from %v to %v",
			crudevol.ErrArgument, path.Dim(), lower, upper)
	}

	// Each period starts from the weights of the one before.
	return mapCovariances(path, func(cov [][]float64) ([]float64, error) {
		if err := portfolio.minimizeVariance(cov); err != nil {
			return nil, err
		}
		return slices.Clone(portfolio.weights), nil
	})
}

// mapCovariances applies f to the covariance matrix of each period of a path, in order.
func mapCovariances(path crudevol.CovPath, f func(cov [][]float64) ([]float64, error)) ([][]float64, error) {
	results := make([][]float64, path.Len())
	for t := range results {
		packed, err := covarianceAt(path, t)
		if err != nil {
			return nil, withPackageName(withPeriod(path, t, err))
		}
		results[t], err = f(sym.Unpack(packed, path.Dim()))
		if err != nil {
			return nil, withPackageName(withPeriod(path, t, err))
		}
	}
	return results, nil
}

// minOwnVariance is the share of an asset's variance that the others must leave unexplained. Below
// it the asset is a combination of them but for rounding.
const minOwnVariance = 1e-12

// choleskyFactor is the packed lower triangle L of a covariance matrix L·L′.
type choleskyFactor []float64

// factorCovariance returns the Cholesky factor of the covariance matrix of the given assets.
func factorCovariance(cov [][]float64, assets []int) (choleskyFactor, error) {
	n := len(assets)
	factor := make([]float64, sym.Size(n))
	for m, at := range sym.Pairs(n) {
		factor[m] = cov[assets[at.I]][assets[at.J]]
	}
	sym.Cholesky(factor, n) // a failure shows in the pivots, which also say which asset is at fault

	for k, asset := range assets {
		pivot := factor[sym.Index(k, k)]
		if !(pivot*pivot > minOwnVariance*cov[asset][asset]) {
			return nil, fmt.Errorf(
				"%w: asset %d has no variance apart from the others, so no one answer is best; drop it",
				crudevol.ErrData, asset)
		}
	}
	return factor, nil
}

// solve replaces b by the solution x of L·L′·x = b, by forward and then back substitution.
func (l choleskyFactor) solve(b []float64) {
	for k := range b {
		b[k] = (b[k] - vec.Dot(b[:k], sym.Row(l, k))) / l[sym.Index(k, k)]
	}
	for k := len(b) - 1; k >= 0; k-- {
		b[k] /= l[sym.Index(k, k)]
		vec.AddScaled(b[:k], -b[k], sym.Row(l, k))
	}
}
