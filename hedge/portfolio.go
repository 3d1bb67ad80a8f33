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
// several assets. Element [t][k] is how much of asset futures[k] to sell in period t.
//
// exposure has an element for each of the path's assets. With assets jet fuel, heating
// oil futures and crude futures, an airline's is {-1, 0, 0}. A refiner's 3:2:1 crack
// spread has 2 for gasoline, 1 for heating oil and -3 for crude, in price differences.
func OptimalRatios(path crudevol.CovPath, exposure []float64, futures ...int) ([][]float64, error) {
	if err := checkPath(path); err != nil {
		return nil, prefix(err)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(futures)))
	switch dim := path.Dim(); {
	case len(exposure) != dim || !vec.Finite(exposure):
		return nil, fmt.Errorf("hedge: %w: the exposure is %v: it needs a finite number for each of the %d assets", crudevol.ErrArgument, exposure, dim)
	case len(futures) == 0 || len(distinct) < len(futures) || distinct[0] < 0 || slices.Max(distinct) >= dim:
		return nil, fmt.Errorf("hedge: %w: the futures are assets %v: they must be different ones of %d, counting from 0", crudevol.ErrArgument, futures, dim)
	}
	return eachCovariance(path, func(cov [][]float64) ([]float64, error) {
		ratios := make([]float64, len(futures))
		for k, i := range futures {
			ratios[k] = vec.Dot(cov[i], exposure)
		}
		return ratios, solve(cov, futures, ratios)
	})
}

// OptimalWeights returns, for each period of the path, the weights that sum to 1 and give
// the least variance within bounds. lower and upper have an element for each asset, and
// either may be nil for no bound. A lower of zeros forbids short sales,
// as [OptimalWeight] does for two assets.
func OptimalWeights(path crudevol.CovPath, lower, upper []float64) ([][]float64, error) {
	if err := checkPath(path); err != nil {
		return nil, prefix(err)
	}
	if lower == nil {
		lower = slices.Repeat([]float64{math.Inf(-1)}, path.Dim())
	}
	if upper == nil {
		upper = slices.Repeat([]float64{math.Inf(1)}, path.Dim())
	}
	weights, ok := feasible(path.Dim(), lower, upper)
	if !ok {
		return nil, fmt.Errorf("hedge: %w: no weights for %d assets sum to 1 and lie from %v to %v", crudevol.ErrArgument, path.Dim(), lower, upper)
	}
	return eachCovariance(path, func(cov [][]float64) ([]float64, error) {
		err := leastVariance(weights, cov, lower, upper) // from the last period's
		return slices.Clone(weights), err
	})
}

func eachCovariance(path crudevol.CovPath, f func(cov [][]float64) ([]float64, error)) ([][]float64, error) {
	out := make([][]float64, path.Len())
	for t := range out {
		cov, err := covariance(path, t)
		if err == nil {
			out[t], err = f(sym.Unpack(cov, path.Dim()))
		}
		if err != nil {
			return nil, prefix(atPeriod(path, t, err))
		}
	}
	return out, nil
}

// solve replaces each right side by the solution for the covariance of the given assets.
func solve(cov [][]float64, assets []int, sides ...[]float64) error {
	n := len(assets)
	factor := make([]float64, sym.Size(n))
	for m, at := range sym.Pairs(n) {
		factor[m] = cov[assets[at.I]][assets[at.J]]
	}
	sym.Cholesky(factor, n)
	for k, i := range assets {
		if pivot := factor[sym.Index(k, k)]; !(pivot*pivot > 1e-12*cov[i][i]) {
			return fmt.Errorf("%w: asset %d has no variance apart from the others, so no one answer is best; drop it", crudevol.ErrData, i)
		}
	}
	for _, x := range sides {
		for k := range x {
			x[k] = (x[k] - vec.Dot(x[:k], sym.Row(factor, k))) / factor[sym.Index(k, k)]
		}
		for k := n - 1; k >= 0; k-- {
			x[k] /= factor[sym.Index(k, k)]
			vec.AddScaled(x[:k], -x[k], sym.Row(factor, k))
		}
	}
	return nil
}

// feasible returns weights that sum to 1 within the bounds, if there are any.
func feasible(dim int, lower, upper []float64) ([]float64, bool) {
	if len(lower) != dim || len(upper) != dim {
		return nil, false
	}
	w := make([]float64, dim)
	for i := range w {
		if w[i] = min(max(1/float64(dim), lower[i]), upper[i]); !(lower[i] <= upper[i]) {
			return nil, false
		}
	}
	for i := range w {
		w[i] = min(max(w[i]+1-vec.Sum(w), lower[i]), upper[i])
	}
	return w, math.Abs(vec.Sum(w)-1) < 1e-12
}

// leastVariance improves feasible weights by the active-set method (Nocedal and Wright
// 2006, section 16.5): it moves the free ones until one meets a bound or none can gain,
// and then frees the held one that would gain most.
func leastVariance(w []float64, cov [][]float64, lower, upper []float64) error {
	var free []int
	for i := range w {
		if w[i] > lower[i] && w[i] < upper[i] || len(free) == 0 && i == len(w)-1 {
			free = append(free, i)
		}
	}
	for range 100 * (len(w) + 1) {
		step, ones := make([]float64, len(free)), slices.Repeat([]float64{1}, len(free))
		for k, i := range free {
			step[k] = -vec.Dot(cov[i], w)
		}
		if err := solve(cov, free, step, ones); err != nil {
			return err
		}
		price := -vec.Sum(step) / vec.Sum(ones) // the slope of the variance that the free weights share
		vec.AddScaled(step, price, ones)
		length, blocked := 1.0, -1
		for k, i := range free {
			if room := max((lower[i]-w[i])/step[k], (upper[i]-w[i])/step[k]); len(free) > 1 && step[k] != 0 && room < length {
				length, blocked = room, k
			}
		}
		for k, i := range free {
			if w[i] = min(max(w[i]+length*step[k], lower[i]), upper[i]); k == blocked && step[k] < 0 {
				w[i] = lower[i]
			} else if k == blocked {
				w[i] = upper[i]
			}
		}
		if blocked >= 0 {
			free = slices.Delete(free, blocked, blocked+1)
			continue
		}
		best, gain := -1, 0.0
		for i := range w {
			slope := (vec.Dot(cov[i], w) - price) / cov[i][i]
			if canMove := slope < 0 && w[i] < upper[i] || slope > 0 && w[i] > lower[i]; canMove && math.Abs(slope) > max(gain, 1e-11) && !slices.Contains(free, i) {
				best, gain = i, math.Abs(slope)
			}
		}
		if best < 0 {
			return nil
		}
		free = append(free, best)
	}
	return fmt.Errorf("%w: the weights did not settle", crudevol.ErrNotConverged)
}
