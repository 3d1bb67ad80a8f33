package stepper

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// maxHorizon bounds a forecast, and maxLaws the laws that a simulated one keeps.
const (
	maxHorizon = 100_000
	maxLaws    = 50_000_000
)

// Forecast returns the laws of the next horizon observations.
func (s *State) Forecast(horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	path, err := s.forecast(horizon, opts, nil)
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}
	return path, nil
}

// forecast is Forecast with the assets' names, if they have any.
func (s *State) forecast(horizon int, opts []crudevol.Option, names []string) (*crudevol.Path, error) {
	settings, err := crudevol.NewSettings(opts...)
	var laws []crudevol.Law
	switch {
	case err != nil:
		return nil, err
	case checkHorizon(horizon) != nil:
		return nil, checkHorizon(horizon)
	case settings.Simulations > maxLaws/horizon:
		return nil, fmt.Errorf("%w: %d simulations of %d periods exceed the limit of %d laws",
			crudevol.ErrArgument, settings.Simulations, horizon, maxLaws)
	case horizon == 1:
		laws = []crudevol.Law{s.law.Clone()}
	case settings.Simulations == 0:
		laws = s.recursion.Forecast(slices.Clone(s.memory), horizon)
	default:
		if laws, err = simulateAhead(s, horizon, settings); err != nil {
			return nil, err
		}
	}
	for k, l := range laws {
		for i := range l.Dim() {
			if v := l.Cov(i, i); !(v > 0 && v <= math.MaxFloat64) {
				return nil, fmt.Errorf("%w: the variance of %s is %g at horizon %d; shorten the horizon",
					crudevol.ErrParams, crudevol.Returns{Names: names}.Name(i), v, k+1)
			}
		}
	}
	return crudevol.NewPath(laws, nil, names)
}

func checkHorizon(horizon int) error {
	if horizon < 1 || horizon > maxHorizon {
		return fmt.Errorf("%w: the horizon is %d: it must be from 1 to %d", crudevol.ErrArgument, horizon, maxHorizon)
	}
	return nil
}

// summer is a Recursion whose returns may be correlated with earlier ones.
type summer interface {
	// Sum is ForecastSum. It may overwrite memory.
	Sum(memory []float64, horizon int) (mean, cov []float64)
}

// ForecastSum returns the mean and the packed covariance of the sum of the next horizon returns.
func (s *State) ForecastSum(horizon int) (mean, cov []float64, err error) {
	if err := checkHorizon(horizon); err != nil {
		return nil, nil, fmt.Errorf("crudevol: %w", err)
	}
	if own, ok := s.recursion.(summer); ok {
		mean, cov = own.Sum(slices.Clone(s.memory), horizon)
	} else {
		mean, cov = make([]float64, s.law.Dim()), make([]float64, sym.Size(s.law.Dim()))
		for _, l := range s.recursion.Forecast(slices.Clone(s.memory), horizon) {
			addMoments(mean, cov, l)
		}
	}
	if !vec.Finite(mean) || !vec.Finite(cov) {
		return nil, nil, fmt.Errorf("crudevol: %w: the variance overflows within a horizon of %d; shorten it", crudevol.ErrParams, horizon)
	}
	return mean, cov, nil
}

func addMoments(mean, cov []float64, l crudevol.Law) {
	for m, at := range sym.Pairs(len(mean)) {
		if cov[m] += l.Cov(at.I, at.J); at.I == at.J {
			mean[at.I] += l.Mean(at.I)
		}
	}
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
	laws := []crudevol.Law{s.law.Clone()}
	for _, p := range parts {
		laws = append(laws, law.NewMixture(p))
	}
	return laws, nil
}
