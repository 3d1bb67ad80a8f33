package copula

import (
	"context"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
)

// Rotated is a family turned about the centre of the unit square. Half a turn exchanges
// its tails, and a quarter turn makes its dependence negative.
//
//	&copula.Rotated{Family: &copula.Gumbel{}} // joint crashes
type Rotated struct {
	// Family holds the parameters, and Fit estimates it in place.
	Family Family
	By     Rotation
}

// Rotation says which of its arguments a [Rotated] reflects.
type Rotation int

// The rotations.
const (
	Degrees180 Rotation = iota // the copula of 1 − U and 1 − V
	Degrees90                  // that of 1 − U and V
	Degrees270                 // that of U and 1 − V
)

// reflection returns the arguments that the rotation reflects.
func (r Rotation) reflection() pair.Reflection {
	switch r {
	case Degrees90:
		return pair.Reflection{U: true}
	case Degrees270:
		return pair.Reflection{V: true}
	default:
		return pair.Reflection{U: true, V: true}
	}
}

func (c *Rotated) handle() handle {
	if c == nil {
		return nilHandle
	}
	_, rotatedTwice := c.Family.(*Rotated)
	knownRotation := c.By >= Degrees180 && c.By <= Degrees270
	if c.Family == nil || rotatedTwice || !knownRotation {
		return handle{err: invalidParams(
			"Rotated needs a Family that is not itself Rotated, and a By of Degrees180, Degrees90 or Degrees270")}
	}

	h := c.Family.handle()
	h.Reflection = c.By.reflection()
	h.inner = append(h.inner, c.Family)
	return h
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *Rotated) Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *Rotated) LogLik(u, v []float64) (float64, error) {
	return c.handle().logLik(u, v)
}

// LogProb returns the log density.
func (c *Rotated) LogProb(u, v float64) (float64, error) {
	return c.handle().logProb(u, v)
}

// CDF returns P(U ≤ u, V ≤ v).
func (c *Rotated) CDF(u, v float64) (float64, error) {
	return c.handle().cdf(u, v)
}

// Conditional returns P(V ≤ v | U = u).
func (c *Rotated) Conditional(u, v float64) (float64, error) {
	return c.handle().conditional(u, v)
}

// ConditionalQuantile returns the v at which Conditional is p.
func (c *Rotated) ConditionalQuantile(u, p float64) (float64, error) {
	return c.handle().conditionalQuantile(u, p)
}

// Rand returns a random draw.
func (c *Rotated) Rand(rng *rand.Rand) (u, v float64, err error) {
	return c.handle().rand(rng)
}

// Tau returns Kendall's rank correlation.
func (c *Rotated) Tau() (float64, error) {
	return c.handle().tau()
}

// TailDependence returns the dependence of each tail.
func (c *Rotated) TailDependence() (lower, upper float64, err error) {
	return c.handle().tailDependence()
}
