package sym

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Cholesky replaces m by the lower triangular L with LL′ = m, and reports
// whether m is positive definite. If it is only semi-definite, L is still
// right, with zero columns. With s = m[i][j] − Σ L[i][k]·L[j][k] over k < j,
//
//	L[j][j] = √s,   L[i][j] = s/L[j][j]
//
// It works in tiles of 3 × 3, whose nine sums [vec.Dot3x3] begins in one pass.
func Cholesky(m []float64, n int) bool {
	// threeRows returns row i and the next two, repeating the last row if they run out.
	// As a closure it is inlined, which keeps its result off the heap.
	threeRows := func(i int) *[3][]float64 {
		return &[3][]float64{Row(m, i), Row(m, min(i+1, n-1)), Row(m, min(i+2, n-1))}
	}

	definite := true
	for top := 0; top < n; top += 3 {
		rows := threeRows(top)
		for left := 0; left <= top; left += 3 {
			pivotRows := threeRows(left)
			var sums vec.Matrix // over the columns before done
			done := vec.Dot3x3(&sums, rows, pivotRows, left)

			for a, row := range rows[:min(3, n-top)] {
				for b, pivotRow := range pivotRows[:min(3, len(row)-left)] {
					i, j := top+a, left+b
					s := row[j] - sums[a][b]
					if j-done > maxPlainDot {
						s -= vec.Dot(pivotRow[done:j], row[done:])
					} else {
						for k := done; k < j; k++ {
							s -= pivotRow[k] * row[k]
						}
					}

					switch {
					case j == i && s > 0:
						row[j] = math.Sqrt(s)
					case j < i && pivotRow[j] > 0:
						row[j] = s / pivotRow[j]
					default:
						row[j] = 0
						definite = false
					}
				}
			}
		}
	}
	return definite
}

// maxPlainDot is the longest dot product for which a loop in place beats a call of vec.Dot.
const maxPlainDot = 16

// Invert replaces m by its inverse, with the sweep operator (Goodnight 1979),
// and returns its log determinant and whether it was positive definite.
func Invert(m []float64, n int) (logDet float64, definite bool) {
	for k := range n {
		pivot := m[Index(k, k)]
		if !(pivot > 0) {
			return 0, false
		}
		logDet += math.Log(pivot)

		for p, at := range Pairs(n) {
			if at.I != k && at.J != k {
				m[p] -= m[Index(at.I, k)] * m[Index(at.J, k)] / pivot
			}
		}
		for i := range n {
			m[Index(i, k)] /= pivot
		}
		m[Index(k, k)] = -1 / pivot
	}

	// Sweeping on every pivot leaves −m⁻¹.
	for p := range m {
		m[p] = -m[p]
	}
	return logDet, true
}
