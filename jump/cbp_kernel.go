package jump

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// cbpKernel is the log-likelihood of CBP-GARCH's residuals. A period's density is
//
//	f = Σ P(i, j | λ)·N(e; mean(i, j), V(i, j))
//
// No intensity depends on an earlier one, so only H needs an adjoint recursion. The partial
// derivatives of ln f are posterior means: of −u = −V⁻¹(e − mean) for e, and of (uu′ − V⁻¹)/2 for H.
type cbpKernel struct {
	jumps
	split    int // the number of H's parameters, which come first
	matrices kernel.Variances
	squares  []recur.Series // of the returns
	variance []float64      // of the sample

	// Each period's partial derivatives in the residuals, in H, and in the jumps'
	// parameters up to the intensities.
	ge, gh, gJumps [][]float64

	budget int // the cells that this evaluation may still sum
	prior  poisson.Table
	grids  []*vec.Cells // by their number of counts
}

// An evaluation may sum usualCells pairs of counts for each period, and spareCells more for a few
// extreme days. Only a climb into a spike of the likelihood needs more, and it would go on for minutes.
const (
	usualCells = 50 * 50
	spareCells = 2 * poisson.MaxCount * poisson.MaxCount
)

// A sum below underflowRatio is repeated with shiftStep added to its exponents, up to maxShift.
const (
	underflowRatio = 1e-200
	shiftStep      = 500
	maxShift       = 1e5
)

func newCBPKernel(shape cbpShape, s mle.Sample, space *vec.Space) *cbpKernel {
	k := &cbpKernel{
		split:    shape.diffusionParams(),
		matrices: shape.vech(space).NewMatrices(),
		squares:  recur.NewSeries(2, space),
		variance: s.Variance,
		ge:       space.Rows(2),
		gh:       space.Rows(packedSize),
		gJumps:   space.Rows(atEta),
		grids:    make([]*vec.Cells, poisson.MaxCount+1),
	}
	for i, y := range s.Values {
		vec.Mul(k.squares[i].Values, y, y)
		k.squares[i].Presample = vec.Mean(k.squares[i].Values)
	}
	return k
}

// grid returns the cells of a poisson.Table of n counts, from the first on.
func (k *cbpKernel) grid(n int) *vec.Cells {
	if k.grids[n] == nil {
		k.grids[n] = newGrid(n)
	}
	return k.grids[n]
}

func newGrid(n int) *vec.Cells {
	stride := n + 1 // each row but the last is followed by the zero that begins the next
	rows := vec.Rows(4, roundUpToSIMD(n*stride-1))
	cells := &vec.Cells{I: rows[0], J: rows[1], Root: rows[2], Live: rows[3]}
	for c := range cells.I {
		i, j := c/stride, c%stride
		if i < n && j < n {
			cells.I[c], cells.J[c] = float64(i), float64(j)
			cells.Root[c] = math.Sqrt(float64(i * j))
			cells.Live[c] = 1
		}
	}
	return cells
}

func (k *cbpKernel) Value(x []float64, e [][]float64) float64 {
	k.jumps = jumpsAt(x[k.split:])
	k.budget = spareCells + usualCells*len(e[0])
	h := k.matrices.Run(x[:k.split], e)
	at := vec.MixturePoint{
		Theta: k.theta,
		D:     [packedSize]float64{k.delta[0] * k.delta[0], k.rho * k.delta[0] * k.delta[1], k.delta[1] * k.delta[1]},
	}

	var logLik float64
	var sums vec.MixtureSums
	squares := [2]float64{k.squares[0].Presample, k.squares[1].Presample}
	for t := range e[0] {
		lambda := intensities(k.lambda, k.eta, squares)
		total := [2]float64{lambda[firstOnly] + lambda[common], lambda[secondOnly] + lambda[common]}
		at.E = [2]float64{e[0][t] + total[0]*k.theta[0], e[1][t] + total[1]*k.theta[1]}
		at.H = [packedSize]float64{h[at00][t], h[at10][t], h[at11][t]}
		collapsed := at.H[at00] < minVarianceShare*k.variance[0] || at.H[at11] < minVarianceShare*k.variance[1]
		if collapsed || !positiveDefinite(at.H[:]) {
			return math.NaN()
		}
		converged := poisson.Converge(max(total[0], total[1]), func(n int) float64 {
			return k.sumCounts(&sums, &at, lambda, n)
		})
		if !converged || k.budget < 0 {
			return math.NaN()
		}
		logLik += math.Log(sums.Density[0]/(2*math.Pi)) - at.Shift
		k.storePartials(t, &sums, total)
		squares = [2]float64{k.squares[0].Values[t], k.squares[1].Values[t]}
	}
	return logLik
}

// storePartials stores period t's partial derivatives, given each asset's total intensity.
func (k *cbpKernel) storePartials(t int, s *vec.MixtureSums, total [2]float64) {
	theta, delta := &k.theta, &k.delta
	c := 1 / s.Density[0]
	oneFewer := s.Density[1:] // the density with one jump fewer of each kind
	for i := range 2 {
		own := i * at11 // the place of the asset's variance
		ge := -c * s.U[i]
		k.ge[i][t] = ge
		k.gh[own][t] = c * s.G[own] / 2
		k.gJumps[atThetas+i][t] = c*s.CountU[i] + total[i]*ge
		k.gJumps[atDeltas+i][t] = c * (delta[i]*s.CountG[own] + k.rho*delta[1-i]*s.CountG[at10])
		k.gJumps[atLambdas+i][t] = c*oneFewer[i] - 1 + theta[i]*ge
	}
	k.gh[at10][t] = c * s.G[at10]
	k.gJumps[atCorr][t] = c * delta[0] * delta[1] * s.CountG[at10]
	k.gJumps[atLambdas+common][t] = c*oneFewer[common] - 1 + theta[0]*k.ge[0][t] + theta[1]*k.ge[1][t]
}

// sumCounts sums over n counts of each asset, and returns the ratio that [poisson.Converge] asks
// for. The derivative of a Poisson probability in an intensity is that of one such jump fewer,
// less itself.
func (k *cbpKernel) sumCounts(s *vec.MixtureSums, at *vec.MixturePoint, lambda [3]float64, n int) (ratio float64) {
	cells := k.grid(n)
	p := &k.prior
	p.Set(n, lambda)
	weights := [4][]float64{p.P[p.Index(0, 0):], p.P[p.Index(-1, 0):], p.P[p.Index(0, -1):], p.P[p.Index(-1, -1):]}
	rootDet := math.Sqrt(determinant(at.H[:]))
	for at.Shift = 0; ; at.Shift += shiftStep {
		vec.Mixture(s, cells, &weights, at)
		k.budget -= n * n
		if k.budget < 0 {
			return 1 // which ends the summing; Value sees the budget
		}
		ratio = s.Density[0] * rootDet
		underflowed := ratio < underflowRatio
		if !underflowed || at.Shift > maxShift {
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
func (k *cbpKernel) etaTerm(i int) (gLambda []float64, squares recur.Series, c float64) {
	return k.gJumps[atLambdas+etaKind(i)], k.squares[etaAsset(i)], 2 * k.eta[i]
}

func (k *cbpKernel) Gradient(grad []float64, ge [][]float64) {
	clear(grad)
	for j := range grad[k.split:] {
		if j < atEta {
			grad[k.split+j] = vec.Sum(k.gJumps[j])
			continue
		}
		g, squares, c := k.etaTerm(j - atEta)
		grad[k.split+j] = c * (g[0]*squares.Presample + vec.Dot(g[1:], squares.Values))
	}
	for i, g := range ge {
		copy(g, k.ge[i])
	}
	k.matrices.Adjoint(k.gh, grad[:k.split], ge)
}

func (k *cbpKernel) Score(dst []float64, param int, de [][]float64) {
	j := param - k.split // the place among the jumps' parameters
	switch {
	case j >= atEta:
		g, squares, c := k.etaTerm(j - atEta)
		clear(dst)
		dst[0] = c * g[0] * squares.Presample
		vec.AddMul(dst[1:], c, g[1:], squares.Values)
	case j >= 0:
		copy(dst, k.gJumps[j])
	default:
		clear(dst)
		kernel.AddChainRule(dst, k.ge, de)
		kernel.AddChainRule(dst, k.gh, k.matrices.Tangent(param, de))
	}
}
