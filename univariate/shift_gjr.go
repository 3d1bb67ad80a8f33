package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// This file makes GARCH and GJR shiftable.

func (eq gjr) plusConstant(d float64) shiftable {
	eq.omega += d
	return eq
}

func (gjr) room(start []float64, _ float64) float64 { return start[0] }

// Shift adds d to the next variance.
func (gjrStepper) Shift(memory []float64, d float64) { memory[nextVariance] += d }

func (eq gjr) newShiftKernel(space *vec.Space, shape law.Shape) shiftKernel {
	return &gjrShiftKernel{
		shifts: shifts{gShift: space.Row()},
		lags:   eq.lags,
		plain:  eq.NewKernel(space, shape),
		u:      space.Row(),
		h:      space.Rows(1),
		dh:     space.Rows(1),
	}
}

// gjrShiftKernel adds to the variances without the shift what that contributes, as the recursion is linear:
//
//	u[t] = shift[t] + Σ beta[j]·u[t-1-j],   with u zero before the sample
type gjrShiftKernel struct {
	shifts
	lags
	plain kernel.Variances
	u     []float64
	h, dh [][]float64
}

func (k *gjrShiftKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.lags = k.at(x)
	h := k.plain.Run(x, e)
	if k.shift == nil {
		return h
	}
	copy(k.u, k.shift)
	feedBack(k.u, k.beta)
	copy(k.h[0], h[0])
	vec.AddScaled(k.h[0], 1, k.u)
	markUnlessPositive(k.h[0])
	return k.h
}

// markUnlessPositive spoils the variances if one is not positive, which puts them outside the likelihood's domain.
func markUnlessPositive(h []float64) {
	for _, v := range h {
		if v <= 0 {
			vec.Fill(h, math.NaN())
			return
		}
	}
}

func (k *gjrShiftKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	if k.shift != nil {
		copy(k.gShift, gh[0])
		feedBackAdjoint(k.gShift, k.beta)
		gBeta := k.at(grad).beta
		for j := range gBeta {
			gBeta[j] += vec.Dot(lagInSample(k.gShift, j), k.u)
		}
	}
	k.plain.Adjoint(gh, grad, ge)
}

func (k *gjrShiftKernel) Tangent(param int, de [][]float64) [][]float64 {
	j := kernel.LocalIndex(param, k.count()-len(k.beta), len(k.beta))
	if k.shift == nil || j == kernel.NoParam {
		return k.plain.Tangent(param, de)
	}
	dh := k.dh[0]
	clear(dh)
	copy(lagInSample(dh, j), k.u)
	feedBack(dh, k.beta)
	addTangent(dh, 1, k.plain.Tangent(param, de))
	return k.dh
}

func (k *gjrShiftKernel) shiftTangent(dOmega float64, dShift []float64) [][]float64 {
	vec.Affine(k.dh[0], dOmega, 1, dShift)
	feedBack(k.dh[0], k.beta)
	return k.dh
}
