package hedge

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
)

// maxSquaredReturn leaves room to add up the squares of a sample without overflow.
const maxSquaredReturn = 1e290

// effectivenessCaveat goes below each table of effectiveness.
const effectivenessCaveat = "" +
	"Effectiveness is the share of the returns' variance removed, and not money saved. Unless the futures are\n" +
	"adjusted for rolls it counts jumps that nobody earns, and tends to overstate what held contracts achieve.\n"

// Effectiveness returns the share of the spot returns' variance that hedging
// with the given ratios, one per period, removes (Ederington 1979):
//
//	1 − var(spot − ratio·futures) / var(spot)
//
// It is at most 1, and negative if the hedge adds risk.
//
// It measures how closely two series move, and serves to compare ratios. It is not the result of a
// position: a front-month series that is not adjusted for rolls has jumps that nobody earns, and log
// returns are not the gain of a fixed number of contracts. [BacktestOrders] measures that, in money.
func Effectiveness(spotRet, futuresRet, ratios []float64) (float64, error) {
	sample, err := sampleCovariance(pairReturns(spotRet, futuresRet))
	if err != nil {
		return 0, withPackageName(err)
	}
	hedgedVar, err := hedgedVariance(spotRet, futuresRet, ratios)
	if err != nil {
		return 0, withPackageName(err)
	}
	return 1 - hedgedVar/sample.spotVar, nil
}

// NaiveRatio returns a ratio of 1 for each period: the hedge that needs no model.
func NaiveRatio(spotRet, futuresRet []float64) ([]float64, error) {
	if err := pairReturns(spotRet, futuresRet).Validate(); err != nil {
		return nil, withPackageName(err)
	}
	return repeat(1, len(spotRet)), nil
}

// OLSRatio returns, for each period, the slope of the regression of spot on
// futures returns over the whole sample. That is the best constant ratio in
// hindsight, so unlike a model's ratio it draws on later returns too.
func OLSRatio(spotRet, futuresRet []float64) ([]float64, error) {
	sample, err := sampleCovariance(pairReturns(spotRet, futuresRet))
	if err != nil {
		return nil, withPackageName(err)
	}
	ratio, err := sample.optimalRatio()
	if err != nil {
		return nil, withPackageName(err)
	}
	return repeat(ratio, len(spotRet)), nil
}

// pairReturns names two series, so that an error can say which is at fault.
func pairReturns(spot, futures []float64) crudevol.Returns {
	return crudevol.Returns{
		Names:  []string{"spot", "futures"},
		Values: [][]float64{spot, futures},
	}
}

// sampleCovariance returns the sample covariance matrix of a pair of assets, spot and then futures.
func sampleCovariance(pair crudevol.Returns) (pairCovariance, error) {
	if err := pair.Validate(); err != nil {
		return pairCovariance{}, err
	}
	spot, futures := pair.Values[0], pair.Values[1]
	c := pairCovariance{
		spotVar:    stat.Variance(spot, nil),
		futuresVar: stat.Variance(futures, nil),
		cov:        stat.Covariance(spot, futures, nil),
	}
	if isConstant(spot) || c.spotVar == 0 {
		return pairCovariance{}, fmt.Errorf(
			"%w: the spot returns are constant or too few, so there is no variance to hedge", crudevol.ErrData)
	}
	if isConstant(futures) {
		// What was computed is only rounding error.
		c.futuresVar = 0
		c.cov = 0
	}
	return c, c.check()
}

// hedgedVariance returns the sample variance of spot − ratio·futures.
func hedgedVariance(spot, futures, ratios []float64) (float64, error) {
	if len(ratios) != len(spot) {
		return 0, fmt.Errorf("%w: %d ratios for %d returns: there must be one for each period",
			crudevol.ErrData, len(ratios), len(spot))
	}
	hedged := make([]float64, len(spot))
	for t, ratio := range ratios {
		hedged[t] = spot[t] - ratio*futures[t]
		if !(hedged[t]*hedged[t] < maxSquaredReturn) {
			return 0, fmt.Errorf("%w: the ratio at row %d is %v, which gives a hedged return of %v",
				crudevol.ErrData, t, ratio, hedged[t])
		}
	}
	return stat.Variance(hedged, nil), nil
}

func isConstant(x []float64) bool {
	return slices.Min(x) == slices.Max(x)
}

// repeat returns n copies of x.
func repeat(x float64, n int) []float64 {
	return slices.Repeat([]float64{x}, n)
}
