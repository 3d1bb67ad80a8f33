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
func Select(ctx context.Context, u, v []float64, copulas []Copula, by crudevol.Criterion, opts ...crudevol.Option) (*crudevol.Selection[Copula], error) {
	settings, err := crudevol.NewSettings(opts...)
	if err != nil {
		return nil, fmt.Errorf("copula: %w", err)
	}
	if len(copulas) == 0 {
		copulas = []Copula{&Normal{}, &StudentT{}, &Frank{}, &SymmetrizedJoeClayton{}, &Clayton{}, &Gumbel{}}
		for _, turn := range []Rotation{Degrees180, Degrees90, Degrees270} {
			copulas = append(copulas, &Rotated{&Clayton{}, turn}, &Rotated{&Gumbel{}, turn})
		}
	}
	if ctx == nil {
		return nil, fmt.Errorf("copula: %w: the context is nil", crudevol.ErrArgument)
	}
	var families []Copula
	for i, c := range copulas {
		if c == nil || c.handle().err == nil && slices.Contains(families, innermost(c)) {
			return nil, fmt.Errorf("copula: %w: copula %d is nil, or shares its parameters with an earlier one", crudevol.ErrArgument, i)
		}
		if c.handle().err == nil {
			families = append(families, innermost(c))
		}
	}
	candidates, advance := make([]crudevol.Candidate[Copula], len(copulas)), settings.Counter("fits", len(copulas))
	opts = append(slices.Clip(opts), crudevol.WithWorkers(1), crudevol.WithProgress(nil))
	err = parallel.For(ctx, settings.Workers, len(copulas), func(_, i int) error {
		c := &candidates[i]
		c.Model = copulas[i]
		c.Estimate, c.Err = c.Model.Fit(ctx, u, v, opts...)
		advance()
		return ctx.Err()
	})
	if err != nil {
		return nil, fmt.Errorf("copula: %w", err)
	}
	return crudevol.Rank(by, candidates)
}

// innermost returns the family that a usable copula wraps, or itself.
func innermost(c Copula) Copula {
	if gas, ok := c.(*GAS); ok && gas.Family != nil {
		c = gas.Family
	}
	if rotated, ok := c.(*Rotated); ok {
		return rotated.Family
	}
	return c
}
