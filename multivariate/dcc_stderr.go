package multivariate

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// secondStepSlopes finds how the gradient of the second step moves with the parameters θ of the mean
// and the margins, if its likelihood L depends on them through z alone. Second derivatives are
// symmetric, so for each of its own parameters x it takes a difference of gz = ∂L/∂z:
//
//	∂²L/∂x∂θ = Σ (∂gz/∂x)·(∂z/∂θ)
type secondStepSlopes struct {
	step  *mle.Step
	ofGZ  [][][]float64 // ∂gz/∂x by x, or nil if x has no standard error
	rates [][]float64   // by θ and x
}

func newSecondStepSlopes(f fit, found twoSteps, step *mle.Step) *secondStepSlopes {
	space := f.SharedSpace(f.sample.Len())
	defer space.Release()
	likelihood := found.corr.likelihood(space, f.shape.Family)
	scratch := space.Scratch(len(found.z))

	s := &secondStepSlopes{step: step, ofGZ: make([][][]float64, len(step.X))}
	for k := range s.ofGZ {
		h := step.DifferenceStep(k)
		if h == 0 {
			continue
		}
		slope := found.space.Scratch(len(found.z))
		above := gradientInZ(slope, likelihood, found.z, step.X, k, h)
		below := gradientInZ(scratch, likelihood, found.z, step.X, k, -h)
		if above == below {
			continue
		}
		for i, series := range slope {
			for from, to := range vec.Chunks(len(series)) {
				part := series[from:to]
				vec.AddScaled(part, -1, scratch[i][from:])
				vec.Affine(part, 0, 1/(above-below), part)
			}
		}
		s.ofGZ[k] = slope
	}
	return s
}

// gradientInZ stores gz with x[k] moved by h or, if the likelihood does not exist there, not
// moved. It returns the x[k] that it took.
func gradientInZ(gz [][]float64, l kernel.Likelihood, z [][]float64, x []float64, k int, h float64) float64 {
	moved := slices.Clone(x)
	moved[k] += h
	value := l.Value(moved, z)
	if math.IsNaN(value) || math.IsInf(value, 0) {
		moved[k] = x[k]
		l.Value(moved, z)
	}
	l.Gradient(make([]float64, len(x)), gz)
	return moved[k]
}

// addTangent takes the ∂z/∂θ of the next θ. It is a tangentWatcher.
func (s *secondStepSlopes) addTangent(dz [][]float64) {
	rates := make([]float64, len(s.ofGZ))
	for k, slope := range s.ofGZ {
		for i, move := range dz {
			if slope != nil && move != nil {
				rates[k] += vec.Dot(slope[i], move)
			}
		}
	}
	s.rates = append(s.rates, rates)
}

// passOnErrors has the second step inherit the sampling error of the earlier ones. The
// parameters θ come first in the whole layout.
func (s *secondStepSlopes) passOnErrors(whole mle.Layout, earlier []*mle.Step) {
	for _, step := range earlier {
		position := whole.Indices(step.Layout)
		s.step.AddSamplingError(step, func(k, j int) float64 { return s.rates[position[j]][k] })
	}
}
