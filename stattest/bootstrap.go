package stattest

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bootstrap"
	"github.com/crudevol/crudevol/internal/engine/clone"
)

// Bootstrap is the stationary bootstrap (Politis and Romano 1994) of any model's whole
// estimate, all its steps included. It fits copies of m to r and to each replicate, in
// parallel. A replicate joins blocks of r that begin anywhere and have the mean length
// block. That should be well above the memory of the volatility; 0 stands for √T, and 1
// gives the i.i.d. bootstrap.
//
// Replicates that cannot be fitted are counted and listed. The options go to every fit,
// and set the seed, the workers and the reports of progress.
func Bootstrap(ctx context.Context, m crudevol.Model, r crudevol.Returns, replicates int, block float64, opts ...crudevol.Option) (*crudevol.Bootstrap, error) {
	settings, err := crudevol.NewSettings(opts...)
	if err == nil {
		err = bootstrap.Check(replicates)
	}
	if err == nil {
		err = r.Validate()
	}
	if block == 0 {
		block = math.Round(math.Sqrt(float64(r.Len())))
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("stattest: %w", err)
	case m == nil || ctx == nil:
		return nil, fmt.Errorf("stattest: %w: the model or the context is nil", crudevol.ErrArgument)
	case !(block >= 1 && block <= float64(r.Len())):
		return nil, fmt.Errorf("stattest: %w: the mean block is %v: it must be from 1 to the %d returns", crudevol.ErrArgument, block, r.Len())
	}
	opts, m = bootstrap.Refit(opts), clone.Model(m)
	est, err := m.Fit(ctx, r, opts...)
	if err != nil {
		return nil, err
	}
	outcome, err := bootstrap.Run(ctx, settings, "bootstrap", replicates, func(rng *rand.Rand) ([]float64, error) {
		refit, err := clone.Model(m).Fit(ctx, bootstrap.Resample(r, bootstrap.Indices(rng, r.Len(), block)), opts...)
		if err != nil {
			return nil, err
		}
		return bootstrap.Values(est, refit)
	})
	if err != nil {
		return nil, fmt.Errorf("stattest: %w", err)
	}
	return outcome.Summarize(fmt.Sprintf("stationary bootstrap, with a mean block of %v periods", block), est), nil
}
