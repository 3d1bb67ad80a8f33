package crudevol

import (
	"fmt"
	"math/rand/v2"
	"time"
)

// State is a model part of the way through a series. It serves live use: an update
// takes constant time, and gives the same bits as Filter. It is not safe for
// concurrent use.
type State interface {
	// Law returns the distribution of the next observation. The next Update
	// changes it in place; use its Clone method to keep it.
	//
	// A model with regressors does not yet know the next ones, and takes them to be as the
	// last. Before the first observation, or if the variance would then not be positive,
	// it takes them to be at their averages. Once they are known, Forecast(1) with
	// [WithRegressors] gives the distribution that Filter does.
	Law() Law

	// Update takes in one observation. If that has a date, it must be later than
	// any seen so far. It keeps none of the slices, and after an error the state
	// is as it was.
	Update(obs Observation) error

	// Forecast returns the distributions of the next horizon observations, as the
	// model's own Forecast does.
	Forecast(horizon int, opts ...Option) (*Path, error)

	// Last returns a copy of the last observation, or the zero value if there has
	// been none. If it had no date it has the latest seen. Its Levels
	// turn a new price into a return.
	Last() Observation

	// Sample draws the next observation into obs, reusing its slices, and
	// leaves the state as it is. It fills the parts that Update needs, but for the
	// Regressors: if the model has any, set those first.
	//
	// If the next Update is given this very draw, it is a step of a simulation.
	// A model of ln h then takes in a z beyond ±10 as ±10, as its forecasts do:
	// under t errors the simulated variances would otherwise have no mean.
	Sample(obs *Observation, rng *rand.Rand) error

	// Clone returns an independent copy.
	Clone() State
}

// Observation is one period of [Returns], with an element per asset in each
// slice of numbers. Only Values is required by every model.
type Observation struct {
	Date     time.Time
	Values   []float64
	Levels   []float64
	Realized []float64

	// Regressors are the values that were known before these returns, in any order.
	Regressors []RegressorValue `json:",omitempty"`
}

// Observation returns a copy of period t. If there is no such period it returns the
// zero value, which a [State] refuses.
func (r Returns) Observation(t int) (obs Observation) {
	if r.checkShape() == nil && t >= 0 && t < r.Len() {
		r.copyPeriod(&obs, t)
	}
	return obs
}

// copyPeriod copies period t of valid returns into obs, reusing its slices.
func (r *Returns) copyPeriod(obs *Observation, t int) {
	if len(r.Dates) > 0 {
		obs.Date = r.Dates[t]
	}
	obs.Values = appendRow(obs.Values[:0], r.Values, t)
	obs.Levels = appendRow(obs.Levels[:0], r.Levels, t)
	obs.Realized = appendRow(obs.Realized[:0], r.Realized, t)
	obs.Regressors = appendRegressorRow(obs.Regressors[:0], r.Regressors, t)
}

// appendRow appends element t of each column to dst.
func appendRow(dst []float64, columns [][]float64, t int) []float64 {
	for _, column := range columns {
		dst = append(dst, column[t])
	}
	return dst
}

// StateAfter returns the state of a model that has seen r, ready for the
// observation that follows. The model must be a [Stepper].
func StateAfter(m Model, r Returns) (State, error) {
	s, err := firstState(m)
	if err != nil {
		return nil, err
	}
	if err := r.Validate(); err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}
	// Levels in the wrong units show better in a whole sample than in one observation.
	checker, ok := s.(interface{ CheckUnits(r Returns) error })
	if ok && r.Dim() == s.Law().Dim() {
		if err := checker.CheckUnits(r); err != nil {
			return nil, fmt.Errorf("crudevol: %w", err)
		}
	}

	var obs Observation
	for t := range r.Len() {
		r.copyPeriod(&obs, t)
		if err := s.Update(obs); err != nil {
			return nil, fmt.Errorf("%w (row %d)", err, t)
		}
	}
	return s, nil
}

// firstState returns a model's state before any observation.
func firstState(m Model) (State, error) {
	stepper, ok := m.(Stepper)
	if !ok {
		return nil, fmt.Errorf("crudevol: %w: a model of type %T has no state", ErrArgument, m)
	}
	return stepper.NewState()
}
