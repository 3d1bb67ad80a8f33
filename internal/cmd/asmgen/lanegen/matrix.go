package main

import (
	f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

// matrix is a square matrix of formulas. Products with its constant zeros cost nothing.
type matrix [][]f.Value

func newMatrix(n int, element func(i, j int) f.Value) matrix {
	m := make(matrix, n)
	for i := range n {
		for j := range n {
			m[i] = append(m[i], element(i, j))
		}
	}
	return m
}

// lowerTriangular calls element for each j ≤ i, row by row, which is the order of a packed matrix.
func lowerTriangular(n int, element func(i, j int) f.Value) matrix {
	return newMatrix(n, func(i, j int) f.Value {
		if j > i {
			return f.Const(0)
		}
		return element(i, j)
	})
}

// symmetric is lowerTriangular with the upper triangle a mirror of the lower.
func symmetric(n int, element func(i, j int) f.Value) matrix {
	lower := lowerTriangular(n, element)
	return newMatrix(n, func(i, j int) f.Value { return lower[max(i, j)][min(i, j)] })
}

func (m matrix) packed() []f.Value {
	var packed []f.Value
	for i, row := range m {
		packed = append(packed, row[:i+1]...)
	}
	return packed
}

func unpacked(n int, packed []f.Value) matrix {
	return symmetric(n, func(i, j int) f.Value { return packed[i*(i+1)/2+j] })
}

func (m matrix) transposed() matrix {
	return newMatrix(len(m), func(i, j int) f.Value { return m[j][i] })
}

func (m matrix) times(x []f.Value) []f.Value {
	var y []f.Value
	for _, row := range m {
		y = append(y, f.Dot(row, x))
	}
	return y
}

// plusSandwich returns base + B′XB, for symmetric base and X, through the product XB.
func plusSandwich(base, b, x matrix) matrix {
	n, columns := len(b), b.transposed()
	sum := newMatrix(n, func(i, j int) f.Value { return base[i][j] })
	for j := range n {
		xb := x.times(columns[j])
		for i := j; i < n; i++ {
			for k := range n {
				sum[i][j] = f.MulAdd(b[k][i], xb[k], sum[i][j])
			}
			sum[j][i] = sum[i][j]
		}
	}
	return sum
}

// plusSandwichByRule is plusSandwich with a shorter adjoint. For the symmetric derivative G in the result,
//
//	K = 2BG,   gB = XK,   gX = KB′/2
//
// where a packed element off the diagonal counts twice.
func plusSandwichByRule(base, b, x matrix) matrix {
	n := len(b)
	sum := f.Rule(plusSandwich(base, b, x).packed(), func(g []f.Value, add func(input, term f.Value)) {
		for m, element := range base.packed() {
			add(element, g[m])
		}
		twiceG := unpacked(n, g)
		for i := range n {
			twiceG[i][i] = f.Add(twiceG[i][i], twiceG[i][i])
		}
		for j := range n {
			column := b.times(twiceG[j]) // of K
			for i := range n {
				for k := range n {
					add(b[i][j], f.Mul(x[i][k], column[k]))
				}
				for k := range i {
					add(x[i][k], f.Mul(b[k][j], column[i]))
				}
				add(x[i][i], f.Mul(f.Scale(0.5, b[i][j]), column[i]))
			}
		}
	})
	return unpacked(n, sum)
}

// plusSandwichByElements is plusSandwich as a weighted sum of the packed elements of X. That
// takes fewer operations if B is small or diagonal, and does not vary.
func plusSandwichByElements(base, b, x matrix) matrix {
	return symmetric(len(b), func(i, j int) f.Value {
		sum := base[i][j]
		for k := range b {
			for l := range k {
				weight := f.Add(f.Mul(b[k][i], b[l][j]), f.Mul(b[l][i], b[k][j]))
				sum = f.MulAdd(weight, x[k][l], sum)
			}
			sum = f.MulAdd(f.Mul(b[k][i], b[k][j]), x[k][k], sum)
		}
		return sum
	})
}

// solution is what a density needs of a covariance matrix H and residuals e.
type solution struct {
	det       f.Value   // |H|, which is not positive unless H is positive definite
	q         f.Value   // e′H⁻¹e
	u         []f.Value // H⁻¹e
	precision matrix    // H⁻¹
}

// logDetAndDistance returns ln|H| and q = e′H⁻¹e. With u = H⁻¹e, their adjoint is
//
//	ge = 2·gq·u,   gH = gLogDet·H⁻¹ − gq·uu′
func logDetAndDistance(h matrix, e []f.Value) (logDet, q f.Value) {
	solve := solveByFactors
	if len(e) == 2 {
		solve = solveByCofactors
	}
	s := solve(h, e)
	results := f.Rule([]f.Value{f.Log(s.det), s.q}, func(g []f.Value, add func(input, term f.Value)) {
		gLogDet, gq := g[0], g[1]
		for i := range e {
			ge := f.Mul(f.Scale(2, gq), s.u[i])
			add(e[i], ge)
			for j := range i {
				add(h[i][j], f.Mul(f.Scale(2, gLogDet), s.precision[i][j]))
				add(h[i][j], f.Neg(f.Mul(ge, s.u[j])))
			}
			add(h[i][i], f.Mul(gLogDet, s.precision[i][i]))
			add(h[i][i], f.Neg(f.Mul(gq, s.u[i], s.u[i])))
		}
	})
	return results[0], results[1]
}

// solveByCofactors takes two assets, and one division.
func solveByCofactors(h matrix, e []f.Value) solution {
	det := f.Sub(f.Mul(h[0][0], h[1][1]), f.Square(h[1][0]))
	cofactors := unpacked(2, []f.Value{h[1][1], f.Neg(h[1][0]), h[0][0]})
	precision := symmetric(2, func(i, j int) f.Value { return f.Mul(cofactors[i][j], f.Inv(det)) })
	u := precision.times(e)
	return solution{det: det, q: f.Dot(e, u), u: u, precision: precision}
}

// solveByFactors finds by elimination the unit lower triangular M for which MHM′ is a diagonal D.
// Then H⁻¹ = M′D⁻¹M.
func solveByFactors(h matrix, e []f.Value) solution {
	n := len(e)
	rest := lowerTriangular(n, func(i, j int) f.Value { return h[i][j] })
	m := lowerTriangular(n, func(int, int) f.Value { return f.Const(0) })
	z := append([]f.Value{}, e...) // Me
	var pivots []f.Value
	for k := range n {
		pivots = append(pivots, rest[k][k])
		m[k][k] = f.Const(1)
		for i := k + 1; i < n; i++ {
			multiple := f.Mul(rest[i][k], f.Inv(pivots[k]))
			for j := k + 1; j <= i; j++ {
				rest[i][j] = f.Sub(rest[i][j], f.Mul(multiple, rest[j][k]))
			}
			for j := 0; j <= k; j++ {
				m[i][j] = f.Sub(m[i][j], f.Mul(multiple, m[k][j]))
			}
			z[i] = f.Sub(z[i], f.Mul(multiple, z[k]))
		}
	}

	var scaledZ []f.Value
	lowest := pivots[0]
	for k, pivot := range pivots {
		scaledZ = append(scaledZ, f.Mul(z[k], f.Inv(pivot)))
		if k > 0 {
			lowest = f.Min(lowest, pivot)
		}
	}
	columns := m.transposed()
	scaledColumns := newMatrix(n, func(i, k int) f.Value { return f.Mul(columns[i][k], f.Inv(pivots[k])) })
	return solution{
		det:       f.Select(f.Less(f.Const(0), lowest), f.Mul(pivots...), f.Const(0)),
		q:         f.Dot(z, scaledZ),
		u:         columns.times(scaledZ),
		precision: symmetric(n, func(i, j int) f.Value { return f.Dot(scaledColumns[i], columns[j]) }),
	}
}
