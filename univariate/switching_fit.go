package univariate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/markov"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

var _ margin.Mixture = switching{}

const (
	// minTransition keeps every regime within reach of every other, and of itself.
	minTransition = 1e-6

	// minRegimeOmega is the least share of the sample's variance that an omega may have. The likelihood
	// rises without limit as one regime's variance collapses on a few residuals near zero.
	minRegimeOmega = 1e-4
)

// Layout is the same under any order of the regimes, so that Sort may follow the search.
func (eq switching) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	name := func(symbol string, k int) string { return s.ParamName(fmt.Sprint(symbol, k+1), firstLag, onlyAsset) }
	var l mle.Layout
	for k := range eq.regimes {
		omega := mle.Intercept(name("omega", k), s.Variance[onlyAsset])
		omega.Lower = minRegimeOmega * s.Variance[onlyAsset]
		alpha := mle.Bounded(name("alpha", k), 0, 1)
		beta := mle.Bounded(name("beta", k), 0, crudevol.MaxPersistence)
		l.Params = append(l.Params, omega, alpha, beta)
	}
	for param := range markov.Params(eq.regimes) {
		from, to := markov.Move(eq.regimes, param)
		l.Params = append(l.Params, mle.Bounded(name(fmt.Sprint("p", from+1), to), minTransition, 1-minTransition))
	}
	if eq.regimes > minRegimes { // with two, the bounds see to it
		for k := range eq.regimes {
			weights := make([]float64, len(l.Params))
			vec.Fill(weights[eq.chainAt()+k*(eq.regimes-1):][:eq.regimes-1], -1)
			binding := fmt.Sprintf("regime %d never lasts beyond one period", k+1)
			l.Constraints = append(l.Constraints, mle.Linear(1-minTransition, weights, binding))
		}
	}

	l.CapPersistence(s.Describe("the variance", onlyAsset), func(x, grad []float64) float64 {
		return eq.at(x).momentRadius(grad)
	})
	l.Persistence[0].Eval = func(x []float64) float64 { return eq.at(x).Persistence(shape) }
	l.WarnOfDecay(s, onlyAsset, func(x []float64) float64 { return eq.at(x).unconditionalVariance(shape) })
	return mle.Join(l, shape.Layout(s, onlyAsset))
}

// momentRadius returns the spectral radius of the moment matrix, and stores its gradient in the zeroed grad.
func (eq switching) momentRadius(grad []float64) float64 {
	chain, _ := eq.chain()
	matrix, size := eq.momentMatrix(chain)
	gMatrix := make([]float64, len(matrix))
	radius := spectral.Perron(matrix, size, gMatrix)

	gP := vec.Rows(eq.regimes, eq.regimes)
	for i, row := range chain.P {
		for j, p := range row {
			for k := range eq.regimes {
				own := eq.regime(k)
				g := gMatrix[eq.pair(j, k)*size:]
				grad[k*garchParams+garchAlpha] += p * g[eq.pair(i, i)]
				grad[k*garchParams+garchBeta] += p * g[eq.pair(i, k)]
				gP[i][j] += own.alpha*g[eq.pair(i, i)] + own.beta*g[eq.pair(i, k)]
			}
		}
	}
	for param := range markov.Params(eq.regimes) {
		from, to := markov.Move(eq.regimes, param)
		grad[eq.chainAt()+param] = gP[from][to] - gP[from][from]
	}
	return radius
}

// Sort orders the regimes by the variance to be expected in each.
func (eq switching) Sort(x []float64) {
	before := eq.at(slices.Clone(x))
	variances, _ := before.longRunVariances()
	order := make([]int, eq.regimes)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(variances[i], variances[j]) })

	for k, old := range order {
		copy(x[k*garchParams:], before.x[old*garchParams:][:garchParams])
	}
	chain, _ := before.chain()
	for param := range markov.Params(eq.regimes) {
		from, to := markov.Move(eq.regimes, param)
		x[eq.chainAt()+param] = chain.P[order[from]][order[to]]
	}
}

// Nested returns nil. Fewer regimes are a special case, but only at a saddle that no climb leaves.
func (switching) Nested() []margin.Volatility { return nil }

// regimeShape is a regime of a start, free of the data's units.
type regimeShape struct {
	level       float64 // omega/(1 − alpha − beta), over the sample's variance
	alpha, beta float64
	leave       float64 // the probability that another regime follows
}

// regimeStarts holds the calmest and the most turbulent regime of each kind of local maximum.
// Any further regimes start between the two.
var regimeStarts = []struct{ calm, turbulent regimeShape }{{
	// Short bursts interrupt a slow variance.
	calm:      regimeShape{level: 0.5, alpha: 0.02, beta: 0.96, leave: 0.03},
	turbulent: regimeShape{level: 5, alpha: 0.15, beta: 0.75, leave: 0.4},
}, {
	// Both regimes last for months.
	calm:      regimeShape{level: 0.5, alpha: 0.03, beta: 0.92, leave: 0.005},
	turbulent: regimeShape{level: 2.5, alpha: 0.08, beta: 0.85, leave: 0.02},
}, {
	// The regimes are drawn anew each period, and only fatten the tails.
	calm:      regimeShape{level: 0.3, alpha: 0.04, beta: 0.91, leave: 0.25},
	turbulent: regimeShape{level: 4, alpha: 0.08, beta: 0.9, leave: 0.75},
}, {
	// The chain carries the memory, and the regimes have little of their own.
	calm:      regimeShape{level: 0.5, alpha: 0.05, beta: 0.3, leave: 0.02},
	turbulent: regimeShape{level: 3, alpha: 0.1, beta: 0.4, leave: 0.08},
}, {
	// A quick calm regime alternates with a slow turbulent one.
	calm:      regimeShape{level: 0.4, alpha: 0.08, beta: 0.6, leave: 0.1},
	turbulent: regimeShape{level: 2, alpha: 0.05, beta: 0.94, leave: 0.1},
}}

// Starts returns one start of each kind.
func (eq switching) Starts(variance float64) [][][]float64 {
	var groups [][][]float64
	for _, kind := range regimeStarts {
		var coefficients, moves []float64
		for k := range eq.regimes {
			share := float64(k) / float64(eq.regimes-1)
			blend := func(calm, turbulent float64) float64 { return calm * math.Pow(turbulent/calm, share) }
			level := variance * blend(kind.calm.level, kind.turbulent.level)
			alpha := blend(kind.calm.alpha, kind.turbulent.alpha)
			beta := blend(kind.calm.beta, kind.turbulent.beta)
			move := blend(kind.calm.leave, kind.turbulent.leave) / float64(eq.regimes-1)

			coefficients = append(coefficients, level*(1-alpha-beta), alpha, beta)
			moves = append(moves, slices.Repeat([]float64{move}, eq.regimes-1)...)
		}
		groups = append(groups, [][]float64{slices.Concat(coefficients, moves)})
	}
	return groups
}

// NewLikelihood returns Hamilton's filter over the regimes' variances.
func (eq switching) NewLikelihood(space *vec.Space, shape law.Shape) kernel.Likelihood {
	return kernel.NewSwitching(eq.NewKernel(space, shape), eq.chainAt(), eq.regimes, shape.Family, space)
}

// NewKernel returns the variances of all the regimes.
func (eq switching) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	k := &regimesKernel{h: make([][]float64, eq.regimes), dh: make([][]float64, eq.regimes)}
	for range eq.regimes {
		k.garch = append(k.garch, kernel.NewThreshold(1, space, lagTerms(1, 0), nil, lagTerms(1, 0)))
	}
	return k
}

// regimesKernel runs GARCH(1,1) for each regime, on the same residuals.
type regimesKernel struct {
	garch []kernel.Variances
	h, dh [][]float64
}

func (r *regimesKernel) Run(x []float64, e [][]float64) [][]float64 {
	for k, garch := range r.garch {
		r.h[k] = garch.Run(x[k*garchParams:][:garchParams], e)[0]
	}
	return r.h
}

func (r *regimesKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	for k, garch := range r.garch {
		garch.Adjoint(kernel.Asset(gh, k), grad[k*garchParams:][:garchParams], ge)
	}
}

func (r *regimesKernel) Tangent(param int, de [][]float64) [][]float64 {
	for k, garch := range r.garch {
		r.dh[k] = garch.Tangent(kernel.LocalIndex(param, k*garchParams, garchParams), de)[0]
	}
	return r.dh
}
