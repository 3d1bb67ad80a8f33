package multivariate

import (
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/optimize"
)

// maxLogLikGap is how far below the best a nested model's peak, or a screened start,
// may be in log-likelihood and still be climbed from.
const maxLogLikGap = 30

// solveFrom finds the peaks of the model's likelihood: for a warm start, only the
// one nearest the current parameters.
func (m model) solveFrom(d *mle.Driver, s mle.Sample, current func() []float64) (*mle.Solution, error) {
	if d.WarmStart {
		return d.Solve(onSample{model: m, sample: s}, current())
	}
	return m.solve(d, s)
}

// solve finds the peaks of the model's likelihood.
//
// A search with random starts would depend on the order of the assets, so it is
// run on them in an order of their own, and its answer carried back.
func (m model) solve(d *mle.Driver, s mle.Sample) (*mle.Solution, error) {
	sorted, sample := m, s
	var order []int
	switch m.cov.(type) {
	case bekk, varma:
		if len(d.Fixed) == 0 { // which elements C has depends on the order
			order = s.CanonicalOrder()
			sorted.mean, sample = m.mean.Select(order), s.Select(order...)
		}
	}
	found, err := d.Solve(onSample{model: sorted, sample: sample}, nil)
	if err != nil || slices.IsSorted(order) {
		return found, err
	}
	return d.Reorder(found, m.problem(s), m.String(), func(dst, x []float64) {
		if b, ok := m.cov.(bekk); ok {
			skip := len(m.mean.Values())
			b.shape().ReorderIntercept(dst[skip:], x[skip:], order)
		}
	})
}

// onSample is a model with its sample. It is an [mle.Model].
type onSample struct {
	model  model
	sample mle.Sample
}

func (f onSample) String() string        { return f.model.String() }
func (f onSample) Problem() *mle.Problem { return f.model.problem(f.sample) }

func (f onSample) Nested() []mle.Submodel {
	var submodels []mle.Submodel
	for _, nested := range f.model.nested() {
		submodel := mle.Submodel{Model: onSample{model: nested, sample: f.sample}}
		if nested.shape.Family != f.model.shape.Family {
			submodel.ShapeStart = f.model.shape.Start()
		}
		submodels = append(submodels, submodel)
	}
	return submodels
}

// Explore climbs from the nested models' peaks, and then from the mean's and the covariance's own starts.
func (f onSample) Explore(s *mle.Search) error {
	if err := s.ClimbAll(s.NestedStarts(maxLogLikGap)); err != nil {
		return err
	}
	e := explorer{Search: s, model: f.model, sample: f.sample}
	if err := e.exploreMean(); err != nil {
		return err
	}
	return f.model.cov.explore(e)
}

func (m model) nested() (out []model) {
	for _, eq := range m.mean.Nested() {
		out = append(out, model{eq, m.cov, m.shape})
	}
	for _, cov := range m.cov.nested() {
		out = append(out, model{m.mean, cov, m.shape})
	}
	if shape, ok := m.shape.Nested(); ok {
		out = append(out, model{m.mean, m.cov, shape})
	}
	return out
}

// explorer is a search in progress.
type explorer struct {
	*mle.Search
	model  model
	sample mle.Sample
}

// exploreMean tries the best fit of a mean with one lag fewer of each kind,
// multiplied by AR and MA factors that cancel: the likelihood has peaks beside
// many such pairs.
func (e explorer) exploreMean() error {
	p, q := e.model.mean.Orders()
	if p == 0 || q == 0 || !e.model.mean.Separable() {
		return nil
	}
	smaller := model{e.model.mean.Truncate(p-1, q-1), e.model.cov, e.model.shape}
	peaks, err := e.Driver.SolveNested(onSample{model: smaller, sample: e.sample})
	if err != nil {
		return err
	}
	x := peaks.Best().X
	eq, _ := smaller.mean.With(x)
	var starts [][]float64
	for _, f := range mean.Cancelling(2) {
		singles := make([]mean.Equation, eq.Dim())
		for i := range singles {
			singles[i] = eq.Asset(i).Times(f)
		}
		start, product := e.Embed(peaks.Layout, x), mean.Stack(singles...)
		e.Overlay(start, product.Layout(e.sample), product.Values())
		starts = append(starts, start)
	}
	return e.Climb(starts, []optimize.Round{{Steps: 4, Keep: 8}, {Steps: 6, Keep: 4}})
}

// frame returns the mean's and the law's parameters at the best peak so far, or
// the usual starts if there is none.
func (e explorer) frame() (head, tail []float64) {
	head, tail = e.model.mean.Start(e.sample), e.model.shape.Start()
	if len(e.Peaks) > 0 {
		x := e.Best().X
		head, tail = x[:len(head)], x[len(x)-len(tail):]
	}
	return head, tail
}

// start completes the covariance equation's parameters to a start.
func (e explorer) start(cov []float64) []float64 {
	head, tail := e.frame()
	return slices.Concat(head, cov, tail)
}

// own returns the covariance equation's part of a point.
func (e explorer) own(x []float64) []float64 {
	head, tail := e.frame()
	return x[len(head) : len(x)-len(tail)]
}

// covariance returns the packed covariance of the residuals that starts begin with.
func (e explorer) covariance() []float64 {
	head, _ := e.frame()
	return sym.MeanProducts(e.model.mean.Residuals(e.sample.Returns, head))
}

// begin climbs from the given parameters of the covariance equation, unless a
// nested model has led to a peak already.
func (e explorer) begin(cov []float64) error {
	if len(e.Peaks) > 0 {
		return nil
	}
	return e.Climb([][]float64{e.start(cov)}, nil)
}

// screen climbs from the best of each group of starts, which are given as the
// covariance equation's parameters.
func (e explorer) screen(groups [][][]float64) error {
	for _, group := range groups {
		for i, cov := range group {
			group[i] = e.start(cov)
		}
	}
	return e.ClimbAll(e.Screen(groups, maxLogLikGap))
}

// scatter climbs from n random starts, halving their number as it goes. The
// draws are the same for every sample.
func (e explorer) scatter(n int, rounds []optimize.Round, draw func(rng *rand.Rand) []float64) error {
	rng, starts := e.Rand(), make([][]float64, n)
	for i := range starts {
		starts[i] = e.start(draw(rng))
	}
	return e.Climb(starts, rounds)
}
