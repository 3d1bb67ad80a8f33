package univariate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// shiftable is a variance equation whose constant omega may differ from one period to the next.
// Omega is its first parameter, unless it is a [margin.Targeted]. Its stepper is a [stepper.Shifter],
// and the equations that it nests are shiftable too.
type shiftable interface {
	margin.Volatility

	// plusConstant returns the equation with d added to omega.
	plusConstant(d float64) shiftable

	// newShiftKernel is NewKernel for such a constant.
	newShiftKernel(space *vec.Space, shape law.Shape) shiftKernel

	// room returns how far omega may fall at one of the Starts for the given variance.
	room(start []float64, variance float64) float64
}

// regressed is a variance equation with regressors. It runs the equation with the constant
//
//	omega + Σ Coef·x[t] = (omega + Σ Coef·Average) + Σ Coef·(x[t] − Average)
//
// so that all the equation's own conditions and properties hold at the regressors' averages.
// Its parameters are the equation's, with the coefficients after omega.
type regressed struct {
	base  shiftable
	terms regress.Terms

	// These are of the sample, and set by BindRegressors.
	columns  []regress.Column
	averages []float64
	centred  [][]float64
}

// regressorsField is the public field that holds the terms, for errors.
const regressorsField = "Regressors"

// volatility returns the equation as the type that has just the abilities of its base.
func (eq regressed) volatility() margin.Volatility {
	if len(eq.terms) == 0 {
		return eq.base
	}
	switch eq.base.(type) {
	case margin.Binder:
		return measuredRegressed{regressed: eq}
	case margin.Targeted:
		return targetedRegressed{regressed: eq}
	}
	return eq
}

func (eq regressed) parts() regressed { return eq }

func (eq regressed) String() string {
	return fmt.Sprintf("%v + %s", eq.base, regress.List(eq.terms.Names()))
}

func (eq regressed) Check() error {
	return cmp.Or(eq.base.Check(), eq.terms.CheckNames(regressorsField))
}

// first returns the position of the first coefficient, which is 1 after an omega and otherwise 0.
func (eq regressed) first() int {
	if _, ok := eq.base.(margin.Targeted); ok {
		return 0
	}
	return 1
}

// coefs returns the coefficients' part of the parameters, or of the derivatives in them.
func (eq regressed) coefs(x []float64) []float64 { return x[eq.first():][:len(eq.terms)] }

// withoutCoefs returns the rest of x, in buffer.
func (eq regressed) withoutCoefs(buffer, x []float64) []float64 {
	buffer = append(buffer[:0], x[:eq.first()]...)
	return append(buffer, x[eq.first()+len(eq.terms):]...)
}

// toBase returns, in buffer, the base's parameters at the sample's averages of the regressors.
func (eq regressed) toBase(buffer, x []float64) []float64 {
	buffer = eq.withoutCoefs(buffer, x)
	if eq.first() > 0 {
		buffer[0] += vec.Dot(eq.coefs(x), eq.averages)
	}
	return buffer
}

// addFromBase is the adjoint of toBase: it adds the derivatives in the base's parameters to grad.
func (eq regressed) addFromBase(grad, gBase []float64) {
	first := eq.first()
	vec.AddScaled(grad[first+len(eq.terms):], 1, gBase[first:])
	if first > 0 {
		grad[0] += gBase[0]
		vec.AddScaled(eq.coefs(grad), gBase[0], eq.averages)
	}
}

func (eq regressed) Values() []float64 {
	return slices.Insert(eq.base.Values(), eq.first(), eq.terms.Coefs()...)
}

func (eq regressed) With(x, e []float64) margin.Volatility {
	eq.base = eq.base.With(eq.withoutCoefs(nil, x), e).(shiftable)
	eq.terms = slices.Clone(eq.terms)
	for k, coef := range eq.coefs(x) {
		eq.terms[k].Coef = coef
		eq.terms[k].Average = eq.averages[k]
	}
	return eq.volatility()
}

func (eq regressed) reduce(law.Shape) margin.Volatility {
	return eq.base.plusConstant(eq.terms.AtAverages())
}

func (eq regressed) Persistence(shape law.Shape) float64 { return eq.base.Persistence(shape) }

func (eq regressed) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if err := eq.terms.Validate(regressorsField); err != nil {
		return nil, err
	}
	recursion, err := eq.reduce(shape).Recursion(shape)
	if err != nil {
		return nil, fmt.Errorf("with Σ Coef·Average of the regressors added to Omega: %w", err)
	}
	return stepper.WithRegressors(recursion.(stepper.Shifter), eq.terms), nil
}

// BindRegressors checks the regressors of r, and centres them once for the whole fit.
func (eq regressed) BindRegressors(r crudevol.Returns) (margin.Volatility, error) {
	if err := eq.terms.CheckSample(r); err != nil {
		return eq.volatility(), err
	}
	eq.columns, eq.averages, eq.centred = nil, nil, nil
	for _, term := range eq.terms {
		column := regress.ColumnOf(r, term.Name)
		eq.columns = append(eq.columns, column)
		eq.averages = append(eq.averages, column.Mean)
		eq.centred = append(eq.centred, column.Centred())
	}
	return eq.volatility(), nil
}

// Nested returns the equation without its regressors, and with them those that its base nests.
func (eq regressed) Nested() []margin.Volatility {
	nested := []margin.Volatility{eq.base}
	for _, simpler := range eq.base.Nested() {
		eq.base = simpler.(shiftable)
		nested = append(nested, eq.volatility())
	}
	return nested
}

// measuredRegressed is regressed for an equation that realized variances drive.
type measuredRegressed struct{ regressed }

// Bind returns the equation with the realized variances of r.
func (eq measuredRegressed) Bind(r crudevol.Returns) (margin.Volatility, error) {
	bound, err := eq.base.(margin.Binder).Bind(r)
	eq.base = bound.(shiftable)
	return eq, err
}

// targetedRegressed is regressed for an equation with variance targeting.
type targetedRegressed struct{ regressed }

func (eq targetedRegressed) Targets() int     { return eq.base.(margin.Targeted).Targets() }
func (eq targetedRegressed) HasTargets() bool { return eq.base.(margin.Targeted).HasTargets() }
