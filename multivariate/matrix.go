package multivariate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Matrix is a matrix as a list of its rows.
type Matrix = [][]float64

// roundingTolerance is the relative error allowed in elements that should be equal.
const roundingTolerance = 1e-12

// checker copies a model's fields while checking them. It keeps the first fault,
// and after one still returns values of the right size.
type checker struct{ err error }

// fail records a fault, unless there is one already.
func (c *checker) fail(message string) {
	if c.err == nil {
		c.err = fmt.Errorf("%w: %s", crudevol.ErrParams, message)
	}
}

// require records a fault unless ok.
func (c *checker) require(ok bool, otherwise string) {
	if !ok {
		c.fail(otherwise)
	}
}

// vector returns a copy of v, or zeros if v is empty.
func (c *checker) vector(name string, v []float64, n int) []float64 {
	if len(v) != 0 && len(v) != n {
		c.fail(fmt.Sprintf("%s has %d elements, not %d", name, len(v), n))
	}
	c.require(vec.Finite(v), name+" has an element that is not finite")

	out := make([]float64, n)
	copy(out, v)
	return out
}

// matrix returns a copy of m, or zeros if m is empty.
func (c *checker) matrix(name string, m Matrix, rows, cols int) Matrix {
	out := vec.Rows(rows, cols)
	if len(m) != 0 && !hasSize(m, rows, cols) {
		c.fail(fmt.Sprintf("%s is not a %d × %d matrix", name, rows, cols))
		return out
	}
	for i, row := range m {
		copy(out[i], c.vector(name, row, cols))
	}
	return out
}

// lagMatrices returns a copy of an n × n matrix for each lag.
func (c *checker) lagMatrices(name string, lags []Matrix, n int) []Matrix {
	var out []Matrix
	for lag, m := range lags {
		out = append(out, c.matrix(fmt.Sprintf("%s[%d]", name, lag), m, n, n))
	}
	return out
}

// symmetric returns m packed, if it is symmetric.
func (c *checker) symmetric(name string, m Matrix, n int) []float64 {
	m = c.matrix(name, m, n, n)
	for _, at := range sym.OffDiagonalPairs(n) {
		i, j := at.I, at.J
		scale := math.Sqrt(math.Abs(m[i][i] * m[j][j]))
		if math.Abs(m[i][j]-m[j][i]) > roundingTolerance*scale {
			c.fail(name + " is not symmetric")
		}
	}
	return sym.Pack(m)
}

// covariance returns m packed, if it is symmetric and positive definite.
func (c *checker) covariance(name string, m Matrix, n int) []float64 {
	packed := c.symmetric(name, m, n)
	c.require(isPositiveDefinite(packed, n), name+" is not positive definite")
	return packed
}

// correlation is covariance for a matrix with ones on its diagonal.
func (c *checker) correlation(name string, m Matrix, n int) []float64 {
	packed := c.covariance(name, m, n)
	for i := range n {
		isOne := math.Abs(packed[sym.Index(i, i)]-1) < roundingTolerance
		c.require(isOne, name+" must have ones on its diagonal")
	}
	return packed
}

func hasSize(m Matrix, rows, cols int) bool {
	for _, row := range m {
		if len(row) != cols {
			return false
		}
	}
	return len(m) == rows
}

func isPositiveDefinite(packed []float64, n int) bool {
	return sym.Cholesky(slices.Clone(packed), n)
}

func isDiagonal(m Matrix) bool {
	for _, at := range sym.OffDiagonalPairs(len(m)) {
		if m[at.I][at.J] != 0 || m[at.J][at.I] != 0 {
			return false
		}
	}
	return true
}

// belowDiagonal returns the elements of a packed matrix in the order of sym.OffDiagonalPairs.
func belowDiagonal(packed []float64, n int) []float64 {
	var below []float64
	for i := range n {
		below = append(below, sym.Row(packed, i)[:i]...)
	}
	return below
}

// belowIndex returns the position in sym.OffDiagonalPairs of two different assets. Each earlier
// row of a packed matrix has one element more, its diagonal.
func belowIndex(i, j int) int {
	return sym.Index(i, j) - max(i, j)
}

// meanOuterProduct returns the mean of e[t]·e[t]′, for series indexed [asset][t].
func meanOuterProduct(e [][]float64) Matrix {
	return sym.Unpack(sym.MeanProducts(e), len(e))
}

// solveLinear returns the x for which m·x = b, or zeros if m is singular. m is
// square, and is given row by row.
func solveLinear(m, b []float64) []float64 {
	n := len(b)
	x := make([]float64, n)
	var lu mat.LU
	lu.Factorize(mat.NewDense(n, n, m))
	// The condition number reflects the assets' units, so its warning means nothing.
	_ = lu.SolveVecTo(mat.NewVecDense(n, x), false, mat.NewVecDense(n, b))
	return x
}
