package stepper

import (
	"slices"

	"github.com/crudevol/crudevol"
)

// expecter is a Recursion with formulas for its later one-step covariances.
type expecter interface {
	// expectedLaws returns laws with those covariances. It may overwrite memory.
	expectedLaws(memory []float64, horizon int) []crudevol.Law
}

func (m *moments) expectedLaws(memory []float64, horizon int) []crudevol.Law {
	laws := make([]crudevol.Law, horizon)
	m.ahead(memory, horizon, func(k int, mean, cov []float64) { laws[k] = m.lawAt(nil, mean, cov, cov) })
	return laws
}

// ExpectedLaws returns, for each of the next periods, a law whose covariance is the expected one of
// that period's residuals, or nil if the model has no formulas for it. Unlike a forecast's, it leaves
// out the uncertainty of the mean. future holds those periods' regressors, if the model has any.
func (s *State) ExpectedLaws(horizon int, future []crudevol.Regressor) ([]crudevol.Law, error) {
	if err := s.checkFuture(future, horizon, nil); err != nil {
		return nil, err
	}
	e, ok := s.forecaster(future).(expecter)
	if !ok {
		return nil, nil
	}
	return e.expectedLaws(slices.Clone(s.memory), horizon), nil
}
