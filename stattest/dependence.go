package stattest

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// ConstantDependence tests whether the dependence of two series changes over time (Patton
// 2013). Give it their standardized residuals, or the uniforms of those. With u and v
// their ranks about the middle, the statistic is T·R² of
//
//	u[t]·v[t] = a + Σ b[i]·u[t-i]·v[t-i] + e[t]
//
// with 5 lags, unless [WithLags] says otherwise. The p-value is from an i.i.d. bootstrap of
// the pairs, of 999 replicates or as [WithSimulations] says.
func ConstantDependence(first, second []float64, opts ...Option) (Result, error) {
	const name = "Constant dependence"
	pair := crudevol.Returns{Names: []string{"the first series", "the second"}, Values: [][]float64{first, second}}
	all, set, err := seriesAndSettings(pair, opts)
	if err != nil {
		return Result{}, err
	}
	lags, err := set.positiveLags(name, defaultAutoregressionLags)
	if err != nil {
		return Result{}, err
	}
	if err := all[0].checkLength(4*lags+4, name, lags); err != nil {
		return Result{}, err
	}

	products := centredRanks(first)
	vec.Mul(products, products, centredRanks(second))
	f, err := series{name: "the product of the ranks"}.factor(name, autoregression(products, lags)...)
	if err != nil {
		return Result{}, err
	}

	r := Result{
		Test:         name,
		Null:         "dependence that does not change",
		Statistic:    lmStatistic(f),
		Lags:         lags,
		Observations: f.Rows,
	}
	return r.withSimulation(set, func(rng *rand.Rand) float64 {
		drawn := make([]float64, len(products))
		for t := range drawn {
			drawn[t] = products[rng.IntN(len(products))]
		}
		return lmStatistic(lsq.New(autoregression(drawn, lags)...))
	})
}

// centredRanks returns the rank of each value over T + 1, less a half. Ties share their mean rank.
func centredRanks(x []float64) []float64 {
	// A search that takes equal values for smaller ones ends just past the last of them.
	tiesFirst := func(a, b float64) int { return cmp.Or(cmp.Compare(a, b), -1) }

	sorted := slices.Sorted(slices.Values(x))
	ranks := make([]float64, len(x))
	for t, v := range x {
		below, _ := slices.BinarySearch(sorted, v)
		firstRank := below + 1
		lastRank, _ := slices.BinarySearchFunc(sorted, v, tiesFirst)
		ranks[t] = float64(firstRank+lastRank)/float64(2*(len(x)+1)) - 0.5
	}
	return ranks
}
