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

	"gonum.org/v1/gonum/floats"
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
func (c Case) Terms() (free, restricted int) { return int(c) / 2, int(c) % 2 }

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
	return fmt.Sprintf("series %d is constant, or follows exactly from its past, a trend or the other series; drop it", e.Series)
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
	// With the short run projected out, the levels are Q₁·R₁₁ and the changes
	// Q₁·R₁₂ + Q₂·R₂₂. The singular values of R₁₂·R₂₂⁻¹ are the cotangents of the
	// angles between the two.
	dim := len(levels)
	from := len(d.free) + len(d.lagged)
	to := from + dim + len(d.restricted)
	var cotangents, directions mat.Dense
	cotangents.Mul(f.R.Slice(from, to, to, to+dim), lsq.Invert(f.R.Slice(to, to+dim, to, to+dim)))
	var svd mat.SVD
	if !svd.Factorize(&cotangents, mat.SVDThinU) {
		return Fit{}, errors.New("the canonical correlations of the series cannot be computed; drop a series or use fewer lags")
	}
	svd.UTo(&directions)
	fit := Fit{Observations: f.Rows, vectors: new(mat.Dense), exponents: d.exponents}
	fit.vectors.Mul(directions.T(), lsq.Invert(f.R.Slice(from, to, from, to)).T())
	for i := range dim { // the restricted term goes last
		row := fit.vectors.RawRowView(i)
		copy(row, slices.Concat(row[len(d.restricted):], row[:len(d.restricted)]))
	}
	for _, s := range svd.Values(nil) {
		fit.Eigenvalues = append(fit.Eigenvalues, min(s*s/(1+s*s), 1-0x1p-53))
	}
	return fit, nil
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
	if err := normalized.Solve(f.vectors.Slice(0, rank, 0, rank), f.vectors.Slice(0, rank, 0, width)); err != nil {
		return nil, fmt.Errorf("the relations cannot be solved for the first %d series; put the series in another order", rank)
	}
	exponents := append(slices.Clone(f.exponents), 0)
	out := make([][]float64, rank)
	for i := range out {
		out[i] = make([]float64, width)
		out[i][i] = 1
		for j := rank; j < width; j++ {
			if out[i][j] = math.Ldexp(normalized.At(i, j), exponents[i]-exponents[j]); math.IsInf(out[i][j], 0) {
				return nil, errors.New("the series differ too much in size for their weights to be written down; rescale them")
			}
		}
	}
	return out, nil
}

// SelectLags returns the number of lagged differences, from 0 to most, that
// minimizes T·ln det Σ + penalty·(number of coefficients) in the model of full
// rank, with every candidate fitted to the same periods. The penalty is a
// function of their number: 2 for AIC and its logarithm for BIC.
func SelectLags(levels [][]float64, most int, c Case, penalty func(observations int) float64) (int, error) {
	d, err := newDesign(levels, most, c)
	if err != nil {
		return 0, err
	}
	f, err := factor(d.free, d.restricted, d.levels, d.lagged, d.changes)
	if err != nil {
		return 0, err
	}
	return f.BestLags(len(levels), most, penalty(f.Rows)), nil
}

// design holds the columns of the regression, each with the series it comes from.
type design struct {
	free, restricted, levels, lagged, changes []column
	exponents                                 []int
}

type column struct {
	values []float64
	series int
}

// columns labels values that run through dim series again and again.
func columns(values [][]float64, dim int) (out []column) {
	for j, v := range values {
		out = append(out, column{v, j % dim})
	}
	return out
}

// MinLength returns the fewest levels of dim series that the model can be fitted to.
func MinLength(dim, lags int, c Case) int {
	free, restricted := c.Terms()
	return 1 + lags + dim*(lags+2) + free + restricted
}

func newDesign(levels [][]float64, lags int, c Case) (design, error) {
	if err := check(levels, lags, c); err != nil {
		return design{}, err
	}
	var d design
	dim, n := len(levels), len(levels[0])-1-lags
	scaled, changes := make([][]float64, dim), make([][]float64, dim)
	for i, y := range levels {
		y, exponent := lsq.Rescale(y)
		scaled[i], changes[i] = y, floats.SubTo(make([]float64, len(y)-1), y[1:], y[:len(y)-1])
		d.exponents, d.changes = append(d.exponents, exponent), append(d.changes, column{changes[i][lags:], i})
	}
	free, restricted := c.Terms()
	terms := lsq.Polynomial(free+restricted, n)
	if len(terms) == 2 {
		floats.AddConst(float64(lags-1), terms[1]) // the index of the lagged level
	}
	d.free, d.restricted = columns(terms[:free], 1), columns(terms[free:], 1)
	d.levels, d.lagged = columns(lsq.Lags(n, 1, scaled...), dim), columns(lsq.Lags(n, lags, changes...), dim)
	return d, nil
}

func check(levels [][]float64, lags int, c Case) error {
	if len(levels) == 0 || lags < 0 || c < None || c > Trend {
		return fmt.Errorf("there is no model of %d series with %d lags in case %d", len(levels), lags, int(c))
	}
	for i, y := range levels {
		if len(y) != len(levels[0]) {
			return fmt.Errorf("series %d has %d levels but the first has %d: all must cover the same periods", i, len(y), len(levels[0]))
		}
		if t := slices.IndexFunc(y, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }); t >= 0 {
			return fmt.Errorf("series %d is %v at row %d: levels must be finite; drop that period", i, y[t], t)
		}
	}
	if n := len(levels[0]); lags >= n || n < MinLength(len(levels), lags, c) {
		return fmt.Errorf("%d periods are too few for %d series with %d lags; use fewer lags or a longer sample", n, len(levels), lags)
	}
	return nil
}

// factor returns the triangle of the groups of columns, in the order given.
func factor(groups ...[]column) (*lsq.Factor, error) {
	all := slices.Concat(groups...)
	values := make([][]float64, len(all))
	for j, c := range all {
		values[j] = c.values
	}
	f := lsq.New(values...)
	if j := f.Dependent(); j >= 0 {
		return nil, CollinearError{all[j].series}
	}
	return f, nil
}
