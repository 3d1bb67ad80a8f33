package margin

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mle"
)

const (
	// maxLogLikGap is how far below the best a nested model's local maximum, or a screened start,
	// may be in log-likelihood and still be climbed from.
	maxLogLikGap = 10
)

// Solve finds the local maxima of the model's likelihood on a sample of one asset.
func (m Model) Solve(d *mle.Driver, s mle.Sample) (*mle.Solution, error) {
	m, err := m.Bind(s.Returns)
	if err != nil {
		return nil, err
	}
	solution, err := m.search(d, s)
	if err != nil {
		return nil, err
	}
	m.sortParts(d, solution)
	return solution, nil
}

// search is Solve for a bound model.
func (m Model) search(d *mle.Driver, s mle.Sample) (*mle.Solution, error) {
	fit := onSample{model: m, sample: s}

	hasParams := m.fitted() && !m.Shape.Unset()
	if d.WarmStart && hasParams {
		if _, err := m.Recursion(); err != nil {
			return nil, err
		}
		return d.Solve(fit, m.Values())
	}
	if err := d.SolveSubmodelsConcurrently(fit, hasCancellingRoots); err != nil {
		return nil, err
	}
	return d.Solve(fit, nil)
}

// onSample is a bound model with its sample. It is an [mle.Model].
type onSample struct {
	model  Model
	sample mle.Sample
}

func (f onSample) String() string        { return f.sample.Describe(f.model.String(), 0) }
func (f onSample) Problem() *mle.Problem { return f.model.Problem(f.sample) }

func (f onSample) Nested() []mle.Submodel {
	var submodels []mle.Submodel
	for _, nested := range f.model.nested() {
		submodel := mle.Submodel{Model: onSample{model: nested, sample: f.sample}}
		if nested.Shape.Family != f.model.Shape.Family {
			submodel.ShapeStart = f.model.Shape.Start()
		}
		submodels = append(submodels, submodel)
	}
	return submodels
}

// Explore climbs from the nested models' local maxima, and from a grid if the mean has no lags.
func (f onSample) Explore(s *mle.Search) error {
	m := f.model
	if m.Mean.HasLags() {
		return f.exploreWithLags(s)
	}

	starts := s.NestedStarts(maxLogLikGap)
	starts = append(starts, s.ScreenUnlessNested(m.grid(f.sample), m.screeningGap())...)
	if err := s.ClimbAll(starts); err != nil {
		return err
	}
	if err := f.exploreFurther(s); err != nil {
		return err
	}
	if s.Best().Converged() || s.Driver.MaxIterations != 0 {
		return nil
	}
	// The best starts led into a spike, so those that screening passed over get their turn.
	return s.Climb(slices.Concat(m.grid(f.sample)...), nil)
}

// screeningGap returns how far below the best start another may be and still be climbed from.
// In a mixture the height of a start says little of where it leads.
func (m Model) screeningGap() float64 {
	if _, ok := m.Vol.(Mixture); ok {
		return math.Inf(1)
	}
	return maxLogLikGap
}

// nested returns the models in which one of the three parts is one step simpler.
func (m Model) nested() []Model {
	var models []Model
	for _, eq := range m.Mean.Nested() {
		models = append(models, Model{Mean: eq, Vol: m.Vol, Shape: m.Shape})
	}
	for _, vol := range m.Vol.Nested() {
		models = append(models, Model{Mean: m.Mean, Vol: vol, Shape: m.Shape})
	}
	if shape, ok := m.Shape.Nested(); ok {
		models = append(models, Model{Mean: m.Mean, Vol: m.Vol, Shape: shape})
	}
	return models
}

// grid returns the variance equation's groups of starts, each completed by a mean and a distribution.
func (m Model) grid(s mle.Sample) [][][]float64 {
	mu, variance := m.meanStart(s)
	groups, shape := m.Vol.Starts(variance), m.Shape.Start()
	for _, group := range groups {
		for i, vol := range group {
			group[i] = slices.Concat(mu, vol, shape)
		}
	}
	return groups
}
