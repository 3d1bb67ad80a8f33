package univariate

import (
	"context"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// HAR is the heterogeneous autoregressive model of realized variance (HAR-RV) of Corsi (2009). With
// v for the realized variance x, or with Log for ln x,
//
//	E v[t] = Omega + Σ Beta[i]·(the mean of the last Lags[i] values of v)
//	h[t]   = Scale·E x[t]
//
// Scale turns the realized variance into that of the return, which as a rule includes the hours
// when the market is closed. The returns must have a positive Realized variance in every period.
//
// In both forms x is lognormal around its expectation, and ln x has the standard deviation SigmaU.
// So with Log, E x is exp(E ln x + SigmaU²/2), and later forecasts allow for the surprises before
// them in the same way. The plain form's errors grow with the level, and its simulations stay positive.
//
// Fit takes two steps. Omega and Beta are the least squares estimates on the periods that have all
// their lags, with White's (1980) standard errors, and cannot be held fixed. If their persistence
// would exceed its cap they are restricted to it. Then the mean, Scale and the distribution maximize
// the likelihood of the returns. As a margin of a model of several assets it is fitted in the same
// way, but that estimate lists only the second step, whose standard errors take the first as given.
//
// The log-likelihood is that of the returns and ln x together, as for [RealizedGARCH].
//
// The zero value has lags of a day, a week and a month, a constant mean and normal errors.
type HAR struct {
	Mean Mean
	Dist dist.Law

	// Log puts the regression in logarithms, where a few extreme days weigh far less.
	Log bool

	// Lags are the lengths of the means, ascending and at most 260. Nil means 1, 5 and 22.
	Lags []int

	Omega  float64
	Beta   []float64 // one for each of Lags
	SigmaU float64
	Scale  float64

	// Floor is the least E x of the plain form, which a negative coefficient could otherwise take
	// below zero. Fit sets it to the least x of the sample, and warns if a coefficient is negative.
	// Forecasts are exact as long as E x cannot reach it.
	Floor float64

	// StartRealized stands for x before the sample. Fit sets it to the x at the mean of v; zero
	// means the x at the unconditional mean of v.
	StartRealized float64
}

// handle copies the fields into the form that the shared code takes.
func (m *HAR) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	eq := har{
		log:           m.Log,
		lags:          slices.Clone(m.Lags),
		omega:         m.Omega,
		beta:          slices.Clone(m.Beta),
		sigmaU:        m.SigmaU,
		scale:         m.Scale,
		floor:         m.Floor,
		startRealized: m.StartRealized,
	}
	if len(eq.lags) == 0 {
		eq.lags = []int{1, 5, 22}
	}
	return newHandle(&m.Mean, &m.Dist, eq, m.store)
}

// store sets the fields from a fitted equation.
func (m *HAR) store(eq har) {
	m.Omega = eq.omega
	m.Beta = eq.beta
	m.SigmaU = eq.sigmaU
	m.Scale = eq.scale
	m.Floor = eq.floor
	m.StartRealized = eq.startRealized
}

// withOrders ignores the orders, and keeps the form and the lags.
func (m *HAR) withOrders(mean Mean, d dist.Law, _, _ int) Model {
	blank := &HAR{Mean: mean, Dist: d}
	if m != nil {
		blank.Log = m.Log
		blank.Lags = slices.Clone(m.Lags)
	}
	return blank
}

// Fit estimates the parameters from r and stores them in m.
func (m *HAR) Fit(
	ctx context.Context, r crudevol.Returns, opts ...crudevol.Option,
) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the joint log-likelihood of r's returns and of the logarithms of its realized variances.
func (m *HAR) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given the periods before it.
func (m *HAR) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *HAR) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *HAR) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// ReturnsLogLik returns the part of LogLik that is due to the returns.
func (m *HAR) ReturnsLogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().ReturnsLogLik(r)
}

// Persistence returns the largest modulus of an inverse root of the autoregression that the means
// amount to. It is 1 if Beta adds up to 1.
func (m *HAR) Persistence() (float64, error) {
	return m.handle().Persistence()
}
