package multivariate

import (
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/optimize"
)

// rival is how far below the best a nested model's peak, or a screened start,
// may be in log-likelihood and still be climbed from.
const rival = 30

// solveFrom finds the peaks of the model's likelihood: for a warm start, only the
// one nearest the current parameters.
func (m model) solveFrom(d *mle.Driver, s mle.Sample, current func() []float64) (*mle.Solution, error) {
	if d.WarmStart {
		return d.Warm(m.problem(s), m.String(), current())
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
	found, err := sorted.search(d, sample)
	if err != nil {
		return nil, err
	}
	if err := d.Scatter(found, m.String()); err != nil || slices.IsSorted(order) {
		return found, err
	}
	return d.Carry(found, m.problem(s), m.String(), func(dst, x []float64) {
		if b, ok := m.cov.(bekk); ok {
			skip := len(m.mean.Values())
			b.shape().ReorderIntercept(dst[skip:], x[skip:], order)
		}
	})
}

// search fits every model that m nests before m itself, and starts from their
// answers, so that a larger model never fits worse than a smaller.
func (m model) search(d *mle.Driver, s mle.Sample) (*mle.Solution, error) {
	return d.Once(m.String(), func() (*mle.Solution, error) {
		e := explorer{model: m, driver: d, sample: s, Solution: mle.NewSolution(m.problem(s))}
		var starts [][]float64
		for _, nested := range m.nested() {
			peaks, err := nested.search(d, s)
			if err != nil {
				return nil, err
			}
			from := e.Nest(peaks, rival)
			if nested.shape.Family != m.shape.Family {
				from = e.Retail(from, m.shape.Start())
			}
			starts = append(starts, from...)
		}
		if err := e.climb(starts, mle.Merging(len(starts))); err != nil {
			return nil, err
		}
		if err := e.exploreMean(); err != nil {
			return nil, err
		}
		return e.Solution, m.cov.explore(e)
	})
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
	*mle.Solution
	model  model
	driver *mle.Driver
	sample mle.Sample
}

func (e explorer) climb(starts [][]float64, rounds []optimize.Round) error {
	if len(starts) == 0 {
		return nil
	}
	return e.driver.Search(e.Solution, mle.Plan{Stage: e.model.String(), Starts: starts, Rounds: rounds})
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
	peaks, err := smaller.search(e.driver, e.sample)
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
	return e.climb(starts, []optimize.Round{{Steps: 4, Keep: 8}, {Steps: 6, Keep: 4}})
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
	return e.climb([][]float64{e.start(cov)}, nil)
}

// screen climbs from the best of each group of starts, which are given as the
// covariance equation's parameters.
func (e explorer) screen(groups [][][]float64) error {
	for _, group := range groups {
		for i, cov := range group {
			group[i] = e.start(cov)
		}
	}
	starts := e.driver.Screen(e.Solution, groups, rival)
	return e.climb(starts, mle.Merging(len(starts)))
}

// scatter climbs from n random starts, halving their number as it goes. The
// draws are the same for every sample.
func (e explorer) scatter(n int, rounds []optimize.Round, draw func(rng *rand.Rand) []float64) error {
	rng, starts := e.driver.Rand(0), make([][]float64, n)
	for i := range starts {
		starts[i] = e.start(draw(rng))
	}
	return e.climb(starts, rounds)
}
