package optimize

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// A ridge on the diagonal covers the directions in which an objective's own
	// approximation to the Hessian is flat.
	relativeRidge = 1e-8
	absoluteRidge = 1e-6

	// The first scaledUpdates BFGS updates after a reset may scale the whole Hessian
	// down, each by a factor of no less than minScale.
	scaledUpdates = 5
	minScale      = 0.5

	// updateRank is that of a BFGS update.
	updateRank = 2

	// minCurvatureShare is the least s′y/s′Hs that Powell's damping allows.
	minCurvatureShare = 0.2
)

// prepareHessian hands the climb's Hessian to the quadratic program. It is reset first
// in the opening steps, and if it is no longer positive definite.
func (w *worker) prepareHessian(c *climb) {
	if c.hess == nil || c.result.Iterations < w.CurvatureSteps {
		w.resetHessian(c)
		return
	}
	definite := w.qp.setHessian(c.hess)
	if !definite {
		w.resetHessian(c)
	}
}

// resetHessian replaces the climb's Hessian by the objective's own approximation, or
// else the identity, and hands it to the quadratic program.
func (w *worker) resetHessian(c *climb) {
	n := len(c.x)
	if c.hess == nil {
		c.hess = newHessian(n)
	}
	c.updates = 0

	curved, isCurved := w.objective.(Curved)
	if isCurved && c.resets < maxResets {
		c.takeCurvature(curved)
		definite := w.qp.setHessian(c.hess)
		if definite {
			return
		}
	}

	clear(c.hess)
	for i := range n {
		c.hess[i*n+i] = 1
	}
	w.qp.setIdentity()
}

// newHessian returns a square matrix of zeros, with the spare capacity into which the vectors
// of the BFGS update run past its last row.
func newHessian(n int) []float64 { return make([]float64, n*n, n*n+vec.StripLen) }

// takeCurvature sets both triangles of the Hessian to the objective's approximation, with a ridge.
func (c *climb) takeCurvature(objective Curved) {
	n := len(c.x)
	clear(c.hess)
	objective.Curvature(c.x, mat.NewSymDense(n, c.hess))
	for i := range n {
		c.hess[i*n+i] += relativeRidge*c.hess[i*n+i] + absoluteRidge
		for j := range i {
			c.hess[i*n+j] = c.hess[j*n+i]
		}
	}
}

// updateHessian applies the BFGS update for the step s to the trial point:
//
//	H ← H + yy′/s′y − Hss′H/s′Hs
func (w *worker) updateHessian(c *climb) {
	n := len(c.x)
	s, y, hs := w.s[:n], w.y[:n], w.hs[:n]
	floats.SubTo(s, w.trial.x, c.x)
	w.setGradientFall(c)
	vec.CombineRows(hs, s, c.hess[:cap(c.hess)], n)
	shs := dot(s, hs)
	sy := dot(s, y)
	if !(shs > 0) {
		return
	}

	// BFGS is slow to shed curvature that is too high, as that of an outer
	// product is under fat tails, so the first updates scale the whole matrix
	// down with it (Oren and Luenberger 1974).
	ratio := sy / shs
	if ratio > 0 && ratio < 1 && c.updates < scaledUpdates {
		scale := max(ratio, minScale)
		floats.Scale(scale, c.hess)
		floats.Scale(scale, hs)
		shs *= scale
	}
	sy = damp(y, hs, sy, shs)

	for i := range n {
		w.weights.Data[updateRank*i] = y[i] / sy
		w.weights.Data[updateRank*i+1] = -hs[i] / shs
	}
	vec.AddProduct(c.hess[:cap(c.hess)], n, &w.weights, &w.yAndHS)
	c.updates++
}

// damp moves y toward Hs as far as is needed for the update to keep H positive definite
// (Powell 1978), and returns the new s′y.
func damp(y, hs []float64, sy, shs float64) float64 {
	if !(sy < minCurvatureShare*shs) {
		return sy
	}
	theta := (1 - minCurvatureShare) * shs / (shs - sy)
	for i := range y {
		y[i] = theta*y[i] + (1-theta)*hs[i]
	}
	return minCurvatureShare * shs
}

// setGradientFall sets y to the fall in the Lagrangian's gradient from the current
// point to the trial point.
func (w *worker) setGradientFall(c *climb) {
	floats.SubTo(w.y, c.grad, w.trial.grad)
	for j, lambda := range w.lambda {
		if lambda != 0 {
			addScaled(w.y, lambda, c.normals[j])
			addScaled(w.y, -lambda, w.trial.normals[j])
		}
	}
}
