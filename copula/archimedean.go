package copula

import (
	"context"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
)

// Clayton is the copula of Clayton (1978), whose lower tail is dependent:
//
//	C(u, v) = (u^−θ + v^−θ − 1)^(−1/θ)
//
// It describes only positive dependence; see [Rotated].
type Clayton struct {
	Theta float64 // positive, and at most 10,000
}

func (c *Clayton) handle() handle {
	if c == nil {
		return nilHandle
	}
	return thetaHandle(pair.Clayton, &c.Theta)
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *Clayton) Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *Clayton) LogLik(u, v []float64) (float64, error) {
	return c.handle().logLik(u, v)
}

// LogProb returns the log density.
func (c *Clayton) LogProb(u, v float64) (float64, error) {
	return c.handle().logProb(u, v)
}

// CDF returns P(U ≤ u, V ≤ v).
func (c *Clayton) CDF(u, v float64) (float64, error) {
	return c.handle().cdf(u, v)
}

// Conditional returns P(V ≤ v | U = u).
func (c *Clayton) Conditional(u, v float64) (float64, error) {
	return c.handle().conditional(u, v)
}

// ConditionalQuantile returns the v at which Conditional is p.
func (c *Clayton) ConditionalQuantile(u, p float64) (float64, error) {
	return c.handle().conditionalQuantile(u, p)
}

// Rand returns a random draw.
func (c *Clayton) Rand(rng *rand.Rand) (u, v float64, err error) {
	return c.handle().rand(rng)
}

// Tau returns Kendall's rank correlation.
func (c *Clayton) Tau() (float64, error) {
	return c.handle().tau()
}

// TailDependence returns the dependence of each tail.
func (c *Clayton) TailDependence() (lower, upper float64, err error) {
	return c.handle().tailDependence()
}

// Gumbel is the copula of Gumbel (1960), whose upper tail is dependent:
//
//	C(u, v) = exp(−((−ln u)^θ + (−ln v)^θ)^(1/θ))
//
// Returns more often crash together, which [Rotated] describes.
type Gumbel struct {
	Theta float64 // from 1, which is independence, to 10,000
}

func (c *Gumbel) handle() handle {
	if c == nil {
		return nilHandle
	}
	return thetaHandle(pair.Gumbel, &c.Theta)
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *Gumbel) Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *Gumbel) LogLik(u, v []float64) (float64, error) {
	return c.handle().logLik(u, v)
}

// LogProb returns the log density.
func (c *Gumbel) LogProb(u, v float64) (float64, error) {
	return c.handle().logProb(u, v)
}

// CDF returns P(U ≤ u, V ≤ v).
func (c *Gumbel) CDF(u, v float64) (float64, error) {
	return c.handle().cdf(u, v)
}

// Conditional returns P(V ≤ v | U = u).
func (c *Gumbel) Conditional(u, v float64) (float64, error) {
	return c.handle().conditional(u, v)
}

// ConditionalQuantile returns the v at which Conditional is p.
func (c *Gumbel) ConditionalQuantile(u, p float64) (float64, error) {
	return c.handle().conditionalQuantile(u, p)
}

// Rand returns a random draw.
func (c *Gumbel) Rand(rng *rand.Rand) (u, v float64, err error) {
	return c.handle().rand(rng)
}

// Tau returns Kendall's rank correlation.
func (c *Gumbel) Tau() (float64, error) {
	return c.handle().tau()
}

// TailDependence returns the dependence of each tail.
func (c *Gumbel) TailDependence() (lower, upper float64, err error) {
	return c.handle().tailDependence()
}

// Frank is the copula of Frank (1979), which has no tail dependence:
//
//	C(u, v) = −ln(1 + (exp(−θu) − 1)(exp(−θv) − 1)/(exp(−θ) − 1))/θ
type Frank struct {
	Theta float64 // of either sign, not zero, and at most 10,000 in size
}

func (c *Frank) handle() handle {
	if c == nil {
		return nilHandle
	}
	return thetaHandle(pair.Frank, &c.Theta)
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *Frank) Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *Frank) LogLik(u, v []float64) (float64, error) {
	return c.handle().logLik(u, v)
}

// LogProb returns the log density.
func (c *Frank) LogProb(u, v float64) (float64, error) {
	return c.handle().logProb(u, v)
}

// CDF returns P(U ≤ u, V ≤ v).
func (c *Frank) CDF(u, v float64) (float64, error) {
	return c.handle().cdf(u, v)
}

// Conditional returns P(V ≤ v | U = u).
func (c *Frank) Conditional(u, v float64) (float64, error) {
	return c.handle().conditional(u, v)
}

// ConditionalQuantile returns the v at which Conditional is p.
func (c *Frank) ConditionalQuantile(u, p float64) (float64, error) {
	return c.handle().conditionalQuantile(u, p)
}

// Rand returns a random draw.
func (c *Frank) Rand(rng *rand.Rand) (u, v float64, err error) {
	return c.handle().rand(rng)
}

// Tau returns Kendall's rank correlation.
func (c *Frank) Tau() (float64, error) {
	return c.handle().tau()
}

// TailDependence returns the dependence of each tail.
func (c *Frank) TailDependence() (lower, upper float64, err error) {
	return c.handle().tailDependence()
}
