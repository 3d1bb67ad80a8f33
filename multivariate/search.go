package multivariate

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mle"
)

// maxLogLikGap is how far below the best a nested model's peak, or a screened start,
// may be in log-likelihood and still be climbed from.
const maxLogLikGap = 30

// solveFrom finds the peaks (local maxima) of the model's likelihood: for a warm
// start, only the one nearest the current parameters.
func (m model) solveFrom(d *mle.Driver, s mle.Sample, current func() []float64) (*mle.Solution, error) {
	if d.WarmStart {
		return d.Solve(onSample{model: m, sample: s}, current())
	}
	// A fixed parameter ties the search to the given order, on which it can depend
	// what elements a triangular matrix has.
	if m.cov.sortsAssets() && len(d.Fixed) == 0 {
		return m.solveSorted(d, s)
	}
	return d.Solve(onSample{model: m, sample: s}, nil)
}

// solveSorted runs the search on the assets in their canonical order and carries
// its answer back, so that the answer does not depend on the order given.
func (m model) solveSorted(d *mle.Driver, s mle.Sample) (*mle.Solution, error) {
	order := s.CanonicalOrder()
	sorted := m
	sorted.mean = m.mean.Reorder(order)

	solution, err := d.Solve(onSample{model: sorted, sample: s.Select(order...)}, nil)
	if err != nil || slices.IsSorted(order) {
		return solution, err
	}
	meanParams := len(m.mean.Values())
	return d.Reorder(solution, m.problem(s), m.String(), func(dst, x []float64) {
		m.cov.reorder(dst[meanParams:], x[meanParams:], order)
	})
}

// onSample is a model with its sample. It is an [mle.Model].
type onSample struct {
	model  model
	sample mle.Sample
}

func (o onSample) String() string        { return o.model.String() }
func (o onSample) Problem() *mle.Problem { return o.model.problem(o.sample) }

func (o onSample) Nested() []mle.Submodel {
	var submodels []mle.Submodel
	for _, nested := range o.model.nested() {
		submodel := mle.Submodel{Model: onSample{model: nested, sample: o.sample}}
		if nested.shape.Family != o.model.shape.Family {
			submodel.ShapeStart = o.model.shape.Start()
		}
		submodels = append(submodels, submodel)
	}
	return submodels
}

// Explore climbs from the nested models' peaks, and then from the mean's and the covariance's own starts.
func (o onSample) Explore(s *mle.Search) error {
	e := explorer{Search: s, model: o.model, sample: o.sample}
	nested := s.NestedStarts(maxLogLikGap)
	if o.model.cov.beginsWithRace() && s.HasLanes() && !s.IsShort() {
		return e.exploreInOneRace(nested)
	}
	if err := s.ClimbAll(nested); err != nil {
		return err
	}
	if err := e.exploreMean(); err != nil {
		return err
	}
	if err := o.model.cov.explore(e); err != nil {
		return err
	}
	return e.resumeAlongRidge()
}
