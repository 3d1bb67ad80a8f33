package univariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// EWMA is the exponentially weighted moving average of RiskMetrics (J.P. Morgan
// and Reuters 1996):
//
//	h[t] = Decay·h[t-1] + (1 − Decay)·e[t-1]²
//
// with Decay between 0 and 1. Shocks never die out, so every forecast of h is the
// same and there is no unconditional variance.
//
// Fit estimates Decay. For RiskMetrics' own model, give it a [ZeroMean] and the
// option crudevol.WithFixed("decay", 0.94).
//
// The zero value has a constant mean and normal errors.
type EWMA struct {
	Mean Mean
	Dist dist.Law // the distribution of the standardized errors; nil is the normal

	// Decay is the weight of the last variance, which RiskMetrics calls λ.
	Decay float64

	// StartVariance is the first variance, and must be positive. Fit sets it to the
	// mean squared residual.
	StartVariance float64
}

// handle copies the fields into the form that the shared code takes. Every exported method
// forwards to it, so a public model holds no logic: that is in its equation, [ewma].
func (m *EWMA) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	eq := ewma{decay: m.Decay, startVariance: m.StartVariance}
	return newHandle(&m.Mean, &m.Dist, eq, m.store)
}

// store sets the fields from a fitted equation.
func (m *EWMA) store(eq ewma) {
	m.Decay = eq.decay
	m.StartVariance = eq.startVariance
}

// withOrders ignores the orders, as EWMA has none.
func (*EWMA) withOrders(mean Mean, d dist.Law, _, _ int) Model {
	return &EWMA{Mean: mean, Dist: d}
}

// Fit estimates the parameters from r and stores them in m.
func (m *EWMA) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *EWMA) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given those before it.
func (m *EWMA) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *EWMA) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *EWMA) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns 1.
func (m *EWMA) Persistence() (float64, error) {
	return m.handle().Persistence()
}
