package copula

import (
	"cmp"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// inheritMarginError carries the sampling error of the margins into the copula's standard errors.
// That of parametric margins comes through their parameters. That of empirical ones comes through
// the ranks, and their parameters do not matter to first order (Chen and Fan 2006).
//
// Both ways need the cross derivatives ∂²L/∂x∂y of the copula's log-likelihood, in its parameters x
// and each period's normal scores y.
func (f *jointFit) inheritMarginError(copulaStep *mle.Step, marginSteps []*mle.Step) {
	y := f.normalScores()
	difference := crossDifference{
		likelihood: f.copula.likelihood(vec.NewSpace(f.sample.Len())),
		x:          copulaStep.X,
		y:          y,
		grad:       make([]float64, len(copulaStep.X)),
		below:      vec.Rows(len(y), f.sample.Len()),
	}

	// cross is indexed [parameter][asset][t], and is nil for a parameter without a standard error.
	cross := make([][][]float64, len(copulaStep.X))
	copulaStep.AdjustScores(func(param int, h float64, scores []float64) {
		cross[param] = difference.derivatives(param, h)
		if f.empirical {
			for i := range y {
				addRankError(scores, cross[param][i], y[i])
			}
		}
	})
	if f.empirical {
		return
	}

	for i, stage := range f.margins {
		copulaStep.AddSamplingError(marginSteps[i], func(param, marginParam int) float64 {
			if cross[param] == nil {
				return 0
			}
			return vec.Dot(cross[param][i], stage.jacobian()[marginParam])
		})
	}
}

// crossDifference finds the cross derivatives of a likelihood at x and y, by central differences of
// its analytic gradient in y.
type crossDifference struct {
	likelihood kernel.Likelihood
	x          []float64
	y          [][]float64

	// These are scratch.
	grad  []float64
	below [][]float64
}

// derivatives returns ∂²L/∂x[param]∂y, indexed [asset][t], from a step of h.
func (d *crossDifference) derivatives(param int, h float64) [][]float64 {
	cross := vec.Rows(len(d.y), len(d.y[0]))
	d.gradientInY(cross, param, h)
	d.gradientInY(d.below, param, -h)
	for i, row := range cross {
		vec.AddScaled(row, -1, d.below[i])
		vec.Affine(row, 0, 1/(2*h), row)
	}
	return cross
}

// gradientInY stores ∂L/∂y, with one parameter shifted.
func (d *crossDifference) gradientInY(gy [][]float64, param int, shift float64) {
	x := slices.Clone(d.x)
	x[param] += shift
	d.likelihood.Value(x, d.y)
	d.likelihood.Gradient(d.grad, gy)
}

// addRankError adds to each period's score its effect on all the others through the ranks of one
// asset, whose normal scores are y: it raises the uniform of every period above it by 1/T, and of
// every other that is tied with it by half of that.
func addRankError(scores, cross, y []float64) {
	descending := make([]int, len(y))
	for t := range descending {
		descending[t] = t
	}
	slices.SortStableFunc(descending, func(s, t int) int { return cmp.Compare(y[t], y[s]) })

	effect := make([]float64, len(y))
	inUniform := func(t int) float64 { return cross[t] / special.NormalDensity(y[t]) / float64(len(y)) }
	var above float64
	for rest := descending; len(rest) > 0; {
		var count int
		var tied float64
		for count < len(rest) && y[rest[count]] == y[rest[0]] {
			tied += inUniform(rest[count])
			count++
		}
		for _, t := range rest[:count] {
			effect[t] = above + (tied+inUniform(t))/2
		}
		above += tied
		rest = rest[count:]
	}

	vec.Affine(effect, -vec.Mean(effect), 1, effect)
	vec.AddScaled(scores, 1, effect)
}
