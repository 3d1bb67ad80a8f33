// Package stepper is the code that every model shares once it has parameters. A
// model supplies its recursion, one observation at a time; states, Filter,
// LogLik and Forecast are built on that here.
package stepper

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/text"
	"github.com/crudevol/crudevol/internal/vec"
)

// Recursion is a model with its parameters. It never changes: all that moves is
// in a memory of plain numbers, which is what lets a state be copied, and an
// update be undone.
type Recursion interface {
	// Start returns the memory before the first observation.
	Start() []float64

	// Step takes in an observation of the right width with finite values.
	Step(memory []float64, obs crudevol.Observation) error

	// Complete draws whatever Step needs beyond the values in obs.
	Complete(memory []float64, obs *crudevol.Observation, rng *rand.Rand)

	// Law returns the law of the next observation. It may reuse old, which is
	// nil or a law that it returned before.
	Law(old crudevol.Law, memory []float64) crudevol.Law
}

// State is the [crudevol.State] of a Recursion.
type State struct {
	recursion    Recursion
	memory, undo []float64
	law          crudevol.Law
}

// NewState returns the state before the first observation.
func NewState(r Recursion) (*State, error) {
	s := newState(r, r.Start())
	if !vec.Finite(s.memory) || s.degenerate() >= 0 {
		return nil, fmt.Errorf("%w: the first variance is not positive and finite", crudevol.ErrParams)
	}
	return s, nil
}

func newState(r Recursion, memory []float64) *State {
	return &State{recursion: r, memory: memory, undo: make([]float64, len(memory)), law: r.Law(nil, memory)}
}

// Law returns the law of the next observation.
func (s *State) Law() crudevol.Law { return s.law }

// Clone returns an independent copy.
func (s *State) Clone() crudevol.State { return newState(s.recursion, slices.Clone(s.memory)) }

// Sample draws the next observation into obs.
func (s *State) Sample(obs *crudevol.Observation, rng *rand.Rand) error {
	if obs == nil {
		return fmt.Errorf("crudevol: %w: Sample got a nil observation", crudevol.ErrArgument)
	}
	dim := s.law.Dim()
	obs.Values = slices.Grow(obs.Values[:0], dim)[:dim]
	if err := s.law.Rand(obs.Values, rng); err != nil {
		return err
	}
	s.recursion.Complete(s.memory, obs, rng)
	return nil
}

// Update takes in one observation, or leaves the state as it was.
func (s *State) Update(obs crudevol.Observation) error {
	err := s.update(obs, nil)
	switch {
	case err == nil:
		return nil
	case obs.Date.IsZero():
		return fmt.Errorf("crudevol: %w", err)
	}
	return fmt.Errorf("crudevol: on %s: %w", text.Date(obs.Date), err)
}

// update is Update with the assets' names for its errors, if they have any.
func (s *State) update(obs crudevol.Observation, names []string) error {
	name := func(i int) string { return text.Printable(crudevol.Returns{Names: names}.Name(i)) }
	if len(obs.Values) != s.law.Dim() {
		return fmt.Errorf("%w: %d returns for a model of %d assets", crudevol.ErrData, len(obs.Values), s.law.Dim())
	}
	largest := 0
	for i, v := range obs.Values {
		if v-v != 0 {
			return fmt.Errorf("%w: %s is %v: returns must be finite", crudevol.ErrData, name(i), v)
		}
		if v*v > obs.Values[largest]*obs.Values[largest] {
			largest = i
		}
	}

	copy(s.undo, s.memory)
	err := s.recursion.Step(s.memory, obs)
	if err == nil && !vec.Finite(s.memory) {
		err = fmt.Errorf("%w: the variance overflows after %s returns %g; check that value and the model's persistence",
			crudevol.ErrData, name(largest), obs.Values[largest])
	}
	if err == nil {
		s.law = s.recursion.Law(s.law, s.memory)
		if i := s.degenerate(); i >= 0 {
			err = fmt.Errorf("%w: the next variance of %s would be %g: the parameters do not suit these data",
				crudevol.ErrParams, name(i), s.law.Cov(i, i))
		}
	}
	if err != nil {
		copy(s.memory, s.undo)
		s.law = s.recursion.Law(s.law, s.memory)
	}
	return err
}

// degenerate returns the first asset whose variance is not positive, or -1.
func (s *State) degenerate() int {
	for i := range s.law.Dim() {
		if !(s.law.Cov(i, i) > 0) {
			return i
		}
	}
	return -1
}

// run takes in all of r. visit, if not nil, sees each observation just before.
func (s *State) run(r crudevol.Returns, visit func(obs crudevol.Observation) error) error {
	if err := r.Validate(); err != nil {
		return err
	}
	if r.Dim() != s.law.Dim() {
		return fmt.Errorf("%w: the returns have %d assets but the model has %d; choose them with Select",
			crudevol.ErrData, r.Dim(), s.law.Dim())
	}
	var obs crudevol.Observation
	for t := range r.Len() {
		obs.Values, obs.Levels, obs.Realized = period(obs.Values, r.Values, t), period(obs.Levels, r.Levels, t), period(obs.Realized, r.Realized, t)
		var err error
		if visit != nil {
			err = visit(obs)
		}
		if err == nil {
			err = s.update(obs, r.Names)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", r.When(t), err)
		}
	}
	return nil
}

// period returns element t of each series, in buffer.
func period(buffer []float64, series [][]float64, t int) []float64 {
	buffer = buffer[:0]
	for _, s := range series {
		buffer = append(buffer, s[t])
	}
	return buffer
}
