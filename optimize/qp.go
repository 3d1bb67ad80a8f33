package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// noRow stands where there is no row, or no position among the active rows.
	noRow = -1

	// violationTol is the violation, relative to the size of the solution, that is only rounding.
	violationTol = 1e-14

	// dependenceTol is the share of a row's squared length that must lie outside the span
	// of the active rows for it to be independent of them.
	dependenceTol = 1e-24

	// activationsPerRow limits the work of a solution, in case rounding makes the method cycle.
	activationsPerRow = 4
)

// quadraticProgram solves the problem behind each step,
//
//	maximize g·d − d′Hd/2   subject to   row j · d ≥ floor[j],
//
// by the dual method of Goldfarb and Idnani (1983), which needs no feasible
// start. With H = LL′ and u = L′d, that is the projection of L⁻¹g on a
// polyhedron. For n variables, rows 0 to n−1 are the lower bounds, rows n to
// 2n−1 the upper bounds, and the rest the linearized constraints.
type quadraticProgram struct {
	n       int
	fixed   []bool // the variables whose bounds are equal
	factor  factor
	normals [][]float64 // the rows after the bounds
	floor   []float64

	d      []float64 // the solution
	u      []float64 // L′d
	active []int     // the rows that hold with equality
	lambda []float64 // their multipliers

	// The QR factorization of the active rows in the coordinates u: an orthonormal
	// basis, and each row's coordinates in it, which form a triangular matrix.
	basis, coords [][]float64

	// The row last passed to project: its coordinates in the basis, and what is left of it.
	along, remainder []float64

	dual []float64 // scratch space for dualDirection
}

func newQuadraticProgram(p Problem) *quadraticProgram {
	n := len(p.Lower)
	fixed := make([]bool, n)
	for i := range fixed {
		fixed[i] = p.Lower[i] == p.Upper[i]
	}
	const vectors = 7
	rows := 2*n + len(p.Constraints)
	memory := make(arena, n*n+vec.StripLen+vectors*n+rows)
	return &quadraticProgram{
		n:      n,
		fixed:  fixed,
		factor: factor{n: n, elements: memory.take(n*n + vec.StripLen), sums: memory.take(n)},
		floor:  memory.take(rows),

		d:         memory.take(n),
		u:         memory.take(n),
		lambda:    memory.take(n),
		remainder: memory.take(n),
		along:     memory.take(n),
		dual:      memory.take(n),
	}
}

// setIdentity makes H the identity.
func (q *quadraticProgram) setIdentity() { q.factor.identity = true }

// setHessian factorizes H, given row by row, and reports whether it is positive definite.
// A fixed variable takes its row and column from the identity.
func (q *quadraticProgram) setHessian(h []float64) bool {
	n, upper := q.n, q.factor.elements
	copy(upper, h)
	for i, fixed := range q.fixed {
		if fixed {
			for j := range n {
				upper[min(i, j)*n+max(i, j)] = 0
			}
			upper[i*n+i] = 1
		}
	}
	return q.factor.factorize()
}

// isFixed reports whether a row is a bound of a variable whose bounds are equal.
func (q *quadraticProgram) isFixed(row int) bool { return row < 2*q.n && q.fixed[row%q.n] }

// whiten maps a gradient to the coordinates u, in place.
func (q *quadraticProgram) whiten(v []float64) {
	for i, fixed := range q.fixed {
		if fixed {
			v[i] = 0
		}
	}
	q.factor.solve(v)
}

// solve sets d, active and lambda; a nil g is zero. If the rows contradict each other,
// d satisfies only the active ones.
func (q *quadraticProgram) solve(g []float64) {
	clear(q.u)
	copy(q.u, g)
	q.whiten(q.u)
	q.active = q.active[:0]
	q.lambda = q.lambda[:0]

	q.setSolution()
	for range activationsPerRow * len(q.floor) {
		row, shortfall := q.mostViolated()
		if row == noRow {
			break
		}
		satisfied := q.activate(row, shortfall)
		if !satisfied {
			break
		}
		q.setSolution()
	}
	q.snapToBounds()
}

// setSolution sets d to L′⁻¹u.
func (q *quadraticProgram) setSolution() {
	copy(q.d, q.u)
	q.factor.solveTransposed(q.d)
}

// snapToBounds makes d meet the active bounds exactly, not only to rounding.
func (q *quadraticProgram) snapToBounds() {
	for _, row := range q.active {
		switch {
		case row < q.n:
			q.d[row] = q.floor[row]
		case row < 2*q.n:
			q.d[row-q.n] = -q.floor[row]
		}
	}
}

// mostViolated returns the row that d is farthest from satisfying, or noRow, and by how
// much it falls short of its floor.
func (q *quadraticProgram) mostViolated() (row int, shortfall float64) {
	row = noRow
	worstDistance := violationTol * largest(q.d)
	consider := func(j int, gap, length float64) {
		if gap > worstDistance*length && length > 0 && !slices.Contains(q.active, j) {
			row, shortfall = j, gap
			worstDistance = gap / length
		}
	}
	for i, d := range q.d {
		if gap := q.floor[i] - d; gap > 0 {
			consider(i, gap, 1)
		}
		if gap := q.floor[q.n+i] + d; gap > 0 {
			consider(q.n+i, gap, 1)
		}
	}
	for j, normal := range q.normals {
		if gap := q.floor[2*q.n+j] - dot(normal, q.d); gap > 0 {
			consider(2*q.n+j, gap, norm(normal))
		}
	}
	return row, shortfall
}

// activate moves u until the given row holds and makes it active, releasing the active
// rows whose multipliers fall to zero on the way. It reports false if no move will do.
func (q *quadraticProgram) activate(row int, shortfall float64) bool {
	var multiplier float64
	for {
		outside := q.project(row, len(q.active))
		dual := q.dualDirection()

		fullStep := math.Inf(1)
		if outside > 0 {
			fullStep = shortfall / outside
		}
		step, blocking := q.ratioTest(dual, fullStep)
		if !(step < math.Inf(1)) {
			return false
		}

		if outside > 0 {
			addScaled(q.u, step, q.remainder)
			shortfall -= step * outside
		}
		addScaled(q.lambda, -step, dual)
		multiplier += step

		if blocking == noRow {
			q.extendBasis(len(q.active))
			q.active = append(q.active, row)
			q.lambda = append(q.lambda, multiplier)
			return true
		}
		q.release(blocking)
	}
}

// dualDirection returns how fast each active multiplier falls as that of the row last
// projected rises, by back substitution.
func (q *quadraticProgram) dualDirection() []float64 {
	dual := q.dual[:len(q.active)]
	copy(dual, q.along)
	for k := len(dual) - 1; k >= 0; k-- {
		dual[k] /= q.coords[k][k]
		addScaled(dual[:k], -dual[k], q.coords[k][:k])
	}
	return dual
}

// ratioTest returns the longest step, up to fullStep, that leaves no multiplier negative,
// and the position of the active row that cuts it short, or noRow.
func (q *quadraticProgram) ratioTest(dual []float64, fullStep float64) (step float64, blocking int) {
	step, blocking = fullStep, noRow
	for k, rate := range dual {
		if rate > 0 && q.lambda[k]/rate < step {
			step = q.lambda[k] / rate
			blocking = k
		}
	}
	return step, blocking
}

// release drops the active row at the given position, and rebuilds the basis from there on.
func (q *quadraticProgram) release(position int) {
	q.active = slices.Delete(q.active, position, position+1)
	q.lambda = slices.Delete(q.lambda, position, position+1)
	for k := position; k < len(q.active); k++ {
		q.project(q.active[k], k)
		q.extendBasis(k)
	}
}

// project divides a row into its coordinates along the first m basis vectors and a
// remainder. It returns the remainder's squared length, or 0 if that is only rounding.
func (q *quadraticProgram) project(row, m int) float64 {
	clear(q.remainder)
	switch {
	case row < q.n:
		q.remainder[row] = 1
	case row < 2*q.n:
		q.remainder[row-q.n] = -1
	default:
		copy(q.remainder, q.normals[row-2*q.n])
	}
	q.whiten(q.remainder)
	whole := dot(q.remainder, q.remainder)
	clear(q.along)
	for range 2 { // one pass of Gram-Schmidt loses orthogonality
		for k, b := range q.basis[:m] {
			c := dot(b, q.remainder)
			q.along[k] += c
			addScaled(q.remainder, -c, b)
		}
	}
	outside := dot(q.remainder, q.remainder)
	if m < q.n && outside > dependenceTol*whole {
		return outside
	}
	return 0
}

// extendBasis makes the remainder of the row last projected basis vector m.
func (q *quadraticProgram) extendBasis(m int) {
	if m == len(q.basis) {
		memory := make(arena, 2*q.n)
		q.basis, q.coords = append(q.basis, memory.take(q.n)), append(q.coords, memory.take(q.n))
	}
	length := norm(q.remainder)
	floats.ScaleTo(q.basis[m], 1/length, q.remainder)
	copy(q.coords[m], q.along[:m])
	q.coords[m][m] = length
}

// multipliers stores the multiplier of each linearized constraint in dst.
func (q *quadraticProgram) multipliers(dst []float64) {
	clear(dst)
	for k, j := range q.active {
		if j >= 2*q.n {
			dst[j-2*q.n] = q.lambda[k]
		}
	}
}
