package stepper

import (
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Measurer is a Recursion that explains realized variances as well as returns.
type Measurer interface {
	// LogMeasure returns the log density of the logarithms of the observation's
	// realized variances, given its returns. It comes before Step.
	LogMeasure(memory []float64, obs crudevol.Observation) (float64, error)
}

// Model gives a public model all its methods but Fit.
type Model struct {
	// Name begins every error.
	Name string

	// Recursion is the model's, or Err says why it has none.
	Recursion Recursion
	Err       error
}

// wrap puts the model's name before an error.
func (m Model) wrap(err error) error { return fmt.Errorf("%s: %w", m.Name, err) }

func (m Model) start() (*State, error) {
	if m.Err != nil {
		return nil, m.wrap(m.Err)
	}
	s, err := NewState(m.Recursion)
	if err != nil {
		return nil, m.wrap(err)
	}
	return s, nil
}

// Check reports whether the model can run.
func (m Model) Check() error {
	_, err := m.start()
	return err
}

// NewState returns the state before the first observation. It keeps a copy of the
// public model, to be saved with it.
func (m Model) NewState(public crudevol.Stepper) (crudevol.State, error) {
	s, err := m.start()
	if err != nil {
		return nil, err
	}
	s.model = clone.Model(public)
	return s, nil
}

// stateAfter returns the state at the end of r. visit may be nil.
func (m Model) stateAfter(r crudevol.Returns, visit visitor) (*State, error) {
	s, err := m.start()
	if err != nil {
		return nil, err
	}
	if err := s.run(r, visit); err != nil {
		return nil, m.wrap(err)
	}
	return s, nil
}

// LogLik returns the log-likelihood of r.
func (m Model) LogLik(r crudevol.Returns) (float64, error) {
	measurer, _ := m.Recursion.(Measurer)
	return m.logLik(r, measurer)
}

// ReturnsLogLik is LogLik without the part that is due to realized variances.
func (m Model) ReturnsLogLik(r crudevol.Returns) (float64, error) { return m.logLik(r, nil) }

// logLik sums the log densities of the returns and, unless measurer is nil, of the realized variances.
func (m Model) logLik(r crudevol.Returns, measurer Measurer) (float64, error) {
	var sum float64
	_, err := m.stateAfter(r, func(s *State, obs crudevol.Observation) error {
		logProb, err := s.law.LogProb(obs.Values)
		if err != nil {
			return err
		}
		if measurer != nil {
			logMeasure, err := measurer.LogMeasure(s.memory, obs)
			if err != nil {
				return err
			}
			logProb += logMeasure
		}
		sum += logProb
		if !vec.IsFinite(sum) {
			return fmt.Errorf("%w: the returns %g are too extreme to have a likelihood", crudevol.ErrData, obs.Values)
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return sum, nil
}

// Filter returns the distribution of each return given those before it.
func (m Model) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	laws := make([]crudevol.Law, 0, r.Len())
	_, err := m.stateAfter(r, func(s *State, _ crudevol.Observation) error {
		laws = append(laws, s.law.Clone())
		return nil
	})
	if err != nil {
		return nil, err
	}
	return crudevol.NewPath(laws, r.Dates, r.Names)
}

// Forecast returns the distributions of the horizon returns after r.
func (m Model) Forecast(r crudevol.Returns, horizon int, opts []crudevol.Option) (*crudevol.Path, error) {
	s, err := m.stateAfter(r, nil)
	if err != nil {
		return nil, err
	}
	path, err := s.forecast(horizon, opts, r.Names)
	if err != nil {
		return nil, m.wrap(err)
	}
	return path, nil
}
