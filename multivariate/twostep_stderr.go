package multivariate

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// examineTwoSteps returns the outcome with the steps of the fit, each with the sampling error of
// those before it.
func (c correlated) examineTwoSteps(f fit, found twoSteps) (outcome, error) {
	var (
		out    outcome
		first  []*mle.Step
		second *mle.Step
		slopes *secondStepSlopes // if the moments need the tangents of z, which then serve the second step too
	)
	examineFirst := func(f fit) (err error) {
		out = f.outcome(found.x, found.logLik)
		first, err = c.examineFirstStep(f, found.first)
		return err
	}
	examineSecond := func(f fit) (err error) {
		second, err = f.StepAtBest(found.second)
		if err == nil && c.corr.targetsCorrelations() && momentsHaveErrors(f.Driver, f.sample) {
			slopes = newSecondStepSlopes(f, found, second)
		}
		return err
	}
	if err := f.doAll(examineSecond, examineFirst); err != nil {
		return outcome{}, err
	}

	if slopes != nil {
		moments := out.cov.momentSteps(f, out.mean, first, slopes.addTangent)
		slopes.passOnErrors(f.problem().Layout, first)
		out.steps = slices.Concat(first, []*mle.Step{second}, moments)
		return out, nil
	}
	moments := out.cov.momentSteps(f, out.mean, first, nil)

	// The second step inherits error from whatever its likelihood takes as given.
	given := first
	if !c.corr.targetsCorrelations() {
		given = slices.Concat(first, moments)
	}
	second.AddSamplingErrorThrough(f.Driver, f.problem, given...)
	out.steps = slices.Concat(first, []*mle.Step{second}, moments)
	return out, nil
}

// doAll does independent parts of a fit: side by side for a pair of assets, where each is too
// quick to share out, and otherwise in turn.
func (f fit) doAll(parts ...func(fit) error) error {
	if f.sample.Dim() > pairDim {
		for _, part := range parts {
			if err := part(f); err != nil {
				return err
			}
		}
		return nil
	}
	return f.Each(len(parts), func(d *mle.Driver, i int) error {
		own := f
		own.Driver = d
		return parts[i](own)
	})
}

// examineFirstStep returns the step of the mean, if it had its own, and then those of the margins.
func (c correlated) examineFirstStep(f fit, first firstStep) ([]*mle.Step, error) {
	var meanSteps []*mle.Step
	if first.meanSolution != nil {
		step, err := f.StepAtBest(first.meanSolution)
		if err != nil {
			return nil, err
		}
		meanSteps = append(meanSteps, step)
	}

	marginSteps := make([]*mle.Step, len(first.marginSolutions))
	err := f.Each(len(marginSteps), func(d *mle.Driver, i int) error {
		step, err := d.StepAtBest(first.marginSolutions[i])
		if err != nil {
			return err
		}
		if len(meanSteps) > 0 {
			step.AddSamplingErrorThrough(d, func() *mle.Problem { return c.marginGivenMean(f, i) }, meanSteps...)
		}
		step.Settle()
		marginSteps[i] = step
		return nil
	})
	if err != nil {
		return nil, err
	}
	return append(meanSteps, marginSteps...), nil
}

// marginGivenMean returns margin i's likelihood as a function of the parameters
// of the whole mean too.
func (c correlated) marginGivenMean(f fit, i int) *mle.Problem {
	m := c.margins[i]
	s := f.sample
	return &mle.Problem{
		Layout:       mle.Join(f.mean.Layout(s), m.Vol.Layout(s.Select(i), m.Shape)),
		Observations: s.Len(),
		NewKernel: func(space *vec.Space) mle.Kernel {
			return mean.NewKernel(f.mean, s.Returns, space, kernel.OfAsset(m.Likelihood(space), i))
		},
	}
}
