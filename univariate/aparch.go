package univariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// APARCH is the asymmetric power ARCH model of Ding, Granger and Engle (1993).
// With σ = √h and δ = Delta,
//
//	σ[t]^δ = Omega + Σ Alpha[i]·(|e[t-1-i]| − Gamma[i]·e[t-1-i])^δ + Σ Beta[j]·σ[t-1-j]^δ
//
// with Omega and Delta positive, Alpha and Beta not negative, Gamma between −1 and
// 1, and persistence at most 1. Fit keeps Delta from 0.2 to 4.
//
// A forecast's variance is the expected σ², not the expected σ^δ to the power 2/δ.
// With one lag of each kind it is exact for two periods, and at any horizon for a
// Delta of 1 or 2. Otherwise it takes σ^δ to be lognormal from one period to the next.
//
// The zero value is APARCH(1,1) with a constant mean and normal errors. For other
// orders give Alpha and Beta their lengths; an empty Gamma takes Alpha's.
type APARCH struct {
	Mean Mean
	Dist dist.Law

	Omega              float64
	Alpha, Gamma, Beta []float64
	Delta              float64

	// Regressors add Σ Coef·x[t] to Omega.
	Regressors []Term `jsonform:"added"`

	// StartVariance stands for σ² before the sample, and StartNews[i] for
	// (|e| − Gamma[i]·e)^δ. Fit sets them to their means over the residuals. Zero
	// and nil mean their unconditional values.
	StartVariance float64
	StartNews     []float64
}

// handle copies the fields into the form that the shared code takes.
func (m *APARCH) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	coefficients := lags{omega: m.Omega, alpha: m.Alpha, gamma: m.Gamma, beta: m.Beta}
	eq := aparch{
		lags:          coefficients.withDefaultOrders().withGamma(),
		delta:         m.Delta,
		startVariance: m.StartVariance,
		startNews:     m.StartNews,
	}
	return newRegressedHandle(&m.Mean, &m.Dist, eq, &m.Regressors, m.store)
}

// store sets the fields from a fitted equation.
func (m *APARCH) store(eq aparch) {
	m.Omega = eq.omega
	m.Alpha = eq.alpha
	m.Gamma = eq.gamma
	m.Beta = eq.beta
	m.Delta = eq.delta
	m.StartVariance = eq.startVariance
	m.StartNews = eq.startNews
}

func (m *APARCH) withOrders(mean Mean, d dist.Law, p, q int) Model {
	return &APARCH{
		Mean: mean, Dist: d, Alpha: make([]float64, p), Beta: make([]float64, q),
		Regressors: orZero(m).Regressors,
	}
}

// Fit estimates the parameters from r and stores them in m.
func (m *APARCH) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *APARCH) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given those before it.
func (m *APARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *APARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *APARCH) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns Σ Alpha·E(|z| − Gamma·z)^δ + Σ Beta. If it is below 1,
// σ^δ has a mean.
func (m *APARCH) Persistence() (float64, error) {
	return m.handle().Persistence()
}
