package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/univariate"
)

// correlated is the covariance equation of CCC and DCC: univariate margins, and a
// correlation equation for their standardized residuals,
//
//	H[t] = D[t]·R[t]·D[t]
//
// where D[t] is diagonal and holds the margins' volatilities. Its parameters are
// each margin's, without its mean, and then the correlation's.
type correlated struct {
	covarianceDefaults

	publicMargins []univariate.Model
	margins       margin.Models        // the contents of publicMargins
	storeMargin   []func(margin.Model) // and the way to change each
	marginsErr    error                // why they cannot be used at all

	corr  correlation
	joint bool
}

var errTwoMeans = fmt.Errorf("%w: both Mean and a margin have a mean equation; keep one of them", crudevol.ErrParams)

func newCorrelated(margins []univariate.Model, joint bool, corr correlation) correlated {
	c := correlated{publicMargins: margins, joint: joint, corr: corr}
	c.margins, c.storeMargin, c.marginsErr = margin.OpenAll(margins, univariate.PartsOf)
	return c
}

// handle returns the handle of a model with the given fields.
func (c correlated) handle(m *Mean, d *dist.Law) handle {
	h := newHandle(m, d, c)
	if c.marginsErr != nil {
		h.err = c.marginsErr
	}
	return h
}

func (c correlated) String() string {
	name := c.corr.String()
	if c.joint {
		name = "Joint " + name
	}
	return name + c.margins.Title()
}

func (c correlated) assets() int         { return c.corr.assets() }
func (c correlated) targets() int        { return c.margins.Targets() }
func (c correlated) sharesWorkers() bool { return c.corr.sharesWorkers() }

func (c correlated) blank(dim int) (covariance, error) {
	margins := c.publicMargins
	fittedToOthers := c.assets() == len(margins) && c.assets() != dim
	if len(margins) == 0 || fittedToOthers && c.margins.AllLike(defaultMargin()) {
		margins = nil
		for range dim {
			margins = append(margins, &univariate.GARCH{})
		}
	}
	if len(margins) != dim {
		return nil, fmt.Errorf("%w: the returns have %d assets but Margins has %d; "+
			"give one for each, or set it to nil", crudevol.ErrData, dim, len(margins))
	}

	blank := newCorrelated(margins, c.joint, c.corr.blank(dim))
	for i := range blank.margins {
		blank.margins[i].Mean.Mu = []float64{0}
	}
	return blank, nil
}

// defaultMargin returns the margin that Fit makes where there is none.
func defaultMargin() margin.Model {
	return margin.Open(univariate.PartsOf(&univariate.GARCH{})).Model
}

func (c correlated) bind(r crudevol.Returns) (covariance, error) {
	bound, err := c.margins.Bind(r)
	if err != nil {
		return nil, err
	}
	c.margins = bound
	return c, nil
}

// meanEquation returns the margins' means, unless the model has a Mean of its own.
func (c correlated) meanEquation(m Mean, dim int) (mean.Equation, error) {
	ofMargins := c.margins.Means()
	if m.unset() {
		return ofMargins, nil
	}
	hasConstant := slices.ContainsFunc(ofMargins.Mu, func(mu float64) bool { return mu != 0 })
	if hasConstant || !ofMargins.Constant() {
		return mean.Equation{}, errTwoMeans
	}
	return m.equation(dim)
}

// store gives the fitted mean to the margins, unless the model has a Mean of its own. Their
// constants are then zero, but not held there: a later fit without that Mean estimates them.
func (c correlated) store(m *Mean, fitted mean.Equation) {
	margins := clone.ClaimAll(c.publicMargins)
	meanInMargins := m.unset()
	for i, asset := range c.margins {
		if meanInMargins {
			asset.Mean = fitted.Asset(i)
		}
		c.storeMargin[i](asset)
	}
	if !meanInMargins {
		*m = m.with(fitted)
	}
	c.corr.store(margins)
}

// zeroMeanOfOne returns the mean of a margin whose data are residuals already.
func zeroMeanOfOne() mean.Equation {
	const heldAtZero = true
	return mean.Single(0, heldAtZero, nil, nil)
}

// marginValues returns the margins' parameters, without those of their means.
func (c correlated) marginValues() []float64 {
	var x []float64
	for _, m := range c.margins {
		x = slices.Concat(x, m.Vol.Values(), m.Shape.Values)
	}
	return x
}

func (c correlated) values() []float64 {
	return append(c.marginValues(), c.corr.values()...)
}

func (c correlated) with(x []float64, e [][]float64) covariance {
	space := vec.NewSpace(len(e[0]))
	defer space.Release()
	z, _ := c.standardized(space, nil).Standardize(x, e)

	c.margins = slices.Clone(c.margins)
	for i := range c.margins {
		m := &c.margins[i]
		own := x[:m.VarianceParams()]
		m.Vol = m.Vol.With(own, e[i])
		m.Shape = m.Shape.With(own)
		x = x[len(own):]
	}
	c.corr = c.corr.with(x, z)
	return c
}

func (c correlated) persistence() float64 {
	largest := c.corr.persistence()
	for _, m := range c.margins {
		largest = max(largest, m.Vol.Persistence(m.Shape))
	}
	return largest
}

func (c correlated) recursion() (stepper.Covariance, error) {
	if len(c.margins) != c.assets() {
		return nil, fmt.Errorf("%w: there are %d margins for a correlation matrix of %d assets",
			crudevol.ErrParams, len(c.margins), c.assets())
	}
	variances, err := c.margins.Recursions()
	if err != nil {
		return nil, err
	}
	corr, err := c.corr.recursion()
	if err != nil {
		return nil, err
	}
	return stepper.NewMargins(variances, corr), nil
}

func (c correlated) layout(s mle.Sample) mle.Layout {
	var parts []mle.Layout
	for i, m := range c.margins {
		parts = append(parts, m.Vol.Layout(s.Select(i), m.Shape))
	}
	parts = append(parts, c.corr.layout(s))
	return mle.Join(parts...)
}

func (c correlated) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return c.standardized(space, c.corr.likelihood(space, family))
}

// standardized returns the margins' kernel stage, z = e/√h, in front of the likelihood of z.
func (c correlated) standardized(space *vec.Space, ofZ kernel.Likelihood) *kernel.Standardized {
	var variances []kernel.Variances
	var params []int
	var totalParams int
	for _, m := range c.margins {
		variances = append(variances, m.Vol.NewKernel(space, m.Shape))
		params = append(params, m.VarianceParams())
		totalParams += m.VarianceParams()
	}
	return kernel.NewStandardized(len(variances), space, kernel.NewSeparate(variances, params), totalParams, ofZ)
}

func (c correlated) realizedLogLik(e [][]float64) float64 {
	var sum float64
	for i, m := range c.margins {
		sum += m.MeasurementLogLik(kernel.Asset(e, i))
	}
	return sum
}
