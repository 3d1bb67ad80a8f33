package margin

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Volatility is a variance equation with its orders and any parameters it has been given. It is
// a value that never changes, so the fits of one search can share it between goroutines.
//
// The equation is written twice: Recursion returns it as the paper prints it, for filters,
// forecasts and simulations, and NewKernel returns it with derivatives, for Fit. The conformance
// suite holds the two against each other. The shortest example is univariate/ewma_equation.go.
//
// The parameters of a model are the mean's, then the equation's, then those of the errors'
// distribution. In the methods below x is the last two parts: it begins with the equation's
// parameters, in the order of Values, and may be longer. All are in the units of the data.
type Volatility interface {
	// String names the equation and its orders, as "GJR(1,1)". The search solves each name once,
	// so equations that differ must differ in name.
	String() string

	// Check returns an error that wraps [crudevol.ErrParams] if the orders cannot be fitted. It
	// ignores the parameters' values, as Fit calls it before there are any.
	Check() error

	// Values returns the parameters in a new slice, in the order of Layout and without the
	// presample values. Its length depends on the orders alone. All zeros mean "not fitted".
	Values() []float64

	// With returns the equation with a copy of the parameters at the front of x, and with the
	// presample values that the residuals e give, such as their [MeanSquare]. These must be the
	// values from which the kernel starts, or LogLik will differ from what Fit reports.
	// The result has the same type as the receiver.
	With(x, e []float64) Volatility

	// Recursion returns the stepper, whose memory begins with the next variance. If a parameter or
	// presample value is invalid under the distribution, which itself is valid, it returns an
	// error that wraps [crudevol.ErrParams] and names the public model's field.
	Recursion(shape law.Shape) (stepper.Covariance, error)

	// Persistence returns the share of a shock to the variance that is left after one period.
	// It is called only with parameters that Recursion accepts.
	Persistence(shape law.Shape) float64

	// Layout returns the names, bounds, scales and constraints of the equation's parameters,
	// followed by shape.Layout(s, 0). It includes the distribution's parameters because a
	// constraint may involve them, as the persistence of GJR does under a skewed distribution.
	// Names come from s.ParamName. A parameter of a nested equation keeps its name here, and one
	// that the nested equation lacks has as its Null the value that makes the two equal.
	Layout(s mle.Sample, shape law.Shape) mle.Layout

	// NewKernel returns the kernel stage from residuals e to variances h, each a single row of
	// space.Len periods. It takes its orders from the receiver and its parameters from the x of
	// each Run, which also computes the presample values from e; so the derivatives in e must
	// include the path through those. It takes its rows from space, and then allocates nothing.
	NewKernel(space *vec.Space, shape law.Shape) kernel.Variances

	// Nested returns the special cases of the equation that are one step simpler, or nil. Only
	// their orders matter. They are fitted first and their estimates are starts for this one,
	// so that it never fits worse than they do.
	Nested() []Volatility

	// Starts returns start values for the optimizer on residuals of the given variance, in new
	// slices. Element [g][i] is start i of group g, in the order of Values. Each group covers
	// a region where the likelihood may have a local maximum; the search evaluates every start
	// and climbs from the best of each promising group.
	Starts(variance float64) [][][]float64
}

// Binder is a Volatility that realized variances drive. Its kernel is a
// [kernel.RealizedVariances] and its stepper a [stepper.Measured].
type Binder interface {
	// Bind returns the equation with the realized variances of r, which NewKernel
	// and Starts need. Nested and With keep them.
	Bind(r crudevol.Returns) (Volatility, error)
}

// MeanSquare returns s² = Σ e²/n, the presample value from which the variance equations start.
func MeanSquare(e []float64) float64 { return vec.Dot(e, e) / float64(len(e)) }
