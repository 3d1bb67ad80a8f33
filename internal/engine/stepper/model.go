package stepper

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/clone"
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

func (m Model) fail(err error) error { return fmt.Errorf("%s: %w", m.Name, err) }

func (m Model) start() (*State, error) {
	if m.Err != nil {
		return nil, m.fail(m.Err)
	}
	s, err := NewState(m.Recursion)
	if err != nil {
		return nil, m.fail(err)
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

// after returns the state at the end of r. visit, if not nil, sees each
// observation with the state before it.
func (m Model) after(r crudevol.Returns, visit func(*State, crudevol.Observation) error) (*State, error) {
	s, err := m.start()
	if err != nil {
		return nil, err
	}
	var each func(crudevol.Observation) error
	if visit != nil {
		each = func(obs crudevol.Observation) error { return visit(s, obs) }
	}
	if err := s.run(r, each); err != nil {
		return nil, m.fail(err)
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

func (m Model) logLik(r crudevol.Returns, measurer Measurer) (float64, error) {
	var sum float64
	_, err := m.after(r, func(s *State, obs crudevol.Observation) error {
		logProb, err := s.law.LogProb(obs.Values)
		if measurer != nil && err == nil {
			var measure float64
			measure, err = measurer.LogMeasure(s.memory, obs)
			logProb += measure
		}
		if sum += logProb; err == nil && !(math.Abs(sum) <= math.MaxFloat64) {
			return fmt.Errorf("%w: the returns %g are too extreme to have a likelihood", crudevol.ErrData, obs.Values)
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	return sum, nil
}

// Filter returns the law of each return given those before it.
func (m Model) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	laws := make([]crudevol.Law, 0, r.Len())
	_, err := m.after(r, func(s *State, _ crudevol.Observation) error {
		laws = append(laws, s.law.Clone())
		return nil
	})
	if err != nil {
		return nil, err
	}
	return crudevol.NewPath(laws, r.Dates, r.Names)
}

// Forecast returns the laws of the horizon returns after r.
func (m Model) Forecast(r crudevol.Returns, horizon int, opts []crudevol.Option) (*crudevol.Path, error) {
	s, err := m.after(r, nil)
	if err != nil {
		return nil, err
	}
	path, err := s.forecast(horizon, opts, r.Names)
	if err != nil {
		return nil, m.fail(err)
	}
	return path, nil
}
