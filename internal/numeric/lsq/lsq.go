// Package lsq solves least-squares problems of any length in little memory. It
// keeps only the triangle R of the QR factorization of some columns, which holds
// the regression of each column on any number of the first ones.
package lsq

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// block is the number of rows worked on at a time, chosen to stay in the cache.
const block = 512

// Factor is the triangle of the rows added so far. The sums of squares of the
// columns must be within the range of float64; see [Rescale].
type Factor struct {
	// R is upper triangular, with no negative number on its diagonal.
	R *mat.Dense

	Rows int

	scratch [][]float64
}

// New returns the factor of one or more columns of equal length.
func New(columns ...[]float64) *Factor {
	f := &Factor{R: mat.NewDense(len(columns), len(columns), nil), scratch: make([][]float64, len(columns))}
	f.Add(columns...)
	return f
}

// Add appends rows, given as columns like those of [New].
func (f *Factor) Add(columns ...[]float64) {
	n := len(columns[0])
	for start := 0; start < n; start += block {
		for j, column := range columns {
			f.scratch[j] = append(f.scratch[j][:0], column[start:min(start+block, n)]...)
		}
		f.absorb()
	}
	f.Rows += n
}

// absorb moves the scratch rows into R by Householder reflections.
func (f *Factor) absorb() {
	for j, v := range f.scratch {
		row := f.R.RawRowView(j)
		norm := math.Sqrt(row[j]*row[j] + floats.Dot(v, v))
		if norm < 1e-150 { // nothing is left of the column, and its square would underflow
			continue
		}
		head := row[j] + norm
		for k := j + 1; k < len(row); k++ {
			w := (head*row[k] + floats.Dot(v, f.scratch[k])) / (norm * head)
			row[k] = w*head - row[k]
			floats.AddScaled(f.scratch[k], -w, v)
		}
		row[j] = norm
	}
}

// Dependent returns the first column that is a linear combination of those
// before it, to within rounding, or −1 if there is none.
func (f *Factor) Dependent() int {
	for j := range f.scratch {
		if open := f.R.At(j, j); !(open*open > 1e-20*f.Residual(j, 0)) {
			return j
		}
	}
	return -1
}

// Residual returns the sum of squares that is left of a column after its
// regression on the first k.
func (f *Factor) Residual(column, k int) float64 {
	var sum float64
	for i := k; i <= column; i++ {
		sum += f.R.At(i, column) * f.R.At(i, column)
	}
	return sum
}

// Regression is the regression of the last column on all the others.
type Regression struct {
	Coefficients, StdErrs []float64

	// Variance is the residual sum of squares over the degrees of freedom.
	Variance float64
}

// Regress returns the regression of the last column on the others. No column
// may be [Factor.Dependent].
func (f *Factor) Regress() Regression {
	k := len(f.scratch) - 1
	inverse := Invert(f.R.Slice(0, k, 0, k))
	out := Regression{Variance: f.Residual(k, k) / float64(f.Rows-k)}
	target := mat.Col(nil, k, f.R)[:k]
	for i := range k {
		row := inverse.RawRowView(i)
		out.Coefficients = append(out.Coefficients, floats.Dot(row, target))
		out.StdErrs = append(out.StdErrs, math.Sqrt(out.Variance)*floats.Norm(row, 2))
	}
	return out
}

// Invert returns the inverse of an upper triangle with no zero on its diagonal.
// Columns of very different sizes do it no harm, so unlike the methods of
// package mat it does not judge the condition number.
func Invert(triangle mat.Matrix) *mat.Dense {
	inverse := mat.DenseCopyOf(triangle)
	raw := inverse.RawMatrix()
	lapack64.Trtri(blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: raw.Rows, Stride: raw.Stride, Data: raw.Data})
	return inverse
}

// Rescale returns a copy of x whose largest size is from a half to 1, and the
// power of two that gives x back. No digit is lost.
func Rescale(x []float64) (scaled []float64, exponent int) {
	_, exponent = math.Frexp(max(floats.Max(x), -floats.Min(x)))
	scaled = make([]float64, len(x))
	for t, v := range x {
		scaled[t] = math.Ldexp(v, -exponent)
	}
	return scaled, exponent
}

// Polynomial returns the first terms, at most two, of the columns 1 and t, with
// t counting n rows from 1.
func Polynomial(terms, n int) [][]float64 {
	columns := make([][]float64, terms)
	for power := range columns {
		columns[power] = make([]float64, n)
		for t := range n {
			columns[power][t] = float64(1 + power*t)
		}
	}
	return columns
}

// Lags returns the last n values of each series lagged once, then twice, and so
// on up to lags. The columns share the series' memory.
func Lags(n, lags int, series ...[]float64) (columns [][]float64) {
	for lag := 1; lag <= lags; lag++ {
		for _, x := range series {
			columns = append(columns, x[len(x)-n-lag:len(x)-lag])
		}
	}
	return columns
}

// BestLags chooses the order of a regression whose last dim columns are explained
// by the others, of which the last are most lags of dim series, as from [Lags]. It
// returns the order that minimizes Rows·ln det Σ + penalty·(number of
// coefficients). No column may be [Factor.Dependent].
func (f *Factor) BestLags(dim, most int, penalty float64) int {
	size := len(f.scratch)
	// Leaving a regressor out returns its row of R to the residuals.
	residuals, rows := New(make([][]float64, dim)...), make([][]float64, dim)
	best, lowest := 0, math.Inf(1)
	for lags := most; lags >= 0; lags-- {
		from := size - dim*(1+most-lags)
		for j := range rows {
			rows[j] = mat.Col(rows[j], j, f.R.Slice(from, from+dim, size-dim, size))
		}
		residuals.Add(rows...)
		score := penalty * float64(dim*dim*lags)
		for j := range dim {
			score += 2 * float64(f.Rows) * math.Log(residuals.R.At(j, j))
		}
		if score <= lowest {
			best, lowest = lags, score
		}
	}
	return best
}
