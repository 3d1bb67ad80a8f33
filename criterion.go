package crudevol

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Criterion is an information criterion, by which the least is best.
type Criterion int

// The criteria.
const (
	BIC Criterion = iota // Schwarz's, with a penalty of ln T for each parameter
	AIC                  // Akaike's, with a penalty of 2
)

// String names the criterion.
func (c Criterion) String() string {
	switch c {
	case BIC:
		return "BIC"
	case AIC:
		return "AIC"
	}
	return fmt.Sprintf("Criterion(%d)", int(c))
}

// value returns the criterion's value for an outcome, or +Inf for a failure.
func (c Criterion) value(o Outcome) float64 {
	switch {
	case o.Err != nil || o.Estimate == nil:
		return math.Inf(1)
	case c == AIC:
		return o.Estimate.AIC
	}
	return o.Estimate.BIC
}

// Selection is models ranked by a criterion, best first, with those that could not be
// fitted last. Printing it gives a table.
type Selection[M comparable] struct {
	Criterion  Criterion
	Candidates []Candidate[M]
}

// Candidate is a model with the outcome of its fit.
type Candidate[M comparable] struct {
	Model M
	Outcome
}

// Rank sorts models that were fitted to the same data. If none could be, it returns the
// error of the first.
func Rank[M comparable](by Criterion, candidates []Candidate[M]) (*Selection[M], error) {
	if by != AIC && by != BIC {
		return nil, fmt.Errorf("crudevol: %w: the criterion is %v: use AIC or BIC", ErrArgument, by)
	}
	sorted := slices.Clone(candidates)
	slices.SortStableFunc(sorted, func(a, b Candidate[M]) int {
		return cmp.Compare(by.value(a.Outcome), by.value(b.Outcome))
	})
	if len(sorted) > 0 && sorted[0].Err != nil {
		return nil, sorted[0].Err
	}
	if len(sorted) == 0 || sorted[0].Estimate == nil {
		return nil, fmt.Errorf("crudevol: %w: there is no estimate to rank", ErrArgument)
	}
	return &Selection[M]{Criterion: by, Candidates: sorted}, nil
}

// Best returns the model that the criterion prefers, which is fitted.
func (s *Selection[M]) Best() (best M) {
	if s == nil || len(s.Candidates) == 0 {
		return best
	}
	return s.Candidates[0].Model
}

// String returns the table, with how far each model lies behind the best.
func (s *Selection[M]) String() string {
	if s == nil {
		return "no selection"
	}
	return s.Table().String()
}
