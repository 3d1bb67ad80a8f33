package univariate

import (
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (eq component) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	return &componentKernel{
		component: eq,
		h:         space.Rows(1),
		dh:        space.Rows(1),
		q:         space.Row(),
		squares:   space.Row(),
		other:     space.Row(),
	}
}

// componentKernel is a linear system in q and the short run s = h − q. From q[0] = omega + rho·s²
// and s[0] = 0, where s² is the mean of e²,
//
//	q[t+1] = (rho − phi)·q[t] − phi·s[t]  + omega + phi·e[t]²
//	s[t+1] =     −alpha·q[t] + beta·s[t] + alpha·e[t]²
type componentKernel struct {
	component
	e          []float64
	meanSquare float64
	h, dh      [][]float64
	q, squares []float64
	other      []float64 // gq in Adjoint, and dq in Tangent
}

// propagate takes what enters q and s in each period from outside the system, and leaves q and h
// in their place.
func (k *componentKernel) propagate(toQ, toS []float64) {
	qq, qs, sq, ss := k.rho-k.phi, -k.phi, -k.alpha, k.beta
	var q, s float64
	toS = toS[:len(toQ)]
	for t := range toQ {
		q, s = toQ[t]+qs*s+qq*q, toS[t]+ss*s+sq*q
		toQ[t], toS[t] = q, q+s
	}
}

func (k *componentKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.component = k.at(x)
	k.e = e[0]
	k.meanSquare = margin.MeanSquare(k.e)
	vec.Mul(k.squares, k.e, k.e)

	toQ, toS := k.q, k.h[0]
	toQ[0], toS[0] = k.omega+k.rho*k.meanSquare, 0
	vec.Affine(toQ[1:], k.omega, k.phi, k.squares)
	vec.Affine(toS[1:], 0, k.alpha, k.squares)
	k.propagate(toQ, toS)
	return k.h
}

// Adjoint runs the transposed system backwards:
//
//	gq[t] = gh[t] + (rho − phi)·gq[t+1] − alpha·gs[t+1]
//	gs[t] = gh[t] −         phi·gq[t+1] +  beta·gs[t+1]
func (k *componentKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	qq, qs, sq, ss := k.rho-k.phi, -k.phi, -k.alpha, k.beta
	gs := gh[0]
	gq := k.other[:len(gs)]
	var q, s float64
	for t := len(gs) - 1; t >= 0; t-- {
		q, s = gs[t]+sq*s+qq*q, gs[t]+ss*s+qs*q
		gq[t], gs[t] = q, s
	}

	last := len(gs) - 1
	pastQ, pastH, pastSquares := k.q[:last], k.h[0][:last], k.squares[:last]
	gsQ := vec.Dot(gs[1:], pastQ)
	grad[componentOmega] += vec.Sum(gq)
	grad[componentRho] += gq[0]*k.meanSquare + vec.Dot(gq[1:], pastQ)
	grad[componentPhi] += vec.Dot(gq[1:], pastSquares) - vec.Dot(gq[1:], pastH)
	grad[componentAlpha] += vec.Dot(gs[1:], pastSquares) - gsQ
	grad[componentBeta] += vec.Dot(gs[1:], pastH) - gsQ

	if ge != nil {
		vec.AddMul(ge[0][:last], 2*k.phi, gq[1:], k.e)
		vec.AddMul(ge[0][:last], 2*k.alpha, gs[1:], k.e)
		vec.AddScaled(ge[0], 2*k.rho*gq[0]/float64(len(k.e)), k.e)
	}
}

// Tangent feeds the system with what the parameter multiplies, or with the change in e².
func (k *componentKernel) Tangent(param int, de [][]float64) [][]float64 {
	toQ, toS := k.other, k.dh[0]
	clear(toQ)
	clear(toS)
	setDifference := func(dst, a, b []float64) {
		copy(dst[1:], a)
		vec.AddScaled(dst[1:], -1, b)
	}
	switch param {
	case componentOmega:
		vec.Fill(toQ, 1)
	case componentRho:
		toQ[0] = k.meanSquare
		copy(toQ[1:], k.q)
	case componentPhi:
		setDifference(toQ, k.squares, k.h[0])
	case componentAlpha:
		setDifference(toS, k.squares, k.q)
	case componentBeta:
		setDifference(toS, k.h[0], k.q)
	}

	if residualsMove(de) {
		toQ[0] += 2 * k.rho * vec.Dot(k.e, de[0]) / float64(len(k.e))
		vec.AddMul(toQ[1:], 2*k.phi, k.e, de[0])
		vec.AddMul(toS[1:], 2*k.alpha, k.e, de[0])
	}
	k.propagate(toQ, toS)
	return k.dh
}
