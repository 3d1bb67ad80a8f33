package margin

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
)

// Regressed is a Volatility that reads regressors. Its stepper is a stepper.Regressed.
type Regressed interface {
	// BindRegressors returns the equation with the regressors of r, which Layout, NewKernel, Starts and
	// With need. Nested keeps them.
	BindRegressors(r crudevol.Returns) (Volatility, error)
}

// Targeted is a Volatility that takes some of its coefficients from the sample's moments, so that they
// are not among its Values.
type Targeted interface {
	// Targets returns their number, which counts in the information criteria.
	Targets() int

	// HasTargets reports whether they have been given values.
	HasTargets() bool
}

// Targets returns the number of the model's coefficients that are estimated but are not parameters.
func (m Model) Targets() int {
	if targeted, ok := m.Vol.(Targeted); ok {
		return targeted.Targets()
	}
	return 0
}

// Targets returns the sum of the margins' [Model.Targets].
func (ms Models) Targets() (sum int) {
	for _, m := range ms {
		sum += m.Targets()
	}
	return sum
}

// hasTargets reports whether the model has such coefficients, with values.
func (m Model) hasTargets() bool {
	targeted, ok := m.Vol.(Targeted)
	return ok && targeted.HasTargets()
}

// bindRegressors returns the model with the regressors of r in its mean and in its variance.
func (m Model) bindRegressors(r crudevol.Returns) (_ Model, err error) {
	m.Mean, err = m.Mean.BindRegressors(r)
	if err != nil {
		return m, err
	}
	if regressed, ok := m.Vol.(Regressed); ok {
		m.Vol, err = regressed.BindRegressors(r)
	}
	return m, err
}

// meanStart returns the mean's parameters for the grid of starts, and the mean square of its residuals.
func (m Model) meanStart(s mle.Sample) (x []float64, variance float64) {
	x, explained := m.Mean.LeastSquaresStart(s)
	if m.Mean.Zero[0] {
		// A zero mean leaves the sample mean in the residuals.
		return x, s.Variance[0] + s.Mean[0]*s.Mean[0]
	}
	return x, max(s.Variance[0]-explained, minResidualShare*s.Variance[0])
}

// minResidualShare keeps the starts' variance positive where the regressors explain everything.
const minResidualShare = 1e-8
