package jump

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bekkform"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

var twoMeans = mean.Stack(mean.Single(0, false, nil, nil), mean.Single(0, false, nil, nil))

func (c cbpShape) problem(s mle.Sample) *mle.Problem {
	return &mle.Problem{Layout: mle.Join(twoMeans.Layout(s), c.layout(s)), Observations: s.Len(), NewKernel: func(space *vec.Space) mle.Kernel {
		if c.jumpParams == 0 {
			return mean.NewKernel(twoMeans, s.Returns, space, c.vech(space).New())
		}
		return mean.NewKernel(twoMeans, s.Returns, space, newCBPKernel(c, s, space))
	}}
}

func (m *CBPGARCH) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	if m == nil {
		return nil, errNil
	}
	if err := cmp.Or(m.Form.check(), checkAssets(r, 2)); err != nil {
		return nil, err
	}
	d, s, err := mle.Begin(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	shape := m.shape()
	p := shape.problem(s)
	if err := d.Check(s, p.Layout); err != nil {
		return nil, err
	}
	var solution, plain *mle.Solution
	if !d.WarmStart || !m.fitted() {
		solution, plain, err = shape.solve(d, s)
		if err == nil && m.Form == DiagonalVECH && !solution.Peaks[0].Converged() && !solution.Improves() {
			shape.guarded = true
			solution, plain, err = shape.solve(d, s)
		}
	} else if err = m.stepper().Err; err == nil {
		solution, err = d.Solve(cbpFit{shape: shape, sample: s}, shape.awaken(m.values(), s))
	}
	if err != nil {
		return nil, err
	}
	x := solution.Best().X
	shape.normalizeSigns(x[2:], s, d)
	est, err := report(d, shape.String(), solution, plain)
	if err == nil && shape.guarded {
		est.Warnings = append(est.Warnings, crudevol.Warning{Kind: crudevol.HigherPointFound,
			Message: "no maximum was found with C, A and B free, so they were held positive semi-definite"})
	}
	if err == nil {
		m.set(x)
		m.StartCov = unpack([3]float64(sym.MeanProducts(twoMeans.Residuals(r, x))))
		for i, y := range r.Values {
			m.StartSquares[i] = vec.Dot(y, y) / float64(len(y))
		}
	}
	return est, err
}

// etas returns the part of a point that holds Eta, which may be empty.
func (c cbpShape) etas(x []float64) []float64 { return x[len(x)-max(c.jumpParams-atEta, 0):] }

// awaken moves each Eta of a point away from zero, where its slope vanishes.
func (c cbpShape) awaken(x []float64, s mle.Sample) []float64 {
	for i, eta := range c.etas(x) {
		c.etas(x)[i] = max(math.Abs(eta), 0.01/math.Sqrt(s.Variance[i%2]))
	}
	return x
}

func (c cbpShape) normalizeSigns(x []float64, s mle.Sample, d *mle.Driver) {
	l := c.layout(s)
	if c.form != DiagonalVECH {
		c.bekk().NormalizeSigns(x, l, d)
	}
	for k := len(x) - len(c.etas(x)); k < len(x); k++ {
		if _, fixed := d.FixedValue(l.Params[k].Name); !fixed {
			x[k] = math.Abs(x[k])
		}
	}
}

// solve searches with the assets in an order of their own, so that random starts do
// not make the answer depend on the order given. It also returns the solution
// without jumps.
func (c cbpShape) solve(d *mle.Driver, s mle.Sample) (solution, plain *mle.Solution, err error) {
	order := []int{0, 1}
	if len(d.Fixed) == 0 {
		order = s.CanonicalOrder()
	}
	sorted := s.Select(order...)
	if plain, err = d.SolveNested(cbpFit{shape: c.with(0), sample: sorted}); err != nil {
		return nil, nil, err
	}
	solution, err = d.Solve(cbpFit{shape: c, sample: sorted}, nil)
	if err == nil && order[0] != 0 {
		solution, err = d.Reorder(solution, c.problem(s), c.String(), func(dst, x []float64) {
			if c.form != DiagonalVECH {
				c.bekk().ReorderIntercept(dst[2:], x[2:], order)
			}
		})
	}
	return solution, plain, err
}

// cbpFit is a shape with its sample. It is an [mle.Model].
type cbpFit struct {
	shape  cbpShape
	sample mle.Sample
}

func (f cbpFit) String() string        { return f.shape.String() }
func (f cbpFit) Problem() *mle.Problem { return f.shape.problem(f.sample) }

// Nested returns first the diagonal BEKK form, if f's is wider, and last the model with
// simpler jumps, if f has any.
func (f cbpFit) Nested() []mle.Submodel {
	var submodels []mle.Submodel
	add := func(shape cbpShape) {
		submodels = append(submodels, mle.Submodel{Model: cbpFit{shape: shape, sample: f.sample}})
	}
	if f.shape.form != DiagonalBEKK {
		add(cbpShape{form: DiagonalBEKK, jumpParams: f.shape.jumpParams})
	}
	switch f.shape.jumpParams {
	case allJumps:
		add(f.shape.with(atEta))
	case atEta:
		add(f.shape.with(0))
	}
	return submodels
}

func (f cbpFit) Explore(s *mle.Search) error {
	c, e := f.shape, explorer{Search: s, shape: f.shape, sample: f.sample}
	var starts [][]float64
	if c.form != DiagonalBEKK {
		starts = e.widen(s.Nested[0])
	}
	if c.jumpParams == 0 {
		return e.exploreDiffusion(starts)
	}
	nested := s.Nested[len(s.Nested)-1]
	if len(starts) == 0 || c.form == FullBEKK { // whose peaks without jumps lie far apart
		starts = append(starts, e.enliven(nested)...)
	}
	keep := len(jumpKinds(f.sample.Len()))
	rounds := []optimize.Round{{Steps: 5, Keep: 2 * keep}, {Steps: 5, Keep: keep + 1}, {Steps: 10, Keep: keep - 1}}
	if err := s.Climb(starts, rounds); err != nil {
		return err
	}
	return settle(s, nested)
}

// explorer is a search in progress, and a [bekkform.Explorer] if it has no jumps.
type explorer struct {
	*mle.Search
	shape  cbpShape
	sample mle.Sample
}

func (e explorer) Start(own []float64) []float64 { return slices.Concat(e.sample.Mean, own) }
func (e explorer) Own(x []float64) []float64     { return x[2:] }

func (e explorer) Covariance() []float64 {
	return sym.MeanProducts(twoMeans.Residuals(e.sample.Returns, e.sample.Mean))
}

// widen returns the peaks of the diagonal BEKK form as starts of a wider one.
func (e explorer) widen(diagonal *mle.Solution) [][]float64 {
	starts := e.StartsFrom(diagonal, maxLogLikGap)
	if e.shape.form == DiagonalVECH {
		for i, peak := range diagonal.Leading(len(starts), maxLogLikGap) {
			_, coef := cbpShape{}.coefficients(peak.X[2:])
			copy(starts[i][2:], coef.All)
		}
	}
	return starts
}

func (e explorer) exploreDiffusion(starts [][]float64) error {
	if e.shape.form == DiagonalBEKK {
		groups := bekkform.Shape{Form: bekkform.Scalar, Dim: 2}.ScalarStarts(e.Covariance())
		for _, group := range groups {
			for i, x := range group {
				group[i] = e.Start(append(x[:3:3], x[3], x[3], x[4], x[4]))
			}
		}
		starts = e.Screen(groups, maxLogLikGap)
	}
	if err := e.ClimbAll(starts); err != nil || e.shape.form == DiagonalVECH {
		return err
	}
	return e.shape.bekk().Explore(e)
}

// enliven returns starts that give the leading peaks of a simpler model what it lacks:
// jumps of each kind, or intensities that follow the returns.
func (e explorer) enliven(nested *mle.Solution) (starts [][]float64) {
	split, variance := 2+e.shape.diffusionParams(), e.sample.Variance
	for _, peak := range nested.Leading(3, 3*maxLogLikGap) {
		if e.shape.jumpParams == allJumps {
			x := e.Embed(nested.Layout, peak.X)
			own := x[split:]
			const share = 0.15 // of each intensity
			for i := range e.shape.etas(x) {
				own[atEta+i] = math.Sqrt(share * max(own[atLambdas+min(i, 2)], 0.01) / variance[i%2] / float64(1+i/2))
			}
			vec.Affine(own[atLambdas:atEta], 0, 1-share, own[atLambdas:])
			starts = append(starts, x)
			continue
		}
		for _, kind := range jumpKinds(e.sample.Len()) {
			x := e.Embed(nested.Layout, peak.X)
			own, news := x[split:], x[2:][:3+(split-5)/2] // C and A, which leave room for the jumps
			vec.Affine(news, 0, math.Sqrt(1-kind.share), news)
			own[atCorr] = e.sample.Correlation()[0][1]
			for i, v := range variance {
				own[atThetas+i], own[atDeltas+i] = kind.size(v)
				own[atLambdas+i] = 0.3 * kind.intensity
			}
			own[atLambdas+2] = 0.7 * kind.intensity
			starts = append(starts, x)
		}
	}
	return starts
}
