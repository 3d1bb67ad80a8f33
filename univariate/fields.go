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
