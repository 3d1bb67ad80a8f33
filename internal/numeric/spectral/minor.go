package spectral

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Minor returns the determinant of the first k rows and columns of m, its leading
// principal minor. Unlike an eigenvalue it is smooth everywhere, and a non-negative M has
// spectral radius below c exactly when every such minor of cI − M is positive (Hawkins and
// Simon 1949).
func Minor(m []float64, n, k int, grad []float64) float64 {
	clear(grad)
	scratch := make([]float64, k*k)

	// The cofactors are the gradient, and give the determinant by expansion along row 0.
	var det float64
	for i := range k {
		for j := range k {
			submatrix := appendSubmatrix(scratch[:0], m, n, k, i, j)
			cofactor := determinant(submatrix, k-1)
			if (i+j)%2 == 1 {
				cofactor = -cofactor
			}
			if i == 0 {
				det += m[j] * cofactor
			}
			if grad != nil {
				grad[i*n+j] = cofactor
			}
		}
	}
	return det
}

// appendSubmatrix appends the first k rows and columns of m to dst, but for one row and one column.
func appendSubmatrix(dst, m []float64, n, k, skipRow, skipCol int) []float64 {
	for i := range k {
		for j := range k {
			if i != skipRow && j != skipCol {
				dst = append(dst, m[i*n+j])
			}
		}
	}
	return dst
}

// determinant returns |m|, and overwrites m, by Gaussian elimination with partial pivoting.
func determinant(m []float64, n int) float64 {
	det := 1.0
	for col := range n {
		pivotRow := col
		for row := col + 1; row < n; row++ {
			if math.Abs(m[row*n+col]) > math.Abs(m[pivotRow*n+col]) {
				pivotRow = row
			}
		}
		if pivotRow != col {
			for j := range n {
				m[col*n+j], m[pivotRow*n+j] = m[pivotRow*n+j], m[col*n+j]
			}
			det = -det
		}

		pivot := m[col*n+col]
		det *= pivot
		if det == 0 {
			return 0
		}
		for row := col + 1; row < n; row++ {
			multiple := -m[row*n+col] / pivot
			vec.AddScaled(m[row*n+col:(row+1)*n], multiple, m[col*n+col:])
		}
	}
	return det
}
