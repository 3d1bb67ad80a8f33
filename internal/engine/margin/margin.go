// Package margin joins a mean equation, a variance equation and a distribution of errors
// into the model of one asset, and fits it. Package univariate supplies the variance equations,
// each a [Volatility]; models of several assets reach the parts of their margins through here,
// which keeps those out of the public API.
package margin

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxVarianceParams keeps absurd orders from exhausting memory.
const maxVarianceParams = 300

// Model is the model of one asset: y = mean + e, where e = √h·z.
type Model struct {
	Mean  mean.Equation
	Vol   Volatility // the equation of the variance h
	Shape law.Shape  // the distribution of z
}

// String returns the model's title.
func (m Model) String() string {
	return m.Vol.String() + ", " + m.Mean.String() + ", " + m.Shape.String()
}

// Layout describes the parameters: the mean's, the variance's and the distribution's.
func (m Model) Layout(s mle.Sample) mle.Layout {
	l := mle.Join(m.Mean.Layout(s), m.Vol.Layout(s, m.Shape))
	if m.Mean.Premium.Present() {
		l.Diagnostics = append(l.Diagnostics, m.warnOfRunaway(s))
		for k := range l.Constraints {
			l.Constraints[k].Costly = false // beside the premium's loop, which can hardly be solved beyond them
		}
	}
	return l
}

// Values returns the parameters in the order of Layout.
func (m Model) Values() []float64 {
	return slices.Concat(m.Mean.Values(), m.Vol.Values(), m.Shape.Values)
}

// VarianceParams returns the number of parameters after the mean's.
func (m Model) VarianceParams() int { return len(m.Vol.Values()) + len(m.Shape.Values) }

// fitted reports whether the variance equation has been given parameters, by Fit or by hand.
func (m Model) fitted() bool {
	return m.hasTargets() || slices.ContainsFunc(m.Vol.Values(), func(v float64) bool { return v != 0 })
}

// With returns the model at the parameters x, started up from the returns r.
func (m Model) With(x []float64, r crudevol.Returns) Model {
	eq, rest := m.Mean.With(x)
	space := vec.NewSpace(r.Len())
	defer space.Release()

	e := m.residuals(x, r, space)[0]
	return Model{Mean: eq, Vol: m.Vol.With(rest, e), Shape: m.Shape.With(rest)}
}

// UsesRealized reports whether realized variances drive the model.
func (m Model) UsesRealized() bool {
	_, ok := m.Vol.(Binder)
	return ok
}

// Bind returns the model ready to make kernels for r, a valid series of one asset.
func (m Model) Bind(r crudevol.Returns) (Model, error) {
	m, err := m.bindRegressors(r)
	binder, ok := m.Vol.(Binder)
	if err != nil || !ok {
		return m, err
	}
	bound, err := binder.Bind(r)
	m.Vol = bound
	return m, err
}

// MeasurementLogLik returns the part of the log-likelihood that is due to realized variances,
// given the residuals. The model must be bound, and have parameters.
func (m Model) MeasurementLogLik(e [][]float64) float64 {
	if !m.UsesRealized() {
		return 0
	}
	space := vec.NewSpace(len(e[0]))
	defer space.Release()
	k := m.Vol.NewKernel(space, m.Shape).(kernel.RealizedVariances)
	k.Run(m.Vol.Values(), e)
	return k.Measure()
}

// ReturnsLogLik returns the part of the whole log-likelihood of r that is due to the returns.
func (m Model) ReturnsLogLik(whole float64, r crudevol.Returns) float64 {
	if !m.UsesRealized() {
		return whole
	}
	return whole - m.MeasurementLogLik(m.Mean.Residuals(r, m.Values()))
}

// Likelihood returns the likelihood of the residuals. The model must be bound.
func (m Model) Likelihood(space *vec.Space) kernel.Likelihood {
	if mixture, ok := m.Vol.(Mixture); ok {
		return mixture.NewLikelihood(space, m.Shape)
	}
	return kernel.NewUnivariate(m.Vol.NewKernel(space, m.Shape), m.Shape.Family, space)
}

// Problem returns the likelihood of the sample, to which the model must be bound.
func (m Model) Problem(s mle.Sample) *mle.Problem {
	return &mle.Problem{
		Layout:       m.Layout(s),
		Observations: s.Len(),
		NewKernel:    func(space *vec.Space) mle.Kernel { return m.newKernel(s, space) },
		Lanes:        m.lanes(s),
	}
}

// newStagedKernel chains the stages from returns to residuals, variances and the log-likelihood.
func (m Model) newStagedKernel(s mle.Sample, space *vec.Space) mle.Kernel {
	likelihood := m.Likelihood(space)
	if m.Mean.Premium.Present() {
		return m.feedback(s.Returns, space).Kernel(space, likelihood)
	}
	return mean.NewKernel(m.Mean, s.Returns, space, likelihood)
}

// checkSize reports whether the orders are within their limits.
func (m Model) checkSize() error {
	params := len(m.Vol.Values())
	if params > maxVarianceParams {
		return fmt.Errorf("%w: the variance equation has %d parameters, and the limit is %d",
			crudevol.ErrParams, params, maxVarianceParams)
	}
	return mean.CheckOrders(m.Mean.Orders())
}

// Check reports whether the model's orders can be fitted.
func (m Model) Check() error { return cmp.Or(m.checkSize(), m.checkPremium(), m.Vol.Check()) }

// Recursion returns the variance's stepper, if every part of the model is valid.
func (m Model) Recursion() (stepper.Covariance, error) {
	if !m.fitted() {
		return nil, fmt.Errorf("%w: call Fit, or set its fields", crudevol.ErrNotFitted)
	}
	if err := cmp.Or(m.checkSize(), m.checkPremium()); err != nil {
		return nil, err
	}
	if err := m.Mean.Validate(); err != nil {
		return nil, err
	}
	if err := m.Shape.Dist().Validate(); err != nil {
		return nil, err
	}
	return m.Vol.Recursion(m.Shape)
}
