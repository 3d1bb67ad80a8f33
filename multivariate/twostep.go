package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// twoSteps is CCC or DCC fitted a part at a time.
type twoSteps struct {
	mean    *mle.Solution // nil if each margin was fitted with its own mean
	margins []*mle.Solution
	second  *mle.Solution
	space   *vec.Space // holds the second step's data

	corr   correlation // as the second step saw it
	x      []float64   // the whole model's parameters
	logLik float64
}

// fit is Fit for CCC and DCC.
func (c correlated) fit(f fit) (outcome, error) {
	if err := c.checkMargins(); err != nil {
		return outcome{}, err
	}
	if d, ok := c.corr.(dcc); ok {
		var err error
		if c.corr, err = d.prepared(f.Driver, f.sample, c.joint); err != nil {
			return outcome{}, err
		}
		f.cov = c
	}
	if c.joint {
		return c.fitJointly(f)
	}
	found, err := c.twoSteps(f.Driver, f.sample, f.mean, f.shape)
	if err != nil {
		return outcome{}, err
	}
	defer found.space.Release()
	c.corr = found.corr
	f.cov = c
	out := f.outcome(found.x, found.logLik)
	out.steps, err = c.examine(f, found, out)
	return out, err
}

func (c correlated) fitJointly(f fit) (outcome, error) {
	d, dynamic := c.corr.(dcc)
	if d.asymmetric && !f.WarmStart { // the cap needs δ, which needs residuals
		found, err := c.twoSteps(f.Driver, f.sample, f.mean, f.shape)
		if err != nil {
			return outcome{}, err
		}
		c.corr = found.corr
		f.cov = c
	}
	out, err := f.inOneStep()
	// δ moves with the margins, and can carry an estimate on the cap beyond it.
	for try := 0; err == nil && try < 10 && out.cov.persistence() > 1; try++ {
		f.mean, f.cov, f.shape, f.WarmStart = out.mean, out.cov, out.shape, true
		out, err = f.inOneStep()
	}
	if err == nil && dynamic {
		out.steps = append(out.steps, correlationSteps(f, out, out.steps)...)
	}
	return out, err
}

func (c correlated) twoSteps(d *mle.Driver, s mle.Sample, eq mean.Equation, shape law.Shape) (found twoSteps, err error) {
	// What the margins are fitted to: the returns, or the residuals of a mean that
	// links the assets.
	data, linked := s, !eq.Separable()
	if linked {
		if found.mean, err = (model{eq, static{s.Dim()}, law.Shape{}}).solveFrom(d, s, eq.Values); err != nil {
			return found, fmt.Errorf("the mean: %w", err)
		}
		eq, _ = eq.With(found.mean.Best().X)
		if data, err = s.Replace(eq.Residuals(s.Returns, eq.Values())); err != nil {
			return found, fmt.Errorf("the residuals of the mean: %w", err)
		}
	}

	found.margins = make([]*mle.Solution, s.Dim())
	singles, variances := make([]mean.Equation, s.Dim()), make([][]float64, s.Dim())
	err = d.Each(s.Dim(), func(d *mle.Driver, i int) (err error) {
		m := c.margins[i]
		if m.Mean = eq.Asset(i); linked {
			m.Mean = mean.Single(0, true, nil, nil)
		}
		if found.margins[i], err = m.Solve(d, data.Select(i)); err != nil {
			return fmt.Errorf("%s: %w", s.Of("the margin", i), err)
		}
		singles[i], variances[i] = m.Mean.With(found.margins[i].Best().X)
		return nil
	})
	if err != nil {
		return found, err
	}
	if !linked {
		eq = mean.Stack(singles...)
	}

	first := slices.Concat(variances...)
	found.space = vec.NewSpace(s.Len())
	z, logVariances := c.standardized(found.space, nil).Standardize(first, eq.Residuals(s.Returns, eq.Values()))
	if data, err = s.Replace(z); err != nil {
		return found, fmt.Errorf("the standardized residuals: %w", err)
	}
	second, moments, err := c.corr.second(d, data)
	if err != nil {
		return found, err
	}
	if found.corr = c.corr; moments == nil {
		found.corr = second.(correlation)
	}
	zero, _ := ZeroMean().equation(s.Dim())
	found.second, err = model{zero, second, shape}.solveFrom(d, data, func() []float64 {
		return append(c.corr.values()[len(moments):], shape.Values...)
	})
	if err != nil {
		return found, err
	}
	best := found.second.Best()
	if corr, ok := second.(dcc); ok && corr.composite {
		best.LogLik, err = corr.wholeLogLik(d, z, best.X, shape)
	}
	found.x, found.logLik = slices.Concat(eq.Values(), first, moments, best.X), best.LogLik-logVariances/2
	return found, err
}

// examine returns the steps of the fit, each with the sampling error of those
// before it.
func (c correlated) examine(f fit, found twoSteps, out outcome) ([]*mle.Step, error) {
	var steps []*mle.Step
	if found.mean != nil {
		step, err := f.Examine(found.mean)
		if err != nil {
			return nil, err
		}
		steps = append(steps, step)
	}
	margins := make([]*mle.Step, len(found.margins))
	err := f.Each(len(margins), func(d *mle.Driver, i int) (err error) {
		if margins[i], err = d.Examine(found.margins[i]); err == nil && found.mean != nil {
			margins[i].InheritThrough(d, func() *mle.Problem { return c.marginGivenMean(f, i) }, steps...)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	steps = append(steps, margins...)

	second, err := f.Examine(found.second)
	if err != nil {
		return nil, err
	}
	moments := correlationSteps(f, out, steps)
	earlier := steps
	if _, constant := c.corr.(ccc); constant {
		earlier = slices.Concat(steps, moments)
	}
	second.InheritThrough(f.Driver, func() *mle.Problem { return f.model().problem(f.sample) }, earlier...)
	return slices.Concat(steps, []*mle.Step{second}, moments), nil
}

// marginGivenMean returns margin i's likelihood as a function of the parameters
// of the whole mean too.
func (c correlated) marginGivenMean(f fit, i int) *mle.Problem {
	m, s := c.margins[i], f.sample
	return &mle.Problem{
		Layout:       mle.Join(f.mean.Layout(s), m.Vol.Layout(s.Select(i), m.Shape)),
		Observations: s.Len(),
		NewKernel: func(space *vec.Space) mle.Kernel {
			return mean.NewKernel(f.mean, s.Returns, space, kernel.OfAsset(m.Likelihood(space), i))
		},
	}
}

// static is a constant covariance, which is left to the residuals: fitting a mean
// under it is least squares.
type static struct{ dim int }

func (static) String() string               { return "Constant covariance" }
func (static) layout(mle.Sample) mle.Layout { return mle.Layout{} }
func (static) nested() []structure          { return nil }
func (static) explore(e explorer) error     { return e.begin(nil) }

func (s static) likelihood(space *vec.Space, _ law.Family) kernel.Likelihood {
	return kernel.NewConcentrated(s.dim, space)
}

// heldCorrelations returns the mean outer product of z, packed, with the
// correlations that WithFixed gives.
func heldCorrelations(z [][]float64, pins []kernel.Pin) ([]float64, error) {
	m := sym.MeanProducts(z)
	for _, pin := range pins {
		pin.Apply(func(k int) *float64 { return &m[k] })
	}
	if !isDefinite(m, len(z)) {
		return m, fmt.Errorf("%w: the correlations given to WithFixed do not make a positive definite matrix with the others", crudevol.ErrArgument)
	}
	return m, nil
}

// pins returns the correlations that WithFixed gives.
func pins(d *mle.Driver, s mle.Sample) (out []kernel.Pin) {
	if len(d.Fixed) == 0 {
		return nil
	}
	for _, at := range sym.Below(s.Dim()) {
		if value, ok := d.FixedValue(correlationParam(s, at).Name); ok {
			out = append(out, kernel.Pin{Pair: at, Corr: value})
		}
	}
	return out
}
