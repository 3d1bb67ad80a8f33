package margin

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxLogLikGap is how far below the best a nested model's peak, or a screened start,
// may be in log-likelihood and still be climbed from.
const maxLogLikGap = 10

// Solve finds the peaks of the model's likelihood on a sample of one asset.
func (m Model) Solve(d *mle.Driver, s mle.Sample) (*mle.Solution, error) {
	m, err := m.Bind(s.Returns)
	if err != nil {
		return nil, err
	}
	fit := onSample{model: m, sample: s}
	if d.WarmStart && m.fitted() && !m.Shape.Unset() {
		if _, err := m.Recursion(); err != nil {
			return nil, err
		}
		return d.Solve(fit, m.Values())
	}
	if err := d.SolveSubmodelsConcurrently(fit); err != nil {
		return nil, err
	}
	return d.Solve(fit, nil)
}

// onSample is a bound model with its sample. It is an [mle.Model].
type onSample struct {
	model  Model
	sample mle.Sample
}

func (f onSample) String() string        { return f.sample.Of(f.model.String(), 0) }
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

// Explore climbs from the nested models' peaks, and from a grid if the mean is constant or
// from cancelling roots if it is not.
func (f onSample) Explore(s *mle.Search) error {
	m := f.model
	starts := s.NestedStarts(maxLogLikGap)
	if !m.Mean.Constant() {
		cancelling, err := m.cancellingStarts(s.Driver, f.sample)
		if err != nil {
			return err
		}
		return s.ClimbAll(append(starts, cancelling...))
	}
	starts = append(starts, s.ScreenUnlessNested(m.grid(f.sample), maxLogLikGap)...)
	if err := s.ClimbAll(starts); err != nil {
		return err
	}
	if s.Best().Converged() || s.Driver.MaxIterations != 0 {
		return nil
	}
	// The best starts led into a spike, so those that screening passed over get their turn.
	return s.Climb(slices.Concat(m.grid(f.sample)...), nil)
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
		peaks, err := d.SolveNested(onSample{model: smaller, sample: s})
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
