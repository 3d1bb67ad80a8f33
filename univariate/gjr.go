package univariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// GJR is the asymmetric GARCH model of Glosten, Jagannathan and Runkle (1993):
//
//	h[t] = Omega + Σ (Alpha[i] + Gamma[i]·1{e[t-1-i] < 0})·e[t-1-i]² + Σ Beta[j]·h[t-1-j]
//
// with Omega > 0, Alpha, Alpha + Gamma and Beta not negative, and persistence at
// most 1. A positive Gamma makes falls raise the variance more than rises do.
//
// The zero value is GJR(1,1) with a constant mean and normal errors. For other
// orders give Alpha and Beta their lengths; an empty Gamma takes Alpha's.
type GJR struct {
	Mean Mean
	Dist dist.Law

	Omega              float64
	Alpha, Gamma, Beta []float64

	// Regressors add Σ Coef·x[t] to Omega.
	Regressors []Term `jsonform:"added"`

	// Targeting makes Fit use variance targeting, as in [GARCH].
	Targeting bool `jsonform:"added"`

	// StartVariance stands for e² and h before the sample, and half of it for
	// the negative part of e². Fit sets it to the mean squared residual; zero
	// means the unconditional variance.
	StartVariance float64
}

// handle copies the fields into the form that the shared code takes.
func (m *GJR) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	coefficients := lags{omega: m.Omega, alpha: m.Alpha, gamma: m.Gamma, beta: m.Beta}
	eq := gjr{lags: coefficients.withDefaultOrders().withGamma(), startVariance: m.StartVariance}
	return newRegressedHandle(&m.Mean, &m.Dist, eq.withTargeting(m.Targeting), &m.Regressors, m.store)
}

// store sets the fields from a fitted equation.
func (m *GJR) store(eq gjr) {
	m.Omega = eq.omega
	m.Alpha = eq.alpha
	m.Gamma = eq.gamma
	m.Beta = eq.beta
	m.StartVariance = eq.startVariance
}

func (m *GJR) withOrders(mean Mean, d dist.Law, p, q int) Model {
	return &GJR{
		Mean: mean, Dist: d, Alpha: make([]float64, p), Beta: make([]float64, q),
		Regressors: orZero(m).Regressors, Targeting: orZero(m).Targeting,
	}
}

// Fit estimates the parameters from r and stores them in m.
func (m *GJR) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *GJR) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given those before it.
func (m *GJR) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *GJR) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *GJR) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns Σ Alpha + Σ Gamma·E[z²·1{z < 0}] + Σ Beta, where the
// expectation is a half under a symmetric distribution. The second-moment condition is
// that it is below 1.
func (m *GJR) Persistence() (float64, error) {
	return m.handle().Persistence()
}
