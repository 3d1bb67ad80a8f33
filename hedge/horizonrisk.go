package hedge

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// HorizonRisk returns the risk of a portfolio's summed returns over the horizon periods
// after r. It simulates the model 100,000 times, or as [crudevol.WithSimulations] says.
// The options also set the seed, the workers and the reports of progress, and give a model
// with regressors their future values.
func HorizonRisk(
	ctx context.Context, m crudevol.Model, r crudevol.Returns, horizon int, weights []float64, alpha float64,
	opts ...crudevol.Option,
) (Risk, error) {
	s, err := crudevol.StateAfter(m, r)
	if err != nil {
		return Risk{}, err
	}
	return HorizonRiskFrom(ctx, s, horizon, weights, alpha, opts...)
}

// HorizonRiskFrom is [HorizonRisk] from a live state, which it leaves as it is.
func HorizonRiskFrom(
	ctx context.Context, s crudevol.State, horizon int, weights []float64, alpha float64, opts ...crudevol.Option,
) (Risk, error) {
	if err := checkHorizon(horizon); err != nil {
		return Risk{}, err
	}
	if s == nil {
		return Risk{}, fmt.Errorf("hedge: %w: the state is nil", crudevol.ErrArgument)
	}
	settings, err := newSettings(ctx, opts)
	if err != nil {
		return Risk{}, withPackageName(err)
	}
	if err := law.CheckTail(s.Law().Dim(), weights, alpha); err != nil {
		return Risk{}, withPackageName(err)
	}
	n, err := drawCount(settings, alpha)
	if err != nil {
		return Risk{}, withPackageName(err)
	}

	if err := checkFutureRegressors(s, settings.Regressors, horizon); err != nil {
		return Risk{}, withPackageName(err)
	}

	simulation := horizonSimulation{start: s, horizon: horizon, weights: weights, future: settings.Regressors}
	sums, err := simulation.run(ctx, settings, n)
	if err != nil {
		return Risk{}, withPackageName(err)
	}
	risk, err := monteCarloRisk(sums, alpha)
	return risk, withPackageName(err)
}

// scenariosPerBatch is how many scenarios share a random stream. Batches do not depend on the
// number of workers, so the result does not either.
const scenariosPerBatch = 256

// horizonSimulation draws a portfolio's return summed over the periods after a state.
type horizonSimulation struct {
	start   crudevol.State
	horizon int
	weights []float64
	future  regress.Future
}

// run returns the summed return in each of n scenarios.
func (s horizonSimulation) run(ctx context.Context, settings crudevol.Settings, n int) ([]float64, error) {
	batches := ceilDiv(n, scenariosPerBatch)

	// A state need not be safe for concurrent use, so each worker has its own.
	starts := make([]crudevol.State, min(parallel.Workers(settings.Workers), batches))
	for worker := range starts {
		starts[worker] = s.start.Clone()
	}

	sums := make([]float64, n)
	reportProgress := settings.Counter("simulation", batches)
	err := parallel.For(ctx, len(starts), batches, func(worker, batch int) error {
		defer reportProgress()
		rng := settings.Rand(uint64(batch))
		var scratch crudevol.Observation
		first := batch * scenariosPerBatch
		for k := first; k < min(first+scenariosPerBatch, n); k++ {
			sum, err := s.scenario(starts[worker].Clone(), &scratch, rng)
			if err != nil {
				return fmt.Errorf("in a simulated future: %w", err)
			}
			sums[k] = sum
		}
		return nil
	})
	return sums, err
}

// scenario takes state through one simulated future, and returns the portfolio's summed return.
func (s horizonSimulation) scenario(state crudevol.State, obs *crudevol.Observation, rng *rand.Rand) (float64, error) {
	var sum float64
	for period := 1; period <= s.horizon; period++ {
		obs.Regressors = s.future.At(obs.Regressors, period-1)
		if err := state.Sample(obs, rng); err != nil {
			return 0, err
		}
		if period < s.horizon { // nothing follows the last
			if err := state.Update(*obs); err != nil {
				return 0, err
			}
		}
		sum += vec.Dot(s.weights, obs.Values)
	}
	return sum, nil
}

// ceilDiv returns n/size rounded up, for a positive n and size.
func ceilDiv(n, size int) int {
	return (n-1)/size + 1
}
