package optimize

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// factor is the Cholesky factor L of a matrix H = LL′. At the sizes met here its loops are
// several times as quick as LAPACK's.
type factor struct {
	n        int
	identity bool      // whether L is that, whatever the rest holds
	elements []float64 // L below the diagonal, L′ above it, and on it the reciprocals of L's
	sums     []float64 // scratch space for one row
}

// factorize replaces H, which the elements hold on and above the diagonal, and reports whether it is
// positive definite.
func (f *factor) factorize() bool {
	n, a := f.n, f.elements
	f.identity = false
	for j := range n {
		row, sums := a[j*n+j:(j+1)*n], f.sums[j:n]
		vec.CombineRows(sums, a[j*n:][:j], a[j:], n)
		pivot := row[0] - sums[0]
		if !(pivot > 0 && vec.IsFinite(pivot)) {
			return false
		}
		inverse := 1 / math.Sqrt(pivot)
		for i, sum := range sums {
			row[i] = (row[i] - sum) * inverse
			a[(j+i)*n+j] = row[i]
		}
		row[0] = inverse
	}
	return true
}

// solve replaces v by L⁻¹v.
func (f *factor) solve(v []float64) {
	if f.identity {
		return
	}
	for j := range v {
		row := f.elements[j*f.n+j : (j+1)*f.n]
		v[j] *= row[0]
		addScaled(v[j+1:], -v[j], row[1:])
	}
}

// solveTransposed replaces v by L′⁻¹v.
func (f *factor) solveTransposed(v []float64) {
	if f.identity {
		return
	}
	for j := len(v) - 1; j >= 0; j-- {
		row := f.elements[j*f.n:][:j+1]
		v[j] *= row[j]
		addScaled(v[:j], -v[j], row)
	}
}
