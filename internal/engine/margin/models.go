package margin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/stepper"
)

// Models are the margins of a model of several assets.
type Models []Model

// OpenAll returns the contents of distinct public models, and the ways to change them.
// partsOf is univariate.PartsOf.
func OpenAll[M comparable, P Parts](public []M, partsOf func(M) P) (models Models, stores []func(Model), err error) {
	for i, m := range public {
		h := Open(partsOf(m))
		if h.Err != nil {
			return nil, nil, fmt.Errorf("margin %d: %w", i, h.Err)
		}
		if _, ok := h.Vol.(Mixture); ok {
			return nil, nil, fmt.Errorf("margin %d: %w: %v cannot be a margin, as its standardized residuals have "+
				"no one distribution; use a model of one regime, with t errors for the tails",
				i, crudevol.ErrParams, h.Vol)
		}
		if err := h.Mean.RefusePremium(); err != nil {
			return nil, nil, fmt.Errorf("margin %d: %w", i, err)
		}
		first := slices.Index(public, m)
		if first < i {
			return nil, nil, fmt.Errorf("margin %d: %w: it is the same model as margin %d; give each asset its own",
				i, crudevol.ErrParams, first)
		}
		models = append(models, h.Model)
		stores = append(stores, h.Store)
	}
	return models, stores, nil
}

// Title describes the margins, to follow the name of what joins them.
func (ms Models) Title() string {
	var kinds []string
	for _, m := range ms {
		kind := m.Vol.String()
		if m.Shape.Family != law.Normal {
			kind += " " + m.Shape.Dist().String()
		}
		kinds = append(kinds, kind)
	}
	if len(kinds) == 0 {
		return ""
	}

	allAlike := len(slices.Compact(slices.Clone(kinds))) == 1
	if allAlike {
		kinds = kinds[:1]
	}
	return " of " + strings.Join(kinds, " and ") + " margins"
}

// AllLike reports whether every margin has the equations and the distribution of the given model,
// whatever their parameters.
func (ms Models) AllLike(model Model) bool {
	return !slices.ContainsFunc(ms, func(m Model) bool { return m.String() != model.String() })
}

// Means returns the margins' means as one equation.
func (ms Models) Means() mean.Equation {
	var singles []mean.Equation
	for _, m := range ms {
		singles = append(singles, m.Mean)
	}
	return mean.Stack(singles...)
}

// Bind returns the margins ready to be fitted to r, if their orders can be.
func (ms Models) Bind(r crudevol.Returns) (bound Models, err error) {
	bound = make(Models, len(ms))
	for i, m := range ms {
		if err := m.Check(); err != nil {
			return nil, fmt.Errorf("margin %d: %w", i, err)
		}
		bound[i], err = m.Bind(r.Select(i))
		if err != nil {
			return nil, fmt.Errorf("margin %d: %w", i, err)
		}
	}
	return bound, nil
}

// Recursions returns the steppers of the variances, if every margin is valid.
func (ms Models) Recursions() (variances []stepper.Covariance, err error) {
	variances = make([]stepper.Covariance, len(ms))
	for i, m := range ms {
		variances[i], err = m.Recursion()
		if err != nil {
			return nil, fmt.Errorf("margin %d: %w", i, err)
		}
	}
	return variances, nil
}
