package univariate

import (
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
)

// Grid is a set of models for [Select] to choose among: every combination of its
// fields. The zero value is GARCH, GJR and EGARCH of order (1,1), with a constant
// mean, under the normal, t and skewed t laws.
type Grid struct {
	// Models gives the kinds of variance equation, as in []Model{&GARCH{}, &GJR{}}.
	// Only their types count, and they are not changed.
	Models []Model
	Means  []Mean
	Dists  []dist.Law
	// P lists the numbers of lags of the news to try, and Q those of the variance.
	P, Q []int
}

// Select fits every model of the grid to r, in parallel, and ranks them by an
// information criterion. It fails only if none can be fitted.
func Select(ctx context.Context, r crudevol.Returns, grid Grid, by crudevol.Criterion, opts ...crudevol.Option) (*crudevol.Selection[Model], error) {
	jobs, err := grid.withDefaults().jobs(r)
	if err != nil {
		return nil, fmt.Errorf("univariate: %w: %w", crudevol.ErrArgument, err)
	}
	outcomes, err := crudevol.FitAll(ctx, jobs, opts...)
	if err != nil {
		return nil, err
	}
	candidates := make([]crudevol.Candidate[Model], len(jobs))
	for i, o := range outcomes {
		candidates[i] = crudevol.Candidate[Model]{Model: jobs[i].Model.(Model), Outcome: o}
	}
	return crudevol.Rank(by, candidates)
}

// withDefaults returns g with what its empty fields stand for.
func (g Grid) withDefaults() Grid {
	if len(g.Models) == 0 {
		g.Models = []Model{&GARCH{}, &GJR{}, &EGARCH{}}
	}
	if len(g.Dists) == 0 {
		g.Dists = []dist.Law{nil, &dist.StudentT{}, &dist.SkewT{}}
	}
	if len(g.Means) == 0 {
		g.Means = []Mean{{}}
	}
	if len(g.P) == 0 {
		g.P = []int{1}
	}
	if len(g.Q) == 0 {
		g.Q = []int{1}
	}
	return g
}

func (g Grid) jobs(r crudevol.Returns) (jobs []crudevol.Job, err error) {
	const most = 20
	if slices.Min(g.P) < 1 || slices.Min(g.Q) < 0 || max(slices.Max(g.P), slices.Max(g.Q)) > most {
		return nil, fmt.Errorf("the grid has P %v and Q %v: P must be from 1 to %d, and Q from 0", g.P, g.Q, most)
	}
	realized := 0
	for i, kind := range g.Models {
		if kind == nil {
			return nil, fmt.Errorf("model %d of the grid is nil", i)
		}
		if _, ok := kind.(*RealizedGARCH); ok {
			realized++
		}
		orders := len(g.P) * len(g.Q)
		if _, ok := kind.(*EWMA); ok {
			orders = 1
		}
		for _, mean := range g.Means {
			for _, d := range g.Dists {
				for k := range orders {
					jobs = append(jobs, crudevol.Job{Model: ofKind(kind, mean, d, g.P[k/len(g.Q)], g.Q[k%len(g.Q)]), Returns: r})
				}
			}
		}
	}
	if realized != 0 && realized != len(g.Models) {
		return nil, fmt.Errorf("the likelihood of Realized GARCH covers more data than the others', so it needs a grid of its own")
	}
	return jobs, nil
}

// ofKind returns a model of the same type as kind, without parameters.
func ofKind(kind Model, mean Mean, d dist.Law, p, q int) Model {
	news, memory := make([]float64, p), make([]float64, q)
	switch kind.(type) {
	case *GJR:
		return &GJR{Mean: mean, Dist: d, Alpha: news, Beta: memory}
	case *EGARCH:
		return &EGARCH{Mean: mean, Dist: d, Alpha: news, Beta: memory}
	case *APARCH:
		return &APARCH{Mean: mean, Dist: d, Alpha: news, Beta: memory}
	case *RealizedGARCH:
		return &RealizedGARCH{Mean: mean, Dist: d, Gamma: news, Beta: memory}
	case *EWMA:
		return &EWMA{Mean: mean, Dist: d}
	}
	return &GARCH{Mean: mean, Dist: d, Alpha: news, Beta: memory}
}
