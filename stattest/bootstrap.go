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
func Bootstrap(
	ctx context.Context, m crudevol.Model, r crudevol.Returns, replicates int, block float64, opts ...crudevol.Option,
) (*crudevol.Bootstrap, error) {
	set, err := crudevol.NewSettings(opts...)
	if err != nil {
		return nil, fmt.Errorf("stattest: %w", err)
	}
	if block == 0 {
		block = math.Round(math.Sqrt(float64(r.Len())))
	}
	if err := checkBootstrap(ctx, m, r, replicates, block); err != nil {
		return nil, err
	}

	opts = bootstrap.RefitOptions(opts)
	fitted := clone.Model(m)
	est, err := fitted.Fit(ctx, r, opts...)
	if err != nil {
		return nil, err
	}

	outcome, err := bootstrap.Run(ctx, set, "bootstrap", replicates, func(rng *rand.Rand) ([]float64, error) {
		sample := bootstrap.Resample(r, bootstrap.StationaryIndices(rng, r.Len(), block))
		refit, err := clone.Model(fitted).Fit(ctx, sample, opts...)
		if err != nil {
			return nil, err
		}
		return bootstrap.ParamValues(est, refit)
	})
	if err != nil {
		return nil, fmt.Errorf("stattest: %w", err)
	}
	method := fmt.Sprintf("stationary bootstrap, with a mean block of %v periods", block)
	return outcome.Summarize(method, est), nil
}

func checkBootstrap(ctx context.Context, m crudevol.Model, r crudevol.Returns, replicates int, block float64) error {
	if err := bootstrap.CheckReplicates(replicates); err != nil {
		return fmt.Errorf("stattest: %w", err)
	}
	if err := r.Validate(); err != nil {
		return fmt.Errorf("stattest: %w", err)
	}
	if m == nil || ctx == nil {
		return argumentError("the model or the context is nil")
	}
	if !(block >= 1 && block <= float64(r.Len())) {
		return argumentError("the mean block is %v: it must be from 1 to the %d returns", block, r.Len())
	}
	return nil
}
