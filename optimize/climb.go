package optimize

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// relativeNoise is the relative rounding error assumed in the objective.
	relativeNoise = 2e-14

	// maxIdleSteps, plus one for each variable, is how many steps in a row may gain
	// no more than rounding error before the Hessian is reset.
	maxIdleSteps = 10

	// maxResets is how many resets of the Hessian may bring no gain before a climb
	// has stalled. The last of them is to the identity.
	maxResets = 2
)

// point is an iterate with everything evaluated there.
type point struct {
	x, grad []float64
	value   float64
	slack   []float64   // each constraint's value
	normals [][]float64 // each constraint's gradient
}

func newPoint(p Problem) point {
	n, constraints := len(p.Lower), len(p.Constraints)
	memory := make(arena, (2+constraints)*n+constraints)
	return point{
		x:       memory.take(n),
		grad:    memory.take(n),
		slack:   memory.take(constraints),
		normals: memory.takeRows(constraints, n),
	}
}

// roundingError returns the change in value that is too small to be trusted.
func (p *point) roundingError() float64 {
	return relativeNoise * (1 + math.Abs(p.value))
}

// climb is the state of the optimizer's run from one start. It can be paused, and
// resumed by any worker with the same outcome.
type climb struct {
	point
	hess      []float64 // H, the model of the Lagrangian's negative Hessian; nil before the first step
	updates   int       // BFGS updates since hess was last reset
	idleSteps int       // consecutive steps that gained no more than rounding error
	resets    int       // resets of hess since the last real gain
	protected bool      // from the rounds
	lastGain  float64   // that the step before promised
	finalist  bool      // the triage is over for it

	// How many trial points have been rejected since the value rose to about backtracksFrom.
	backtracks     int
	backtracksFrom float64

	result Result
}

func (c *climb) ended() bool { return c.result.Status != running }

// worker takes one climb at a time through its steps, and holds the scratch space for that. It never
// calls Eval: it names the next point, and is handed the value there. So one goroutine can have
// several workers, and evaluate their points together.
type worker struct {
	Problem
	Settings
	objective Objective
	qp        *quadraticProgram

	climb      *climb // nil if it has none
	stepsLeft  int    // before the climb is paused
	laterSteps int    // that the round allows it after that
	line       lineSearch

	trial     point     // the point that the line search is trying
	direction []float64 // of the line search
	lambda    []float64 // the constraints' Lagrange multipliers for that direction

	// The vectors of the BFGS update: the step s, the fall y in the gradient, and H·s.
	s, y, hs []float64
	yAndHS   vec.Strided // the last two, padded with zeros
	weights  vec.Strided // of those two, in each row of the update
}

func newWorker(p Problem, s Settings, objective Objective) *worker {
	const vectors = 2
	n := len(p.Lower)
	padded := vec.PaddedLen(n)
	memory := make(arena, vectors*n+updateRank*(n+padded)+len(p.Constraints))
	yAndHS := memory.take(updateRank * padded)
	return &worker{
		Problem:   p,
		Settings:  s,
		objective: objective,
		qp:        newQuadraticProgram(p),
		trial:     newPoint(p),
		lambda:    memory.take(len(p.Constraints)),
		direction: memory.take(n),
		s:         memory.take(n),
		y:         yAndHS[:n],
		hs:        yAndHS[padded:][:n],
		yAndHS:    vec.Strided{Rows: updateRank, Columns: padded, Stride: padded, Data: yAndHS},
		weights:   vec.Strided{Rows: n, Columns: updateRank, Stride: updateRank, Data: memory.take(n * updateRank)},
	}
}

// nextPoint returns the point whose value and gradient the climb needs next. They must be set, and
// passed to receive, before the next call. It returns nil once the climb has ended or is paused.
func (w *worker) nextPoint() *point {
	c := w.climb
	if c.result.Evaluations == 0 {
		return w.begin(c)
	}
	for !c.ended() {
		switch {
		case w.line.underWay:
			found := w.placeTrial(c)
			if found {
				return &w.trial
			}
			w.endStep(c, false)
		case w.stepsLeft > 0:
			w.stepsLeft--
			w.beginStep(c)
		default:
			return nil
		}
	}
	return nil
}

// begin moves the start inside the constraints and returns it, or nil if it cannot.
func (w *worker) begin(c *climb) *point {
	w.qp.setIdentity()
	feasible := w.makeFeasible(&c.point, startCorrections)
	if !feasible {
		c.refuseStart()
		return nil
	}
	return &c.point
}

func (c *climb) refuseStart() {
	c.value = math.Inf(-1)
	c.result.Status = BadStart
}

// receive takes back the point of nextPoint, now evaluated.
func (w *worker) receive(p *point) {
	c := w.climb
	c.result.Evaluations++
	finite := vec.IsFinite(p.value) && vec.Finite(p.grad)
	switch {
	case p == &w.trial:
		w.receiveTrial(c, finite)
	case !finite:
		c.refuseStart()
	}
}

// beginStep starts a line search, or ends the climb.
func (w *worker) beginStep(c *climb) {
	gain := w.findDirection(c)
	spared := w.mayBeSpared(c, gain)
	c.lastGain = gain
	if spared || gain <= w.GainTol {
		converged := w.checkConvergence(c)
		switch {
		case converged && gain <= w.GainTol:
			c.result.Status = Converged
			return
		case spared && c.result.Gradient <= w.Triage.GradientTol:
			c.result.Status = NearlyConverged
			return
		}
		w.qp.setHessian(c.hess) // the check left the identity there
	}
	if c.result.Iterations >= w.MaxIterations {
		w.end(c, IterationLimit)
		return
	}
	c.result.Iterations++

	if gain > 0 {
		w.beginLineSearch(gain)
	} else {
		w.endStep(c, false)
	}
}

// endStep closes a step, which has moved to the trial point or failed.
func (w *worker) endStep(c *climb, moved bool) {
	w.line.underWay = false
	if moved {
		w.acceptTrial(c)
	}
	if !moved || c.idleSteps > maxIdleSteps+len(c.x) {
		w.restartOrEnd(c)
	}
}

// findDirection solves the quadratic program at c for w.direction and w.lambda. It
// returns the gain that a whole step promises: the objective's slope along the direction.
func (w *worker) findDirection(c *climb) (gain float64) {
	w.prepareHessian(c)
	w.linearize(&c.point, keepViolations)
	w.qp.solve(c.grad)
	copy(w.direction, w.qp.d)
	w.qp.multipliers(w.lambda)
	return dot(c.grad, w.direction)
}

// acceptTrial moves the climb to the trial point.
func (w *worker) acceptTrial(c *climb) {
	if w.trial.value-c.value > c.roundingError() {
		c.idleSteps = 0
		c.resets = 0
	} else {
		c.idleSteps++
	}
	w.updateHessian(c)
	c.point, w.trial = w.trial, c.point
}

// restartOrEnd deals with a climb that has stopped gaining. Either it is as close to
// a local maximum as rounding allows, or its Hessian has gone stale.
func (w *worker) restartOrEnd(c *climb) {
	c.resets++
	if c.resets > maxResets || w.checkConvergence(c) {
		w.end(c, Stalled)
		return
	}
	c.idleSteps = 0
	w.resetHessian(c)
}

// end closes a climb that can go no further: as converged if its gradient
// allows, and otherwise with the given status.
func (w *worker) end(c *climb, otherwise Status) {
	c.result.Status = otherwise
	if w.checkConvergence(c) {
		c.result.Status = Converged
	}
}

// checkConvergence records the projected gradient and the multipliers in c's result, and
// reports whether that gradient is within the tolerance. The projection is the feasible
// step nearest to the gradient, which is zero exactly at a Karush-Kuhn-Tucker point.
func (w *worker) checkConvergence(c *climb) bool {
	w.qp.setIdentity()
	w.linearize(&c.point, keepViolations)
	w.qp.solve(c.grad)

	if c.result.Multipliers == nil {
		c.result.Multipliers = make([]float64, len(w.Constraints))
	}
	w.qp.multipliers(c.result.Multipliers)
	c.result.Gradient = largest(w.qp.d)
	return c.result.Gradient <= w.GradientTol
}
