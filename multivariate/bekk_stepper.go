package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (b bekk) recursion() (stepper.Covariance, error) {
	b, err := b.checked()
	if err != nil {
		return nil, err
	}
	hasStart := len(b.start) > 0
	if err := stepper.CheckPersistence(b.persistence(), hasStart, "StartCov"); err != nil {
		return nil, err
	}

	s := bekkStepper{dim: b.dim, c: b.c, a: b.a, b: b.b}
	if hasStart {
		s.start = sym.Pack(b.start)
	} else {
		s.start = b.unconditional()
	}
	first, _, _, _ := s.parts(s.Start())
	if !isPositiveDefinite(first, b.dim) {
		return nil, fmt.Errorf("%w: C, A and B give a covariance that is not positive definite", crudevol.ErrParams)
	}
	return s, nil
}

// unconditional returns the packed H for which H = CC′ + A′HA + B′HB, or zeros if there is none.
func (b bekk) unconditional() []float64 {
	return fixedPoint(b.shape().Coefficients().Transition(b.values()))
}

// fixedPoint returns the h for which h = intercept + transition·h, or zeros if there is none. It
// overwrites the transition.
func fixedPoint(transition, intercept []float64) []float64 {
	size := len(intercept)
	system := transition // becomes the identity less that
	vec.Affine(system, 0, -1, system)
	for m := range size {
		system[m*size+m]++
	}
	return solveLinear(system, intercept)
}

// bekkStepper advances H[t] = CC′ + A′·e[t-1]e[t-1]′·A + B′·H[t-1]·B.
type bekkStepper struct {
	dim     int
	c, a, b Matrix
	start   []float64 // packed
}

// parts splits the memory into the next covariance and scratch space: for the last
// covariance and for ee′, all three packed, and for one column.
func (s bekkStepper) parts(memory []float64) (h, lastH, outer, column []float64) {
	size := sym.Size(s.dim)
	return memory[:size], memory[size : 2*size], memory[2*size : 3*size], memory[3*size:]
}

func (s bekkStepper) Start() []float64 {
	scratch := make([]float64, 2*sym.Size(s.dim)+s.dim)
	memory := slices.Concat(s.start, scratch)
	s.Expect(memory)
	return memory
}

func (s bekkStepper) Step(memory, e []float64) {
	_, _, outer, _ := s.parts(memory)
	for m, at := range sym.Pairs(s.dim) {
		outer[m] = e[at.I] * e[at.J]
	}
	s.advance(memory)
}

// Expect replaces ee′ by its mean, H.
func (s bekkStepper) Expect(memory []float64) {
	h, _, outer, _ := s.parts(memory)
	copy(outer, h)
	s.advance(memory)
}

// advance applies the equation to the H and the ee′ in the memory.
func (s bekkStepper) advance(memory []float64) {
	h, lastH, outer, column := s.parts(memory)
	copy(lastH, h)
	for m, at := range sym.Pairs(s.dim) {
		h[m] = vec.Dot(s.c[at.I], s.c[at.J])
	}
	addSandwich(h, s.a, outer, column)
	addSandwich(h, s.b, lastH, column)
}

// addSandwich adds A′XA to dst, with X and dst packed. column is scratch space for a column of XA.
func addSandwich(dst []float64, a Matrix, x, column []float64) {
	for j := range a {
		clear(column)
		for k := range a {
			for l := range a {
				column[k] += x[sym.Index(k, l)] * a[l][j]
			}
		}
		for i := j; i < len(a); i++ {
			for k := range a {
				dst[sym.Index(i, j)] += a[k][i] * column[k]
			}
		}
	}
}
