package univariate

import (
	"slices"
	"testing"

	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// withLanes returns a model of each form that has a lane kernel.
func withLanes(mean Mean, errors dist.Law) []Model {
	one := func(x float64) []float64 { return []float64{x} }
	alpha, gamma, beta := []float64{0.15, 0.04}, []float64{-0.05, 0.02}, []float64{0.6, 0.35}
	return []Model{
		&EGARCH{Mean: mean, Dist: errors, Omega: 1, Alpha: one(0.15), Gamma: one(-0.05)},
		&EGARCH{Mean: mean, Dist: errors, Omega: 0.05, Alpha: one(0.15), Gamma: one(-0.05), Beta: one(0.96)},
		&EGARCH{Mean: mean, Dist: errors, Omega: 0.05, Alpha: alpha, Gamma: gamma, Beta: one(0.96)},
		&EGARCH{Mean: mean, Dist: errors, Omega: 0.05, Alpha: one(0.15), Gamma: one(-0.05), Beta: beta},
		&EGARCH{Mean: mean, Dist: errors, Omega: 0.05, Alpha: alpha, Gamma: gamma, Beta: beta},
	}
}

func TestLanesAgreeWithTheKernel(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	r.Values[0][7] = 0 // a kink under a zero mean
	s := testkit.Try(mle.NewSample(r)).Must(t)
	for _, errors := range []dist.Law{nil, &dist.StudentT{Nu: 6}, &dist.StudentT{Nu: 40}} {
		for _, m := range slices.Concat(withLanes(Mean{Mu: 0.03}, errors), withLanes(ZeroMean(), errors)) {
			model := m.handle()
			if err := model.Problem(s).CheckLanes(model.Values()); err != nil {
				t.Errorf("%v: %v", model.Model, err)
			}
		}
	}
}
