package stepper

import (
	"context"
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/parallel"
)

// maxHorizon bounds a forecast, and maxLaws the laws that a simulated one keeps.
const (
	maxHorizon = 100_000
	maxLaws    = 50_000_000
)

// Forecaster is a Recursion with formulas for its forecasts.
type Forecaster interface {
	Recursion

	// Forecast returns the laws of the next horizon observations. It may
	// overwrite memory.
	Forecast(memory []float64, horizon int) []crudevol.Law
}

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
	Recursion Forecaster
	Err       error
}

func (m Model) fail(err error) error { return fmt.Errorf("%s: %w", m.Name, err) }

func (m Model) start() (*State, error) {
	if m.Err != nil {
		return nil, m.Err
	}
	return NewState(m.Recursion)
}

// NewState returns the state before the first observation.
func (m Model) NewState() (crudevol.State, error) {
	s, err := m.start()
	if err != nil {
		return nil, m.fail(err)
	}
	return s, nil
}

// after returns the state at the end of r. visit, if not nil, sees each
// observation with the state before it.
func (m Model) after(r crudevol.Returns, visit func(*State, crudevol.Observation) error) (*State, error) {
	s, err := m.start()
	if err != nil {
		return nil, m.fail(err)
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
	settings, err := crudevol.NewSettings(opts...)
	switch {
	case err != nil:
		return nil, m.fail(err)
	case horizon < 1 || horizon > maxHorizon:
		return nil, m.fail(fmt.Errorf("%w: the horizon is %d: it must be from 1 to %d", crudevol.ErrArgument, horizon, maxHorizon))
	case settings.Simulations > maxLaws/horizon:
		return nil, m.fail(fmt.Errorf("%w: %d simulations of %d periods exceed the limit of %d laws",
			crudevol.ErrArgument, settings.Simulations, horizon, maxLaws))
	}
	s, err := m.after(r, nil)
	if err != nil {
		return nil, err
	}
	var laws []crudevol.Law
	if settings.Simulations == 0 {
		laws = m.Recursion.Forecast(s.memory, horizon)
	} else if laws, err = simulateAhead(s, horizon, settings); err != nil {
		return nil, m.fail(err)
	}
	for k, l := range laws {
		for i := range l.Dim() {
			if v := l.Cov(i, i); !(v > 0 && v <= math.MaxFloat64) {
				return nil, m.fail(fmt.Errorf("%w: the variance of %s is %g at horizon %d; shorten the horizon",
					crudevol.ErrParams, r.Name(i), v, k+1))
			}
		}
	}
	return crudevol.NewPath(laws, nil, r.Names)
}

// simulateAhead returns, for each period after s, the mixture of the one-step
// laws on simulated futures.
func simulateAhead(s *State, horizon int, settings crudevol.Settings) ([]crudevol.Law, error) {
	parts := make([][]crudevol.Law, horizon-1)
	for k := range parts {
		parts[k] = make([]crudevol.Law, settings.Simulations)
	}
	const batch = 1024 // futures between progress reports
	for done := 0; done < settings.Simulations; {
		n := min(batch, settings.Simulations-done)
		err := parallel.For(context.Background(), settings.Workers, n, func(_, i int) error {
			state, rng := s.Clone(), settings.Rand(uint64(done+i))
			var obs crudevol.Observation
			for k := range parts {
				if err := state.Sample(&obs, rng); err != nil {
					return err
				}
				if err := state.Update(obs); err != nil {
					return err
				}
				parts[k][done+i] = state.Law().Clone()
			}
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("in a simulated future: %w", err)
		}
		if done += n; settings.Progress != nil {
			settings.Progress(crudevol.Progress{Stage: "simulation", Done: done, Total: settings.Simulations})
		}
	}
	laws := []crudevol.Law{s.law}
	for _, p := range parts {
		laws = append(laws, law.NewMixture(p))
	}
	return laws, nil
}
