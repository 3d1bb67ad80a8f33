package multivariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (b asymmetricBEKK) recursion() (stepper.Covariance, error) {
	b, err := b.checked()
	if err != nil {
		return nil, err
	}
	hasStart := len(b.start) > 0
	if err := stepper.CheckPersistence(b.persistence(), hasStart, "StartCov"); err != nil {
		return nil, err
	}

	s := asymmetricStepper{symmetric: bekkStepper{dim: b.dim, c: b.c, a: b.a, b: b.b}, g: b.g, single: b.single}
	if hasStart {
		s.symmetric.start = sym.Pack(b.start)
	} else {
		s.symmetric.start = fixedPoint(b.shape().Coefficients().Transition(b.values()))
	}
	if !isPositiveDefinite(s.Start()[:sym.Size(b.dim)], b.dim) {
		return nil, fmt.Errorf("%w: C, A, B and G give a covariance that is not positive definite", crudevol.ErrParams)
	}
	return s, nil
}

// asymmetricStepper adds G′·n[t-1]n[t-1]′·G to the symmetric recursion.
type asymmetricStepper struct {
	symmetric bekkStepper
	g         Matrix
	single    bool
}

// parts splits the memory into the symmetric recursion's, and scratch space for the packed nn′.
func (s asymmetricStepper) parts(memory []float64) (symmetric, falls []float64) {
	end := len(memory) - sym.Size(len(s.g))
	return memory[:end], memory[end:]
}

func (s asymmetricStepper) Start() []float64 {
	memory := slices.Concat(s.symmetric.Start(), s.symmetric.start)
	_, falls := s.parts(memory)
	vec.Affine(falls, 0, kernel.FallShare, falls)
	s.addFalls(memory)
	return memory
}

func (s asymmetricStepper) Step(memory, e []float64) {
	symmetric, falls := s.parts(memory)
	for m, at := range sym.Pairs(len(e)) {
		falls[m] = min(e[at.I], 0) * min(e[at.J], 0)
	}
	if s.single && slices.Max(e) > 0 {
		clear(falls)
	}
	s.symmetric.Step(symmetric, e)
	s.addFalls(memory)
}

// Expect replaces nn′ by its mean under the current H, which is the same for the normal and the t.
func (s asymmetricStepper) Expect(memory []float64) {
	symmetric, falls := s.parts(memory)
	dim := len(s.g)
	copy(falls, symmetric)
	sym.Normalize(falls, dim)
	if s.single {
		copy(falls, sym.Pack(special.OrthantMoments(sym.Unpack(falls, dim))))
	} else {
		for m, rho := range falls {
			rho = min(max(rho, -1), 1)
			falls[m] = (rho*math.Acos(-rho) + math.Sqrt(1-rho*rho)) / (2 * math.Pi)
		}
	}
	h, _, _, _ := s.symmetric.parts(symmetric)
	for m, at := range sym.Pairs(dim) {
		falls[m] *= math.Sqrt(h[sym.Index(at.I, at.I)]) * math.Sqrt(h[sym.Index(at.J, at.J)])
	}
	s.symmetric.Expect(symmetric)
	s.addFalls(memory)
}

// addFalls adds the term of the nn′ in the memory to the next covariance.
func (s asymmetricStepper) addFalls(memory []float64) {
	symmetric, falls := s.parts(memory)
	h, _, _, column := s.symmetric.parts(symmetric)
	addSandwich(h, s.g, falls, column)
}
