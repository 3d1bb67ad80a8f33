package bekkform

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// These are starts of the full form that are made from a peak. As in starts_full.go, a and b are
// A and B for the whitened residuals.

// whitened returns the a and b of x.
func (s Shape) whitened(w sym.Whitening, x []float64) (a, b *mat.Dense) {
	_, xa, xb := s.Split(x)
	return w.Weights(xa), w.Weights(xb)
}

// shakenStart returns a start with a little noise added to the A and B of x.
func (s Shape) shakenStart(w sym.Whitening, x []float64, rng *rand.Rand) []float64 {
	const noise = 0.15
	a, b := s.whitened(w, x)
	a.Add(a, randomNormal(s.Dim, noise, rng))
	b.Add(b, randomNormal(s.Dim, noise, rng))
	return s.targetedStart(w, a, b)
}

// turnedStart returns a start with the B of x, and its A fed by other combinations of the shocks.
// That leaves the long-run covariance as it was.
func (s Shape) turnedStart(w sym.Whitening, x []float64, rng *rand.Rand) []float64 {
	a, b := s.whitened(w, x)
	a.Mul(randomOrthogonal(s.Dim, rng), a)
	return s.targetedStart(w, a, b)
}

// withLastingA returns a start with the B of x, and the A of a new lastingStart.
func (s Shape) withLastingA(w sym.Whitening, x []float64, rng *rand.Rand) []float64 {
	const turnsA = true
	a, _ := s.whitened(w, s.lastingStart(w, turnsA, rng))
	_, b := s.whitened(w, x)
	return s.targetedStart(w, a, b)
}

// withShakenB returns a start with the A of x, and much noise added to its B.
func (s Shape) withShakenB(w sym.Whitening, x []float64, rng *rand.Rand) []float64 {
	const noise = 0.4
	a, b := s.whitened(w, x)
	b.Add(b, randomNormal(s.Dim, noise, rng))
	return s.targetedStart(w, a, b)
}

// withMirroredB returns a start with the A of x, and the sign of a random combination reversed in its B.
func (s Shape) withMirroredB(w sym.Whitening, x []float64, rng *rand.Rand) []float64 {
	signs := slices.Repeat([]float64{1}, s.Dim)
	signs[0] = -1
	axes := randomOrthogonal(s.Dim, rng)
	a, b := s.whitened(w, x)
	b.Mul(sym.Multiply(axes, mat.NewDiagDense(s.Dim, signs), axes.T()), b)
	return s.targetedStart(w, a, b)
}

// withOrthogonalB returns a start with the A of x, and a B that turns the combinations at random as they fade.
func (s Shape) withOrthogonalB(w sym.Whitening, x []float64, rng *rand.Rand) []float64 {
	const rate = 0.93
	a, _ := s.whitened(w, x)
	b := randomOrthogonal(s.Dim, rng)
	b.Scale(rate, b)
	return s.targetedStart(w, a, b)
}

// reflectedStarts returns starts with the A and B of x, or reflections of them. Reversing the sign
// of one eigenvalue changes only how covariances, not variances, carry over, so it lands near
// another peak that no climb could cross to. For more than two assets the pairs would be too
// many, so it reflects only one at a time.
func (s Shape) reflectedStarts(w sym.Whitening, x []float64) [][]float64 {
	ownA, ownB := s.whitened(w, x)
	ofA, ofB := reflections(ownA), reflections(ownB)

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
