package crudevol

import "errors"

// Every error of the library's own wraps one of these, for [errors.Is]. The
// message says where the fault lies and what to do about it.
var (
	// ErrData reports unusable data: not finite, ragged, constant, too
	// short, duplicated or of the wrong width.
	ErrData = errors.New("bad data")

	// ErrParams reports a model whose parameters or orders break its conditions.
	ErrParams = errors.New("invalid parameters")

	// ErrNotFitted reports a model that was neither fitted nor set by hand.
	ErrNotFitted = errors.New("model has no parameters")

	// ErrNotConverged reports that Fit found no maximum. The best estimate is
	// returned beside it, and the model is unchanged.
	ErrNotConverged = errors.New("fit did not converge")

	// ErrArgument reports an argument or option out of its range.
	ErrArgument = errors.New("invalid argument")

	// ErrFormat reports a saved model or state that cannot be read.
	ErrFormat = errors.New("bad file")
)
