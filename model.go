package crudevol

import (
	"context"
	"math/rand/v2"
)

// Model is a model of the returns of one or more assets.
//
// Only Fit changes a model. Once it has parameters, from Fit or by hand, the
// other methods are safe for concurrent use.
type Model interface {
	// Fit estimates the parameters by maximum likelihood and stores them in
	// the model. After an error the model is unchanged; with
	// [ErrNotConverged] the best estimate found is returned too.
	Fit(ctx context.Context, r Returns, opts ...Option) (*Estimate, error)

	// LogLik returns the log-likelihood of r, constants included.
	LogLik(r Returns) (float64, error)

	// Filter returns a path whose entry t is the distribution of return t given
	// the returns before t.
	Filter(r Returns) (*Path, error)

	// Forecast returns a path whose entry k is the distribution of the return
	// k+1 periods after r ends.
	Forecast(r Returns, horizon int, opts ...Option) (*Path, error)
}

// Stepper is a Model that can be advanced one observation at a time, as every
// model of this library can. Filter, [Simulate] and simulated forecasts are
// all loops over its [State].
type Stepper interface {
	Model

	// NewState returns the state before the first observation. The state
	// keeps its own copy of the parameters.
	NewState() (State, error)
}

// Law is the joint distribution of one period's returns.
type Law interface {
	// Dim returns the number of assets.
	Dim() int

	// Mean returns the expected return of asset i.
	Mean(i int) float64

	// Cov returns the covariance of the returns of assets i and j.
	Cov(i, j int) float64

	// LogProb returns the log density at x, which has an element per asset.
	LogProb(x []float64) (float64, error)

	// Rand draws one return per asset into dst.
	Rand(dst []float64, rng *rand.Rand) error

	// Clone returns a copy that no later update of a [State] changes.
	Clone() Law
}

// TailLaw is a [Law] that can compute the lower tail of a portfolio's return. The
// risk measures of package hedge use it where they can, and otherwise draw from
// the distribution.
type TailLaw interface {
	Law

	// Tail returns the alpha quantile of the weighted sum of the returns, and the
	// mean of that sum at or below the quantile. It returns [errors.ErrUnsupported]
	// for weights that it has no method for.
	Tail(weights []float64, alpha float64) (quantile, mean float64, err error)
}
