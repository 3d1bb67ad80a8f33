package stepper

import (
	"errors"
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/archive"
)

// Snapshot returns what is saved of the state, which shares its memory. Levels, realized
// variances and regressors that are not finite, and so went unread, are left out.
func (s *State) Snapshot() (crudevol.Stepper, archive.Snapshot) {
	snapshot := archive.Snapshot{Memory: s.memory, Date: s.last.Date, Values: s.last.Values}
	if vec.Finite(s.last.Levels) {
		snapshot.Levels = s.last.Levels
	}
	if vec.Finite(s.last.Realized) {
		snapshot.Realized = s.last.Realized
	}
	for _, x := range s.last.Regressors {
		if vec.IsFinite(x.Value) {
			snapshot.Regressors = append(snapshot.Regressors, archive.Regressor(x))
		}
	}
	return s.model, snapshot
}

// Restore sets a new state to a snapshot of one of the same model.
func (s *State) Restore(snapshot archive.Snapshot) error {
	if len(snapshot.Memory) != len(s.memory) {
		return fmt.Errorf("the state's Memory has %d numbers, but its model needs %d",
			len(snapshot.Memory), len(s.memory))
	}
	s.memory = snapshot.Memory
	s.last = crudevol.Observation{
		Date:     snapshot.Date,
		Values:   snapshot.Values,
		Levels:   snapshot.Levels,
		Realized: snapshot.Realized,
	}
	for _, x := range snapshot.Regressors {
		s.last.Regressors = append(s.last.Regressors, crudevol.RegressorValue(x))
	}
	s.law = s.recursion.Law(s.law, s.memory)

	if s.degenerate() >= 0 {
		return errors.New("the state's Memory gives a variance that is not positive")
	}
	if !correlationsInRange(s.law) {
		return errors.New("the state's Memory gives a correlation beyond ±1")
	}
	s.assume(s.last.Regressors)
	return s.checkWidths(s.last)
}

// correlationsInRange reports whether every correlation of a distribution lies from -1 to 1.
func correlationsInRange(l crudevol.Law) bool {
	const maxCorrelation = 1 + 1e-6 // allows for rounding
	for _, at := range sym.OffDiagonalPairs(l.Dim()) {
		limit := maxCorrelation * math.Sqrt(l.Cov(at.I, at.I)) * math.Sqrt(l.Cov(at.J, at.J))
		inRange := math.Abs(l.Cov(at.I, at.J)) <= limit // false for NaN
		if !inRange {
			return false
		}
	}
	return true
}
