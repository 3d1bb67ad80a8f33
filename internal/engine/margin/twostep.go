package margin

import (
	"github.com/crudevol/crudevol/internal/engine/mle"
)

// TwoStep is a [Binder] whose Bind estimates some coefficients from the realized variances alone.
// Values and Layout leave those out, and the likelihood takes them as given.
type TwoStep interface {
	// FirstSteps returns the steps that estimated them, with their scores.
	FirstSteps(d *mle.Driver, s mle.Sample) []*mle.Step

	// Shifted returns the equation with the k'th parameter of those steps moved by delta.
	Shifted(k int, delta float64) Volatility
}

// lastStep returns the step that maximized the likelihood.
func (m Model) lastStep(d *mle.Driver, solution *mle.Solution) (*mle.Step, error) {
	if _, hasFirstSteps := m.Vol.(TwoStep); hasFirstSteps {
		return d.StepAtBest(solution)
	}
	return d.OnlyStepAtBest(solution)
}

// withFirstSteps returns the steps of the whole estimate, given the one that maximized the
// likelihood, which inherits the sampling error of any before it.
func (m Model) withFirstSteps(d *mle.Driver, s mle.Sample, last *mle.Step) []*mle.Step {
	twoStep, ok := m.Vol.(TwoStep)
	if !ok {
		return []*mle.Step{last}
	}
	steps := twoStep.FirstSteps(d, s)
	offset := 0
	for _, step := range steps {
		last.AddSamplingErrorBy(step, func(k int, delta float64) *mle.Problem {
			shifted := m
			shifted.Vol = twoStep.Shifted(offset+k, delta)
			return shifted.Problem(s)
		})
		offset += len(step.X)
	}
	return append(steps, last)
}
