package bekkform

import (
	"math"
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

	// mergingRounds is the number of last rounds, in which climbs end early by meeting.
	mergingRounds = 6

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

// exploreDiagonal gives the assets random regimes of their own, and tries variants of the best
// peak. With lanes it does both at once, and on a long sample tries variants again only of a new peak.
func (s Shape) exploreDiagonal(e Explorer) error {
	cov, rng := e.Covariance(), e.Rand()
	var starts [][]float64
	for range diagonalStarts {
		alpha := make([]float64, s.Dim)
		beta := make([]float64, s.Dim)
		for i := range alpha {
			alpha[i], beta[i] = mle.DrawRegime(rng)
		}
		starts = append(starts, s.diagonalStart(cov, alpha, beta))
	}

	// Each round keeps one place for the best peak so far.
	rounds := []optimize.Round{{Steps: 4, Keep: 10}, {Steps: 6, Keep: 6}}
	if e.HasLanes() {
		starts = append(starts, s.variantsOfBest(e, cov)...)
		rounds = []optimize.Round{{Steps: 10, Keep: 9}}
	}
	thorough := !e.HasLanes() || e.IsShort()
	rounds = append(rounds, slices.Repeat([]optimize.Round{{Steps: 5, Keep: 5}}, mergingRounds)...)
	higher, err := rises(e, func() error { return challenge(e, starts, rounds) })
	if err != nil || !thorough && !higher {
		return err
	}

	rounds = []optimize.Round{{Steps: 0, Keep: 7}, {Steps: 12, Keep: s.Dim + 1}, {Steps: 12, Keep: s.Dim}}
	return challenge(e, s.variantsOfBest(e, cov), rounds)
}

func (s Shape) variantsOfBest(e Explorer, cov []float64) [][]float64 {
	best := e.Own(e.Best().X)
	return slices.Concat(s.withSignsReversed(best), s.withRegimesExchanged(best, cov))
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
