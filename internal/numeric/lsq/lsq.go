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

const (
	// blockRows is the number of rows worked on at a time, chosen to stay in the cache.
	blockRows = 512

	// minNorm is the length below which nothing is left of a column, and its square would underflow.
	minNorm = 1e-150

	// dependenceTol is the share of a column's sum of squares that the columns before it
	// must leave unexplained for it to be independent of them.
	dependenceTol = 1e-20
)

// Factor is the triangle of the rows added so far. The sums of squares of the
// columns must be within the range of float64; see [Rescale].
type Factor struct {
	// R is upper triangular, with no negative number on its diagonal.
	R *mat.Dense

	// Rows is the number of rows added so far.
	Rows int

	block [][]float64 // the rows on their way into R, column by column
}

// New returns the factor of one or more columns of equal length.
func New(columns ...[]float64) *Factor {
	f := &Factor{
		R:     mat.NewDense(len(columns), len(columns), nil),
		block: make([][]float64, len(columns)),
	}
	f.Add(columns...)
	return f
}

// Add appends rows, given as columns like those of [New].
func (f *Factor) Add(columns ...[]float64) {
	n := len(columns[0])
	for start := 0; start < n; start += blockRows {
		end := min(start+blockRows, n)
		for j, column := range columns {
			f.block[j] = append(f.block[j][:0], column[start:end]...)
		}
		f.absorb()
	}
	f.Rows += n
}

// absorb moves the block into R by Householder reflections. That of column j has the
// vector (head, v), and leaves zeros in the block's column j.
func (f *Factor) absorb() {
	for j, v := range f.block {
		row := f.R.RawRowView(j)
		norm := math.Sqrt(row[j]*row[j] + floats.Dot(v, v))
		if norm < minNorm {
			continue
		}
		head := row[j] + norm
		for k := j + 1; k < len(row); k++ {
			w := (head*row[k] + floats.Dot(v, f.block[k])) / (norm * head)
			row[k] = w*head - row[k]
			floats.AddScaled(f.block[k], -w, v)
		}
		row[j] = norm
	}
}

// Dependent returns the first column that is a linear combination of those
// before it, to within rounding, or −1 if there is none.
func (f *Factor) Dependent() int {
	for j := range f.block {
		unexplained := f.R.At(j, j) * f.R.At(j, j)
		total := f.ResidualSumSquares(j, 0)
		if !(unexplained > dependenceTol*total) {
			return j
		}
	}
	return -1
}

// ResidualSumSquares returns the sum of squares that is left of a column after its
// regression on the first k.
func (f *Factor) ResidualSumSquares(column, k int) float64 {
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
	k := len(f.block) - 1
	out := Regression{Variance: f.ResidualSumSquares(k, k) / float64(f.Rows-k)}

	// With X = QR, the coefficients are R⁻¹·Q′y and their covariance is Variance·R⁻¹R⁻¹′.
	inverse := Invert(f.R.Slice(0, k, 0, k))
	qty := mat.Col(nil, k, f.R)[:k]
	for i := range k {
		row := inverse.RawRowView(i)
		out.Coefficients = append(out.Coefficients, floats.Dot(row, qty))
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
	lapack64.Trtri(blas64.Triangular{
		Uplo:   blas.Upper,
		Diag:   blas.NonUnit,
		N:      raw.Rows,
		Stride: raw.Stride,
		Data:   raw.Data,
	})
	return inverse
}

// Rescale returns a copy of x whose largest size is from a half to 1, and the
// power of two that gives x back. No digit is lost.
func Rescale(x []float64) (scaled []float64, exponent int) {
	largest := max(floats.Max(x), -floats.Min(x))
	_, exponent = math.Frexp(largest)
	scaled = make([]float64, len(x))
	for t, v := range x {
		scaled[t] = math.Ldexp(v, -exponent)
	}
	return scaled, exponent
}

// TrendColumns returns the first terms, at most two, of the columns 1 and t, with
// t counting n rows from 1.
func TrendColumns(terms, n int) [][]float64 {
	columns := make([][]float64, terms)
	for power := range columns {
		columns[power] = make([]float64, n)
		for t := range n {
			columns[power][t] = float64(1 + power*t) // (t+1)^power, for the powers 0 and 1
		}
	}
	return columns
}

// Lags returns the last n values of each series lagged once, then twice, and so
// on up to lags. The columns share the series' memory.
func Lags(n, lags int, series ...[]float64) (columns [][]float64) {
	for lag := 1; lag <= lags; lag++ {
		for _, x := range series {
			end := len(x) - lag
			columns = append(columns, x[end-n:end])
		}
	}
	return columns
}

// BestLags chooses the order of a regression whose last dim columns are explained
// by the others, of which the last are maxLags lags of dim series, as from [Lags]. It
// returns the order that minimizes the information criterion Rows·ln det Σ + penalty·(number
// of coefficients). No column may be [Factor.Dependent].
func (f *Factor) BestLags(dim, maxLags int, penalty float64) int {
	size := len(f.block)
	firstResponse := size - dim

	// Leaving a regressor out returns its row of R to the residuals. So the triangle of
	// the residuals starts from the responses' own rows, and gains dim rows with each lag dropped.
	residuals := New(make([][]float64, dim)...)
	columns := make([][]float64, dim)
	best, lowest := 0, math.Inf(1)
	for lags := maxLags; lags >= 0; lags-- {
		top := firstResponse - dim*(maxLags-lags)
		for j := range columns {
			columns[j] = mat.Col(columns[j], j, f.R.Slice(top, top+dim, firstResponse, size))
		}
		residuals.Add(columns...)

		criterion := penalty * float64(dim*dim*lags)
		for j := range dim {
			criterion += 2 * float64(f.Rows) * math.Log(residuals.R.At(j, j))
		}
		if criterion <= lowest {
			best, lowest = lags, criterion
		}
	}
	return best
}
