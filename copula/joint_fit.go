package copula

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/univariate"
)

// jointFit is one call of Joint's Fit.
type jointFit struct {
	sample  mle.Sample
	margins []*transform
	copula  form
}

func (m *Joint) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	if m == nil {
		return nil, nilHandle.err
	}
	d, s, err := mle.Begin(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	out := Joint{Margins: m.Margins, Copula: cmp.Or(m.Copula, Copula(&Normal{})), Empirical: m.Empirical}
	for i := len(m.Margins); len(m.Margins) == 0 && i < r.Dim(); i++ {
		out.Margins = append(out.Margins, &univariate.GARCH{})
	}
	margins, stores, err := margin.OpenAll(out.Margins, univariate.PartsOf)
	if err != nil {
		return nil, err
	}
	h := out.Copula.handle()
	if h.err != nil {
		return nil, h.err
	}
	if h.form, err = h.begin(d, r.Dim()); err != nil {
		return nil, err
	}
	f, err := newJointFit(s, margins, h.form, m.Empirical)
	if err != nil {
		return nil, err
	}
	if err := d.Check(s, f.layout()); err != nil {
		return nil, err
	}
	est, err := f.run(d)
	if err != nil {
		return est, err
	}
	for i, t := range f.margins {
		if stores[i](t.Model); m.Empirical {
			out.Residuals = append(out.Residuals, t.sorted)
		}
	}
	h.store(f.copula)
	*m = out
	return est, nil
}

func newJointFit(s mle.Sample, margins margin.Models, c form, empirical bool) (*jointFit, error) {
	if len(margins) != s.Dim() {
		return nil, fmt.Errorf("%w: the returns have %d assets but Margins has %d; give one for each, or nil", crudevol.ErrData, s.Dim(), len(margins))
	}
	margins, err := margins.Bind(s.Returns)
	f := &jointFit{sample: s, copula: c}
	for i, m := range margins {
		f.margins = append(f.margins, newTransform(m, s.Select(i), c.Sign(min(i, 1)), empirical))
	}
	return f, err
}

func (f *jointFit) String() string {
	var margins margin.Models
	for _, t := range f.margins {
		margins = append(margins, t.Model)
	}
	if f.margins[0].empirical {
		return f.copula.String() + margins.Title() + ", with their empirical laws"
	}
	return f.copula.String() + margins.Title()
}

// layout describes each margin's parameters, and then the copula's.
func (f *jointFit) layout() mle.Layout {
	var parts []mle.Layout
	for _, t := range f.margins {
		parts = append(parts, t.Layout(t.sample))
	}
	return mle.Join(append(parts, f.copula.layout(f.sample))...)
}

// scores returns what the copula sees at the margins' current parameters.
func (f *jointFit) scores() (y [][]float64) {
	for _, t := range f.margins {
		y = append(y, t.y)
	}
	return y
}

func (f *jointFit) run(d *mle.Driver) (*crudevol.Estimate, error) {
	steps, logLiks := make([]*mle.Step, len(f.margins)), make([]float64, len(f.margins))
	err := d.Each(len(f.margins), func(d *mle.Driver, i int) error {
		t := f.margins[i]
		solution, err := t.Solve(d, t.sample)
		if err != nil {
			return fmt.Errorf("%s: %w", f.sample.Of("the margin", i), err)
		}
		best := solution.Best()
		t.Model, logLiks[i] = t.With(best.X, t.sample.Returns), best.LogLik
		if t.set(best.X); !d.NoStdErrors {
			t.slopes()
		}
		steps[i], err = d.Examine(solution)
		return err
	})
	if err != nil {
		return nil, err
	}
	y, err := f.sample.Replace(f.scores())
	if err != nil {
		return nil, fmt.Errorf("the margins' uniforms: %w", err)
	}
	var solution *mle.Solution
	if f.copula, solution, err = f.copula.solve(d, y); err != nil {
		return nil, err
	}
	second, err := d.Examine(solution)
	if err != nil {
		return nil, err
	}
	f.inherit(second, steps)
	est, err := d.Report(f.String(), y.Len(), vec.Sum(logLiks)+solution.Best().LogLik, append(steps, second)...)
	for _, t := range f.margins {
		est.ReturnsLogLik = t.ReturnsLogLik(est.ReturnsLogLik, t.sample.Returns)
	}
	return est, err
}

// inherit carries the error of the margins into the copula's step. Both ways need the
// derivative of each of the copula's scores in each period's normal scores, which is a
// difference of the analytic gradient in those.
func (f *jointFit) inherit(second *mle.Step, margins []*mle.Step) {
	y, n := f.scores(), f.sample.Len()
	k, grad := f.copula.likelihood(vec.NewSpace(n)), make([]float64, len(second.X))
	cross, below := make([][][]float64, len(grad)), vec.Rows(len(y), n)
	second.Adjust(func(param int, h float64, scores []float64) {
		cross[param] = vec.Rows(len(y), n)
		for i, gy := range [][][]float64{cross[param], below} {
			x := slices.Clone(second.X)
			x[param] += h * float64(1-2*i)
			k.Value(x, y)
			k.Gradient(grad, gy)
		}
		for i, c := range cross[param] {
			vec.AddScaled(c, -1, below[i])
			if vec.Affine(c, 0, 1/(2*h), c); f.margins[i].empirical {
				addRankError(scores, c, y[i])
			}
		}
	})
	for i, t := range f.margins {
		if !t.empirical { // whose parameters do not matter to first order (Chen and Fan 2006)
			second.Inherit(margins[i], func(param, j int) float64 {
				if cross[param] == nil {
					return 0
				}
				return vec.Dot(cross[param][i], t.slopes()[j])
			})
		}
	}
}

// addRankError adds to each period's score its effect on all the others through the
// ranks: it raises the uniform of every period above it by 1/T.
func addRankError(scores, cross, y []float64) {
	order := make([]int, len(y))
	for t := range order {
		order[t] = t
	}
	slices.SortStableFunc(order, func(s, t int) int { return cmp.Compare(y[t], y[s]) })
	effect, sum := make([]float64, len(y)), 0.0
	for _, t := range order {
		sum += cross[t] / special.NormalDensity(y[t]) / float64(len(y))
		effect[t] = sum
	}
	vec.Affine(effect, -vec.Mean(effect), 1, effect)
	vec.AddScaled(scores, 1, effect)
}
