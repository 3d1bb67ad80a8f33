package copula

import (
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Select fits each of the copulas to the uniforms, in place and in parallel, and ranks
// them by an information criterion. It fails only if none can be fitted. No two may
// share a Family.
//
// With no copulas it tries the normal, the t, Frank's, the symmetrized Joe-Clayton, and
// Clayton's and Gumbel's in each of their rotations.
func Select(
	ctx context.Context, u, v []float64, copulas []Copula, by crudevol.Criterion, opts ...crudevol.Option,
) (*crudevol.Selection[Copula], error) {
	settings, err := crudevol.NewSettings(opts...)
	if err != nil {
		return nil, fmt.Errorf("copula: %w", err)
	}
	if ctx == nil {
		return nil, fmt.Errorf("copula: %w: the context is nil", crudevol.ErrArgument)
	}
	if len(copulas) == 0 {
		copulas = defaultCandidates()
	}
	if err := checkDistinct(copulas); err != nil {
		return nil, err
	}

	// The fits share out the workers and the reports of progress, so each gets none of its own.
	fitOpts := append(slices.Clip(opts), crudevol.WithWorkers(1), crudevol.WithProgress(nil))
	countFit := settings.Counter("fits", len(copulas))
	candidates := make([]crudevol.Candidate[Copula], len(copulas))
	err = parallel.For(ctx, settings.Workers, len(copulas), func(_, i int) error {
		candidate := &candidates[i]
		candidate.Model = copulas[i]
		candidate.Estimate, candidate.Err = copulas[i].Fit(ctx, u, v, fitOpts...)
		countFit()
		return ctx.Err()
	})
	if err != nil {
		return nil, fmt.Errorf("copula: %w", err)
	}
	return crudevol.Rank(by, candidates)
}

// defaultCandidates returns the copulas that Select tries if it is given none.
func defaultCandidates() []Copula {
	copulas := []Copula{&Normal{}, &StudentT{}, &Frank{}, &SymmetrizedJoeClayton{}, &Clayton{}, &Gumbel{}}
	for _, rotation := range []Rotation{Degrees180, Degrees90, Degrees270} {
		copulas = append(copulas,
			&Rotated{Family: &Clayton{}, By: rotation},
			&Rotated{Family: &Gumbel{}, By: rotation},
		)
	}
	return copulas
}

// checkDistinct returns an error if a copula is nil, or if two would store their estimates in the
// same family.
func checkDistinct(copulas []Copula) error {
	const message = "copula: %w: copula %d is nil, or shares its parameters with an earlier one"

	var families []Copula
	for i, c := range copulas {
		if c == nil {
			return fmt.Errorf(message, crudevol.ErrArgument, i)
		}
		if c.handle().err != nil {
			continue // its own fit reports why it cannot be used
		}
		family := innermost(c)
		if slices.Contains(families, family) {
			return fmt.Errorf(message, crudevol.ErrArgument, i)
		}
		families = append(families, family)
	}
	return nil
}

// innermost returns the family that a usable copula wraps, or itself.
func innermost(c Copula) Copula {
	if inner := c.handle().inner; len(inner) > 0 {
		return inner[0]
	}
	return c
}
