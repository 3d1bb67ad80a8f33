package copula

import (
	"context"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
)

// JoeClayton is the BB7 copula of Joe (1997), whose parameters are the dependence of its
// two tails. With ψ = 1/log₂(2 − Upper) and γ = −1/log₂ Lower,
//
//	C(u, v) = 1 − (1 − ((1 − (1−u)^ψ)^−γ + (1 − (1−v)^ψ)^−γ − 1)^(−1/γ))^(1/ψ)
type JoeClayton struct {
	Upper, Lower float64 // each from 1e-12 to 0.9999
}

func (c *JoeClayton) handle() handle {
	if c == nil {
		return nilHandle
	}
	return tailHandle(pair.JoeClayton, &c.Upper, &c.Lower)
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *JoeClayton) Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *JoeClayton) LogLik(u, v []float64) (float64, error) {
	return c.handle().logLik(u, v)
}

// LogProb returns the log density.
func (c *JoeClayton) LogProb(u, v float64) (float64, error) {
	return c.handle().logProb(u, v)
}

// CDF returns P(U ≤ u, V ≤ v).
func (c *JoeClayton) CDF(u, v float64) (float64, error) {
	return c.handle().cdf(u, v)
}

// Conditional returns P(V ≤ v | U = u).
func (c *JoeClayton) Conditional(u, v float64) (float64, error) {
	return c.handle().conditional(u, v)
}

// ConditionalQuantile returns the v at which Conditional is p.
func (c *JoeClayton) ConditionalQuantile(u, p float64) (float64, error) {
	return c.handle().conditionalQuantile(u, p)
}

// Rand returns a random draw.
func (c *JoeClayton) Rand(rng *rand.Rand) (u, v float64, err error) {
	return c.handle().rand(rng)
}

// Tau returns Kendall's rank correlation.
func (c *JoeClayton) Tau() (float64, error) {
	return c.handle().tau()
}

// TailDependence returns the dependence of each tail.
func (c *JoeClayton) TailDependence() (lower, upper float64, err error) {
	return c.handle().tailDependence()
}

// SymmetrizedJoeClayton is the copula of Patton (2006): the even mixture of [JoeClayton]
// and its rotation with the same tails. It is symmetric if they are equal.
type SymmetrizedJoeClayton struct {
	Upper, Lower float64 // each from 1e-12 to 0.9999
}

func (c *SymmetrizedJoeClayton) handle() handle {
	if c == nil {
		return nilHandle
	}
	return tailHandle(pair.SymmetrizedJC, &c.Upper, &c.Lower)
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *SymmetrizedJoeClayton) Fit(
	ctx context.Context, u, v []float64, opts ...crudevol.Option,
) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *SymmetrizedJoeClayton) LogLik(u, v []float64) (float64, error) {
	return c.handle().logLik(u, v)
}

// LogProb returns the log density.
func (c *SymmetrizedJoeClayton) LogProb(u, v float64) (float64, error) {
	return c.handle().logProb(u, v)
}

// CDF returns P(U ≤ u, V ≤ v).
func (c *SymmetrizedJoeClayton) CDF(u, v float64) (float64, error) {
	return c.handle().cdf(u, v)
}

// Conditional returns P(V ≤ v | U = u).
func (c *SymmetrizedJoeClayton) Conditional(u, v float64) (float64, error) {
	return c.handle().conditional(u, v)
}

// ConditionalQuantile returns the v at which Conditional is p.
func (c *SymmetrizedJoeClayton) ConditionalQuantile(u, p float64) (float64, error) {
	return c.handle().conditionalQuantile(u, p)
}

// Rand returns a random draw.
func (c *SymmetrizedJoeClayton) Rand(rng *rand.Rand) (u, v float64, err error) {
	return c.handle().rand(rng)
}

// Tau returns Kendall's rank correlation.
func (c *SymmetrizedJoeClayton) Tau() (float64, error) {
	return c.handle().tau()
}

// TailDependence returns the dependence of each tail.
func (c *SymmetrizedJoeClayton) TailDependence() (lower, upper float64, err error) {
	return c.handle().tailDependence()
}
