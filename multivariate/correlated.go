package multivariate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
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
// correlation equation for their standardized residuals. Its parameters are each
// margin's, without its mean, and then the correlation's.
type correlated struct {
	public  []univariate.Model
	margins margin.Models
	stores  []func(margin.Model)
	joint   bool
	corr    correlation
	err     error
}

// correlation is a covariance equation for standardized residuals, whose matrices
// have ones on their diagonals.
type correlation interface {
	covariance

	// second returns the structure that the second of two steps fits to z, and
	// any parameters, which precede that one's, that it takes from z's moments.
	second(d *mle.Driver, z mle.Sample) (structure, []float64, error)
}

func newCorrelated(margins []univariate.Model, joint bool, corr correlation) correlated {
	c := correlated{public: margins, joint: joint, corr: corr}
	c.margins, c.stores, c.err = margin.OpenAll(margins, univariate.PartsOf)
	return c
}

// handle returns the handle of a model with the given fields. store receives c
// after a fit.
func (c correlated) handle(m *Mean, d *dist.Law, store func(correlated)) handle {
	h := newHandle(m, d, c, store)
	h.err = cmp.Or(c.err, h.err)
	storeRest := h.store
	h.store = func(eq mean.Equation, cov covariance, shape law.Shape) {
		c, inMargins := cov.(correlated), m.unset()
		for i, fitted := range c.margins {
			if fitted.Mean = mean.Single(0, true, nil, nil); inMargins {
				fitted.Mean = eq.Asset(i)
			}
			c.stores[i](fitted)
		}
		if inMargins {
			*d = shape.Replace(*d)
			store(c)
		} else {
			storeRest(eq, cov, shape)
		}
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

func (c correlated) assets() int { return c.corr.assets() }

func (c correlated) blank(dim int) (covariance, error) {
	corr, err := c.corr.blank(dim)
	if err != nil {
		return nil, err
	}
	margins := c.public
	if len(margins) == 0 {
		for range dim {
			margins = append(margins, &univariate.GARCH{})
		}
	}
	if len(margins) != dim {
		return nil, fmt.Errorf("%w: the returns have %d assets but Margins has %d, from you or from an earlier Fit; give one for each, or set it to nil", crudevol.ErrData, dim, len(margins))
	}
	c = newCorrelated(margins, c.joint, corr.(correlation))
	for i := range c.margins {
		c.margins[i].Mean.Mu = []float64{0}
	}
	return c, nil
}

// checkMargins reports whether the margins can be fitted.
func (c correlated) checkMargins() error {
	for i, m := range c.margins {
		if c.joint && m.Shape.Family != law.Normal {
			return fmt.Errorf("%w: margin %d has a Dist, but a joint fit has only the model's own", crudevol.ErrParams, i)
		}
	}
	return nil
}

func (c correlated) marginValues() (x []float64) {
	for _, m := range c.margins {
		x = slices.Concat(x, m.Vol.Values(), m.Shape.Values)
	}
	return x
}

func (c correlated) values() []float64 { return append(c.marginValues(), c.corr.values()...) }

func (c correlated) with(x []float64, e [][]float64) covariance {
	space := vec.NewSpace(len(e[0]))
	defer space.Release()
	z, _ := c.standardized(space, nil).Standardize(x, e)
	c.margins = slices.Clone(c.margins)
	for i := range c.margins {
		m := &c.margins[i]
		n := m.VarianceParams()
		m.Vol, m.Shape, x = m.Vol.With(x[:n], e[i]), m.Shape.With(x[:n]), x[n:]
	}
	c.corr = c.corr.with(x, z).(correlation)
	return c
}

func (c correlated) persistence() float64 {
	largest := c.corr.persistence()
	for _, m := range c.margins {
		largest = max(largest, m.Vol.Persistence(m.Shape))
	}
	return largest
}

func (c correlated) layout(s mle.Sample) mle.Layout {
	var parts []mle.Layout
	for i, m := range c.margins {
		parts = append(parts, m.Vol.Layout(s.Select(i), m.Shape))
	}
	return mle.Join(append(parts, c.corr.layout(s))...)
}

func (c correlated) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return c.standardized(space, c.corr.likelihood(space, family))
}

// standardized returns the margins' kernel stage, in front of inner.
func (c correlated) standardized(space *vec.Space, inner kernel.Likelihood) *kernel.Standardized {
	var each []kernel.Variances
	var params []int
	var total int
	for _, m := range c.margins {
		each, params = append(each, m.Vol.NewKernel(space, m.Shape)), append(params, m.VarianceParams())
		total += m.VarianceParams()
	}
	return kernel.NewStandardized(len(each), space, kernel.NewSeparate(each, params), total, inner)
}

// nested serves a joint fit. It simplifies the correlations, or all the margins
// at once.
func (c correlated) nested() (out []structure) {
	for _, corr := range c.corr.nested() {
		simpler := c
		simpler.corr = corr.(correlation)
		out = append(out, simpler)
	}
	for choice := 0; ; choice++ {
		simpler, changed := c, false
		simpler.margins = slices.Clone(c.margins)
		for i, m := range c.margins {
			if vols := m.Vol.Nested(); choice < len(vols) {
				simpler.margins[i].Vol, changed = vols[choice], true
			}
		}
		if !changed {
			return out
		}
		out = append(out, simpler)
	}
}

// explore climbs the whole likelihood from the estimates of the two steps.
func (c correlated) explore(e explorer) error {
	steps, err := c.twoSteps(e.Driver, e.sample, e.model.mean, e.model.shape)
	if err != nil {
		return err
	}
	e.Floor = max(e.Floor, steps.logLik)
	return e.Climb([][]float64{steps.x}, nil)
}

func (c correlated) recursion() (stepper.Covariance, error) {
	dim := c.assets()
	if len(c.margins) != dim {
		return nil, fmt.Errorf("%w: there are %d margins for a correlation matrix of %d assets", crudevol.ErrParams, len(c.margins), dim)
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
