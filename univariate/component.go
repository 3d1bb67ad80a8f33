package univariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// ComponentGARCH is the model of Engle and Lee (1999), in which the variance h reverts quickly to
// a long-run (permanent) component q that itself moves slowly:
//
//	q[t] = Omega + Rho·q[t-1] + Phi·(e[t-1]² − h[t-1])
//	h[t] = q[t] + Alpha·(e[t-1]² − q[t-1]) + Beta·(h[t-1] − q[t-1])
//
// Omega is positive, Alpha and Phi are not negative, Phi ≤ Beta and Alpha + Beta ≤ Rho ≤ 1. These
// keep the variance positive, and make q the slower part. At an Alpha of zero it is GARCH(1,1).
//
// The zero value has a constant mean and normal errors.
type ComponentGARCH struct {
	Mean Mean
	Dist dist.Law

	Omega, Rho, Phi float64 // of the long-run component
	Alpha, Beta     float64 // of the short-run (transitory) component, h − q

	// StartVariance stands for e², h and q before the sample. Fit sets it to the mean
	// squared residual; zero means the unconditional variance.
	StartVariance float64
}

// handle copies the fields into the form that the shared code takes.
func (m *ComponentGARCH) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	eq := component{
		omega:         m.Omega,
		rho:           m.Rho,
		phi:           m.Phi,
		alpha:         m.Alpha,
		beta:          m.Beta,
		startVariance: m.StartVariance,
	}
	return newHandle(&m.Mean, &m.Dist, eq, m.store)
}

// store sets the fields from a fitted equation.
func (m *ComponentGARCH) store(eq component) {
	m.Omega = eq.omega
	m.Rho = eq.rho
	m.Phi = eq.phi
	m.Alpha = eq.alpha
	m.Beta = eq.beta
	m.StartVariance = eq.startVariance
}

// withOrders ignores the orders, as each component has one lag.
func (*ComponentGARCH) withOrders(mean Mean, d dist.Law, _, _ int) Model {
	return &ComponentGARCH{Mean: mean, Dist: d}
}

// Fit estimates the parameters from r and stores them in m.
func (m *ComponentGARCH) Fit(
	ctx context.Context, r crudevol.Returns, opts ...crudevol.Option,
) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *ComponentGARCH) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given the periods before it.
func (m *ComponentGARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *ComponentGARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *ComponentGARCH) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns Rho, that of the long-run component. The short-run component's is Alpha + Beta.
func (m *ComponentGARCH) Persistence() (float64, error) {
	return m.handle().Persistence()
}

// LongRun returns the long-run component q of each period of r, given the periods before it.
func (m *ComponentGARCH) LongRun(r crudevol.Returns) ([]float64, error) { return longRun(m, r) }
