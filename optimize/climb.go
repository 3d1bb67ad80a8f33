package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// maxStep is the most that one step changes a variable.
	maxStep = 1.0

	// margin is how far inside a constraint steps aim, so that rounding does
	// not leave them outside.
	margin = 1e-12

	// noise is the relative rounding error assumed in the objective. Steps
	// that promise less are judged by the gradient instead.
	noise = 2e-14
)

// point is an iterate with everything evaluated there.
type point struct {
	x, grad []float64
	value   float64
	slack   []float64   // each constraint's value
	normals [][]float64 // and gradient
}

func newPoint(p Problem) point {
	m := len(p.Constraints)
	rows := matrix(2+m, len(p.Lower))
	return point{x: rows[0], grad: rows[1], slack: make([]float64, m), normals: rows[2:]}
}

// climb is the state of the ascent from one start. It can be paused, and
// resumed by any worker with the same outcome.
type climb struct {
	point
	hess   []float64 // the model of the Lagrangian's negative Hessian; nil before the start
	age    int       // BFGS updates since hess was last reset
	idle   int       // consecutive steps that gained no more than noise
	resets int       // resets of hess since the last real gain
	result Result    // Status is zero while the climb lasts
}

// worker holds one goroutine's objective and scratch space.
type worker struct {
	Problem
	Settings
	objective Objective
	qp        *qp
	trial     point

	direction, lambda []float64
	s, y, hs          []float64
}

func newWorker(p Problem, s Settings) *worker {
	v := matrix(4, len(p.Lower))
	return &worker{
		Problem: p, Settings: s, objective: p.NewObjective(), qp: newQP(p), trial: newPoint(p),
		direction: v[0], s: v[1], y: v[2], hs: v[3], lambda: make([]float64, len(p.Constraints)),
	}
}

// begin moves the start inside the constraints and evaluates it.
func (w *worker) begin(c *climb) {
	w.qp.setMetric(nil)
	if !w.restore(&c.point, 50) || !w.evaluate(c, &c.point) {
		c.value, c.result.Status = math.Inf(-1), BadStart
	}
}

// step takes one step, or ends the climb.
func (w *worker) step(c *climb) {
	if c.hess == nil || c.result.Iterations < w.CurvatureSteps || !w.qp.setMetric(c.hess) {
		w.resetCurvature(c)
	}
	w.linearize(&c.point, false)
	w.qp.solve(c.grad)
	copy(w.direction, w.qp.d)
	w.qp.multipliers(w.lambda)
	gain := dot(c.grad, w.direction)

	if gain <= w.GainTol {
		if w.projectGradient(c) <= w.GradientTol {
			c.result.Status = Converged
			return
		}
		w.qp.setMetric(c.hess)
	}
	if c.result.Iterations >= w.MaxIterations {
		w.end(c, IterationLimit)
		return
	}
	c.result.Iterations++

	moved := gain > 0 && w.lineSearch(c, gain)
	if moved {
		if c.idle++; w.trial.value-c.value > noise*(1+math.Abs(c.value)) {
			c.idle, c.resets = 0, 0
		}
		w.updateCurvature(c)
		c.point, w.trial = w.trial, c.point
	}
	if !moved || c.idle > 10+len(c.x) {
		// Either this is as close as rounding allows, or the curvature has gone stale.
		if c.resets++; c.resets > 2 || w.projectGradient(c) <= w.GradientTol {
			w.end(c, Stalled)
			return
		}
		c.idle = 0
		w.resetCurvature(c)
	}
}

// end closes a climb that can go no further: as converged if its gradient
// allows, and otherwise with the given status.
func (w *worker) end(c *climb, otherwise Status) {
	c.result.Status = otherwise
	if w.projectGradient(c) <= w.GradientTol {
		c.result.Status = Converged
	}
}

// projectGradient records and returns the largest element of the feasible step
// nearest to the gradient, which is zero exactly at a Karush-Kuhn-Tucker point.
func (w *worker) projectGradient(c *climb) float64 {
	w.qp.setMetric(nil)
	w.linearize(&c.point, false)
	w.qp.solve(c.grad)
	if c.result.Multipliers == nil {
		c.result.Multipliers = make([]float64, len(w.Constraints))
	}
	w.qp.multipliers(c.result.Multipliers)
	c.result.Gradient = floats.Norm(w.qp.d, math.Inf(1))
	return c.result.Gradient
}

// linearize hands the quadratic programme the bounds and constraints at p.
// Unless restoring, the zero step always satisfies them.
func (w *worker) linearize(p *point, restoring bool) {
	n := len(p.x)
	for i, x := range p.x {
		w.qp.floor[i], w.qp.floor[n+i] = w.Lower[i]-x, x-w.Upper[i]
	}
	w.qp.normals = p.normals
	for j, slack := range p.slack {
		floor := margin*math.Sqrt(dot(p.normals[j], p.normals[j])) - slack
		if slack >= 0 || !restoring {
			floor = min(floor, 0)
		}
		w.qp.floor[2*n+j] = floor
	}
}

// restore moves p inside the bounds and, by Newton steps that are shortest in
// the current metric, inside the constraints. It reports whether it got there.
func (w *worker) restore(p *point, steps int) bool {
	for {
		for i, x := range p.x {
			p.x[i] = min(max(x, w.Lower[i]), w.Upper[i])
		}
		feasible := true
		for j, constraint := range w.Constraints {
			clear(p.normals[j])
			p.slack[j] = constraint(p.x, p.normals[j])
			if !finite(p.slack[j:j+1]) || !finite(p.normals[j]) {
				return false
			}
			feasible = feasible && p.slack[j] >= 0
		}
		if steps--; feasible || steps < 0 {
			return feasible
		}
		w.linearize(p, true)
		w.qp.solve(nil)
		if !finite(w.qp.d) {
			return false
		}
		w.move(p.x, p.x, 1, w.qp.d)
	}
}

// move sets dst to x + length·d, landing exactly on any bound that d aims at.
func (w *worker) move(dst, x []float64, length float64, d []float64) {
	for i, from := range x {
		switch step := length * d[i]; step {
		case w.Lower[i] - from:
			dst[i] = w.Lower[i]
		case w.Upper[i] - from:
			dst[i] = w.Upper[i]
		default:
			dst[i] = from + step
		}
	}
}

func (w *worker) evaluate(c *climb, p *point) bool {
	c.result.Evaluations++
	p.value = w.objective.Eval(p.x, p.grad)
	return p.value-p.value == 0 && finite(p.grad)
}

// lineSearch backtracks along the direction until the trial point is better
// than the current one. gain is the slope at the current point.
func (w *worker) lineSearch(c *climb, gain float64) bool {
	t := &w.trial
	rounding := noise * (1 + math.Abs(c.value))
	length := min(1, maxStep/floats.Norm(w.direction, math.Inf(1)))
	for range 30 {
		w.move(t.x, c.x, length, w.direction)
		if !w.restore(t, 8) || !w.evaluate(c, t) {
			length /= 4
			continue
		}
		if slices.Equal(t.x, c.x) {
			return false
		}
		rise, promised := t.value-c.value, length*gain
		shrink := promised / (2 * (promised - rise)) // the top of the parabola through both values
		if promised > 100*rounding {
			if rise >= 1e-4*promised {
				return true
			}
		} else if rise >= -10*rounding {
			// The values are too close to compare, but the slopes are not
			// (Hager and Zhang 2005).
			w.gradientFall(c)
			fall := dot(w.y, w.direction)
			if fall <= 1.9*gain {
				return true
			}
			shrink = gain / fall
		}
		if !(shrink > 0.1) {
			shrink = 0.1
		}
		length *= min(shrink, 0.6)
	}
	return false
}

// gradientFall sets y to the fall in the Lagrangian's gradient from the current
// point to the trial point.
func (w *worker) gradientFall(c *climb) {
	floats.SubTo(w.y, c.grad, w.trial.grad)
	for j, lambda := range w.lambda {
		if lambda != 0 {
			floats.AddScaled(w.y, lambda, c.normals[j])
			floats.AddScaled(w.y, -lambda, w.trial.normals[j])
		}
	}
}

// resetCurvature replaces the climb's model of the Hessian by the objective's
// own approximation, or else the identity, and factorizes it.
func (w *worker) resetCurvature(c *climb) {
	n := len(c.x)
	if c.hess == nil {
		c.hess = make([]float64, n*n)
	}
	c.age = 0
	if curved, ok := w.objective.(Curved); ok && c.resets < 2 {
		clear(c.hess)
		curved.Curvature(c.x, mat.NewSymDense(n, c.hess))
		for i := range n {
			// A little ridge covers directions in which the approximation is flat.
			c.hess[i*n+i] += 1e-8*c.hess[i*n+i] + 1e-6
			for j := range i {
				c.hess[i*n+j] = c.hess[j*n+i]
			}
		}
		if w.qp.setMetric(c.hess) {
			return
		}
	}
	clear(c.hess)
	for i := range n {
		c.hess[i*n+i] = 1
	}
	w.qp.setMetric(nil)
}

// updateCurvature applies the BFGS update for the step to the trial point.
func (w *worker) updateCurvature(c *climb) {
	n, s, y, hs := len(c.x), w.s, w.y, w.hs
	floats.SubTo(s, w.trial.x, c.x)
	w.gradientFall(c)
	for i := range hs {
		hs[i] = dot(c.hess[i*n:(i+1)*n], s)
	}
	shs, sy := dot(s, hs), dot(s, y)
	if !(shs > 0) {
		return
	}
	// BFGS is slow to shed curvature that is too high, as that of an outer
	// product is under fat tails, so the first updates scale the whole matrix
	// down with it (Oren and Luenberger 1974).
	if ratio := sy / shs; ratio > 0 && ratio < 1 && c.age < 5 {
		ratio = max(ratio, 0.5)
		floats.Scale(ratio, c.hess)
		floats.Scale(ratio, hs)
		shs *= ratio
	}
	if sy < 0.2*shs { // Powell's damping keeps the matrix positive definite
		theta := 0.8 * shs / (shs - sy)
		for i := range y {
			y[i] = theta*y[i] + (1-theta)*hs[i]
		}
		sy = 0.2 * shs
	}
	for i := range n {
		row := c.hess[i*n : (i+1)*n]
		floats.AddScaled(row, y[i]/sy, y)
		floats.AddScaled(row, -hs[i]/shs, hs)
	}
	c.age++
}
