package jump

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// cbpKernel is the likelihood of CBP-GARCH's residuals.
type cbpKernel struct {
	jumps
	split    int // the number of H's parameters, which come first
	matrices kernel.Variances
	squares  []recur.Series // of the returns
	variance []float64

	// Each period's partial derivatives in the residuals, in H, and in the jumps'
	// parameters up to the intensities.
	ge, gh, direct [][]float64

	budget int // the cells that this evaluation may still sum
	prior  poisson.Table
	grids  []*vec.Cells // by their number of counts
}

// An evaluation may sum this many pairs of counts for each period, and some more for a few
// extreme days. Only a climb into a spike of the likelihood needs more, and it would go on for minutes.
const usualCells, spareCells = 50 * 50, 2 * poisson.MaxCount * poisson.MaxCount

func newCBPKernel(shape cbpShape, s mle.Sample, space *vec.Space) *cbpKernel {
	k := &cbpKernel{
		split: shape.diffusionParams(), matrices: shape.vech(space).NewMatrices(), squares: recur.NewSeries(2, space), variance: s.Variance,
		ge: space.Rows(2), gh: space.Rows(3), direct: space.Rows(atEta), grids: make([]*vec.Cells, poisson.MaxCount+1),
	}
	for i, y := range s.Values {
		vec.Mul(k.squares[i].V, y, y)
		k.squares[i].Pre = vec.Mean(k.squares[i].V)
	}
	return k
}

// grid returns the cells of a poisson.Table of n counts, from the first on.
func (k *cbpKernel) grid(n int) *vec.Cells {
	if k.grids[n] == nil {
		rows := vec.Rows(4, (n*(n+1)+2)&^3)
		cells := &vec.Cells{I: rows[0], J: rows[1], Root: rows[2], Live: rows[3]}
		for c := range cells.I {
			if i, j := c/(n+1), c%(n+1); i < n && j < n {
				cells.I[c], cells.J[c], cells.Root[c], cells.Live[c] = float64(i), float64(j), math.Sqrt(float64(i*j)), 1
			}
		}
		k.grids[n] = cells
	}
	return k.grids[n]
}

func (k *cbpKernel) Value(x []float64, e [][]float64) (sum float64) {
	k.jumps = jumpsAt(x[k.split:])
	h := k.matrices.Run(x[:k.split], e)
	theta, delta, rho := k.theta, k.delta, k.rho
	at := vec.MixturePoint{Theta: theta, D: [3]float64{delta[0] * delta[0], rho * delta[0] * delta[1], delta[1] * delta[1]}}
	squares := [2]float64{k.squares[0].Pre, k.squares[1].Pre}
	var s vec.MixtureSums
	k.budget = spareCells + usualCells*len(e[0])
	for t := range e[0] {
		lambda := intensities(k.lambda, k.eta, squares)
		total := [2]float64{lambda[0] + lambda[2], lambda[1] + lambda[2]}
		at.E = [2]float64{e[0][t] + total[0]*theta[0], e[1][t] + total[1]*theta[1]}
		at.H = [3]float64{h[0][t], h[1][t], h[2][t]}
		if !definite(at.H[:]) || at.H[0] < collapsed*k.variance[0] || at.H[2] < collapsed*k.variance[1] {
			return math.NaN()
		}
		if !poisson.Converge(max(total[0], total[1]), func(n int) float64 { return k.mix(&s, &at, lambda, n) }) || k.budget < 0 {
			return math.NaN()
		}
		sum += math.Log(s.Density[0]/(2*math.Pi)) - at.Shift

		c := 1 / s.Density[0]
		for i := range 2 {
			ge := -c * s.U[i]
			k.ge[i][t], k.gh[2*i][t] = ge, c*s.G[2*i]/2
			k.direct[atThetas+i][t] = c*s.CountU[i] + total[i]*ge
			k.direct[atDeltas+i][t] = c * (delta[i]*s.CountG[2*i] + rho*delta[1-i]*s.CountG[1])
			k.direct[atLambdas+i][t] = c*s.Density[1+i] - 1 + theta[i]*ge
			squares[i] = k.squares[i].V[t]
		}
		k.gh[1][t] = c * s.G[1]
		k.direct[atCorr][t] = c * delta[0] * delta[1] * s.CountG[1]
		k.direct[atLambdas+2][t] = c*s.Density[3] - 1 + theta[0]*k.ge[0][t] + theta[1]*k.ge[1][t]
	}
	return sum
}

// mix sums over n counts of each asset. The derivative of a Poisson probability in an
// intensity is that of one such jump fewer, less itself.
func (k *cbpKernel) mix(s *vec.MixtureSums, at *vec.MixturePoint, lambda [3]float64, n int) (ratio float64) {
	p, cells := &k.prior, k.grid(n)
	p.Set(n, lambda)
	weights := [4][]float64{p.P[p.Index(0, 0):], p.P[p.Index(-1, 0):], p.P[p.Index(0, -1):], p.P[p.Index(-1, -1):]}
	root := math.Sqrt(at.H[0]*at.H[2] - at.H[1]*at.H[1])
	for at.Shift = 0; ; at.Shift += 500 { // until the exponentials do not underflow
		vec.Mixture(s, cells, &weights, at)
		if k.budget -= n * n; k.budget < 0 {
			return 1
		}
		if ratio = s.Density[0] * root; !(ratio < 1e-200) || at.Shift > 1e5 {
			break
		}
	}
	if at.Shift > 0 {
		ratio *= math.Exp(-at.Shift)
	}
	return ratio
}

// etaTerm returns the derivatives in the intensity that Eta[i] enters, the squares
// that it weighs, and its factor.
func (k *cbpKernel) etaTerm(i int) (inLambda []float64, squares recur.Series, c float64) {
	return k.direct[atLambdas+min(i, 2)], k.squares[i%2], 2 * k.eta[i]
}

func (k *cbpKernel) Gradient(grad []float64, ge [][]float64) {
	clear(grad)
	for j := range grad[k.split:] {
		if j < atEta {
			grad[k.split+j] = vec.Sum(k.direct[j])
			continue
		}
		g, squares, c := k.etaTerm(j - atEta)
		grad[k.split+j] = c * (g[0]*squares.Pre + vec.Dot(g[1:], squares.V))
	}
	for i, g := range ge {
		copy(g, k.ge[i])
	}
	k.matrices.Adjoint(k.gh, grad[:k.split], ge)
}

func (k *cbpKernel) Score(dst []float64, param int, de [][]float64) {
	switch j := param - k.split; {
	case j >= atEta:
		g, squares, c := k.etaTerm(j - atEta)
		clear(dst)
		dst[0] = c * g[0] * squares.Pre
		vec.AddMul(dst[1:], c, g[1:], squares.V)
	case j >= 0:
		copy(dst, k.direct[j])
	default:
		clear(dst)
		kernel.Chain(dst, k.ge, de)
		kernel.Chain(dst, k.gh, k.matrices.Tangent(param, de))
	}
}
