package regress

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
)

// Future is the regressors of the periods to come, as [crudevol.WithRegressors] gives them.
type Future []crudevol.Regressor

// Check reports whether the future has each of the named regressors for the given number of periods.
func (f Future) Check(names []string, periods int) error {
	for _, name := range names {
		k := slices.IndexFunc(f, func(x crudevol.Regressor) bool { return x.Name == name })
		if k < 0 {
			return fmt.Errorf("%w: the model needs the future values of the regressor %q; "+
				"give them with crudevol.WithRegressors", crudevol.ErrArgument, name)
		}
		if len(f[k].Values) < periods {
			return fmt.Errorf("%w: the regressor %q has %d future values, and the horizon is %d",
				crudevol.ErrArgument, name, len(f[k].Values), periods)
		}
	}
	return nil
}

// At returns period k of the regressors that reach so far, in buffer.
func (f Future) At(buffer Row, k int) Row {
	buffer = buffer[:0]
	for _, x := range f {
		if k < len(x.Values) {
			buffer = append(buffer, crudevol.RegressorValue{Name: x.Name, Value: x.Values[k]})
		}
	}
	return buffer
}
