package univariate

import (
	"cmp"
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// FIGARCH is the fractionally integrated GARCH(1,d,1) model of Baillie, Bollerslev and Mikkelsen
// (1996). It has long memory: the weight of a past shock falls as a power of its age, where in
// GARCH it falls geometrically. With the lag operator L,
//
//	h[t] = Omega/(1 − Beta) + Σ λ[i]·e[t-i]²,  for i from 1 to Lags
//	Σ λ[i]·L^i = 1 − (1 − Phi·L)·(1 − L)^D / (1 − Beta·L)
//
// Omega is positive, D lies from 0 to 1, and Phi and Beta from 0 to 0.999. No weight λ may be
// negative, which is the necessary and sufficient condition of Conrad and Haag (2006). For Phi up
// to (1 − D)/2 it comes to Beta ≤ Phi + D.
//
// The zero value has 1,000 lags, a constant mean and normal errors. For FIGARCH(0,d,1), fit it with
// the option crudevol.WithFixed("phi", 0).
type FIGARCH struct {
	Mean Mean
	Dist dist.Law

	Omega, Phi, D, Beta float64

	// Lags is where the sum is truncated, at most 100,000. Zero means 1,000.
	Lags int

	// StartVariance stands for e² before the sample. Fit sets it to the mean squared
	// residual; zero means the level to which the truncated sum's forecasts tend.
	StartVariance float64
}

// handle copies the fields into the form that the shared code takes.
func (m *FIGARCH) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	eq := figarch{
		omega:         m.Omega,
		phi:           m.Phi,
		d:             m.D,
		beta:          m.Beta,
		lags:          cmp.Or(m.Lags, defaultFIGARCHLags),
		startVariance: m.StartVariance,
	}
	return newHandle(&m.Mean, &m.Dist, eq, m.store)
}

// store sets the fields from a fitted equation.
func (m *FIGARCH) store(eq figarch) {
	m.Omega = eq.omega
	m.Phi = eq.phi
	m.D = eq.d
	m.Beta = eq.beta
	m.StartVariance = eq.startVariance
}

// withOrders ignores the orders, and keeps the truncation.
func (m *FIGARCH) withOrders(mean Mean, d dist.Law, _, _ int) Model {
	blank := &FIGARCH{Mean: mean, Dist: d}
	if m != nil {
		blank.Lags = m.Lags
	}
	return blank
}

// Fit estimates the parameters from r and stores them in m.
func (m *FIGARCH) Fit(
	ctx context.Context, r crudevol.Returns, opts ...crudevol.Option,
) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *FIGARCH) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given the periods before it.
func (m *FIGARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *FIGARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *FIGARCH) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns 1, the sum of the weights before truncation, so there is no half-life and no
// unconditional variance. At a D of zero the equation is GARCH(1,1), and it returns Phi.
func (m *FIGARCH) Persistence() (float64, error) {
	return m.handle().Persistence()
}
