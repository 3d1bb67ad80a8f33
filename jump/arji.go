package jump

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/univariate"
)

// ARJI is the autoregressive jump intensity model of Chan and Maheu (2002), in the
// form of Maheu and McCurdy (2004). The number of jumps n[t] is Poisson with mean
// λ[t], and given j of them the residual is normal:
//
//	e[t] ~ N((j − λ[t])·Theta, h[t] + j·Delta²)
//	h[t+1] = Omega + Alpha·e[t]² + Beta·h[t]
//	λ[t+1] = Lambda0 + Rho·λ[t] + Gamma·(E[n[t] | returns up to t] − λ[t])
//
// with Omega > 0, Alpha + Beta at most 1, 1 > Rho ≥ Gamma ≥ 0, and nothing but Theta
// negative. λ starts at its mean, Lambda0/(1 − Rho), which Fit holds to at most 5.
// The variance is h + λ·(Theta² + Delta²), and its forecasts are exact.
//
// The likelihood has spikes where h shrinks onto a few returns. So below 1,500 periods Fit keeps h from
// tending to less than a tenth of a usual return's variance, and warns [crudevol.DegenerateVariance] there.
//
// The zero value has a constant mean and a moving intensity.
type ARJI struct {
	Mean univariate.Mean

	// ConstantIntensity holds Rho and Gamma at zero.
	ConstantIntensity bool

	Omega, Alpha, Beta  float64
	Theta, Delta        float64
	Lambda0, Rho, Gamma float64

	// StartVariance stands for e² and h before the sample. Fit sets it to the mean
	// squared residual; zero means their unconditional values.
	StartVariance float64
}

// Fit estimates the parameters from r and stores them in m.
func (m *ARJI) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	est, err := m.fit(ctx, r, opts)
	return est, prefix("ARJI", err)
}

// LogLik returns the log-likelihood of r.
func (m *ARJI) LogLik(r crudevol.Returns) (float64, error) { return m.stepper().LogLik(r) }

// Filter returns the distribution (law) of each return of r given those before it.
func (m *ARJI) Filter(r crudevol.Returns) (*crudevol.Path, error) { return m.stepper().Filter(r) }

// Forecast returns the distributions of the horizon returns that follow r. Beyond one period
// each is the mixture at the expected h and λ; [crudevol.WithSimulations] estimates
// the true one, whose tails are fatter.
func (m *ARJI) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *ARJI) NewState() (crudevol.State, error) { return m.stepper().NewState(m) }

// Persistence returns the larger of Alpha + Beta and Rho.
func (m *ARJI) Persistence() (float64, error) {
	if err := m.stepper().Check(); err != nil {
		return 0, err
	}
	return max(m.Alpha+m.Beta, m.Rho), nil
}
