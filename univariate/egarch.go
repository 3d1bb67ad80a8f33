package univariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// EGARCH is the exponential GARCH model of Nelson (1991). With z = e/√h,
//
//	ln h[t] = Omega + Σ (Alpha[i]·(|z[t-1-i]| − E|z|) + Gamma[i]·z[t-1-i]) + Σ Beta[j]·ln h[t-1-j]
//
// with persistence at most 1. A negative Gamma makes falls raise the variance more
// than rises do.
//
// Fit keeps to where the filter forgets its start on the sample, which is the empirical
// invertibility condition of Wintenberger (2013), and warns [crudevol.BarelyInvertible] on
// that edge. So that the filter does not collapse on later data it also keeps each |Gamma| to
// at most its Alpha and each Beta from 0 to the one before, and warns
// [crudevol.UnstableFilter] there.
//
// Beyond 500 periods only the sums over the lags are limited, and the limit on |Σ Gamma|
// widens, until from 1,000 it is the lesser of 2·Σ Alpha and Σ Alpha + 0.1. So that one
// large return does not make the variance overshoot, Σ Alpha + |Σ Gamma| is at most 0.5 on up
// to 500 periods, with the same warning; that limit widens too, and ends at 1,000. A model set
// by hand has no such limits.
//
// A forecast is the expected variance, not the exponential of the expected ln h.
// In it and in simulations a z beyond ±10 counts as ±10, since under t errors the
// expectation would otherwise be infinite. Filter cuts nothing.
//
// The zero value is EGARCH(1,1) with a constant mean and normal errors. For other
// orders give Alpha and Beta their lengths; an empty Gamma takes Alpha's.
type EGARCH struct {
	Mean Mean
	Dist dist.Law

	Omega              float64
	Alpha, Gamma, Beta []float64

	// Regressors add Σ Coef·x[t] to Omega.
	Regressors []Term `jsonform:"added"`

	// StartVariance stands for h before the sample, when the terms in z are zero.
	// Fit sets it to the mean squared residual; zero means the h whose logarithm
	// is the unconditional mean of ln h.
	StartVariance float64
}

// handle copies the fields into the form that the shared code takes.
func (m *EGARCH) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	coefficients := lags{omega: m.Omega, alpha: m.Alpha, gamma: m.Gamma, beta: m.Beta}
	eq := egarch{lags: coefficients.withDefaultOrders().withGamma(), startVariance: m.StartVariance}
	return newRegressedHandle(&m.Mean, &m.Dist, eq, &m.Regressors, m.store)
}

// store sets the fields from a fitted equation.
func (m *EGARCH) store(eq egarch) {
	m.Omega = eq.omega
	m.Alpha = eq.alpha
	m.Gamma = eq.gamma
	m.Beta = eq.beta
	m.StartVariance = eq.startVariance
}

func (m *EGARCH) withOrders(mean Mean, d dist.Law, p, q int) Model {
	return &EGARCH{
		Mean: mean, Dist: d, Alpha: make([]float64, p), Beta: make([]float64, q),
		Regressors: orZero(m).Regressors,
	}
}

// Fit estimates the parameters from r and stores them in m.
func (m *EGARCH) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *EGARCH) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given those before it.
func (m *EGARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *EGARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *EGARCH) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns the largest modulus of an inverse root of 1 − Σ Beta·L,
// which for one lag is |Beta|.
func (m *EGARCH) Persistence() (float64, error) {
	return m.handle().Persistence()
}
