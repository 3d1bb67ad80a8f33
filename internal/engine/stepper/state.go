// Package stepper is the code that every model shares once it has parameters. A
// model supplies its recursion, one observation at a time; states, Filter,
// LogLik and Forecast are built on that here.
package stepper

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/vec"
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

	// Law returns the distribution of the next observation. It may reuse old, which is
	// nil or a law that it returned before.
	Law(old crudevol.Law, memory []float64) crudevol.Law

	// Forecast returns the laws of the next horizon observations, by formulas. It
	// may overwrite memory.
	Forecast(memory []float64, horizon int) []crudevol.Law
}

// drawStepper is a Recursion that takes in its own draws otherwise than data.
type drawStepper interface {
	// StepDrawn is Step for an observation that was drawn from the model.
	StepDrawn(memory []float64, obs crudevol.Observation) error
}

// State is the [crudevol.State] of a Recursion.
type State struct {
	recursion Recursion
	memory    []float64
	undo      []float64    // the memory before the update under way
	law       crudevol.Law // of the next observation
	last      crudevol.Observation
	drawn     []float64        // the values that Sample last drew from law, if any
	model     crudevol.Stepper // which nothing changes; nil unless users hold the state
	moves     []mean.Move      // scratch of checkNextUnits
	conditioning
}

// NewState returns the state before the first observation.
func NewState(r Recursion) (*State, error) {
	s := newState(r, r.Start(), newConditioning(r))
	if !vec.Finite(s.memory) || s.degenerate() >= 0 {
		return nil, fmt.Errorf("%w: the first variance is not positive and finite", crudevol.ErrParams)
	}
	return s, nil
}

func newState(r Recursion, memory []float64, conditioning conditioning) *State {
	return &State{
		recursion:    r,
		memory:       memory,
		undo:         make([]float64, len(memory)),
		law:          r.Law(nil, memory),
		conditioning: conditioning,
	}
}

// Law returns the distribution of the next observation.
func (s *State) Law() crudevol.Law { return s.law }

// Clone returns an independent copy.
func (s *State) Clone() crudevol.State {
	c := newState(s.recursion, slices.Clone(s.memory), conditioning{regressed: s.regressed, regressors: s.regressors})
	c.last = s.Last()
	c.assume(c.last.Regressors)
	c.drawn = slices.Clone(s.drawn)
	c.model = s.model
	return c
}

// Last returns a copy of the last observation.
func (s *State) Last() crudevol.Observation {
	var obs crudevol.Observation
	copyObservation(&obs, s.last)
	return obs
}

// copyObservation copies obs into the slices of dst.
func copyObservation(dst *crudevol.Observation, obs crudevol.Observation) {
	dst.Date = obs.Date
	dst.Values = append(dst.Values[:0], obs.Values...)
	dst.Levels = append(dst.Levels[:0], obs.Levels...)
	dst.Realized = append(dst.Realized[:0], obs.Realized...)
	dst.Regressors = append(dst.Regressors[:0], obs.Regressors...)
}

// checkWidths reports whether each part of obs is empty or has a number per asset.
func (s *State) checkWidths(obs crudevol.Observation) error {
	dim := s.law.Dim()
	switch {
	case len(obs.Values) != 0 && len(obs.Values) != dim:
		return widthError("returns", len(obs.Values), dim)
	case len(obs.Levels) != 0 && len(obs.Levels) != dim:
		return widthError("levels", len(obs.Levels), dim)
	case len(obs.Realized) != 0 && len(obs.Realized) != dim:
		return widthError("realized variances", len(obs.Realized), dim)
	}
	return nil
}

func widthError(what string, width, dim int) error {
	return fmt.Errorf("%w: %d %s for a model of %d assets", crudevol.ErrData, width, what, dim)
}

// Sample draws the next observation into obs.
func (s *State) Sample(obs *crudevol.Observation, rng *rand.Rand) error {
	if obs == nil {
		return fmt.Errorf("crudevol: %w: Sample got a nil observation", crudevol.ErrArgument)
	}
	memory, next, err := s.given(obs.Regressors, nil)
	if err != nil {
		return err
	}
	dim := next.Dim()
	obs.Values = slices.Grow(obs.Values[:0], dim)[:dim]
	if err := next.Rand(obs.Values, rng); err != nil {
		return err
	}
	s.recursion.Complete(memory, obs, rng)
	s.drawn = append(s.drawn[:0], obs.Values...)
	return nil
}

// Update takes in one observation, or leaves the state as it was.
func (s *State) Update(obs crudevol.Observation) error {
	if err := s.checkNext(obs); err != nil {
		return updateError(obs.Date, err)
	}
	if err := s.updateGivenRegressors(obs); err != nil {
		return updateError(obs.Date, err)
	}
	if obs.Date.IsZero() { // keep the last date, so that old data cannot be replayed after it
		obs.Date = s.last.Date
	}
	copyObservation(&s.last, obs)
	s.drawn = s.drawn[:0]
	return nil
}

// checkNext reports whether obs comes after the last observation, and has the model's width and units.
func (s *State) checkNext(obs crudevol.Observation) error {
	bothDated := !obs.Date.IsZero() && !s.last.Date.IsZero()
	if bothDated && !obs.Date.After(s.last.Date) {
		return fmt.Errorf("%w: the last observation was on %s: dates must ascend without repeats",
			crudevol.ErrData, text.Date(s.last.Date))
	}
	if err := s.checkWidths(obs); err != nil {
		return err
	}
	return s.checkNextUnits(obs)
}

// updateError adds the observation's date, if it has one, to err.
func updateError(date time.Time, err error) error {
	if date.IsZero() {
		return fmt.Errorf("crudevol: %w", err)
	}
	return fmt.Errorf("crudevol: on %s: %w", text.Date(date), err)
}

// update advances the memory and the distribution, or leaves them as they were. names are
// the assets', for its errors, and may be nil.
func (s *State) update(obs crudevol.Observation, names []string) error {
	if len(obs.Values) != s.law.Dim() {
		return widthError("returns", len(obs.Values), s.law.Dim())
	}
	for i, v := range obs.Values {
		if !vec.IsFinite(v) {
			return fmt.Errorf("%w: %s is %v: returns must be finite", crudevol.ErrData, assetName(names, i), v)
		}
	}

	copy(s.undo, s.memory)
	err := s.advance(&obs, names)
	if err != nil {
		copy(s.memory, s.undo)
		s.law = s.recursion.Law(s.law, s.memory)
	}
	return err
}

// advance takes one step of the recursion and checks the result. An error leaves the state spoiled.
func (s *State) advance(obs *crudevol.Observation, names []string) error {
	if err := s.step(obs); err != nil {
		return err
	}
	if !vec.Finite(s.memory) {
		i := largestSquare(obs.Values)
		return fmt.Errorf("%w: the variance overflows after %s returns %g; "+
			"check that value and the model's persistence", crudevol.ErrData, assetName(names, i), obs.Values[i])
	}

	s.law = s.recursion.Law(s.law, s.memory)
	i := s.degenerate()
	if i >= 0 {
		return fmt.Errorf("%w: the next variance of %s would be %g: the parameters do not suit these data",
			crudevol.ErrParams, assetName(names, i), s.law.Cov(i, i))
	}
	return nil
}

// step moves the memory past an observation, which is either data or the state's own draw.
func (s *State) step(obs *crudevol.Observation) error {
	if slices.Equal(s.drawn, obs.Values) {
		if simulated, ok := s.recursion.(drawStepper); ok {
			return simulated.StepDrawn(s.memory, *obs)
		}
	}
	return s.recursion.Step(s.memory, *obs)
}

// largestSquare returns the position of the first value whose square is largest.
func largestSquare(values []float64) int {
	largest := 0
	for i, v := range values {
		if v*v > values[largest]*values[largest] {
			largest = i
		}
	}
	return largest
}

// assetName returns asset i's name for a message. names may be nil.
func assetName(names []string, i int) string {
	return text.Printable(crudevol.Returns{Names: names}.Name(i))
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

// visitor sees an observation with the state just before it.
type visitor func(s *State, obs crudevol.Observation) error

// run takes in all of r. visit may be nil.
func (s *State) run(r crudevol.Returns, visit visitor) error {
	if err := r.Validate(); err != nil {
		return err
	}
	if r.Dim() != s.law.Dim() {
		return fmt.Errorf("%w: the returns have %d assets but the model has %d; choose them with Select",
			crudevol.ErrData, r.Dim(), s.law.Dim())
	}
	if err := s.CheckUnits(r); err != nil {
		return err
	}
	if err := s.checkHasRegressors(r); err != nil {
		return err
	}

	var obs crudevol.Observation
	for t := range r.Len() {
		obs.Values = period(obs.Values, r.Values, t)
		obs.Levels = period(obs.Levels, r.Levels, t)
		obs.Realized = period(obs.Realized, r.Realized, t)
		obs.Regressors = regress.Future(r.Regressors).At(obs.Regressors, t)
		if err := s.condition(obs.Regressors, r.Names); err != nil {
			return fmt.Errorf("%s: %w", r.When(t), err)
		}
		if visit != nil {
			if err := visit(s, obs); err != nil {
				return fmt.Errorf("%s: %w", r.When(t), err)
			}
		}
		if err := s.update(obs, r.Names); err != nil {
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
