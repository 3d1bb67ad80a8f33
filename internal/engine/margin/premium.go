package margin

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// checkPremium refuses a premium beside realized variances, whose likelihood its loop would count again,
// and in a mixture, which has several variances.
func (m Model) checkPremium() error {
	if _, isMixture := m.Vol.(Mixture); isMixture || m.UsesRealized() {
		return m.Mean.RefusePremium()
	}
	return nil
}

// feedback returns the stage from returns to residuals of a bound model whose mean has a premium.
func (m Model) feedback(r crudevol.Returns, space *vec.Space) *mean.Feedback {
	return mean.NewFeedback(m.Mean, r, space, m.Vol.NewKernel(space, m.Shape))
}

// residuals returns those of a bound model at the parameters x, in memory from space.
func (m Model) residuals(x []float64, r crudevol.Returns, space *vec.Space) [][]float64 {
	if !m.Mean.Premium.Present() {
		return mean.NewResiduals(m.Mean, r, space).Run(x)
	}
	e, _ := m.feedback(r, space).Run(x) // x is a point that a search reached, so the loop has a solution
	return e
}

// warnOfRunaway returns the diagnostic that a premium makes the filter explode after a storm. A high
// variance then predicts a large return, whose absence is a large residual, which raises the variance further.
func (m Model) warnOfRunaway(s mle.Sample) mle.Diagnostic {
	return func(x []float64) (crudevol.Warning, bool) {
		fitted := m.With(x, s.Returns)
		variance, err := fitted.Recursion()
		if err != nil || !runsAway(fitted.returnsRecursion(variance), s) {
			return crudevol.Warning{}, false
		}
		message := "after a storm the premium kappa would feed the variance, which could then grow without bound " +
			"on calm returns; use a longer sample, or the log variance in the mean"
		return crudevol.Warning{Kind: crudevol.MayRunAway, Message: message}, true
	}
}

// runsAway reports whether the variance goes on rising in the calm after a storm as bad as the worst in gas and oil.
func runsAway(recursion stepper.Recursion, s mle.Sample) bool {
	const (
		stormSize = 25 // in standard deviations of the sample
		calm      = 50 // periods
	)
	memory := recursion.Start()
	varianceAfter := func(y float64) float64 {
		if err := recursion.Step(memory, crudevol.Observation{Values: []float64{y}}); err != nil {
			return math.NaN()
		}
		return recursion.Law(nil, memory).Cov(0, 0)
	}

	shock := stormSize * math.Sqrt(s.Variance[0])
	afterRise := varianceAfter(s.Mean[0] + shock)
	peak := max(afterRise, varianceAfter(s.Mean[0]-shock))
	var last float64
	for range calm {
		last = varianceAfter(s.Mean[0])
	}
	return !(last < 2*peak)
}
