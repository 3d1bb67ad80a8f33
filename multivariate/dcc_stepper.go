package multivariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (d dcc) recursion() (stepper.Covariance, error) {
	var check checker
	qBar := check.covariance("QBar", d.qBar, d.dim)
	nBar := check.symmetric("NBar", d.nBar, d.dim)
	check.require(d.a >= 0 && d.b >= 0 && d.g >= 0,
		fmt.Sprintf("A is %v, B %v and G %v: none may be negative", d.a, d.b, d.g))
	if d.asymmetric {
		check.require(isPositiveDefinite(nBar, d.dim), "NBar is not positive definite")
	} else {
		check.require(d.g == 0, "G is given but Asymmetric is not set")
	}
	if check.err != nil {
		return nil, check.err
	}

	intercept := make([]float64, len(qBar))
	vec.AddScaled(intercept, 1-d.a-d.b, qBar)
	vec.AddScaled(intercept, -d.g, nBar)
	s := dccStepper{dim: d.dim, a: d.a, b: d.b, g: d.g, qBar: qBar, intercept: intercept}

	const hasStart = true // Q starts from QBar
	return s, stepper.CheckPersistence(d.persistence(), hasStart, "")
}

// dccStepper advances Q[t] = intercept + a·zz′ + g·nn′ + b·Q[t-1], on packed matrices.
type dccStepper struct {
	dim       int
	a, b, g   float64
	qBar      []float64
	intercept []float64 // (1 − a − b)·QBar − g·NBar
}

// parts splits the memory into the next correlation matrix, Q, and scratch space
// for a number per asset.
func (s dccStepper) parts(memory []float64) (corr, q, scratch []float64) {
	size := len(s.qBar)
	return memory[:size], memory[size : 2*size], memory[2*size:]
}

func (s dccStepper) Start() []float64 {
	memory := slices.Concat(s.qBar, s.qBar, make([]float64, s.dim))
	s.normalize(memory)
	return memory
}

func (s dccStepper) Step(memory, z []float64) {
	_, q, n := s.parts(memory)
	vec.Affine(q, 0, s.b, q)
	vec.AddScaled(q, 1, s.intercept)
	for i, zi := range z {
		// Row i ends at the diagonal, so it needs n only as far as n[i].
		row := sym.Row(q, i)
		n[i] = min(zi, 0)
		vec.AddScaled(row, s.a*zi, z)
		if s.g != 0 {
			vec.AddScaled(row, s.g*n[i], n)
		}
	}
	s.normalize(memory)
}

// Expect replaces zz′ and nn′ by their means under the current correlations. For every
// elliptical distribution those are ρ and (ρ·acos(−ρ) + √(1 − ρ²))/2π.
func (s dccStepper) Expect(memory []float64) {
	corr, q, _ := s.parts(memory)
	for m, rho := range corr {
		rho = min(max(rho, -1), 1)
		q[m] = s.intercept[m] + s.a*rho + s.b*q[m]
		if s.g != 0 {
			q[m] += s.g * (rho*math.Acos(-rho) + math.Sqrt(1-rho*rho)) / (2 * math.Pi)
		}
	}
	s.normalize(memory)
}

// normalize sets the correlations to Q[i][j]/√(Q[i][i]·Q[j][j]).
func (s dccStepper) normalize(memory []float64) {
	corr, q, scale := s.parts(memory)
	for i := range scale {
		scale[i] = 1 / math.Sqrt(q[sym.Index(i, i)])
	}
	sym.Scale(corr, q, scale)
	for i := range scale {
		corr[sym.Index(i, i)] = 1
	}
}
