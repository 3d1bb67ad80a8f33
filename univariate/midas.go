package univariate

import (
	"cmp"
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// GARCHMIDAS is the mixed-frequency model of Engle, Ghysels and Sohn (2013). The variance is the
// product of a long-run component τ, which moves once in a period such as a month, and a short-run
// component g, which is GJR(1,1) with a mean of 1:
//
//	h[t] = τ[t]·g[t]
//	g[t] = 1 − p + (Alpha + Gamma·1{e[t-1] < 0})·e[t-1]²/τ[t-1] + Beta·g[t-1]
//
// Here p is the [GARCHMIDAS.Persistence], at most 0.999, and Alpha, Alpha + Gamma and Beta are not
// negative. For the paper's symmetric form, fit it with crudevol.WithFixed("gamma", 0).
//
// τ follows a weighted mean X of the last Lags values of a low-frequency series. The k'th newest has
// a weight in proportion to (1 − k/(Lags + 1))^(W − 1), with W from 1 to 100.
//
// Without a Regressor the series is the model's own realized variance, the mean of e² in each past
// period of Period returns, and
//
//	τ = M + Theta·X,  with M positive and Theta from 0 to 0.999
//
// Forecasts are then exact to the end of the current period. Beyond it they multiply the expected
// τ by the expected g, and crudevol.WithSimulations adds their covariance.
//
// With a Regressor the series is that regressor's successive values, and
//
//	ln τ = M + Theta·X
//
// The regressor repeats its latest known value on each day, as package dataset attaches a weekly or
// monthly series, and a period ends when the value changes. Forecasts need its future values, and
// are exact. [AddMonthlyVolatility] makes a regressor of the realized volatility of calendar months.
//
// The zero value has twelve periods of 22 returns, a constant mean and normal errors.
type GARCHMIDAS struct {
	Mean Mean
	Dist dist.Law

	// Regressor names one of the returns' Regressors, or is empty.
	Regressor string

	// Lags is the number of periods in X, from 2 to 1,000. Zero means 12.
	Lags int

	// Period is the number of returns in a period, and zero means 22. With a Regressor it is the
	// most that a period may have, and zero means no limit; set it if a value can repeat.
	Period int

	M, Theta, W        float64 // of the long-run component
	Alpha, Gamma, Beta float64 // of the short-run component

	// StartSeries stands for the low-frequency series before the sample. Fit sets it to the mean
	// squared residual, or to the regressor's mean. Without a Regressor, zero means M/(1 − Theta).
	StartSeries float64

	// StartShortRun stands for e²/τ and g before the sample. Fit sets it to the mean of e²/τ; zero means 1.
	StartShortRun float64
}

// handle copies the fields into the form that the shared code takes.
func (m *GARCHMIDAS) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	eq := midas{
		regressor:     m.Regressor,
		lags:          cmp.Or(m.Lags, defaultMIDASLags),
		period:        m.Period,
		m:             m.M,
		theta:         m.Theta,
		w:             m.W,
		alpha:         m.Alpha,
		gamma:         m.Gamma,
		beta:          m.Beta,
		startSeries:   m.StartSeries,
		startShortRun: m.StartShortRun,
	}
	if eq.own() {
		eq.period = cmp.Or(eq.period, defaultMIDASPeriod)
	}
	return newHandle(&m.Mean, &m.Dist, eq, m.store)
}

// store sets the fields from a fitted equation.
func (m *GARCHMIDAS) store(eq midas) {
	m.M = eq.m
	m.Theta = eq.theta
	m.W = eq.w
	m.Alpha = eq.alpha
	m.Gamma = eq.gamma
	m.Beta = eq.beta
	m.StartSeries = eq.startSeries
	m.StartShortRun = eq.startShortRun
}

// withOrders ignores the orders, and keeps the low-frequency series.
func (m *GARCHMIDAS) withOrders(mean Mean, d dist.Law, _, _ int) Model {
	if m == nil {
		return &GARCHMIDAS{Mean: mean, Dist: d}
	}
	return &GARCHMIDAS{Mean: mean, Dist: d, Regressor: m.Regressor, Lags: m.Lags, Period: m.Period}
}

// Fit estimates the parameters from r and stores them in m.
func (m *GARCHMIDAS) Fit(
	ctx context.Context, r crudevol.Returns, opts ...crudevol.Option,
) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *GARCHMIDAS) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given the periods before it.
func (m *GARCHMIDAS) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *GARCHMIDAS) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *GARCHMIDAS) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns that of the short-run component, Alpha + Gamma·E[z²·1{z < 0}] + Beta. It leaves
// out what a shock adds to later periods' realized variance.
func (m *GARCHMIDAS) Persistence() (float64, error) {
	return m.handle().Persistence()
}

// LongRun returns the long-run component τ of each return of r, given what was known before it.
func (m *GARCHMIDAS) LongRun(r crudevol.Returns) ([]float64, error) { return longRun(m, r) }
