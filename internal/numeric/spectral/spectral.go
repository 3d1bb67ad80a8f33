// Package spectral measures how close a linear recursion is to exploding, with
// the gradients that a stationarity constraint needs. Matrices are square and
// stored row by row; a gradient has the shape of its matrix and may be nil.
package spectral

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Companion returns the matrix of the first-order form of an n-variate
// recursion with the given number of lags. The caller fills in the first n
// rows: element (i, (lag−1)·n + j) is the weight of series j in series i.
func Companion(n, lags int) (m []float64, size int) {
	size = n * lags
	m = make([]float64, size*size)
	for i := n; i < size; i++ {
		m[i*size+i-n] = 1
	}
	return m, size
}

// Modulus returns the modulus of an eigenvalue of m: the largest for rank 0,
// the next for rank 1, and so on, with a conjugate pair counted once. It
// returns 0 past the last, and +Inf if the eigenvalues cannot be computed.
func Modulus(m []float64, n, rank int, grad []float64) float64 {
	clear(grad)
	kind := mat.EigenNone
	if grad != nil {
		kind = mat.EigenBoth
	}
	var eigen mat.Eigen
	if !vec.Finite(m) || !eigen.Factorize(mat.NewDense(n, n, m), kind) {
		return math.Inf(1)
	}
	values := eigen.Values(nil)
	var order []int
	for k, v := range values {
		if imag(v) >= 0 {
			order = append(order, k)
		}
	}
	if rank >= len(order) {
		return 0
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(cmplx.Abs(values[b]), cmplx.Abs(values[a])) })
	k := order[rank]
	modulus := cmplx.Abs(values[k])
	if grad == nil || modulus < 1e-8 {
		return modulus
	}

	// With left and right eigenvectors l and r, dλ = lᴴ·dM·r / lᴴr.
	var left, right mat.CDense
	eigen.LeftVectorsTo(&left)
	eigen.VectorsTo(&right)
	var overlap complex128
	for i := range n {
		overlap += cmplx.Conj(left.At(i, k)) * right.At(i, k)
	}
	if cmplx.Abs(overlap) < 1e-12 { // a repeated eigenvalue has no gradient
		return modulus
	}
	scale := cmplx.Conj(values[k]) / complex(modulus, 0) / overlap
	for i := range n {
		for j := range n {
			grad[i*n+j] = real(scale * cmplx.Conj(left.At(i, k)) * right.At(j, k))
		}
	}
	return modulus
}

// Perron returns the spectral radius of a matrix that has it as an eigenvalue,
// as one does that maps non-negative vectors, or positive semi-definite
// matrices, to their own kind. It squares m + I until only that eigenvalue's
// projector is left, which for small matrices is far quicker than Modulus.
func Perron(m []float64, n int, grad []float64) float64 {
	buffer := make([]float64, 2*n*n)
	p, square := buffer[:n*n], buffer[n*n:]
	copy(p, m)
	for i := range n {
		p[i*n+i]++
	}
	for range 64 {
		var trace, change, size float64
		for i := range n {
			for j := range n {
				var sum float64
				for k, v := range p[i*n : (i+1)*n] {
					sum += v * p[k*n+j]
				}
				square[i*n+j] = sum
			}
			trace += square[i*n+i]
		}
		for k, v := range square {
			v /= trace
			change, size = change+math.Abs(v-p[k]), size+math.Abs(v)
			p[k] = v
		}
		if !(change > 1e-13*size) {
			break
		}
	}
	var radius float64
	for i := range n {
		for j := range n {
			radius += m[i*n+j] * p[j*n+i]
			if grad != nil {
				grad[i*n+j] = p[j*n+i]
			}
		}
	}
	return radius
}

// Minor returns the determinant of the first k rows and columns of m. Unlike an
// eigenvalue it is smooth everywhere, and a non-negative M has spectral radius
// below c exactly when every such minor of cI − M is positive (Hawkins and
// Simon 1949).
func Minor(m []float64, n, k int, grad []float64) float64 {
	clear(grad)
	scratch := make([]float64, k*k)
	// without returns the determinant without one row and one column.
	without := func(row, col int) float64 {
		sub := scratch[:0]
		for i := range k {
			for j := range k {
				if i != row && j != col {
					sub = append(sub, m[i*n+j])
				}
			}
		}
		return determinant(sub, k-1)
	}
	var det float64
	for i := range k {
		for j := range k {
			cofactor := without(i, j) * float64(1-2*((i+j)%2))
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

// determinant overwrites m by Gaussian elimination with partial pivoting.
func determinant(m []float64, n int) float64 {
	det := 1.0
	for c := range n {
		pivot := c
		for r := c + 1; r < n; r++ {
			if math.Abs(m[r*n+c]) > math.Abs(m[pivot*n+c]) {
				pivot = r
			}
		}
		if pivot != c {
			for j := range n {
				m[c*n+j], m[pivot*n+j] = m[pivot*n+j], m[c*n+j]
			}
			det = -det
		}
		if det *= m[c*n+c]; det == 0 {
			return 0
		}
		for r := c + 1; r < n; r++ {
			vec.AddScaled(m[r*n+c:(r+1)*n], -m[r*n+c]/m[c*n+c], m[c*n+c:])
		}
	}
	return det
}

// Root returns Modulus for the recursion of one series with the given weights on
// its lags. grad has an element for each.
func Root(weights []float64, rank int, grad []float64) float64 {
	n := len(weights)
	if n == 0 {
		return 0
	}
	m, _ := Companion(1, n)
	copy(m, weights)
	if grad == nil {
		return Modulus(m, n, rank, nil)
	}
	slopes := make([]float64, len(m))
	modulus := Modulus(m, n, rank, slopes)
	copy(grad, slopes[:n])
	return modulus
}
