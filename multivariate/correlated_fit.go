package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
)

// maxRefits is how often a joint fit is repeated to bring its persistence within the cap.
const maxRefits = 10

// estimate is Fit for margins joined by a correlation equation.
func (c correlated) estimate(f fit) (outcome, error) {
	if err := c.checkMargins(); err != nil {
		return outcome{}, err
	}
	prepared, err := c.corr.prepare(f.Driver, f.sample, c.joint)
	if err != nil {
		return outcome{}, err
	}
	c.corr = prepared
	if c.joint {
		return c.fitJointly(f)
	}
	return c.fitInTwoSteps(f)
}

// checkMargins reports whether the margins can be fitted.
func (c correlated) checkMargins() error {
	for i, m := range c.margins {
		if c.joint && m.Shape.Family != law.Normal {
			return fmt.Errorf("%w: margin %d has a Dist, but a joint fit has only the model's own",
				crudevol.ErrParams, i)
		}
	}
	return nil
}

// fitInTwoSteps fits each margin on its own, and then the correlations.
func (c correlated) fitInTwoSteps(f fit) (outcome, error) {
	found, err := c.solveTwoSteps(f.Driver, f.sample, f.mean, f.shape)
	if err != nil {
		return outcome{}, err
	}
	defer found.space.Release()

	c.corr = found.corr
	f.cov, f.standardized = c, found.standardization
	return c.examineTwoSteps(f, found)
}

// fitJointly maximizes the whole likelihood.
func (c correlated) fitJointly(f fit) (outcome, error) {
	if c.corr.layoutNeedsResiduals() && !f.WarmStart {
		found, err := c.solveTwoSteps(f.Driver, f.sample, f.mean, f.shape)
		if err != nil {
			return outcome{}, err
		}
		c.corr = found.corr
	}
	f.cov = c
	out, err := f.inOneStep()
	if err != nil {
		return outcome{}, err
	}

	// A cap on persistence that depends on the residuals moves with the margins, which
	// can leave an estimate that was on the cap beyond it.
	for refit := 0; refit < maxRefits && out.cov.persistence() > 1; refit++ {
		f.mean = out.mean
		f.cov = out.cov
		f.shape = out.shape
		f.WarmStart = true
		out, err = f.inOneStep()
		if err != nil {
			return outcome{}, err
		}
	}

	if c.corr.targetsCorrelations() {
		moments := out.cov.momentSteps(f, out.mean, out.steps, nil)
		out.steps = append(out.steps, moments...)
	}
	return out, nil
}

func (c correlated) momentLayout(s mle.Sample) mle.Layout {
	if c.corr.targetsCorrelations() {
		return correlationLayout(s)
	}
	return mle.Layout{}
}

func (c correlated) momentSteps(f fit, fitted mean.Equation, earlier []*mle.Step, watch tangentWatcher) []*mle.Step {
	margins := fittedMargins{
		driver: f.Driver, sample: f.sample, mean: fitted, cov: c,
		steps: earlier, watch: watch, standardized: f.standardized,
	}
	return c.corr.momentSteps(margins)
}

// nested serves a joint fit. It simplifies the correlations, or all the margins at once.
func (c correlated) nested() []structure {
	var nested []structure
	for _, corr := range c.corr.simpler() {
		simpler := c
		simpler.corr = corr
		nested = append(nested, simpler)
	}
	for choice := 0; ; choice++ {
		simpler, changed := c.withSimplerMargins(choice)
		if !changed {
			return nested
		}
		nested = append(nested, simpler)
	}
}

// withSimplerMargins replaces each margin by the choice'th of those that it nests,
// if it nests that many.
func (c correlated) withSimplerMargins(choice int) (simpler correlated, changed bool) {
	simpler = c
	simpler.margins = slices.Clone(c.margins)
	for i, m := range c.margins {
		nested := m.Vol.Nested()
		if choice < len(nested) {
			simpler.margins[i].Vol = nested[choice]
			changed = true
		}
	}
	return simpler, changed
}

// explore climbs the whole likelihood from the estimates of the two steps.
func (c correlated) explore(e explorer) error {
	found, err := c.solveTwoSteps(e.Driver, e.sample, e.model.mean, e.model.shape)
	if err != nil {
		return err
	}
	e.Floor = max(e.Floor, found.logLik)
	return e.Climb([][]float64{found.x}, nil)
}
