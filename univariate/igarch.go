package univariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/support/jsonform"
)

// IGARCH is the integrated GARCH(1,1) model of Engle and Bollerslev (1986):
//
//	h[t] = Omega + Alpha·e[t-1]² + (1 − Alpha)·h[t-1]
//
// with Omega > 0 and Alpha from 0 to 1. Shocks never die out: the forecast of h rises by Omega each
// period, and there is no unconditional variance. Without Omega it is [EWMA].
//
// The zero value has a constant mean and normal errors.
type IGARCH struct {
	Mean Mean
	Dist dist.Law

	Omega, Alpha float64

	// Regressors add Σ Coef·x[t] to Omega.
	Regressors []Term

	// StartVariance stands for e² and h before the sample, and must be positive. Fit sets it to the
	// mean squared residual.
	StartVariance float64
}

// handle copies the fields into the form that the shared code takes.
func (m *IGARCH) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	eq := igarch{omega: m.Omega, alpha: m.Alpha, startVariance: m.StartVariance}
	return newRegressedHandle(&m.Mean, &m.Dist, eq, &m.Regressors, m.store)
}

// store sets the fields from a fitted equation.
func (m *IGARCH) store(eq igarch) {
	m.Omega = eq.omega
	m.Alpha = eq.alpha
	m.StartVariance = eq.startVariance
}

// withOrders ignores the orders, as IGARCH has none.
func (m *IGARCH) withOrders(mean Mean, d dist.Law, _, _ int) Model {
	return &IGARCH{Mean: mean, Dist: d, Regressors: orZero(m).Regressors}
}

// Fit estimates the parameters from r and stores them in m.
func (m *IGARCH) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *IGARCH) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given those before it.
func (m *IGARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *IGARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *IGARCH) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns 1.
func (m *IGARCH) Persistence() (float64, error) {
	return m.handle().Persistence()
}

// MarshalJSON encodes the fields, with the type of Dist.
func (m IGARCH) MarshalJSON() ([]byte, error) { return jsonform.Marshal(m) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (m *IGARCH) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, m) }
