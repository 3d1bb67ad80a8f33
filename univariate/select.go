package univariate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
)

// Grid is a set of models for [Select] to choose among: every combination of its
// fields. The zero value is GARCH, GJR and EGARCH of order (1,1), with a constant
// mean, under the normal, t and skewed t distributions.
type Grid struct {
	// Models gives the kinds of variance equation, as in []Model{&GARCH{}, &GJR{}}.
	// They are not changed, and only their types count, with the Regressors, Targeting, Lags, Regimes,
	// Log, Regressor and Period of those that have them.
	Models []Model
	Means  []Mean
	Dists  []dist.Law
	// P lists the numbers of lags of the residuals to try, and Q those of the variance.
	P, Q []int
}

// Select fits every model of the grid to r, in parallel, and ranks them by an
// information criterion. It fails only if none can be fitted. A distribution that fits a spike
// to exact zeros in r is listed among the failures, unless no other model has a fit.
func Select(
	ctx context.Context, r crudevol.Returns, grid Grid, by crudevol.Criterion, opts ...crudevol.Option,
) (*crudevol.Selection[Model], error) {
	jobs, err := grid.withDefaults().jobs(r)
	if err != nil {
		return nil, fmt.Errorf("univariate: %w: %w", crudevol.ErrArgument, err)
	}
	outcomes, err := crudevol.FitAll(ctx, jobs, opts...)
	if err != nil {
		return nil, err
	}

	candidates := make([]crudevol.Candidate[Model], len(jobs))
	for i, outcome := range outcomes {
		candidates[i] = crudevol.Candidate[Model]{Model: jobs[i].Model.(Model), Outcome: outcome}
	}
	setSpikesAside(candidates)
	return crudevol.Rank(by, candidates)
}

// setSpikesAside fails the candidates whose likelihood comes from exact zeros, if any other is left.
// It would rank them first, though it says nothing of how they fit the returns that moved.
func setSpikesAside(candidates []crudevol.Candidate[Model]) {
	heldByZeros := func(w crudevol.Warning) bool { return w.Kind == crudevol.ManyZeros && len(w.Params) > 0 }
	var spikes []int
	sound := 0
	for i, c := range candidates {
		switch {
		case c.Err != nil:
		case slices.ContainsFunc(c.Estimate.Warnings, heldByZeros):
			spikes = append(spikes, i)
		default:
			sound++
		}
	}
	if sound == 0 {
		return
	}
	for _, i := range spikes {
		candidates[i].Err = fmt.Errorf("univariate: %s: %w: it fits a spike to the exact zeros among the returns, "+
			"so its likelihood cannot be ranked; drop stale quotes", candidates[i].Estimate.Model, crudevol.ErrData)
	}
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

// maxGridOrder is the most lags of either kind that a grid may have.
const maxGridOrder = 20

// check reports whether the grid's models can be fitted and compared.
func (g Grid) check() error {
	tooFewLags := slices.Min(g.P) < 1 || slices.Min(g.Q) < 0
	tooManyLags := max(slices.Max(g.P), slices.Max(g.Q)) > maxGridOrder
	if tooFewLags || tooManyLags {
		return fmt.Errorf("the grid has P %v and Q %v: P must be from 1 to %d, and Q from 0", g.P, g.Q, maxGridOrder)
	}

	realizedModels := 0
	for i, kind := range g.Models {
		if kind == nil {
			return fmt.Errorf("model %d of the grid is nil", i)
		}
		if kind.withOrders(Mean{}, nil, 1, 1).handle().UsesRealized() {
			realizedModels++
		}
	}
	if realizedModels != 0 && realizedModels != len(g.Models) {
		return errors.New("the likelihood of Realized GARCH or HAR covers more data than the others', " +
			"so it needs a grid of its own")
	}
	return nil
}

// jobs returns a fit to r for each combination of the grid's fields.
func (g Grid) jobs(r crudevol.Returns) ([]crudevol.Job, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	var jobs []crudevol.Job
	for _, kind := range g.Models {
		for _, mean := range g.Means {
			for _, d := range g.Dists {
				for _, m := range g.ofEveryOrder(kind, mean, d) {
					jobs = append(jobs, crudevol.Job{Model: m, Returns: r})
				}
			}
		}
	}
	return jobs, nil
}

// ofEveryOrder returns a model of the same type as kind for each P and Q that makes a difference to it.
func (g Grid) ofEveryOrder(kind Model, mean Mean, d dist.Law) []Model {
	var models []Model
	var names []string
	for _, p := range g.P {
		for _, q := range g.Q {
			m := kind.withOrders(mean, d, p, q)
			if name := m.handle().Vol.String(); !slices.Contains(names, name) {
				models = append(models, m)
				names = append(names, name)
			}
		}
	}
	return models
}
