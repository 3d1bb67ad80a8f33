// Package coint estimates cointegrating relations by the reduced-rank regression
// of Johansen (1988, 1991), in the error-correction model
//
//	Δy[t] = α·β′y[t-1] + Σ Γ[i]·Δy[t-i] + deterministic terms + e[t]
//
// Its errors describe the data and carry no prefix; callers add their own.
package coint

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/lsq"
)

// Case says which deterministic terms the model has. A restricted term appears
// only inside the relations.
type Case int

// The five cases of Johansen (1995).
const (
	None Case = iota
	RestrictedConstant
	Constant
	RestrictedTrend // and an unrestricted constant
	Trend           // and an unrestricted constant
)

// Terms returns the number of unrestricted and of restricted terms, which are
// taken in turn from a constant and a trend.
func (c Case) Terms() (free, restricted int) {
	// Each case adds a restricted term to the one before, or frees that term.
	return int(c) / 2, int(c) % 2
}

// Fit is the solution of the reduced-rank regression.
type Fit struct {
	// Observations is the number of periods in the regression.
	Observations int

	// Eigenvalues are the squared canonical correlations of Δy[t] and y[t-1],
	// one per series, largest first.
	Eigenvalues []float64

	// vectors has a row per eigenvalue, for the series divided by two to the
	// power of their exponents.
	vectors   *mat.Dense
	exponents []int
}

// CollinearError reports a series whose levels or changes are an exact linear
// function of the rest of the regression.
type CollinearError struct{ Series int }

func (e CollinearError) Error() string {
	return fmt.Sprintf(
		"series %d is constant, or follows exactly from its past, a trend or the other series; drop it", e.Series)
}

// Johansen fits the model with the given number of lagged differences to levels
// indexed [asset][t].
func Johansen(levels [][]float64, lags int, c Case) (Fit, error) {
	d, err := newDesign(levels, lags, c)
	if err != nil {
		return Fit{}, err
	}
	f, err := factor(d.free, d.lagged, d.restricted, d.levels, d.changes)
	if err != nil {
		return Fit{}, err
	}

	// With the short run projected out, the levels are Q₁·R₁₁ and the changes Q₁·R₁₂ + Q₂·R₂₂.
	// The restricted term counts among the levels.
	firstLevel := len(d.free) + len(d.lagged)
	firstChange := firstLevel + len(d.restricted) + len(d.levels)
	end := firstChange + len(d.changes)
	r11 := f.R.Slice(firstLevel, firstChange, firstLevel, firstChange)
	r12 := f.R.Slice(firstLevel, firstChange, firstChange, end)
	r22 := f.R.Slice(firstChange, end, firstChange, end)
	eigenvalues, vectors, err := canonicalCorrelations(r11, r12, r22)
	if err != nil {
		return Fit{}, err
	}

	for i := range eigenvalues { // the restricted term goes last
		row := vectors.RawRowView(i)
		restricted, weights := row[:len(d.restricted)], row[len(d.restricted):]
		copy(row, slices.Concat(weights, restricted))
	}
	return Fit{Observations: f.Rows, Eigenvalues: eigenvalues, vectors: vectors, exponents: d.exponents}, nil
}

// canonicalCorrelations returns the squared canonical correlations of Q₁·R₁₁ and
// Q₁·R₁₂ + Q₂·R₂₂, and a row of weights on the first for each. The singular values of
// R₁₂·R₂₂⁻¹ are the cotangents of the angles between the two.
func canonicalCorrelations(r11, r12, r22 mat.Matrix) (squares []float64, vectors *mat.Dense, err error) {
	const maxSquare = 1 - 0x1p-53 // the largest number below 1, which keeps ln(1 − λ) finite

	var ratio mat.Dense
	ratio.Mul(r12, lsq.Invert(r22))
	var svd mat.SVD
	ok := svd.Factorize(&ratio, mat.SVDThinU)
	if !ok {
		return nil, nil, errors.New(
			"the canonical correlations of the series cannot be computed; drop a series or use fewer lags")
	}
	for _, cot := range svd.Values(nil) {
		squares = append(squares, min(cot*cot/(1+cot*cot), maxSquare))
	}

	var u mat.Dense
	svd.UTo(&u)
	vectors = new(mat.Dense)
	vectors.Mul(u.T(), lsq.Invert(r11).T())
	return squares, vectors, nil
}

// Relations returns the cointegrating vectors for a rank from 1 to the number of
// series. Vector i has weight 1 on series i and 0 on the others of the first
// rank series. In the restricted cases each has one more element, the constant or
// the coefficient of t, where t is the index of the levels it multiplies.
func (f Fit) Relations(rank int) ([][]float64, error) {
	if rank < 1 || rank > len(f.Eigenvalues) {
		return nil, fmt.Errorf("the rank is %d: it must be from 1 to %d", rank, len(f.Eigenvalues))
	}
	_, width := f.vectors.Dims()
	var normalized mat.Dense
	err := normalized.Solve(f.vectors.Slice(0, rank, 0, rank), f.vectors.Slice(0, rank, 0, width))
	if err != nil {
		return nil, fmt.Errorf(
			"the relations cannot be solved for the first %d series; put the series in another order", rank)
	}

	// Undo the scaling of the series. The restricted term was not scaled.
	exponents := append(slices.Clone(f.exponents), 0)
	relations := make([][]float64, rank)
	for i := range relations {
		weights := make([]float64, width)
		weights[i] = 1
		for j := rank; j < width; j++ {
			weights[j] = math.Ldexp(normalized.At(i, j), exponents[i]-exponents[j])
			if math.IsInf(weights[j], 0) {
				return nil, errors.New(
					"the series differ too much in size for their weights to be written down; rescale them")
			}
		}
		relations[i] = weights
	}
	return relations, nil
}

// SelectLags returns the number of lagged differences, from 0 to maxLags, that
// minimizes T·ln det Σ + penalty·(number of coefficients) in the model of full
// rank, with every candidate fitted to the same periods. The penalty is a
// function of their number: 2 for AIC and its logarithm for BIC.
func SelectLags(levels [][]float64, maxLags int, c Case, penalty func(observations int) float64) (int, error) {
	d, err := newDesign(levels, maxLags, c)
	if err != nil {
		return 0, err
	}
	f, err := factor(d.free, d.restricted, d.levels, d.lagged, d.changes)
	if err != nil {
		return 0, err
	}
	return f.BestLags(len(levels), maxLags, penalty(f.Rows)), nil
}

// MinLength returns the fewest levels of dim series that the model can be fitted to.
func MinLength(dim, lags int, c Case) int {
	free, restricted := c.Terms()
	lost := 1 + lags                            // to differencing and lagging
	columns := free + restricted + dim*(lags+2) // each series has its lags, its level and its change
	return lost + columns
}
