// Package sym works on symmetric and lower triangular matrices packed row by
// row: (0,0), (1,0), (1,1), (2,0) and so on. Covariance recursions keep their
// state in this form.
package sym

import (
	"iter"
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Size returns the length of a packed n × n matrix.
func Size(n int) int { return n * (n + 1) / 2 }

// Index returns the position of element (i, j), which is that of (j, i).
func Index(i, j int) int { return Size(max(i, j)) + min(i, j) }

// Row returns elements (i, 0) to (i, i).
func Row(m []float64, i int) []float64 { return m[Size(i):Size(i+1)] }

// Pair is an element of a lower triangle, I ≥ J.
type Pair struct{ I, J int }

// Pairs yields the position and the indices of each packed element.
func Pairs(n int) iter.Seq2[int, Pair] {
	return func(yield func(int, Pair) bool) {
		for i := range n {
			for j := range i + 1 {
				if !yield(Size(i)+j, Pair{I: i, J: j}) {
					return
				}
			}
		}
	}
}

// Pack returns the lower triangle of a square matrix.
func Pack(m [][]float64) []float64 {
	out := make([]float64, 0, Size(len(m)))
	for i, row := range m {
		out = append(out, row[:i+1]...)
	}
	return out
}

// Unpack returns the whole of a symmetric n × n matrix.
func Unpack(m []float64, n int) [][]float64 {
	out := vec.Rows(n, n)
	for i := range out {
		for j := range out[i] {
			out[i][j] = m[Index(i, j)]
		}
	}
	return out
}

// OffDiagonalPairs returns the pairs below the diagonal, row by row.
func OffDiagonalPairs(n int) []Pair {
	pairs := make([]Pair, 0, Size(n)-n)
	for _, at := range Pairs(n) {
		if at.I != at.J {
			pairs = append(pairs, at)
		}
	}
	return pairs
}

// Normalize scales a covariance matrix to its correlations, in place.
func Normalize(m []float64, n int) {
	for p, at := range Pairs(n) {
		if at.I != at.J {
			m[p] /= math.Sqrt(m[Index(at.I, at.I)] * m[Index(at.J, at.J)])
		}
	}
	for i := range n {
		m[Index(i, i)] = 1
	}
}

// Scale sets dst to m with each row and column i multiplied by scale[i].
func Scale(dst, m, scale []float64) {
	for i, s := range scale {
		row := Row(dst, i)
		vec.Mul(row, Row(m, i), scale)
		vec.Affine(row, 0, s, row)
	}
}

// MeanProducts returns the mean outer product of series indexed [asset][t].
func MeanProducts(e [][]float64) []float64 {
	m := make([]float64, Size(len(e)))
	for p, at := range Pairs(len(e)) {
		m[p] = vec.Dot(e[at.I], e[at.J]) / float64(len(e[0]))
	}
	return m
}

// Correlations returns the correlation matrix whose elements, in the order of Below, are
// at the front of x.
func Correlations(x []float64, n int) [][]float64 {
	var packed []float64
	for i := range n {
		packed = append(packed, x[:i]...)
		packed = append(packed, 1)
		x = x[i:]
	}
	return Unpack(packed, n)
}
