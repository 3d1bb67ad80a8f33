package hedge

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// OptimalRatio returns, for each period of the path, the hedge ratio that
// minimizes the variance of the hedged return (Baillie and Myers 1991):
//
//	Cov(spot, futures) / Var(futures)
//
// spot and futures index the path's assets.
func OptimalRatio(path crudevol.CovPath, spot, futures int) ([]float64, error) {
	ratios, err := mapPairCovariances(path, spot, futures, pairCovariance.optimalRatio)
	return ratios, withPackageName(err)
}

// OptimalWeight returns, for each period of the path, the share of spot in the
// portfolio of spot and futures, both held long, that has the least variance
// (Kroner and Ng 1998):
//
//	(Var(futures) − Cov) / (Var(spot) − 2·Cov + Var(futures))
//
// clipped to lie from 0 to 1. The rest is the share of futures.
func OptimalWeight(path crudevol.CovPath, spot, futures int) ([]float64, error) {
	weights, err := mapPairCovariances(path, spot, futures, pairCovariance.optimalWeight)
	return weights, withPackageName(err)
}

// pairCovariance is the covariance matrix of spot and futures.
type pairCovariance struct {
	spotVar    float64
	futuresVar float64
	cov        float64
}

// check returns an error unless the matrix is finite and positive semi-definite.
func (c pairCovariance) check() error {
	finite := vec.IsFinite(math.Abs(c.spotVar) + math.Abs(c.cov) + math.Abs(c.futuresVar))
	maxCov := (1 + semidefiniteTolerance) * math.Sqrt(c.spotVar) * math.Sqrt(c.futuresVar)
	if !finite || c.spotVar < 0 || c.futuresVar < 0 || math.Abs(c.cov) > maxCov {
		return fmt.Errorf("%w: variances of %g and %g with a covariance of %g are not a covariance matrix",
			crudevol.ErrData, c.spotVar, c.futuresVar, c.cov)
	}
	return nil
}

// optimalRatio is [OptimalRatio] for one period.
func (c pairCovariance) optimalRatio() (float64, error) {
	ratio := c.cov / c.futuresVar
	if !vec.IsFinite(ratio) {
		return 0, fmt.Errorf("%w: the futures have no variance, so they hedge nothing", crudevol.ErrData)
	}
	return ratio, nil
}

// optimalWeight is [OptimalWeight] for one period.
func (c pairCovariance) optimalWeight() (float64, error) {
	basisVar := (c.spotVar - c.cov) + (c.futuresVar - c.cov) // the variance of spot less futures
	if !(basisVar > 0) {
		return 0, fmt.Errorf("%w: spot and futures move as one, so every weight has the same variance",
			crudevol.ErrData)
	}
	return clamp((c.futuresVar-c.cov)/basisVar, 0, 1), nil
}

// mapPairCovariances applies f to the covariance matrix of two assets in each period of a path.
func mapPairCovariances(
	path crudevol.CovPath, spot, futures int, f func(pairCovariance) (float64, error),
) ([]float64, error) {
	if err := checkPath(path); err != nil {
		return nil, err
	}
	if err := checkPair(path.Dim(), spot, futures); err != nil {
		return nil, err
	}

	results := make([]float64, path.Len())
	for t := range results {
		c := pairCovariance{
			spotVar:    path.Cov(t, spot, spot),
			cov:        path.Cov(t, spot, futures),
			futuresVar: path.Cov(t, futures, futures),
		}
		if err := c.check(); err != nil {
			return nil, withPeriod(path, t, err)
		}
		result, err := f(c)
		if err != nil {
			return nil, withPeriod(path, t, err)
		}
		results[t] = result
	}
	return results, nil
}
