package optimize

import "github.com/crudevol/crudevol/internal/numeric/vec"

const (
	// constraintMargin is how far inside a constraint steps aim, so that rounding does
	// not leave them outside.
	constraintMargin = 1e-12

	// The most Newton corrections spent on making a point feasible. A start may be far
	// outside, whereas a trial point can be given up for a shorter step.
	startCorrections = 50
	trialCorrections = 8
)

// violationPolicy says what a step must do about the constraints that its origin violates.
type violationPolicy int

const (
	keepViolations   violationPolicy = iota // make them no worse, so the zero step is always allowed
	repairViolations                        // satisfy them, to the first order
)

// linearize hands the quadratic program the bounds and constraints at p.
func (w *worker) linearize(p *point, policy violationPolicy) {
	n := len(p.x)
	for i, x := range p.x {
		w.qp.floor[i] = w.Lower[i] - x
		w.qp.floor[n+i] = x - w.Upper[i]
	}

	w.qp.normals = p.normals
	for j, slack := range p.slack {
		floor := constraintMargin*norm(p.normals[j]) - slack
		if slack >= 0 || policy == keepViolations {
			floor = min(floor, 0)
		}
		w.qp.floor[2*n+j] = floor
	}
}

// makeFeasible moves p inside the bounds and, by Newton steps that are shortest in the
// metric of the current Hessian, inside the constraints. It reports whether it got there.
func (w *worker) makeFeasible(p *point, maxCorrections int) bool {
	for corrections := 0; ; corrections++ {
		for i, x := range p.x {
			p.x[i] = min(max(x, w.Lower[i]), w.Upper[i])
		}
		feasible, finite := w.evaluateConstraints(p)
		if feasible {
			return true
		}
		if !finite || corrections == maxCorrections {
			return false
		}

		w.linearize(p, repairViolations)
		w.qp.solve(nil)
		if !vec.Finite(w.qp.d) {
			return false
		}
		w.move(p.x, p.x, 1, w.qp.d)
	}
}

// evaluateConstraints sets the slacks and normals of p. It stops at the first constraint
// whose value or gradient is not finite.
func (w *worker) evaluateConstraints(p *point) (feasible, finite bool) {
	feasible = true
	for j, constraint := range w.Constraints {
		clear(p.normals[j])
		p.slack[j] = constraint(p.x, p.normals[j])
		if !vec.IsFinite(p.slack[j]) || !vec.Finite(p.normals[j]) {
			return false, false
		}
		if p.slack[j] < 0 {
			feasible = false
		}
	}
	return feasible, true
}

// move sets dst to x + length·d, landing exactly on any bound that d aims at.
func (w *worker) move(dst, x []float64, length float64, d []float64) {
	for i, from := range x {
		step := length * d[i]
		switch step {
		case w.Lower[i] - from:
			dst[i] = w.Lower[i]
		case w.Upper[i] - from:
			dst[i] = w.Upper[i]
		default:
			dst[i] = from + step
		}
	}
}
