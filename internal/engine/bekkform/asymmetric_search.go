package bekkform

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// A G of zero is a stationary point, which no climb from a symmetric peak would leave. So a start hands
// a share of A's effect over to G, which leaves the long-run covariance about as it was.

const (
	// The range of that share in a random start.
	minFallShare, maxFallShare = 0.05, 0.6

	// The starts in each generation of the full form. With the best peak so far they fill whole sets of lanes.
	narrowGeneration, wideGeneration = 23, 31
)

// Explore searches for the peaks (local maxima) that no nested form leads to.
func (s Asymmetric) Explore(e Explorer) error {
	if s.Symmetric.Form == Full {
		return s.exploreFull(e)
	}
	return s.exploreDiagonal(e)
}

// exploreDiagonal serves the scalar form too. It shares out the shocks' effect anew at the leading
// peaks and, for the diagonal form, at random regimes.
func (s Asymmetric) exploreDiagonal(e Explorer) error {
	const parents = 2
	shape, rng := s.Symmetric, e.Rand()
	var starts [][]float64
	for _, peak := range e.Leading(parents, math.Inf(1)) {
		merged := s.mergedDiagonal(e.Own(peak.X))
		for _, share := range []float64{0.2, 0.8} {
			starts = append(starts, s.sharedDiagonal(merged, func() float64 { return share }))
		}
	}
	if shape.Form == Scalar {
		return challenge(e, starts, []optimize.Round{{Steps: 6, Keep: 3}, {Steps: 6, Keep: 3}})
	}

	cov, best := e.Covariance(), s.mergedDiagonal(e.Own(e.Best().X))
	signedShare := func() float64 { return math.Copysign(mle.Uniform(rng, minFallShare, 1), 0.5+rng.NormFloat64()) }
	for range diagonalStarts / 2 {
		alpha, beta := make([]float64, shape.Dim), make([]float64, shape.Dim)
		for i := range alpha {
			alpha[i], beta[i] = mle.DrawRegime(rng)
		}
		starts = append(starts,
			s.sharedDiagonal(best, signedShare), s.sharedDiagonal(shape.diagonalStart(cov, alpha, beta), signedShare))
	}
	rounds := slices.Repeat([]optimize.Round{{Steps: 5, Keep: 5}}, mergingRounds)
	return challenge(e, starts, slices.Insert(rounds, 0, optimize.Round{Steps: 10, Keep: 8}))
}

// mergedDiagonal returns the symmetric parameters in which A has G's effect too.
func (s Asymmetric) mergedDiagonal(x []float64) []float64 {
	merged, xg := s.split(slices.Clone(x))
	_, xa, _ := s.Symmetric.Split(merged)
	for k, g := range xg {
		square := xa[k]*xa[k] + kernel.FallShare*g*g
		xa[k] = math.Copysign(math.Sqrt(max(square, minStartSquare)), xa[k])
	}
	return merged
}

// sharedDiagonal hands a share of each element of A over to G. The share's sign becomes that of G's element.
func (s Asymmetric) sharedDiagonal(symmetric []float64, signedShare func() float64) []float64 {
	x := slices.Concat(symmetric, make([]float64, s.Symmetric.paramsPerMatrix()))
	_, xa, _ := s.Symmetric.Split(x)
	_, xg := s.split(x)
	for k := range xa {
		share := signedShare()
		xg[k] = math.Copysign(xa[k]*math.Sqrt(math.Abs(share)/kernel.FallShare), share)
		xa[k] *= math.Sqrt(1 - math.Abs(share))
	}
	return x
}

// asymmetricSearch is the search of the full form. As there, a, b and g are for the whitened residuals.
type asymmetricSearch struct {
	Asymmetric
	full fullSearch
}

// exploreFull climbs from generations of starts for as long as they find higher peaks. The first begins
// at the symmetric form's peaks, and so always has a successor.
func (s Asymmetric) exploreFull(e Explorer) error {
	whitening := sym.NewWhitening(e.Covariance(), s.Symmetric.Dim)
	f := asymmetricSearch{
		Asymmetric: s,
		full:       fullSearch{Shape: s.Symmetric, Explorer: e, whitening: whitening, rng: e.Rand()},
	}
	size, rounds := f.effort()
	const maxGenerations = 6
	patience := min(f.full.patience(), 2)
	idle := 0 // generations since the last higher peak
	for generation := 0; generation < maxGenerations && idle < patience; generation++ {
		higher, err := rises(e, func() error { return challenge(e, f.generation(size), rounds) })
		if err != nil {
			return err
		}
		idle++
		if higher || generation == 0 {
			idle = 0
		}
	}
	return nil
}

// effort returns the size and the rounds of a generation. Two assets over a long sample have few
// peaks that matter, so a slow climb is finished only if it passes the best so far.
func (f asymmetricSearch) effort() (size int, rounds []optimize.Round) {
	if f.Symmetric.Dim > 2 || f.full.IsShort() {
		return wideGeneration, f.full.rounds(15, 7, 7, 3)
	}
	return narrowGeneration, []optimize.Round{{Steps: 12, Keep: 8}, {Steps: 10, Keep: 8}, {Steps: 10, Keep: 1}}
}

// generation returns a quarter of fresh starts, and variants of the leading peaks.
func (f asymmetricSearch) generation(size int) [][]float64 {
	shape, w, rng := f.Symmetric, f.full.whitening, f.full.rng
	var starts [][]float64
	for _, x := range shape.freshStarts(w, size/4, rng) {
		starts = append(starts, f.shared(x, rng))
	}
	parents := f.full.Leading(parentPeaks, math.Inf(1))
	for i := 0; len(parents) > 0 && len(starts) < size; i++ {
		merged := f.merged(f.full.Own(parents[i/2%len(parents)].X))
		reflected := shape.reflectedStarts(w, merged)
		starts = append(starts,
			f.shared(merged, rng),
			f.shared(reflected[rng.IntN(len(reflected))], rng),
			f.shared(shape.turnedStart(w, merged, rng), rng))
	}
	return starts[:min(size, len(starts))]
}

// merged returns a symmetric start with the B of x. Its A is the larger of x's A and G, grown to the effect of both.
func (f asymmetricSearch) merged(x []float64) []float64 {
	w := f.full.whitening
	a, b := f.Symmetric.whitened(w, x)
	_, xg := f.split(x)
	g := w.Weights(xg)
	g.Scale(math.Sqrt(kernel.FallShare), g)
	const frobenius = 2
	sizeA, sizeG := mat.Norm(a, frobenius), mat.Norm(g, frobenius)
	if sizeG > sizeA {
		a = g
	}
	if sizeA+sizeG > 0 {
		a.Scale(math.Hypot(sizeA, sizeG)/max(sizeA, sizeG), a)
	}
	return f.Symmetric.targetedStart(w, a, b)
}

// shared hands a random share of A over to a G that is fed by other combinations of the shocks.
func (f asymmetricSearch) shared(symmetric []float64, rng *rand.Rand) []float64 {
	w := f.full.whitening
	x := slices.Clone(symmetric)
	_, xa, _ := f.Symmetric.Split(x)
	share := mle.Uniform(rng, minFallShare, maxFallShare)
	var g mat.Dense
	g.Mul(randomOrthogonal(f.Symmetric.Dim, rng), w.Weights(xa))
	g.Scale(math.Sqrt(share/kernel.FallShare), &g)
	vec.Affine(xa, 0, math.Sqrt(1-share), xa)
	return append(x, w.AssetWeights(&g)...)
}
