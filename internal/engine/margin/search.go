package margin

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// rival is how far below the best a nested model's peak, or a screened start,
// may be in log-likelihood and still be climbed from.
const rival = 10

// Solve finds the peaks of the model's likelihood on a sample of one asset.
func (m Model) Solve(d *mle.Driver, s mle.Sample) (*mle.Solution, error) {
	m, err := m.Bind(s.Returns)
	if err != nil {
		return nil, err
	}
	if d.WarmStart && m.fitted() && !m.Shape.Unset() {
		if _, err := m.Recursion(); err != nil {
			return nil, err
		}
		return d.Warm(m.Problem(s), m.stage(s), m.Values())
	}
	for _, level := range m.levels() {
		err := d.Together(len(level), func(d *mle.Driver, i int) error {
			_, err := level[i].search(d, s)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	solution, err := m.search(d, s)
	if err != nil {
		return nil, err
	}
	return solution, d.Scatter(solution, m.stage(s))
}

// levels groups the models that m nests, from the smallest, so that each nests only
// those of earlier groups.
func (m Model) levels() (levels [][]Model) {
	if len(m.nested()) == 0 {
		return nil
	}
	type placed struct {
		title string
		level int
	}
	var known []placed
	var place func(m Model) int
	place = func(m Model) (level int) {
		title := m.String()
		if i := slices.IndexFunc(known, func(p placed) bool { return p.title == title }); i >= 0 {
			return known[i].level
		}
		for _, nested := range m.nested() {
			level = max(level, place(nested)+1)
		}
		if known = append(known, placed{title, level}); level == len(levels) {
			levels = append(levels, nil)
		}
		levels[level] = append(levels[level], m)
		return level
	}
	top := place(m)
	return levels[:top]
}

func (m Model) stage(s mle.Sample) string { return s.Of(m.String(), 0) }

// search fits every model that m nests before m itself, and starts from their
// answers, so that a larger model never fits worse than a smaller.
func (m Model) search(d *mle.Driver, s mle.Sample) (*mle.Solution, error) {
	return d.Once(m.String(), func() (*mle.Solution, error) {
		solution := mle.NewSolution(m.Problem(s))
		plan := mle.Plan{Stage: m.stage(s)}
		var smaller []*mle.Solution
		for _, nested := range m.nested() {
			peaks, err := nested.search(d, s)
			if err != nil {
				return nil, err
			}
			smaller = append(smaller, peaks)
			starts := solution.Nest(peaks, rival)
			if nested.Shape.Family != m.Shape.Family {
				starts = solution.Retail(starts, m.Shape.Start())
			}
			plan.Starts = append(plan.Starts, starts...)
		}
		more, err := m.cancellingStarts(d, s)
		if err != nil {
			return nil, err
		}
		if m.Mean.Constant() {
			more = d.Screen(solution, m.grid(s), rival, smaller...)
		}
		plan.Starts = append(plan.Starts, more...)
		plan.Rounds = mle.Merging(len(plan.Starts))
		err = d.Search(solution, plan)
		if err == nil && !solution.Best().Converged() && m.Mean.Constant() && d.MaxIterations == 0 {
			// The best starts led into a spike, so those that screening passed over get their turn.
			err = d.Search(solution, mle.Plan{Stage: plan.Stage, Starts: slices.Concat(m.grid(s)...)})
		}
		return solution, err
	})
}

func (m Model) nested() (out []Model) {
	for _, eq := range m.Mean.Nested() {
		out = append(out, Model{eq, m.Vol, m.Shape})
	}
	for _, vol := range m.Vol.Nested() {
		out = append(out, Model{m.Mean, vol, m.Shape})
	}
	if shape, ok := m.Shape.Nested(); ok {
		out = append(out, Model{m.Mean, m.Vol, shape})
	}
	return out
}

// cancellingStarts returns starts near peaks that no nested model leads to. AR and MA
// roots that cancel leave a smaller model as it was, and the likelihood has peaks
// beside many such pairs.
func (m Model) cancellingStarts(d *mle.Driver, s mle.Sample) ([][]float64, error) {
	var starts [][]float64
	p, q := m.Mean.Orders()
	for lags := 1; lags <= min(p, q, 2); lags++ {
		smaller := Model{m.Mean.Truncate(p-lags, q-lags), m.Vol, m.Shape}
		peaks, err := smaller.search(d, s)
		if err != nil {
			return nil, err
		}
		x := peaks.Best().X
		eq, rest := smaller.Mean.With(x)
		factors := mean.Cycles(24)
		if lags == 1 {
			e, weight := smaller.weightedResiduals(x, s)
			factors = mean.Ridge(e, weight, !eq.Zero[0])
		}
		for _, f := range factors {
			starts = append(starts, append(eq.Times(f).Values(), rest...))
		}
	}
	return starts, nil
}

// weightedResiduals returns the residuals at x, and the weights under which
// least squares on them approximates the likelihood.
func (m Model) weightedResiduals(x []float64, s mle.Sample) (e, weight []float64) {
	space, all := vec.NewSpace(s.Len()), m.Mean.Residuals(s.Returns, x)
	defer space.Release()
	h := m.Vol.NewKernel(space, m.Shape).Run(x[len(m.Mean.Values()):], all)[0]
	e, weight = all[0], make([]float64, len(h))
	vec.Mul(weight, e, e)
	nu := m.Shape.With(x).Nu()
	for t, square := range weight {
		if weight[t] = 1 / h[t]; nu > 0 {
			weight[t] = (nu + 1) / ((nu-2)*h[t] + square)
		}
	}
	return e, weight
}

// grid returns the variance equation's groups of starts, with a mean and a law.
func (m Model) grid(s mle.Sample) [][][]float64 {
	mu, variance := m.Mean.Start(s), s.Variance[0]
	if len(mu) == 0 {
		variance += s.Mean[0] * s.Mean[0]
	}
	groups := m.Vol.Starts(variance)
	for _, group := range groups {
		for i, vol := range group {
			group[i] = slices.Concat(mu, vol, m.Shape.Start())
		}
	}
	return groups
}
