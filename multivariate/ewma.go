package multivariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mean"
)

// EWMA is the exponentially weighted moving average of RiskMetrics (J.P. Morgan
// and Reuters 1996):
//
//	H[t] = Decay·H[t-1] + (1 − Decay)·e[t-1]e[t-1]′
//
// with Decay between 0 and 1. Shocks never die out, so every forecast of H is the
// same and there is no unconditional covariance.
//
// Fit estimates Decay. For RiskMetrics' own model, give it a [ZeroMean] and the
// option crudevol.WithFixed("decay", 0.94). H rests on about 1/(1 − Decay)
// periods, so with many more assets than that it is all but singular.
//
// The zero value has a constant mean and normal errors.
type EWMA struct {
	Mean Mean
	Dist dist.Law

	Decay float64

	// StartCov is the first covariance, and must be positive definite. Fit sets
	// it to the mean outer product of the residuals.
	StartCov Matrix
}

func (m *EWMA) handle() handle {
	if m == nil {
		return nilHandle
	}
	return newHandle(&m.Mean, &m.Dist, ewma{public: m, dim: len(m.StartCov), decay: m.Decay, start: m.StartCov})
}

func (w ewma) store(m *Mean, fitted mean.Equation) {
	*m = m.with(fitted)
	w.public.Decay = w.decay
	w.public.StartCov = w.start
}

// Fit estimates the parameters from r and stores them in m.
func (m *EWMA) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *EWMA) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().stepper().LogLik(r)
}

// Filter returns the distribution (law) of each return of r given those before it.
func (m *EWMA) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *EWMA) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *EWMA) NewState() (crudevol.State, error) {
	return m.handle().stepper().NewState(m)
}

// Persistence returns 1.
func (m *EWMA) Persistence() (float64, error) {
	return m.handle().Persistence()
}
