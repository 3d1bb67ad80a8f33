package hedge

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/regress"
)

// HorizonPathGiven is [HorizonPathFrom] for a model with regressors, given their values in each of
// the next horizon periods. [OptimalRatio] of the result is the [HorizonRatio] under that scenario.
func HorizonPathGiven(s crudevol.State, horizon int, future ...crudevol.Regressor) (*crudevol.Path, error) {
	state, ok := s.(libraryState)
	if !ok {
		return nil, fmt.Errorf("hedge: %w: the state is nil or not the library's own", crudevol.ErrArgument)
	}
	if _, err := crudevol.NewSettings(crudevol.WithRegressors(future...)); err != nil {
		return nil, withPackageName(err)
	}
	return forecaster{state: state, future: func(int) []crudevol.Regressor { return future }}.horizonPath(horizon)
}

// regressorsKnownAt returns the future of a forecast in period t, when the rows before t have been seen.
// Row t's regressors are known by then and later ones are not, so they are held over the horizon.
// After the last row its own stand in.
func regressorsKnownAt(r crudevol.Returns, t int) func(horizon int) []crudevol.Regressor {
	if len(r.Regressors) == 0 {
		return nil
	}
	return r.Slice(0, min(t+1, r.Len())).HeldRegressors
}

// regressors returns those of the next horizon periods, if any are known.
func (f forecaster) regressors(horizon int) []crudevol.Regressor {
	if f.future == nil {
		return nil
	}
	return f.future(horizon)
}

// options returns what a forecast of the given horizon is to be told.
func (f forecaster) options(horizon int) []crudevol.Option {
	if f.future == nil {
		return nil
	}
	return []crudevol.Option{crudevol.WithRegressors(f.future(horizon)...)}
}

// checkHasFuture reports a library model that reads regressors whose future has not been given.
func (f forecaster) checkHasFuture() error {
	if f.future != nil || len(f.state.Regressors()) == 0 {
		return nil
	}
	return fmt.Errorf("hedge: %w: the model needs the future values of its regressors %q; "+
		"give them to HorizonPathGiven",
		crudevol.ErrArgument, f.state.Regressors())
}

// extendedRegressors returns those of the history with one more period. It has the values that are held
// over the future, or else the last.
func (f forecaster) extendedRegressors() []crudevol.Regressor {
	next := f.regressors(1)
	if next == nil {
		next = f.history.HeldRegressors(1)
	}
	var extended []crudevol.Regressor
	for k, x := range f.history.Regressors {
		extended = append(extended, crudevol.Regressor{Name: x.Name, Values: slices.Concat(x.Values, next[k].Values)})
	}
	return extended
}

// checkFutureRegressors reports whether a simulation has the regressors that a state says it reads.
func checkFutureRegressors(s crudevol.State, future regress.Future, horizon int) error {
	library, ok := s.(libraryState)
	if !ok {
		return nil
	}
	return future.Check(library.Regressors(), horizon)
}
