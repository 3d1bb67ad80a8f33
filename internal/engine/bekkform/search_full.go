package bekkform

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// The full form keeps its shape among uncorrelated combinations of the assets, and
// random matrices make far better starts there than among assets that move almost as
// one. So in this file a and b are A and B for the whitened residuals.

const (
	// The numbers of random starts whose B has real eigenvalues, and complex ones.
	realStarts     = 48
	rotatingStarts = 32

	// The range of the modulus of a rotating B's eigenvalues.
	minRotatingRate, maxRotatingRate = 0.85, 0.98

	// The range of A's eigenvalues then, as a part of what would make the persistence 1.
	minRotatingShare, maxRotatingShare = 0.5, 0.9

	// startNoise is the standard deviation of the noise in each element of a random A or B.
	startNoise = 0.1

	// maxStartPersistence keeps a start clear of the cap, and its CC′ positive definite.
	maxStartPersistence = 0.99

	// Each pass reflects those of the leading peaks that no earlier pass has.
	reflectionPasses = 3
	peaksToReflect   = 3
)

// exploreFull searches from random starts of two kinds, and then from reflections
// of the best peaks. Each kind is thinned out apart, as their climbs rise at
// different speeds.
func (s Shape) exploreFull(e Explorer) error {
	w := sym.NewWhitening(e.Covariance(), s.Dim)
	err := climbFromRandom(e, realStarts, roundsKeeping(32, 16, 8), func(rng *rand.Rand) []float64 {
		return s.randomStart(w, 0, rng)
	})
	if err != nil {
		return err
	}

	// The angles are the midpoints of equal parts of the range from −π/2 to π/2.
	angle := -math.Pi / 2 * (1 + 1.0/rotatingStarts)
	err = climbFromRandom(e, rotatingStarts, roundsKeeping(24, 12, 6), func(rng *rand.Rand) []float64 {
		angle += math.Pi / rotatingStarts
		return s.randomStart(w, angle, rng)
	})
	if err != nil {
		return err
	}
	return s.climbFromReflections(e, w)
}

// roundsKeeping returns three rounds that keep the given numbers of climbs.
func roundsKeeping(first, second, third int) []optimize.Round {
	return []optimize.Round{{Steps: 8, Keep: first}, {Steps: 8, Keep: second}, {Steps: 12, Keep: third}}
}

// randomStart gives each of a random set of orthogonal combinations a regime and
// random signs. Unless the angle is zero, B rotates by it in a random plane.
func (s Shape) randomStart(w sym.Whitening, angle float64, rng *rand.Rand) []float64 {
	a := mat.NewDense(s.Dim, s.Dim, nil)
	b := mat.NewDense(s.Dim, s.Dim, nil)
	for i := range s.Dim {
		alpha, beta := mle.DrawRegime(rng)
		a.Set(i, i, math.Copysign(math.Sqrt(alpha), rng.NormFloat64()))
		b.Set(i, i, math.Copysign(math.Sqrt(beta), rng.NormFloat64()))
	}
	if angle != 0 {
		s.makeRotating(a, b, angle, rng)
	}

	axes := randomOrthogonal(s.Dim, rng)
	a = sym.Multiply(axes, a, axes.T())
	b = sym.Multiply(axes, b, axes.T())
	a.Add(a, randomNormal(s.Dim, startNoise, rng))
	b.Add(b, randomNormal(s.Dim, startNoise, rng))
	return s.targetedStart(w, a, b)
}

// makeRotating changes a diagonal b to fade at one random rate and rotate by the angle in
// its first two dimensions, and resizes a to suit. b then has complex eigenvalues, as it
// does at many of the highest peaks.
func (s Shape) makeRotating(a, b *mat.Dense, angle float64, rng *rand.Rand) {
	rate := mle.Uniform(rng, minRotatingRate, maxRotatingRate)
	for i := range s.Dim {
		size := math.Sqrt(1-rate*rate) * mle.Uniform(rng, minRotatingShare, maxRotatingShare)
		a.Set(i, i, math.Copysign(size, a.At(i, i)))
		b.Set(i, i, rate)
	}
	sin, cos := math.Sincos(angle)
	b.Set(0, 0, rate*cos)
	b.Set(0, 1, rate*sin)
	b.Set(1, 0, -rate*sin)
	b.Set(1, 1, rate*cos)
}

// randomNormal returns an n × n matrix of independent normal draws.
func randomNormal(n int, stdDev float64, rng *rand.Rand) *mat.Dense {
	elements := make([]float64, n*n)
	for k := range elements {
		elements[k] = stdDev * rng.NormFloat64()
	}
	return mat.NewDense(n, n, elements)
}

func randomOrthogonal(n int, rng *rand.Rand) *mat.Dense {
	m := randomNormal(n, 1, rng)
	var qr mat.QR
	qr.Factorize(m)
	qr.QTo(m)
	return m
}

// targetedStart returns the parameters with the given a and b, shrunk if need be, and
// the C that makes the unconditional covariance the sample's: whitened, CC′ = I − a′a − b′b.
func (s Shape) targetedStart(w sym.Whitening, a, b *mat.Dense) []float64 {
	carried := mat.NewSymDense(s.Dim, nil) // a′a + b′b
	carried.SymRankK(carried, 1, a.T())
	carried.SymRankK(carried, 1, b.T())
	shrink := shrinkFactor(carried)

	whitened := mat.NewDense(s.Dim, s.Dim, nil)
	whitened.Scale(-shrink, carried)
	for i := range s.Dim {
		whitened.Set(i, i, whitened.At(i, i)+1)
	}
	intercept := w.AssetCov(whitened)
	c := make([]float64, sym.Size(s.Dim))
	for m, at := range sym.Pairs(s.Dim) {
		c[m] = intercept.At(at.I, at.J)
	}
	sym.Cholesky(c, s.Dim)

	ab := append(w.AssetWeights(a), w.AssetWeights(b)...)
	vec.Affine(ab, 0, math.Sqrt(shrink), ab)
	return append(c, ab...)
}

// shrinkFactor returns the factor, at most 1, that brings m's eigenvalues within maxStartPersistence.
func shrinkFactor(m *mat.SymDense) float64 {
	var eigen mat.EigenSym
	ok := eigen.Factorize(m, false)
	if !ok {
		return 1
	}
	return min(1, maxStartPersistence/slices.Max(eigen.RawValues()))
}

// climbFromReflections climbs from reflections of the best peaks, and again from those
// of any better ones that it finds. Reversing the sign of one eigenvalue of A or B
// changes only how covariances, not variances, carry over, so it lands near another
// peak that no climb could cross to.
func (s Shape) climbFromReflections(e Explorer, w sym.Whitening) error {
	var reflected []float64 // the log-likelihoods of the peaks that have had their turn
	for range reflectionPasses {
		var starts [][]float64
		for _, peak := range e.Leading(peaksToReflect, math.Inf(1)) {
			if slices.Contains(reflected, peak.LogLik) {
				continue
			}
			reflected = append(reflected, peak.LogLik)
			for _, own := range s.reflectedStarts(w, e.Own(peak.X)) {
				starts = append(starts, e.Start(own))
			}
		}
		if err := e.Climb(starts, roundsKeeping(12, 8, 4)); err != nil {
			return err
		}
	}
	return nil
}

// reflectedStarts returns starts with the A and B of x, or reflections of them. For more
// than two assets the pairs would be too many, so it reflects only one at a time.
func (s Shape) reflectedStarts(w sym.Whitening, x []float64) [][]float64 {
	_, xa, xb := s.Split(x)
	ofA := reflections(w.Weights(xa))
	ofB := reflections(w.Weights(xb))

	var starts [][]float64
	for i, a := range ofA {
		for j, b := range ofB {
			reflectsBoth := i > 0 && j > 0
			if s.Dim == 2 || !reflectsBoth {
				starts = append(starts, s.targetedStart(w, mat.DenseCopyOf(a), mat.DenseCopyOf(b)))
			}
		}
	}
	return starts
}

// reflections returns m, then m with each of its principal input directions reversed.
func reflections(m *mat.Dense) []*mat.Dense {
	out := []*mat.Dense{m}
	var svd mat.SVD
	ok := svd.Factorize(m, mat.SVDFull)
	if !ok {
		return out
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)

	first := 0
	if len(values) <= 2 {
		first = 1 // of two directions, reversing either gives the same but for sign
	}
	for i := first; i < len(values); i++ {
		reversed := slices.Clone(values)
		reversed[i] = -reversed[i]
		out = append(out, sym.Multiply(&u, mat.NewDiagDense(len(reversed), reversed), v.T()))
	}
	return out
}
