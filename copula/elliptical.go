package copula

import (
	"context"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
)

// Normal is the copula of the multivariate normal distribution, or Gaussian copula. It has no
// tail dependence. The zero value is independence.
type Normal struct {
	Rho float64 // strictly between −1 and 1

	// Corr takes the place of Rho for more than two assets.
	Corr [][]float64
}

func (c *Normal) handle() handle {
	if c == nil {
		return nilHandle
	}
	return handle{
		spec: ellipticalSpec(pair.Normal, pair.Params{First: c.Rho}, c.Corr),
		store: func(s spec) {
			c.Rho = s.Params.First
			c.Corr = s.corr
		},
	}
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *Normal) Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *Normal) LogLik(u, v []float64) (float64, error) {
	return c.handle().logLik(u, v)
}

// LogProb returns the log density.
func (c *Normal) LogProb(u, v float64) (float64, error) {
	return c.handle().logProb(u, v)
}

// CDF returns P(U ≤ u, V ≤ v).
func (c *Normal) CDF(u, v float64) (float64, error) {
	return c.handle().cdf(u, v)
}

// Conditional returns P(V ≤ v | U = u).
func (c *Normal) Conditional(u, v float64) (float64, error) {
	return c.handle().conditional(u, v)
}

// ConditionalQuantile returns the v at which Conditional is p.
func (c *Normal) ConditionalQuantile(u, p float64) (float64, error) {
	return c.handle().conditionalQuantile(u, p)
}

// Rand returns a random draw.
func (c *Normal) Rand(rng *rand.Rand) (u, v float64, err error) {
	return c.handle().rand(rng)
}

// Tau returns Kendall's rank correlation.
func (c *Normal) Tau() (float64, error) {
	return c.handle().tau()
}

// TailDependence returns the dependence of each tail.
func (c *Normal) TailDependence() (lower, upper float64, err error) {
	return c.handle().tailDependence()
}

// FitN is Fit for any number of series of uniforms.
func (c *Normal) FitN(ctx context.Context, u [][]float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, u, opts)
}

// LogProbN is LogProb for any number of assets.
func (c *Normal) LogProbN(u []float64) (float64, error) {
	return c.handle().logProb(u...)
}

// RandN draws a uniform for each asset into dst.
func (c *Normal) RandN(dst []float64, rng *rand.Rand) error {
	return c.handle().randN(dst, rng)
}

// StudentT is the copula of the multivariate Student t distribution, whose two tails are
// equally dependent. Fit keeps Nu from 2.01 to a million.
type StudentT struct {
	Rho float64 // strictly between −1 and 1
	Nu  float64 // degrees of freedom, at least 1

	// Corr takes the place of Rho for more than two assets.
	Corr [][]float64
}

func (c *StudentT) handle() handle {
	if c == nil {
		return nilHandle
	}
	return handle{
		spec: ellipticalSpec(pair.StudentT, pair.Params{First: c.Rho, Second: c.Nu}, c.Corr),
		store: func(s spec) {
			c.Rho = s.Params.First
			c.Nu = s.Params.Second
			c.Corr = s.corr
		},
	}
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *StudentT) Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *StudentT) LogLik(u, v []float64) (float64, error) {
	return c.handle().logLik(u, v)
}

// LogProb returns the log density.
func (c *StudentT) LogProb(u, v float64) (float64, error) {
	return c.handle().logProb(u, v)
}

// CDF returns P(U ≤ u, V ≤ v).
func (c *StudentT) CDF(u, v float64) (float64, error) {
	return c.handle().cdf(u, v)
}

// Conditional returns P(V ≤ v | U = u).
func (c *StudentT) Conditional(u, v float64) (float64, error) {
	return c.handle().conditional(u, v)
}

// ConditionalQuantile returns the v at which Conditional is p.
func (c *StudentT) ConditionalQuantile(u, p float64) (float64, error) {
	return c.handle().conditionalQuantile(u, p)
}

// Rand returns a random draw.
func (c *StudentT) Rand(rng *rand.Rand) (u, v float64, err error) {
	return c.handle().rand(rng)
}

// Tau returns Kendall's rank correlation.
func (c *StudentT) Tau() (float64, error) {
	return c.handle().tau()
}

// TailDependence returns the dependence of each tail.
func (c *StudentT) TailDependence() (lower, upper float64, err error) {
	return c.handle().tailDependence()
}

// FitN is Fit for any number of series of uniforms.
func (c *StudentT) FitN(ctx context.Context, u [][]float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, u, opts)
}

// LogProbN is LogProb for any number of assets.
func (c *StudentT) LogProbN(u []float64) (float64, error) {
	return c.handle().logProb(u...)
}

// RandN draws a uniform for each asset into dst.
func (c *StudentT) RandN(dst []float64, rng *rand.Rand) error {
	return c.handle().randN(dst, rng)
}
