package univariate

import (
	"cmp"
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
)

// checkFields returns the first of the errors that is not nil.
func checkFields(errs ...error) error { return cmp.Or(errs...) }

// require returns an error that names a model's field, unless its value meets the condition.
func require(met bool, field string, value float64, condition string) error {
	if met {
		return nil
	}
	return fmt.Errorf("%w: %s is %v: it must be %s", crudevol.ErrParams, field, value, condition)
}

func finite(field string, value float64) error {
	return require(math.Abs(value) <= math.MaxFloat64, field, value, "finite")
}

func positive(field string, value float64) error {
	return require(value > 0 && value <= math.MaxFloat64, field, value, "positive and finite")
}

func notNegative(field string, value float64) error {
	return require(value >= 0 && value <= math.MaxFloat64, field, value, "finite and not negative")
}

func between(field string, value, lower, upper float64) error {
	return require(value >= lower && value <= upper, field, value, fmt.Sprintf("from %v to %v", lower, upper))
}

// errNoLogMoment is the error of [LogMoment] for an equation that has no such condition.
func errNoLogMoment(eq fmt.Stringer) error {
	return fmt.Errorf("univariate: %v: %w: the log-moment condition is not available for this model; use Persistence",
		eq, crudevol.ErrArgument)
}

// walk filters r through a model's variance equation, and calls visit with the stepper's memory
// before each period and that period's residual.
func walk(m Model, r crudevol.Returns, visit func(t int, memory []float64, e float64)) error {
	path, err := m.Filter(r)
	if err != nil {
		return err
	}
	recursion, err := m.handle().Recursion()
	if err != nil {
		return err
	}

	memory := recursion.Start()
	e := make([]float64, 1)
	for t, y := range r.Values[onlyAsset] {
		e[0] = y - path.Mean(t, onlyAsset)
		visit(t, memory, e[0])
		recursion.Step(memory, e)
	}
	return nil
}
