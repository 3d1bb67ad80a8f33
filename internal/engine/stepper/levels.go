package stepper

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// levelKeeper is a Recursion whose mean may read the levels.
type levelKeeper interface {
	keepsLevels(memory []float64) bool
}

func (m *moments) keepsLevels(memory []float64) bool {
	_, ofMean, _ := m.parts(memory)
	return len(m.mean.Levels(ofMean)) > 0
}

// readsLevels reports whether the model has error correction. Any other ignores the levels.
func (s *State) readsLevels() bool {
	keeper, ok := s.recursion.(levelKeeper)
	return ok && keeper.keepsLevels(s.memory)
}

// CheckUnits returns an error if the model reads the levels of the valid returns r, and they are in
// other units than the returns.
func (s *State) CheckUnits(r crudevol.Returns) error {
	if !s.readsLevels() {
		return nil
	}
	return mean.CheckUnits(r)
}

// checkNextUnits is CheckUnits for the step from the last observation to obs, whose widths are
// valid. It leaves missing and infinite numbers for the update to report.
func (s *State) checkNextUnits(obs crudevol.Observation) error {
	complete := len(s.last.Levels) > 0 && len(obs.Levels) > 0 && len(obs.Values) > 0
	if !complete || !s.readsLevels() || !vec.Finite(obs.Levels) || !vec.Finite(obs.Values) {
		return nil
	}
	s.moves = s.moves[:0]
	for i, y := range obs.Values {
		stdDev := math.Sqrt(s.law.Cov(i, i))
		s.moves = append(s.moves, mean.Move{From: s.last.Levels[i], To: obs.Levels[i], Return: y, StdDev: stdDev})
	}
	return mean.CheckMoves(s.moves, nil)
}
