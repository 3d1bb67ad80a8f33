package hedge

import (
	"fmt"
	"reflect"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/archive"
)

// libraryState is the state of one of the library's models, which knows the moments of the sum
// of its next returns.
type libraryState interface {
	crudevol.State
	ForecastSum(horizon int, future ...crudevol.Regressor) (mean, packedCov []float64, err error)
	Regressors() []string
	Snapshot() (crudevol.Stepper, archive.Snapshot)
}

// forecaster forecasts from a model at the end of some returns: from its state if it is one of the
// library's, and otherwise by handing those returns to its Forecast.
type forecaster struct {
	state   libraryState // nil for a caller's own model
	model   crudevol.Model
	history crudevol.Returns

	// future returns the regressors of the next periods. It is nil if none are known.
	future func(horizon int) []crudevol.Regressor
}

func newForecaster(m crudevol.Model, history crudevol.Returns) (forecaster, error) {
	if m == nil {
		return forecaster{}, fmt.Errorf("hedge: %w: the model is nil", crudevol.ErrArgument)
	}
	f := forecaster{model: m, history: history}
	if !isLibraryModel(m) {
		return f, withPackageName(history.Validate())
	}

	state, err := crudevol.StateAfter(m, history)
	if err != nil {
		return forecaster{}, err
	}
	f.state, _ = state.(libraryState)
	return f, nil
}

// isLibraryModel reports whether m is one of the library's models, with valid parameters. A
// model that embeds one has its state too, but may forecast otherwise, so it does not count.
func isLibraryModel(m crudevol.Model) bool {
	stepper, ok := m.(crudevol.Stepper)
	if !ok {
		return false
	}
	state, err := stepper.NewState()
	if err != nil {
		return false
	}
	library, ok := state.(libraryState)
	if !ok {
		return false
	}
	owner, _ := library.Snapshot()
	return reflect.TypeOf(owner) == reflect.TypeOf(m)
}

// forecast returns the distributions of the next returns, one by one.
func (f forecaster) forecast(horizon int) (*crudevol.Path, error) {
	if f.state != nil {
		return f.state.Forecast(horizon, f.options(horizon)...)
	}
	path, err := f.model.Forecast(f.history, horizon, f.options(horizon)...)
	if err != nil {
		return nil, err
	}
	if path.Len() != horizon || path.Dim() != f.history.Dim() {
		return nil, fmt.Errorf("hedge: %w: the model forecasts %d periods of %d assets, not %d of %d",
			crudevol.ErrArgument, path.Len(), path.Dim(), horizon, f.history.Dim())
	}
	return path, nil
}

// forecastSum returns the moments of the sum of the next horizon returns.
func (f forecaster) forecastSum(horizon int) (mean, packedCov []float64, err error) {
	if f.state == nil {
		return f.sumFromForecasts(horizon)
	}
	if err := f.checkHasFuture(); err != nil {
		return nil, nil, err
	}
	return f.state.ForecastSum(horizon, f.regressors(horizon)...)
}

// horizonPath returns the result of [HorizonPath].
func (f forecaster) horizonPath(horizon int) (*crudevol.Path, error) {
	mean, cov, err := f.forecastSum(horizon)
	if err != nil {
		return nil, err
	}
	sum := normalLaw(len(mean), mean, cov)
	return crudevol.NewPath([]crudevol.Law{sum}, nil, f.history.Names)
}

// horizonRatio returns the result of [HorizonRatio].
func (f forecaster) horizonRatio(horizon, spot, futures int) (float64, error) {
	path, err := f.horizonPath(horizon)
	if err != nil {
		return 0, err
	}
	ratios, err := OptimalRatio(path, spot, futures)
	if err != nil {
		return 0, err
	}
	return ratios[0], nil
}
