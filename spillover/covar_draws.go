package spillover

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	defaultDraws = 200_000

	// pointShare is how far, as a share of alpha, a draw's probability may lie from a point that it stands for.
	pointShare = 0.2

	// minBreaches is the fewest draws that may lie beyond a conditional quantile.
	minBreaches = 5
)

// draw is a return of the given asset, and one of the asset at risk.
type draw struct{ given, asset float64 }

// simulate answers from n draws.
func (q question) simulate(l crudevol.Law, n int, rng *rand.Rand) (answer, error) {
	draws := make([]draw, n)
	x := make([]float64, l.Dim())
	for k := range draws {
		if err := l.Rand(x, rng); err != nil {
			return answer{}, err
		}
		if !vec.Finite(x) {
			return answer{}, fmt.Errorf("%w: the distribution drew %v", crudevol.ErrParams, x)
		}
		draws[k] = draw{given: x[q.given], asset: x[q.asset]}
	}
	slices.SortFunc(draws, func(a, b draw) int { return cmp.Compare(a.given, b.given) })

	distressed, benchmark := q.states(l, draws)
	if q.alpha*float64(min(len(distressed), len(benchmark))) < minBreaches {
		return answer{}, fmt.Errorf("%w: %d draws leave too few in the joint tail; ask for more with WithSimulations",
			crudevol.ErrArgument, n)
	}
	return answer{
		own:        q.quantile(draws),
		given:      draws[int(q.alpha*float64(n))].given,
		distressed: q.quantile(distressed),
		benchmark:  q.quantile(benchmark),
		draws:      n,
	}, nil
}

// states returns those of the sorted draws in which the given asset is in distress, and in its benchmark state.
func (q question) states(l crudevol.Law, draws []draw) (distressed, benchmark []draw) {
	rank := func(p float64) int { return int(p * float64(len(draws))) }
	if q.distress == AtVaR {
		near := func(p float64) []draw { return draws[rank(p-pointShare*q.alpha):rank(p+pointShare*q.alpha)] }
		return near(q.alpha), near(0.5)
	}
	position := func(x float64) int {
		k, _ := slices.BinarySearchFunc(draws, x, func(d draw, x float64) int { return cmp.Compare(d.given, x) })
		return k
	}
	mean, sd := l.Mean(q.given), math.Sqrt(l.Cov(q.given, q.given))
	return draws[:rank(q.alpha)], draws[position(mean-sd):position(mean+sd)]
}

// quantile returns the alpha quantile of the asset at risk.
func (q question) quantile(draws []draw) float64 {
	returns := make([]float64, len(draws))
	for k, d := range draws {
		returns[k] = d.asset
	}
	slices.Sort(returns)
	return stat.Quantile(q.alpha, stat.LinInterp, returns, nil)
}
