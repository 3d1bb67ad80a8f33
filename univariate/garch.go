package univariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// GARCH is the model of Bollerslev (1986):
//
//	h[t] = Omega + Σ Alpha[i]·e[t-1-i]² + Σ Beta[j]·h[t-1-j]
//
// with Omega > 0, Alpha and Beta not negative, and their sum at most 1.
//
// The zero value is GARCH(1,1) with a constant mean and normal errors. For
// other orders give both slices their lengths; with no Beta it is Engle's ARCH.
type GARCH struct {
	Mean Mean
	Dist dist.Law

	Omega       float64
	Alpha, Beta []float64

	// Regressors add Σ Coef·x[t] to Omega.
	Regressors []Term `jsonform:"added"`

	// Targeting makes Fit take Omega from the mean squared residual, so that the unconditional
	// variance is the sample's (variance targeting; Engle and Mezrich 1996). Omega then counts in AIC
	// and BIC but is not among the estimate's parameters, whose standard errors take that
	// variance as known.
	Targeting bool `jsonform:"added"`

	// StartVariance stands for e² and h before the sample. Fit sets it to the
	// mean squared residual; zero means the unconditional variance.
	StartVariance float64
}

// handle copies the fields into the form that the shared code takes.
func (m *GARCH) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	coefficients := lags{omega: m.Omega, alpha: m.Alpha, beta: m.Beta}
	eq := gjr{lags: coefficients.withDefaultOrders(), startVariance: m.StartVariance}
	return newRegressedHandle(&m.Mean, &m.Dist, eq.withTargeting(m.Targeting), &m.Regressors, m.store)
}

// store sets the fields from a fitted equation.
func (m *GARCH) store(eq gjr) {
	m.Omega = eq.omega
	m.Alpha = eq.alpha
	m.Beta = eq.beta
	m.StartVariance = eq.startVariance
}

func (m *GARCH) withOrders(mean Mean, d dist.Law, p, q int) Model {
	return &GARCH{
		Mean: mean, Dist: d, Alpha: make([]float64, p), Beta: make([]float64, q),
		Regressors: orZero(m).Regressors, Targeting: orZero(m).Targeting,
	}
}

// Fit estimates the parameters from r and stores them in m.
func (m *GARCH) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *GARCH) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given those before it.
func (m *GARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *GARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *GARCH) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns Σ Alpha + Σ Beta. The second-moment condition is that it
// is below 1.
func (m *GARCH) Persistence() (float64, error) {
	return m.handle().Persistence()
}
