package copula

import (
	"context"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/archive"
)

// Copula is a model of pairs of uniforms: a constant [Family] or a [GAS]. Only this
// package implements it.
type Copula interface {
	// Fit estimates the parameters by maximum likelihood and stores them. After an
	// error the copula is unchanged. The standard errors take the uniforms as known.
	Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error)

	// LogLik returns the log-likelihood.
	LogLik(u, v []float64) (float64, error)

	handle() handle
}

// Family is a copula with constant parameters.
type Family interface {
	Copula

	// LogProb returns the log density.
	LogProb(u, v float64) (float64, error)

	// CDF returns P(U ≤ u, V ≤ v).
	CDF(u, v float64) (float64, error)

	// Conditional returns P(V ≤ v | U = u), which is the derivative of CDF in u.
	Conditional(u, v float64) (float64, error)

	// ConditionalQuantile returns the v at which Conditional is p.
	ConditionalQuantile(u, p float64) (float64, error)

	// Rand returns a random draw, strictly inside the unit square.
	Rand(rng *rand.Rand) (u, v float64, err error)

	// Tau returns Kendall's rank correlation.
	Tau() (float64, error)

	// TailDependence returns the limits of P(V ≤ q | U ≤ q) as q falls to 0, and of
	// P(V > q | U > q) as it rises to 1.
	TailDependence() (lower, upper float64, err error)
}

func init() {
	archive.Register(&Joint{})
	archive.Register[Copula](
		&Normal{}, &StudentT{},
		&Clayton{}, &Gumbel{}, &Frank{},
		&JoeClayton{}, &SymmetrizedJoeClayton{},
		&Rotated{}, &GAS{},
	)
}
