// Package stepper is the code that every model shares once it has parameters. A
// model supplies its recursion, one observation at a time; states, Filter,
// LogLik and Forecast are built on that here.
package stepper

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/archive"
	"github.com/crudevol/crudevol/internal/support/text"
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

	// Forecast returns the laws of the next horizon observations, by formulas. It
	// may overwrite memory.
	Forecast(memory []float64, horizon int) []crudevol.Law
}

// State is the [crudevol.State] of a Recursion.
type State struct {
	recursion    Recursion
	memory, undo []float64
	law          crudevol.Law
	last         crudevol.Observation
	model        crudevol.Stepper // which nothing changes; nil unless users hold the state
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
func (s *State) Clone() crudevol.State {
	c := newState(s.recursion, slices.Clone(s.memory))
	c.last, c.model = s.Last(), s.model
	return c
}

// Last returns a copy of the last observation.
func (s *State) Last() (obs crudevol.Observation) {
	assign(&obs, s.last)
	return obs
}

// assign copies obs into the slices of dst.
func assign(dst *crudevol.Observation, obs crudevol.Observation) {
	dst.Date, dst.Values = obs.Date, append(dst.Values[:0], obs.Values...)
	dst.Levels, dst.Realized = append(dst.Levels[:0], obs.Levels...), append(dst.Realized[:0], obs.Realized...)
}

// Snapshot returns what is saved of the state, which shares its memory. Levels and
// realized variances that are not finite, and so went unread, are left out.
func (s *State) Snapshot() (crudevol.Stepper, archive.Snapshot) {
	snapshot := archive.Snapshot{Memory: s.memory, Date: s.last.Date, Values: s.last.Values}
	if vec.Finite(s.last.Levels) {
		snapshot.Levels = s.last.Levels
	}
	if vec.Finite(s.last.Realized) {
		snapshot.Realized = s.last.Realized
	}
	return s.model, snapshot
}

// Restore sets a new state to a snapshot of one of the same model.
func (s *State) Restore(snapshot archive.Snapshot) error {
	if len(snapshot.Memory) != len(s.memory) {
		return fmt.Errorf("the state's Memory has %d numbers, but its model needs %d", len(snapshot.Memory), len(s.memory))
	}
	s.memory, s.last = snapshot.Memory, crudevol.Observation{Date: snapshot.Date, Values: snapshot.Values, Levels: snapshot.Levels, Realized: snapshot.Realized}
	if s.law = s.recursion.Law(s.law, s.memory); s.degenerate() >= 0 {
		return errors.New("the state's Memory gives a variance that is not positive")
	}
	for _, at := range sym.Below(s.law.Dim()) {
		if c := s.law.Cov(at.I, at.J); !(math.Abs(c) <= (1+1e-6)*math.Sqrt(s.law.Cov(at.I, at.I))*math.Sqrt(s.law.Cov(at.J, at.J))) {
			return errors.New("the state's Memory gives a correlation beyond ±1")
		}
	}
	return s.checkWidths(s.last)
}

// checkWidths reports whether each part of obs is empty or has a number per asset.
func (s *State) checkWidths(obs crudevol.Observation) error {
	for i, n := range [...]int{len(obs.Values), len(obs.Levels), len(obs.Realized)} {
		if dim := s.law.Dim(); n != 0 && n != dim {
			return fmt.Errorf("%w: %d %s for a model of %d assets", crudevol.ErrData, n, [...]string{"returns", "levels", "realized variances"}[i], dim)
		}
	}
	return nil
}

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
	err := s.checkWidths(obs)
	if last := s.last.Date; !obs.Date.IsZero() && !last.IsZero() && !obs.Date.After(last) {
		err = fmt.Errorf("%w: the last observation was on %s: dates must ascend without repeats", crudevol.ErrData, text.Date(last))
	}
	if err == nil {
		err = s.update(obs, nil)
	}
	switch {
	case err == nil:
		if obs.Date.IsZero() { // so that old data cannot be replayed after it
			obs.Date = s.last.Date
		}
		assign(&s.last, obs)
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
