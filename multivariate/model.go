package multivariate

import (
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/archive"
)

// structure is a covariance equation as a thing to fit, for a known number of
// assets. It never changes.
type structure interface {
	// String names the equation and its orders.
	String() string

	// layout describes the parameters.
	layout(s mle.Sample) mle.Layout

	// likelihood returns the kernel stage.
	likelihood(space *vec.Space, family law.Family) kernel.Likelihood

	// nested returns the equations that are one step simpler.
	nested() []structure

	// explore searches for the peaks that no nested model leads to.
	explore(e explorer) error
}

// covariance is a public model's covariance equation, with its parameters.
type covariance interface {
	structure

	// assets returns how many assets the parameters are for, or 0 if there are none.
	assets() int

	// blank returns the structure for dim assets, without parameters.
	blank(dim int) (covariance, error)

	// recursion returns the stepper, if the parameters are valid. values and
	// persistence may be called only then.
	recursion() (stepper.Covariance, error)
	values() []float64
	persistence() float64

	// with returns the equation with the parameters at the front of x, and the
	// presample values that the residuals e give.
	with(x []float64, e [][]float64) covariance
}

// spiller is a covariance equation that can carry volatility between assets.
type spiller interface {
	// spillover returns the parameters that do so from one to another, if any.
	spillover(s mle.Sample, from, to int) (params []string, signed bool)
}

func spillovers(cov spiller, s mle.Sample) (out []crudevol.Spillover) {
	for k := range s.Dim() * s.Dim() {
		if from, to := k/s.Dim(), k%s.Dim(); from != to {
			if params, signed := cov.spillover(s, from, to); params != nil {
				out = append(out, crudevol.Spillover{From: from, To: to, Params: params, Signed: signed})
			}
		}
	}
	return out
}

// model is a whole model as a thing to fit.
type model struct {
	mean  mean.Equation
	cov   structure
	shape law.Shape
}

func (m model) String() string { return fmt.Sprintf("%v, %v, %v", m.cov, m.mean, m.shape) }

// problem returns the likelihood of the sample. Its parameters are the mean's,
// the covariance's and the law's.
func (m model) problem(s mle.Sample) *mle.Problem {
	return &mle.Problem{
		Layout:       mle.Join(m.mean.Layout(s), m.cov.layout(s), m.shape.Layout(s)),
		Observations: s.Len(),
		Sharing:      m.sharing(s.Dim()),
		NewKernel: func(space *vec.Space) mle.Kernel {
			return mean.NewKernel(m.mean, s.Returns, space, m.cov.likelihood(space, m.shape.Family))
		},
	}
}

// sharing reports whether the kernel is a DCC's of so many assets that it shares out each evaluation.
func (m model) sharing(dim int) bool {
	cov := m.cov
	if c, ok := cov.(correlated); ok {
		cov = c.corr
	}
	d, ok := cov.(dcc)
	return ok && !d.composite && dim >= 10
}

// handle is a public model's contents, and the way to change them.
type handle struct {
	mean  Mean
	cov   covariance
	shape law.Shape
	store func(eq mean.Equation, cov covariance, shape law.Shape)

	// err says why the public model cannot be used at all.
	err error
}

// maxAssets is the most assets of a model. Each law of a path takes 16 MB there.
const maxAssets = 2000

// maxSpilling is the most assets of a model with a parameter for each pair.
const (
	maxSpilling       = 30
	tooManySpillovers = "a model with spillovers takes at most 30 assets; for more use DCC"
)

func init() { archive.Register[crudevol.Stepper](&CCC{}, &DCC{}, &VARMAGARCH{}, &BEKK{}, &EWMA{}) }

var nilHandle = handle{err: fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)}

// newHandle returns the handle of a model with the given fields. store receives
// the covariance equation after a fit.
func newHandle[C covariance](m *Mean, d *dist.Law, cov C, store func(C)) handle {
	h := handle{mean: *m, cov: cov, shape: law.ShapeOf(*d), store: func(eq mean.Equation, cov covariance, shape law.Shape) {
		*d = shape.Replace(*d)
		*m = m.with(eq)
		store(cov.(C))
	}}
	if !h.shape.Elliptical() {
		h.err = fmt.Errorf("%w: Dist is the %v law, which has no form for several assets; use dist.Normal or dist.StudentT, "+
			"or join margins that have this law with a copula", crudevol.ErrParams, h.shape.Dist())
	}
	return h
}

func (h handle) name() string {
	if h.cov == nil {
		return "multivariate"
	}
	return "multivariate: " + h.cov.String()
}

// equation returns the mean equation, which a correlation model's margins hold
// unless the model has a Mean of its own.
func (h handle) equation(m Mean, cov covariance, dim int) (mean.Equation, error) {
	if c, ok := cov.(correlated); ok {
		if m.unset() {
			return c.margins.Means(), nil
		}
		if eq := c.margins.Means(); !eq.Constant() || slices.ContainsFunc(eq.Mu, func(mu float64) bool { return mu != 0 }) {
			return eq, errTwoMeans
		}
	}
	return m.equation(dim)
}

// current returns the model's mean and the stepper of its covariance, if it has
// valid parameters.
func (h handle) current() (eq mean.Equation, cov stepper.Covariance, err error) {
	switch {
	case h.err != nil:
		return eq, nil, h.err
	case h.cov.assets() == 0:
		return eq, nil, fmt.Errorf("%w: call Fit, or set its fields", crudevol.ErrNotFitted)
	case h.cov.assets() > maxAssets:
		return eq, nil, fmt.Errorf("%w: they are for %d assets, and the limit is %d", crudevol.ErrParams, h.cov.assets(), maxAssets)
	case h.cov.assets() == 1:
		return eq, nil, fmt.Errorf("%w: they are for one asset; use package univariate", crudevol.ErrParams)
	}
	if cov, err = h.cov.recursion(); err != nil {
		return eq, nil, err
	}
	if eq, err = h.equation(h.mean, h.cov, h.cov.assets()); err != nil {
		return eq, nil, err
	}
	if err = eq.Validate(); err != nil {
		return eq, nil, err
	}
	return eq, cov, h.shape.Dist().Validate()
}

func (h handle) stepper() stepper.Model {
	eq, cov, err := h.current()
	if err != nil {
		return stepper.Model{Name: h.name(), Err: err}
	}
	return stepper.Model{Name: h.name(), Recursion: stepper.NewMoments(eq, cov, h.shape)}
}

// Persistence is the public model's.
func (h handle) Persistence() (float64, error) {
	if err := h.stepper().Check(); err != nil {
		return 0, err
	}
	return h.cov.persistence(), nil
}

// Fit is the public model's.
func (h handle) Fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	est, err := h.fit(ctx, r, opts)
	if err != nil {
		err = fmt.Errorf("%s: %w", h.name(), err)
	}
	return est, err
}

func (h handle) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	f, err := h.newFit(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	run := f.inOneStep
	if c, ok := f.cov.(correlated); ok {
		run = func() (outcome, error) { return c.fit(f) }
	}
	out, err := run()
	if err != nil {
		return nil, err
	}
	est, err := f.Report(f.model().String(), r.Len(), out.logLik, out.steps...)
	mle.CountParams(est, f.mean.EstimatedWeights())
	est.ReturnsLogLik -= out.measured
	if s, ok := f.cov.(spiller); ok {
		est.Spillovers = spillovers(s, f.sample)
	}
	if err == nil {
		h.store(out.mean, out.cov, out.shape)
	}
	return est, err
}

// fit is one call of Fit. Its parts hold the model's current parameters only for
// a warm start.
type fit struct {
	*mle.Driver
	sample mle.Sample
	mean   mean.Equation
	cov    covariance
	shape  law.Shape
}

// outcome is a fitted model.
type outcome struct {
	mean   mean.Equation
	cov    covariance
	shape  law.Shape
	logLik float64
	steps  []*mle.Step
	// measured is the part of logLik that is due to realized variances.
	measured float64
}

func (h handle) newFit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (f fit, err error) {
	if h.err != nil {
		return f, h.err
	}
	f = fit{cov: h.cov, shape: h.shape}
	if f.sample, err = mle.NewSample(r); err != nil {
		return f, err
	}
	if r.Dim() > maxAssets {
		return f, fmt.Errorf("%w: the returns have %d assets, and the limit is %d", crudevol.ErrData, r.Dim(), maxAssets)
	}
	if r.Dim() < 2 {
		return f, fmt.Errorf("%w: the returns have one asset but the model needs two or more; use package univariate", crudevol.ErrData)
	}
	if f.Driver, err = mle.NewDriver(ctx, opts); err != nil {
		return f, err
	}
	f.WarmStart = f.WarmStart && h.cov.assets() != 0 && !h.shape.Unset()
	switch {
	case !f.WarmStart:
		if f.cov, err = h.cov.blank(r.Dim()); err == nil {
			f.mean, err = h.equation(h.mean.blank(), f.cov, r.Dim())
		}
	case h.cov.assets() != r.Dim():
		err = fmt.Errorf("%w: the returns have %d assets but the parameters to start from are for %d", crudevol.ErrData, r.Dim(), h.cov.assets())
	default:
		f.mean, _, err = h.current()
	}
	if err == nil {
		err = f.bind()
	}
	if err == nil {
		err = f.Check(f.sample, f.layout())
	}
	return f, err
}

// bind readies the mean and any margins for the sample.
func (f *fit) bind() (err error) {
	if c, ok := f.cov.(correlated); ok {
		if c.margins, err = c.margins.Bind(f.sample.Returns); err != nil {
			return err
		}
		f.cov = c
	}
	f.mean, err = f.mean.Bind(f.sample.Returns)
	return err
}

func (f fit) model() model { return model{f.mean, f.cov, f.shape} }

// values returns the current parameters.
func (f fit) values() []float64 {
	return slices.Concat(f.mean.Values(), f.cov.values(), f.shape.Values)
}

// layout describes every parameter that the estimate lists.
func (f fit) layout() mle.Layout {
	l := f.model().problem(f.sample).Layout
	if c, ok := f.cov.(correlated); ok {
		if _, dynamic := c.corr.(dcc); dynamic {
			return mle.Join(l, ccc{dim: f.sample.Dim()}.layout(f.sample))
		}
	}
	return l
}

// inOneStep maximizes the whole likelihood.
func (f fit) inOneStep() (outcome, error) {
	solution, err := f.model().solveFrom(f.Driver, f.sample, f.values)
	if err != nil {
		return outcome{}, err
	}
	best := solution.Best()
	if b, ok := f.cov.(bekk); ok {
		b.shape().NormalizeSigns(best.X[len(f.mean.Values()):], b.layout(f.sample), f.Driver)
	}
	step, err := f.Examine(solution)
	out := f.outcome(best.X, best.LogLik)
	out.steps = []*mle.Step{step}
	return out, err
}

// outcome returns the model at the parameters x.
func (f fit) outcome(x []float64, logLik float64) outcome {
	eq, rest := f.mean.With(x)
	e := eq.Residuals(f.sample.Returns, x)
	out := outcome{mean: eq, cov: f.cov.with(rest, e), shape: f.shape.With(rest), logLik: logLik}
	if c, ok := out.cov.(correlated); ok {
		for i, m := range c.margins {
			out.measured += m.Measure(kernel.Asset(e, i))
		}
	}
	return out
}
