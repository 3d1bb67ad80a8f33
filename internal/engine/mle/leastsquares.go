package mle

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// LeastSquares is the outcome of a regression y = X·b + u whose errors have the mean square σ².
type LeastSquares struct {
	// Layout names the coefficients, and gives their persistence and diagnostics.
	Layout
	Coefficients []float64

	// Scores holds x[k][t]·u[t]/σ², by coefficient and period of the sample.
	Scores [][]float64

	// Cov is σ²·(X′X)⁻¹, and OuterCov the inverse of the scores' outer product. Both are
	// restricted as the coefficients are.
	Cov, OuterCov [][]float64
}

// LeastSquaresStep returns the step of a regression. Its robust standard errors are White's (1980).
func (d *Driver) LeastSquaresStep(ls LeastSquares) *Step {
	step := d.closedFormStep(ls.Params, ls.Coefficients)
	step.Layout = ls.Layout
	step.notePersistence(nil)
	for _, diagnose := range ls.Diagnostics {
		if w, found := diagnose(step.X); found {
			step.warnings = append(step.warnings, w)
		}
	}
	if d.NoStdErrors {
		return step
	}

	step.space = vec.NewSpace(len(ls.Scores[0]))
	step.scores = ls.Scores
	step.hessianInverse = ls.Cov
	step.outerInverse = ls.OuterCov
	step.hasStdErr = make([]bool, len(step.X))
	for k := range step.hasStdErr {
		step.hasStdErr[k] = ls.Cov[k][k] > 0
		if !step.hasStdErr[k] {
			message := "held by a condition, and so without a standard error: " + ls.Params[k].Name
			step.warn(crudevol.OnBound, []int{k}, message)
		}
	}
	return step
}

// AddSamplingErrorBy inherits from an earlier step whose parameters this step's likelihood takes
// as given. shifted returns that likelihood with the k'th of them moved by delta.
func (s *Step) AddSamplingErrorBy(earlier *Step, shifted func(k int, delta float64) *Problem) {
	const stepInStdErrs = 1e-4
	if len(s.scores) == 0 {
		return
	}
	gradient := func(p *Problem) []float64 {
		defer p.release()
		grad := make([]float64, len(s.X))
		p.Kernel().Eval(s.X, grad)
		return grad
	}

	unmoved := gradient(shifted(0, 0))
	rates := vec.Rows(len(earlier.X), len(s.X))
	for k, hasStdErr := range earlier.hasStdErr {
		if hasStdErr {
			delta := stepInStdErrs * math.Sqrt(earlier.hessianInverse[k][k])
			vec.AddScaled(rates[k], 1/delta, gradient(shifted(k, delta)))
			vec.AddScaled(rates[k], -1/delta, unmoved)
		}
	}
	s.AddSamplingError(earlier, func(i, j int) float64 { return rates[j][i] })
}
