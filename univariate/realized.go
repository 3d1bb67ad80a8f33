package univariate

import (
	"context"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// RealizedGARCH is the log-linear model of Hansen, Huang and Shek (2012), whose
// variance is driven by the realized variance x of each period. With z = e/√h,
//
//	ln h[t] = Omega + Σ Gamma[i]·ln x[t-1-i] + Σ Beta[j]·ln h[t-1-j]
//	ln x[t] = Xi + Phi·ln h[t] + Tau1·z[t] + Tau2·(z[t]² − 1) + u[t]
//
// where u is normal with standard deviation SigmaU, and the persistence is at most
// 1. The returns must have a positive Realized variance in every period.
//
// The log-likelihood is that of the returns and ln x together, so it cannot be set
// against a model of the returns alone; [RealizedGARCH.ReturnsLogLik] can.
//
// A forecast is the expected variance, which is more than the exponential of the
// expected ln h. In it a z beyond ±10 counts as ±10, since under t errors the
// expectation would otherwise be infinite.
//
// The zero value has one lag of each kind, a constant mean and normal errors. For
// other orders give Gamma and Beta their lengths, which its title shows in that order.
type RealizedGARCH struct {
	Mean Mean
	Dist dist.Law

	Omega       float64
	Gamma, Beta []float64

	Xi, Phi, Tau1, Tau2, SigmaU float64

	// Regressors add Σ Coef·x[t] to Omega.
	Regressors []Term `jsonform:"added"`

	// StartVariance is the first h, and stands for h before the sample, when ln x
	// is Xi + Phi·ln h. Fit sets it to the mean squared residual; zero means the h
	// whose logarithm is the unconditional mean of ln h.
	StartVariance float64
}

// handle copies the fields into the form that the shared code takes.
func (m *RealizedGARCH) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	eq := realized{
		omega:         m.Omega,
		gamma:         slices.Clone(m.Gamma),
		beta:          slices.Clone(m.Beta),
		xi:            m.Xi,
		phi:           m.Phi,
		tau1:          m.Tau1,
		tau2:          m.Tau2,
		sigmaU:        m.SigmaU,
		startVariance: m.StartVariance,
	}
	if len(eq.gamma)+len(eq.beta) == 0 {
		eq.gamma = []float64{0}
		eq.beta = []float64{0}
	}
	return newRegressedHandle(&m.Mean, &m.Dist, eq, &m.Regressors, m.store)
}

// store sets the fields from a fitted equation.
func (m *RealizedGARCH) store(eq realized) {
	m.Omega = eq.omega
	m.Gamma = eq.gamma
	m.Beta = eq.beta
	m.Xi = eq.xi
	m.Phi = eq.phi
	m.Tau1 = eq.tau1
	m.Tau2 = eq.tau2
	m.SigmaU = eq.sigmaU
	m.StartVariance = eq.startVariance
}

func (m *RealizedGARCH) withOrders(mean Mean, d dist.Law, p, q int) Model {
	return &RealizedGARCH{
		Mean: mean, Dist: d, Gamma: make([]float64, p), Beta: make([]float64, q),
		Regressors: orZero(m).Regressors,
	}
}

// Fit estimates the parameters from r and stores them in m.
func (m *RealizedGARCH) Fit(
	ctx context.Context, r crudevol.Returns, opts ...crudevol.Option,
) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the joint log-likelihood of r's returns and of the logarithms of
// its realized variances.
func (m *RealizedGARCH) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// ReturnsLogLik returns the part of LogLik that is due to the returns.
func (m *RealizedGARCH) ReturnsLogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().ReturnsLogLik(r)
}

// Filter returns the distribution of each return of r given the returns and realized
// variances before it.
func (m *RealizedGARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *RealizedGARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *RealizedGARCH) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns the largest modulus of an inverse root of
// 1 − Σ (Beta + Phi·Gamma)·L, which for one lag is |Beta + Phi·Gamma|.
func (m *RealizedGARCH) Persistence() (float64, error) {
	return m.handle().Persistence()
}
