package bekkform

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The full form keeps its shape among uncorrelated combinations of the assets, and
// random matrices make far better starts there than among assets that move almost as
// one. So in this file a and b are A and B for the whitened residuals.

const (
	// The range of the modulus of B's eigenvalues in a rotating start, and in a lasting one.
	minRotatingRate, maxRotatingRate = 0.85, 0.98
	minLastingRate, maxLastingRate   = 0.88, 0.99

	// The same for a cycle, and the range of its angle in radians a period.
	minCycleRate, maxCycleRate   = 0.975, 0.995
	minCycleAngle, maxCycleAngle = 0.02, 0.4

	// The GARCH coefficients of the common factor beside a cycle, and the noise in its weights.
	factorAlpha, factorBeta = 0.1, 0.85
	factorNoise             = 0.2

	// The range of A's eigenvalues then, as a part of what would make the persistence 1.
	minShockShare, maxShockShare = 0.5, 0.9

	// startNoise is the standard deviation of the noise in each element of a random A or B.
	startNoise = 0.1

	// maxStartPersistence keeps a start clear of the cap, and its CC′ positive definite.
	maxStartPersistence = 0.99
)

// freshStarts returns n starts that owe nothing to any peak. In half of them B has real eigenvalues
// of any regime, in a quarter it rotates, and in the rest shocks last long.
func (s Shape) freshStarts(w sym.Whitening, n int, rng *rand.Rand) [][]float64 {
	const kinds = 4
	var starts [][]float64
	for i := range n / kinds {
		angle := spreadAngle(i, n/kinds)
		turnsA := i%2 == 1
		starts = append(starts,
			s.randomStart(w, 0, rng), s.randomStart(w, 0, rng), s.randomStart(w, angle, rng),
			s.lastingStart(w, turnsA, rng))
	}
	return starts
}

// spreadAngle returns the midpoint of the i'th of n equal parts of the range from −π/2 to π/2.
func spreadAngle(i, n int) float64 { return math.Pi * ((float64(i)+0.5)/float64(n) - 0.5) }

// slowAngle returns the random angle of a cycle that takes from weeks to a year of days.
func slowAngle(rng *rand.Rand) float64 {
	angle := minCycleAngle * math.Pow(maxCycleAngle/minCycleAngle, rng.Float64())
	return math.Copysign(angle, rng.NormFloat64())
}

// lastingStart gives each of a random set of orthogonal combinations a long memory. If turnsA is
// set, each takes its shocks from another random combination.
func (s Shape) lastingStart(w sym.Whitening, turnsA bool, rng *rand.Rand) []float64 {
	a := mat.NewDiagDense(s.Dim, nil)
	b := mat.NewDiagDense(s.Dim, nil)
	for i := range s.Dim {
		rate := mle.Uniform(rng, minLastingRate, maxLastingRate)
		size := math.Sqrt(1-rate*rate) * mle.Uniform(rng, minShockShare, maxShockShare)
		a.SetDiag(i, math.Copysign(size, rng.NormFloat64()))
		b.SetDiag(i, math.Copysign(rate, 1+rng.NormFloat64())) // one in six is negative
	}
	axes := randomOrthogonal(s.Dim, rng)
	sources := axes
	if turnsA {
		sources = randomOrthogonal(s.Dim, rng)
	}
	return s.targetedStart(w, sym.Multiply(sources, a, axes.T()), sym.Multiply(axes, b, axes.T()))
}

// cyclingStart gives the assets' common factor a variance of its own, and lets two other combinations
// turn into each other by the angle and hardly fade. The likelihood has a peak at each of many
// frequencies of such a cycle. Of two assets the cycle takes in the factor.
func (s Shape) cyclingStart(w sym.Whitening, factor []float64, angle float64, rng *rand.Rand) []float64 {
	first := randomNormal(s.Dim, 1, rng)
	for i, weight := range factor {
		first.Set(i, 0, weight+factorNoise*rng.NormFloat64())
	}
	axes := orthogonalized(first)

	a := mat.NewDiagDense(s.Dim, nil)
	b := mat.NewDense(s.Dim, s.Dim, nil)
	rate := mle.Uniform(rng, minCycleRate, maxCycleRate)
	for i := range s.Dim {
		size := math.Sqrt(1-rate*rate) * mle.Uniform(rng, minShockShare, maxShockShare)
		a.SetDiag(i, math.Copysign(size, 1+rng.NormFloat64()))
		b.Set(i, i, rate)
	}
	if s.Dim > 2 {
		a.SetDiag(0, math.Sqrt(factorAlpha))
		b.Set(0, 0, math.Sqrt(factorBeta))
	}
	setRotation(b, s.Dim-2, s.Dim-1, rate, angle)
	return s.targetedStart(w, sym.Multiply(axes, a, axes.T()), sym.Multiply(axes, b, axes.T()))
}

// commonFactor returns the first principal component of the correlations, as a unit vector of
// weights on the whitened residuals.
func (s Shape) commonFactor(w sym.Whitening, cov []float64) []float64 {
	correlations := slices.Clone(cov)
	sym.Normalize(correlations, s.Dim)
	factor := make([]float64, s.Dim)
	var eigen mat.EigenSym
	ok := eigen.Factorize(mat.NewSymDense(s.Dim, slices.Concat(sym.Unpack(correlations, s.Dim)...)), true)
	if !ok {
		return factor
	}

	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	root, _ := w.Factors()
	largest := s.Dim - 1
	for i := range s.Dim {
		weight := vectors.At(i, largest) / math.Sqrt(cov[sym.Index(i, i)]*eigen.RawValues()[largest])
		vec.AddScaled(factor, weight, mat.Row(nil, i, root))
	}
	return factor
}

// setRotation makes b fade at the rate, and rotate by the angle, in dimensions i and j.
func setRotation(b *mat.Dense, i, j int, rate, angle float64) {
	sin, cos := math.Sincos(angle)
	b.Set(i, i, rate*cos)
	b.Set(i, j, rate*sin)
	b.Set(j, i, -rate*sin)
	b.Set(j, j, rate*cos)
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
		size := math.Sqrt(1-rate*rate) * mle.Uniform(rng, minShockShare, maxShockShare)
		a.Set(i, i, math.Copysign(size, a.At(i, i)))
		b.Set(i, i, rate)
	}
	setRotation(b, 0, 1, rate, angle)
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
	return orthogonalized(randomNormal(n, 1, rng))
}

// orthogonalized makes the columns of m orthonormal, from the first to the last, and returns it.
func orthogonalized(m *mat.Dense) *mat.Dense {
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
