package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// qp solves the quadratic programme behind each step,
//
//	maximize g·d − d′Hd/2   subject to   row j · d ≥ floor[j],
//
// by the dual method of Goldfarb and Idnani (1983), which needs no feasible
// start. With H = U′U and u = Ud, that is the projection of U′⁻¹g on a
// polyhedron. For n variables, rows 0 to n−1 are the lower bounds, rows n to
// 2n−1 the upper bounds, and the rest the linearized constraints.
type qp struct {
	n       int
	fixed   []bool
	factor  blas64.Triangular // U
	normals [][]float64       // the rows after the bounds
	floor   []float64

	d      []float64 // the solution
	active []int     // the rows that hold with equality
	lambda []float64 // their multipliers

	// The active rows in the coordinates u, as an orthonormal basis and the
	// columns of a triangular matrix.
	basis, coords [][]float64

	u, z, along, dual []float64
}

func newQP(p Problem) *qp {
	n := len(p.Lower)
	q := &qp{
		n:      n,
		fixed:  make([]bool, n),
		factor: blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: n, Data: make([]float64, n*n)},
		floor:  make([]float64, 2*n+len(p.Constraints)),
		basis:  matrix(n, n),
		coords: matrix(n, n),
	}
	scratch := matrix(5, n)
	q.d, q.u, q.z, q.along, q.dual = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
	for i := range q.fixed {
		q.fixed[i] = p.Lower[i] == p.Upper[i]
	}
	return q
}

func matrix(rows, cols int) [][]float64 {
	data := make([]float64, rows*cols)
	m := make([][]float64, rows)
	for i := range m {
		m[i] = data[i*cols : (i+1)*cols : (i+1)*cols]
	}
	return m
}

// setMetric factorizes H, given row by row; nil stands for the identity. It
// reports whether H is positive definite.
func (q *qp) setMetric(h []float64) bool {
	n, u := q.n, q.factor.Data
	clear(u)
	for i := range n {
		if h == nil || q.fixed[i] {
			u[i*n+i] = 1
			continue
		}
		for j := i; j < n; j++ {
			if !q.fixed[j] {
				u[i*n+j] = h[i*n+j]
			}
		}
	}
	if h == nil {
		return true
	}
	_, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: u})
	return ok && finite(u)
}

// whiten maps a gradient to the coordinates u, in place.
func (q *qp) whiten(v []float64) {
	for i, fixed := range q.fixed {
		if fixed {
			v[i] = 0
		}
	}
	blas64.Trsv(blas.Trans, q.factor, blas64.Vector{N: q.n, Inc: 1, Data: v})
}

// solve sets d, active and lambda; a nil g is zero. It reports false if the
// rows contradict each other, and d then satisfies only the active ones.
func (q *qp) solve(g []float64) bool {
	clear(q.u)
	copy(q.u, g)
	q.whiten(q.u)
	q.active, q.lambda = q.active[:0], q.lambda[:0]
	for tries := 4 * len(q.floor); ; tries-- {
		copy(q.d, q.u)
		blas64.Trsv(blas.NoTrans, q.factor, blas64.Vector{N: q.n, Inc: 1, Data: q.d})
		row, shortfall := q.mostViolated()
		if row >= 0 && tries > 0 && q.enforce(row, shortfall) {
			continue
		}
		for _, j := range q.active { // meet the bounds exactly, not to rounding
			if j < q.n {
				q.d[j] = q.floor[j]
			} else if j < 2*q.n {
				q.d[j-q.n] = -q.floor[j]
			}
		}
		return row < 0
	}
}

// mostViolated returns the row that d is farthest from satisfying, or -1.
func (q *qp) mostViolated() (row int, shortfall float64) {
	row = -1
	worst := 1e-14 * floats.Norm(q.d, math.Inf(1))
	for j, floor := range q.floor {
		var value float64
		length := 1.0
		switch {
		case j < q.n:
			value = q.d[j]
		case j < 2*q.n:
			value = -q.d[j-q.n]
		default:
			normal := q.normals[j-2*q.n]
			value, length = dot(normal, q.d), math.Sqrt(dot(normal, normal))
		}
		if gap := floor - value; gap > worst*length && length > 0 && !slices.Contains(q.active, j) {
			row, shortfall, worst = j, gap, gap/length
		}
	}
	return row, shortfall
}

// enforce moves u until the given row holds and makes it active, releasing the
// active rows whose multipliers fall to zero on the way.
func (q *qp) enforce(row int, shortfall float64) bool {
	var multiplier float64
	for {
		m := len(q.active)
		outside := q.split(row, m)

		// dual is how fast the active multipliers fall as the new one rises.
		dual := q.dual[:m]
		copy(dual, q.along)
		for k := m - 1; k >= 0; k-- {
			dual[k] /= q.coords[k][k]
			floats.AddScaled(dual[:k], -dual[k], q.coords[k][:k])
		}
		step, release := math.Inf(1), -1
		if outside > 0 {
			step = shortfall / outside
		}
		for k, rate := range dual {
			if rate > 0 && q.lambda[k]/rate < step {
				step, release = q.lambda[k]/rate, k
			}
		}
		if !(step < math.Inf(1)) {
			return false
		}
		if outside > 0 {
			floats.AddScaled(q.u, step, q.z)
			shortfall -= step * outside
		}
		floats.AddScaled(q.lambda, -step, dual)
		multiplier += step

		if release < 0 {
			q.extendBasis(m)
			q.active, q.lambda = append(q.active, row), append(q.lambda, multiplier)
			return true
		}
		q.active = slices.Delete(q.active, release, release+1)
		q.lambda = slices.Delete(q.lambda, release, release+1)
		for k := release; k < m-1; k++ {
			q.split(q.active[k], k)
			q.extendBasis(k)
		}
	}
}

// split divides a row into its coordinates along the first m basis vectors and
// the remainder z. It returns the squared length of z, or 0 if that is only
// rounding.
func (q *qp) split(row, m int) float64 {
	clear(q.z)
	switch {
	case row < q.n:
		q.z[row] = 1
	case row < 2*q.n:
		q.z[row-q.n] = -1
	default:
		copy(q.z, q.normals[row-2*q.n])
	}
	q.whiten(q.z)
	whole := dot(q.z, q.z)
	clear(q.along)
	for range 2 { // one pass of Gram-Schmidt loses orthogonality
		for k, b := range q.basis[:m] {
			c := dot(b, q.z)
			q.along[k] += c
			floats.AddScaled(q.z, -c, b)
		}
	}
	if outside := dot(q.z, q.z); m < q.n && outside > 1e-24*whole {
		return outside
	}
	return 0
}

// extendBasis makes the remainder of the last split basis vector m.
func (q *qp) extendBasis(m int) {
	length := math.Sqrt(dot(q.z, q.z))
	floats.ScaleTo(q.basis[m], 1/length, q.z)
	copy(q.coords[m], q.along[:m])
	q.coords[m][m] = length
}

// multipliers stores the multiplier of each linearized constraint in dst.
func (q *qp) multipliers(dst []float64) {
	clear(dst)
	for k, j := range q.active {
		if j >= 2*q.n {
			dst[j-2*q.n] = q.lambda[k]
		}
	}
}

// dot sums in one fixed order, so that its bits depend on the values alone.
func dot(a, b []float64) float64 {
	var sum float64
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

func finite(v []float64) bool {
	return !slices.ContainsFunc(v, func(x float64) bool { return x-x != 0 })
}
