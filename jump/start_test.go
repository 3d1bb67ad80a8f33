package jump

import (
	"testing"

	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// The intensity feeds on its own surprises, and most of all at Gamma = Rho.
func TestTheIntensityForgetsItsStart(t *testing.T) {
	r := testkit.Simulated(t, "spot").Slice(0, 1000)
	a := arjiStepper{omega: 0.1, alpha: 0.02, beta: 0.9, theta: -0.5, delta: 3, lambda0: 0.01, rho: 0.98, gamma: 0.98}
	calm, wild := a.Start(), a.Start()
	a.store(wild, wild[memoryH], maxIntensity)
	for day := range r.Len() {
		e := r.Values[0][day : day+1]
		a.Step(calm, e)
		a.Step(wild, e)
	}
	testkit.Near(t, "the last intensity", wild[memoryLambda], calm[memoryLambda], 1e-9)
}
