package hedge

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
)

// Effectiveness returns the share of the spot returns' variance that hedging
// with the given ratios, one per period, removes (Ederington 1979):
//
//	1 − var(spot − ratio·futures) / var(spot)
//
// It is at most 1, and negative if the hedge adds risk.
func Effectiveness(spotRet, futuresRet, ratios []float64) (float64, error) {
	m, err := sampleMoments(pair(spotRet, futuresRet))
	if err != nil {
		return 0, prefix(err)
	}
	hedged, err := hedgedVariance(spotRet, futuresRet, ratios)
	if err != nil {
		return 0, prefix(err)
	}
	return 1 - hedged/m.spot, nil
}

// NaiveRatio returns a ratio of 1 for each period: the hedge that needs no model.
func NaiveRatio(spotRet, futuresRet []float64) ([]float64, error) {
	if err := pair(spotRet, futuresRet).Validate(); err != nil {
		return nil, prefix(err)
	}
	return slices.Repeat([]float64{1}, len(spotRet)), nil
}

// OLSRatio returns, for each period, the slope of the regression of spot on
// futures returns over the whole sample. That is the best constant ratio in
// hindsight, so unlike a model's ratio it draws on later returns too.
func OLSRatio(spotRet, futuresRet []float64) ([]float64, error) {
	m, err := sampleMoments(pair(spotRet, futuresRet))
	if err != nil {
		return nil, prefix(err)
	}
	ratio, err := m.ratio()
	if err != nil {
		return nil, prefix(err)
	}
	return slices.Repeat([]float64{ratio}, len(spotRet)), nil
}

func pair(spot, futures []float64) crudevol.Returns {
	return crudevol.Returns{Names: []string{"spot", "futures"}, Values: [][]float64{spot, futures}}
}

// sampleMoments returns the sample covariance of spot and futures, the two assets
// of r.
func sampleMoments(r crudevol.Returns) (moments, error) {
	if err := r.Validate(); err != nil {
		return moments{}, err
	}
	constant := func(x []float64) bool { return slices.Min(x) == slices.Max(x) }
	spot, futures := r.Values[0], r.Values[1]
	m := moments{stat.Variance(spot, nil), stat.Covariance(spot, futures, nil), stat.Variance(futures, nil)}
	if constant(spot) || m.spot == 0 {
		return moments{}, fmt.Errorf("%w: the spot returns are constant or too few, so there is no variance to hedge", crudevol.ErrData)
	}
	if constant(futures) {
		m.cov, m.futures = 0, 0 // and not their rounding errors
	}
	return m, m.check()
}

func hedgedVariance(spot, futures, ratios []float64) (float64, error) {
	if len(ratios) != len(spot) {
		return 0, fmt.Errorf("%w: %d ratios for %d returns: there must be one for each period", crudevol.ErrData, len(ratios), len(spot))
	}
	hedged := make([]float64, len(spot))
	for t, ratio := range ratios {
		if hedged[t] = spot[t] - ratio*futures[t]; !(hedged[t]*hedged[t] < 1e290) {
			return 0, fmt.Errorf("%w: the ratio at row %d is %v, which gives a hedged return of %v", crudevol.ErrData, t, ratio, hedged[t])
		}
	}
	return stat.Variance(hedged, nil), nil
}
