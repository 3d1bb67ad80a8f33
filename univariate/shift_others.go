package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// This file makes EGARCH, APARCH and Realized GARCH shiftable. Their own kernels read the shift.

func (eq egarch) plusConstant(d float64) shiftable {
	eq.omega += d
	return eq
}

// room lets the long-run ln h fall by one.
func (eq egarch) room(start []float64, _ float64) float64 { return 1 - vec.Sum(eq.at(start).beta) }

// Shift adds d to the next ln h.
func (s egarchStepper) Shift(memory []float64, d float64) {
	s.view(memory).logH[0] += d
	memory[nextVariance] *= math.Exp(d)
}

func (eq egarch) newShiftKernel(space *vec.Space, shape law.Shape) shiftKernel {
	return eq.newKernel(space, shape)
}

// runShiftedFirstOrder is runFirstOrder with a shift. It takes the shift's linear part
// u[t] = shift[t] + beta·u[t-1] out of ln h, which leaves that recursion with the news times exp(−u/2).
func (k *egarchKernel) runShiftedFirstOrder() {
	alpha := k.alpha[0]
	gamma := k.gamma[0]
	beta := element(k.beta, 0)

	minusHalfU := k.logH
	vec.Affine(minusHalfU, 0, -0.5, k.shift)
	vec.Recur(minusHalfU, beta)
	news := k.scratch
	vec.Exp(news, minusHalfU)
	vec.Mul(news, news, k.e)
	vec.TwoSided(news, news, k.e, (alpha-gamma)/2, -(alpha+gamma)/2)

	w := k.invSigma
	w[0] = -(k.omega + beta*math.Log(k.s2)) / 2
	vec.RecurExp(w, news, (alpha*k.meanAbs-k.omega)/2, beta)
	vec.AddScaled(w, 1, minusHalfU)
	vec.Affine(k.logH, 0, -2, w)
	vec.Exp(k.invSigma, w)
}

func (k *egarchKernel) shiftTangent(dOmega float64, dShift []float64) [][]float64 {
	k.linearize()
	dLogH := k.dh[0]
	vec.Affine(dLogH, dOmega, 1, dShift)
	k.propagate(dLogH)
	vec.Mul(k.dh[0], dLogH, k.h[0])
	return k.dh
}

func (eq aparch) plusConstant(d float64) shiftable {
	eq.omega += d
	return eq
}

func (aparch) room(start []float64, _ float64) float64 { return start[0] }

// Shift adds d to the next σ^δ. The variance moves in proportion, as in a forecast it is not a power of that.
func (s aparchStepper) Shift(memory []float64, d float64) {
	ratio := max(1+d/memory[aparchNextPower], 0)
	memory[aparchNextPower] += d
	memory[nextVariance] *= math.Pow(ratio, 2/s.delta)
}

func (eq aparch) newShiftKernel(space *vec.Space, shape law.Shape) shiftKernel {
	return eq.NewKernel(space, shape).(*aparchKernel)
}

// addShift adds to v = σ^δ what the shift contributes. The system's derivatives read v, and so include it.
func (k *aparchKernel) addShift() {
	u := k.logH // not yet set
	copy(u, k.shift)
	feedBack(u, k.beta)
	v := k.system.Out[0].Values
	vec.AddScaled(v, 1, u)
	markUnlessPositive(v)
}

// shiftTangent returns dh = h·(2/δ)·dv/v.
func (k *aparchKernel) shiftTangent(dOmega float64, dShift []float64) [][]float64 {
	dh := k.dh[0]
	vec.Affine(dh, 2/k.delta*dOmega, 2/k.delta, dShift)
	feedBack(dh, k.beta)
	vec.Div(dh, dh, k.system.Out[0].Values)
	vec.Mul(dh, dh, k.h[0])
	return k.dh
}

func (eq realized) plusConstant(d float64) shiftable {
	eq.omega += d
	return eq
}

// room is slight, as the starts have fitted their measurement equation to an ln h without regressors.
func (eq realized) room(start []float64, _ float64) float64 {
	const share = 0.1
	return share * (1 - vec.Sum(eq.split(start).beta))
}

// Shift adds d to the next ln h.
func (s realizedStepper) Shift(memory []float64, d float64) {
	s.view(memory).logH[0] += d
	memory[nextVariance] *= math.Exp(d)
}

func (eq realized) newShiftKernel(space *vec.Space, shape law.Shape) shiftKernel {
	return eq.NewKernel(space, shape).(*realizedKernel)
}

// addShift adds to ln h what the shift contributes. The system's derivatives read ln h, and so include
// it, but for the first period's: the system begins at the second.
func (k *realizedKernel) addShift() {
	u := k.invSigma // not yet set
	copy(u, k.shift)
	feedBack(u, k.beta)
	vec.AddScaled(k.logH, 1, u)
}

// finishShiftAdjoint adds the first period's shift to the derivatives in beta, and makes that period's
// derivative in ln h a total one, as the others are.
func (k *realizedKernel) finishShiftAdjoint(gLogH, grad []float64) {
	gBeta := k.split(grad).beta
	for j, beta := range k.beta {
		later := element(gLogH, 1+j)
		gBeta[j] += later * k.shift[0]
		gLogH[0] += later * beta
	}
	k.gShift = gLogH
}

// addFirstShiftTangent adds to dLogH the effect of a beta through the first period's shift.
func (k *realizedKernel) addFirstShiftTangent(dLogH []float64, param int) {
	j := kernel.LocalIndex(param, 1+len(k.gamma), len(k.beta))
	if j == kernel.NoParam || 1+j >= len(dLogH) {
		return
	}
	effect := k.score // not yet set
	clear(effect)
	effect[1+j] = k.shift[0]
	feedBack(effect, k.beta)
	vec.AddScaled(dLogH, 1, effect)
}

func (k *realizedKernel) shiftTangent(dOmega float64, dShift []float64) [][]float64 {
	dLogH := k.dh[0]
	vec.Affine(dLogH, dOmega, 1, dShift)
	dLogH[0] = dShift[0] // omega is not in the first variance
	feedBack(dLogH, k.beta)
	k.setScore([measurementParams]float64{}, dLogH, nil)
	vec.Mul(dLogH, dLogH, k.h[0])
	return k.dh
}
