package multivariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Matrix is a matrix as a list of its rows.
type Matrix = [][]float64

// checker copies a model's fields while checking them. It keeps the first fault,
// and after one still returns values of the right size.
type checker struct{ err error }

func (c *checker) require(ok bool, otherwise string) {
	if !ok && c.err == nil {
		c.err = fmt.Errorf("%w: %s", crudevol.ErrParams, otherwise)
	}
}

// vector returns a copy of v, or zeros if v is empty.
func (c *checker) vector(name string, v []float64, n int) []float64 {
	out := make([]float64, n)
	copy(out, v)
	if len(v) != 0 && len(v) != n {
		c.require(false, fmt.Sprintf("%s has %d elements, not %d", name, len(v), n))
	}
	c.require(vec.Finite(v), name+" has an element that is not finite")
	return out
}

// matrix returns a copy of m, or zeros if m is empty.
func (c *checker) matrix(name string, m Matrix, rows, cols int) Matrix {
	out := vec.Rows(rows, cols)
	if len(m) != 0 && (len(m) != rows || slices.ContainsFunc(m, func(row []float64) bool { return len(row) != cols })) {
		c.require(false, fmt.Sprintf("%s is not a %d × %d matrix", name, rows, cols))
		return out
	}
	for i, row := range m {
		copy(out[i], c.vector(name, row, cols))
	}
	return out
}

// symmetric returns m packed.
func (c *checker) symmetric(name string, m Matrix, n int) []float64 {
	m = c.matrix(name, m, n, n)
	for _, at := range sym.Below(n) {
		size := math.Sqrt(math.Abs(m[at.I][at.I] * m[at.J][at.J]))
		if math.Abs(m[at.I][at.J]-m[at.J][at.I]) > 1e-12*size {
			c.require(false, name+" is not symmetric")
		}
	}
	return sym.Pack(m)
}

// covariance returns m packed, if it is symmetric and positive definite.
func (c *checker) covariance(name string, m Matrix, n int) []float64 {
	packed := c.symmetric(name, m, n)
	c.require(isDefinite(packed, n), name+" is not positive definite")
	return packed
}

// correlation is covariance for a matrix with ones on its diagonal.
func (c *checker) correlation(name string, m Matrix, n int) []float64 {
	packed := c.covariance(name, m, n)
	for i := range n {
		c.require(math.Abs(packed[sym.Index(i, i)]-1) < 1e-12, name+" must have ones on its diagonal")
	}
	return packed
}

func isDefinite(packed []float64, n int) bool { return sym.Cholesky(slices.Clone(packed), n) }

func isDiagonal(m Matrix) bool {
	return !slices.ContainsFunc(sym.Below(len(m)), func(at sym.Pair) bool { return m[at.I][at.J] != 0 || m[at.J][at.I] != 0 })
}

// belowDiagonal returns the elements of a packed matrix in the order of sym.Below.
func belowDiagonal(packed []float64, n int) (out []float64) {
	for i := range n {
		out = append(out, sym.Row(packed, i)[:i]...)
	}
	return out
}
