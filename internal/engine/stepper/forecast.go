package stepper

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// maxHorizon bounds a forecast, and maxLaws the laws that a simulated one keeps.
const (
	maxHorizon = 100_000
	maxLaws    = 50_000_000
)

// Forecast returns the distributions of the next horizon observations.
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
	if err != nil {
		return nil, err
	}
	if err := checkHorizon(horizon); err != nil {
		return nil, err
	}
	if settings.Simulations > maxLaws/horizon {
		return nil, fmt.Errorf("%w: %d simulations of %d periods exceed the limit of %d laws",
			crudevol.ErrArgument, settings.Simulations, horizon, maxLaws)
	}

	if err := s.checkFuture(settings.Regressors, horizon, names); err != nil {
		return nil, err
	}

	laws, err := s.lawsAhead(horizon, settings)
	if err != nil {
		return nil, err
	}
	if err := checkVariances(laws, names); err != nil {
		return nil, err
	}
	return crudevol.NewPath(laws, nil, names)
}

// lawsAhead forecasts by formulas, or by simulation if the settings ask for it.
func (s *State) lawsAhead(horizon int, settings crudevol.Settings) ([]crudevol.Law, error) {
	switch {
	case horizon == 1:
		first, err := s.lawIn(settings.Regressors, 0)
		return []crudevol.Law{first}, err
	case settings.Simulations == 0:
		return s.forecaster(settings.Regressors).Forecast(slices.Clone(s.memory), horizon), nil
	}
	return s.simulateAhead(horizon, settings)
}

// checkVariances reports whether every forecast variance is positive and finite.
func checkVariances(laws []crudevol.Law, names []string) error {
	for k, l := range laws {
		for i := range l.Dim() {
			variance := l.Cov(i, i)
			if variance <= 0 || !vec.IsFinite(variance) {
				return fmt.Errorf("%w: the variance of %s is %g at horizon %d; shorten the horizon",
					crudevol.ErrParams, assetName(names, i), variance, k+1)
			}
		}
	}
	return nil
}

func checkHorizon(horizon int) error {
	if horizon < 1 || horizon > maxHorizon {
		return fmt.Errorf("%w: the horizon is %d: it must be from 1 to %d", crudevol.ErrArgument, horizon, maxHorizon)
	}
	return nil
}

// sumForecaster is a Recursion whose returns may be correlated with earlier ones.
type sumForecaster interface {
	// Sum is ForecastSum. It may overwrite memory.
	Sum(memory []float64, horizon int) (mean, cov []float64)
}

// ForecastSum returns the mean and the packed covariance of the sum of the next horizon returns,
// given the regressors of those periods if the model has any.
func (s *State) ForecastSum(horizon int, future ...crudevol.Regressor) (mean, cov []float64, err error) {
	if err := checkHorizon(horizon); err != nil {
		return nil, nil, fmt.Errorf("crudevol: %w", err)
	}
	if err := s.checkFuture(future, horizon, nil); err != nil {
		return nil, nil, fmt.Errorf("crudevol: %w", err)
	}
	mean, cov = s.sumMoments(s.forecaster(future), horizon)
	if !vec.Finite(mean) || !vec.Finite(cov) {
		return nil, nil, fmt.Errorf("crudevol: %w: the variance overflows within a horizon of %d; shorten it",
			crudevol.ErrParams, horizon)
	}
	return mean, cov, nil
}

// sumMoments is ForecastSum without its checks. The moments of uncorrelated returns add up.
func (s *State) sumMoments(recursion Recursion, horizon int) (mean, cov []float64) {
	memory := slices.Clone(s.memory)
	if forecaster, ok := recursion.(sumForecaster); ok {
		return forecaster.Sum(memory, horizon)
	}
	mean = make([]float64, s.law.Dim())
	cov = make([]float64, sym.Size(s.law.Dim()))
	for _, l := range recursion.Forecast(memory, horizon) {
		addMoments(mean, cov, l)
	}
	return mean, cov
}

// addMoments adds the mean and the packed covariance of l to mean and cov.
func addMoments(mean, cov []float64, l crudevol.Law) {
	for m, at := range sym.Pairs(len(mean)) {
		cov[m] += l.Cov(at.I, at.J)
		if at.I == at.J {
			mean[at.I] += l.Mean(at.I)
		}
	}
}

// simulateAhead returns, for each period after s, the mixture of the one-step
// distributions on simulated futures.
func (s *State) simulateAhead(horizon int, settings crudevol.Settings) ([]crudevol.Law, error) {
	const batch = 1024 // futures between progress reports

	// The first period's distribution is known, so components[k] is for period k+2.
	components := make([][]crudevol.Law, horizon-1)
	for k := range components {
		components[k] = make([]crudevol.Law, settings.Simulations)
	}
	for done := 0; done < settings.Simulations; {
		n := min(batch, settings.Simulations-done)
		err := parallel.For(context.Background(), settings.Workers, n, func(_, i int) error {
			future := done + i
			return s.simulateFuture(components, future, settings.Regressors, settings.Rand(uint64(future)))
		})
		if err != nil {
			return nil, fmt.Errorf("in a simulated future: %w", err)
		}
		done += n
		if settings.Progress != nil {
			settings.Progress(crudevol.Progress{Stage: "simulation", Done: done, Total: settings.Simulations})
		}
	}

	first, err := s.lawIn(settings.Regressors, 0)
	if err != nil {
		return nil, err
	}
	laws := []crudevol.Law{first}
	for _, ofPeriod := range components {
		laws = append(laws, law.NewMixture(ofPeriod))
	}
	return laws, nil
}

// simulateFuture draws one future from a copy of s, and stores in components[k][future]
// the distribution that follows its k'th draw.
func (s *State) simulateFuture(components [][]crudevol.Law, future int, x regress.Future, rng *rand.Rand) error {
	state := s.Clone().(*State)
	var obs crudevol.Observation
	for k := range components {
		obs.Regressors = x.At(obs.Regressors, k)
		if err := state.Sample(&obs, rng); err != nil {
			return err
		}
		if err := state.Update(obs); err != nil {
			return err
		}
		next, err := state.lawIn(x, k+1)
		if err != nil {
			return err
		}
		components[k][future] = next
	}
	return nil
}
