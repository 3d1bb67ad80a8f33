package bekkform

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// In this file alpha and beta are the squares of the diagonals of A and B: the
// coefficients of the GARCH(1,1) that each variance then follows.

const (
	// diagonalStarts is the number of random starts of the diagonal form.
	diagonalStarts = 12

	// minStartSquare is the least alpha or beta of a start. Zero is a stationary
	// point, which the optimizer would never leave.
	minStartSquare = 0.01
)

// ScalarStarts returns the starts of the scalar form, in groups by regime of persistence.
func (s Shape) ScalarStarts(cov []float64) [][][]float64 {
	return mle.RegimeStarts(func(alpha, beta float64) []float64 {
		return s.diagonalStart(cov, []float64{alpha}, []float64{beta})
	})
}

// exploreDiagonal gives the assets random regimes of their own, and then tries
// variants of the best peak.
func (s Shape) exploreDiagonal(e Explorer) error {
	cov := e.Covariance()
	rounds := []optimize.Round{{Steps: 4, Keep: 9}, {Steps: 6, Keep: 5}, {Steps: 10, Keep: 4}}
	err := climbFromRandom(e, diagonalStarts, rounds, func(rng *rand.Rand) []float64 {
		alpha := make([]float64, s.Dim)
		beta := make([]float64, s.Dim)
		for i := range alpha {
			alpha[i], beta[i] = mle.DrawRegime(rng)
		}
		return s.diagonalStart(cov, alpha, beta)
	})
	if err != nil {
		return err
	}

	best := e.Own(e.Best().X)
	var starts [][]float64
	for _, own := range slices.Concat(s.withSignsReversed(best), s.withRegimesExchanged(best, cov)) {
		starts = append(starts, e.Start(own))
	}
	rounds = []optimize.Round{{Steps: 0, Keep: 6}, {Steps: 12, Keep: s.Dim}, {Steps: 12, Keep: s.Dim - 1}}
	return e.Climb(starts, rounds)
}

// withSignsReversed returns copies of x with one asset's sign reversed in A, in B or in
// both. That changes only how the covariances carry over.
func (s Shape) withSignsReversed(x []float64) [][]float64 {
	reversals := []struct{ a, b float64 }{{a: -1, b: 1}, {a: 1, b: -1}, {a: -1, b: -1}}
	first := 0
	if s.Dim <= 2 {
		first = 1 // of two assets, reversing either gives the same model
	}

	var variants [][]float64
	for i := first; i < s.Dim; i++ {
		for _, sign := range reversals {
			variant := slices.Clone(x)
			_, xa, xb := s.Split(variant)
			xa[i] *= sign.a
			xb[i] *= sign.b
			variants = append(variants, variant)
		}
	}
	return variants
}

// withRegimesExchanged returns starts in which each asset has the alpha and beta that
// the next has in x, and the next has its.
func (s Shape) withRegimesExchanged(x, cov []float64) [][]float64 {
	var variants [][]float64
	for i := range s.Dim - 1 {
		_, alpha, beta := s.Split(slices.Clone(x))
		vec.Mul(alpha, alpha, alpha)
		vec.Mul(beta, beta, beta)
		alpha[i], alpha[i+1] = alpha[i+1], alpha[i]
		beta[i], beta[i+1] = beta[i+1], beta[i]
		variants = append(variants, s.diagonalStart(cov, alpha, beta))
	}
	return variants
}

// diagonalStart returns the parameters with the given alpha and beta, and a C that
// keeps the variances and the correlations near those of cov.
func (s Shape) diagonalStart(cov, alpha, beta []float64) []float64 {
	c := slices.Clone(cov)
	sym.Cholesky(c, s.Dim)
	for i := range s.Dim {
		k := s.paramOf(i, i)
		row := sym.Row(c, i)
		vec.Affine(row, 0, math.Sqrt(1-alpha[k]-beta[k]), row)
	}

	x := c
	for _, square := range slices.Concat(alpha, beta) {
		x = append(x, math.Sqrt(max(square, minStartSquare)))
	}
	return x
}
