package hedge

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
)

// OptimalRatio returns, for each period of the path, the hedge ratio that
// minimizes the variance of the hedged return (Baillie and Myers 1991):
//
//	Cov(spot, futures) / Var(futures)
//
// spot and futures index the path's assets.
func OptimalRatio(path crudevol.CovPath, spot, futures int) ([]float64, error) {
	ratios, err := eachPeriod(path, spot, futures, moments.ratio)
	return ratios, prefix(err)
}

// OptimalWeight returns, for each period of the path, the share of spot in the
// portfolio of spot and futures, both held long, that has the least variance
// (Kroner and Ng 1998):
//
//	(Var(futures) − Cov) / (Var(spot) − 2·Cov + Var(futures))
//
// clipped to lie from 0 to 1. The rest is the share of futures.
func OptimalWeight(path crudevol.CovPath, spot, futures int) ([]float64, error) {
	weights, err := eachPeriod(path, spot, futures, moments.weight)
	return weights, prefix(err)
}

// moments is the covariance matrix of spot and futures.
type moments struct{ spot, cov, futures float64 }

func (m moments) check() error {
	finite := math.Abs(m.spot)+math.Abs(m.cov)+math.Abs(m.futures) <= math.MaxFloat64
	if !finite || m.spot < 0 || m.futures < 0 || math.Abs(m.cov) > (1+1e-9)*math.Sqrt(m.spot)*math.Sqrt(m.futures) {
		return fmt.Errorf("%w: variances of %g and %g with a covariance of %g are not a covariance matrix",
			crudevol.ErrData, m.spot, m.futures, m.cov)
	}
	return nil
}

func (m moments) ratio() (float64, error) {
	ratio := m.cov / m.futures
	if !(math.Abs(ratio) <= math.MaxFloat64) {
		return 0, fmt.Errorf("%w: the futures have no variance, so they hedge nothing", crudevol.ErrData)
	}
	return ratio, nil
}

func (m moments) weight() (float64, error) {
	spread := (m.spot - m.cov) + (m.futures - m.cov)
	if !(spread > 0) {
		return 0, fmt.Errorf("%w: spot and futures move as one, so every weight has the same variance", crudevol.ErrData)
	}
	return min(max((m.futures-m.cov)/spread, 0), 1), nil
}

// eachPeriod applies f to the covariances of two assets in each period of a path.
func eachPeriod(path crudevol.CovPath, spot, futures int, f func(moments) (float64, error)) ([]float64, error) {
	if err := checkPath(path); err != nil {
		return nil, err
	}
	if err := checkPair(path.Dim(), spot, futures); err != nil {
		return nil, err
	}
	out := make([]float64, path.Len())
	for t := range out {
		m := moments{path.Cov(t, spot, spot), path.Cov(t, spot, futures), path.Cov(t, futures, futures)}
		err := m.check()
		if err == nil {
			out[t], err = f(m)
		}
		if err != nil {
			return nil, atPeriod(path, t, err)
		}
	}
	return out, nil
}

func checkPair(assets, spot, futures int) error {
	if min(spot, futures) < 0 || max(spot, futures) >= assets || spot == futures {
		return fmt.Errorf("%w: spot is asset %d and futures asset %d: they must be two different ones of %d, counting from 0",
			crudevol.ErrArgument, spot, futures, assets)
	}
	return nil
}

// prefix names the package in an error.
func prefix(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("hedge: %w", err)
}
