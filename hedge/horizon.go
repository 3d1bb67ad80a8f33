package hedge

import (
	"fmt"

	"github.com/crudevol/crudevol"
)

// HorizonRatio returns the minimum-variance ratio for a hedge that is set when r ends and
// held for horizon periods. It is [OptimalRatio] of the sum of those returns.
//
// The horizon often matters more than the model. Where spot lags futures, or the two
// drift back together, the ratio rises towards 1 with the horizon. Only a mean equation
// that links the assets, such as a VECM, can tell that.
//
// A model with regressors needs their future values: see [HorizonPathGiven].
func HorizonRatio(m crudevol.Model, r crudevol.Returns, horizon, spot, futures int) (float64, error) {
	f, err := newForecaster(m, r)
	if err != nil {
		return 0, err
	}
	return f.horizonRatio(horizon, spot, futures)
}

// HorizonPath returns a path of one entry: the mean and the covariance of the sum of the
// next horizon returns, with what the mean equation carries from one period into the
// next. Its distribution is the normal one with those moments; for the true tail see [HorizonRisk].
//
// A model of your own needs only Forecast. Its mean must be linear in the past returns,
// and is probed with a further period added to r.
func HorizonPath(m crudevol.Model, r crudevol.Returns, horizon int) (*crudevol.Path, error) {
	f, err := newForecaster(m, r)
	if err != nil {
		return nil, err
	}
	return f.horizonPath(horizon)
}

// HorizonPathFrom is [HorizonPath] from a live state of one of the library's models.
func HorizonPathFrom(s crudevol.State, horizon int) (*crudevol.Path, error) {
	state, ok := s.(libraryState)
	if !ok {
		return nil, fmt.Errorf("hedge: %w: the state is nil or not the library's own; use HorizonPath",
			crudevol.ErrArgument)
	}
	return forecaster{state: state}.horizonPath(horizon)
}
