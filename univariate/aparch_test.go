package univariate

import (
	"fmt"
	"math"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// simulatedVariance returns the mean variance of the last period of a horizon, over simulated futures.
func simulatedVariance(t *testing.T, m Model, horizon int) float64 {
	const futures = 20_000
	h := m.handle()
	recursion := testkit.Try(h.Recursion()).Must(t)
	errors, rng := h.Shape.Dist(), crudevol.Settings{}.Rand(0)
	start := recursion.Start()
	memory, e := make([]float64, len(start)), of(0)
	var sum float64
	for range futures {
		copy(memory, start)
		for range horizon - 1 {
			z, _ := errors.Rand(rng)
			e[0] = z * math.Sqrt(memory[nextVariance])
			recursion.Step(memory, e)
		}
		sum += memory[nextVariance]
	}
	return sum / futures
}

func TestAPARCHForecastsTheExpectedVariance(t *testing.T) {
	const horizon = 10
	laws := []dist.Law{dist.Normal{}, dist.StudentT{Nu: 6}, dist.SkewT{Nu: 8, Lambda: -0.3}, dist.GED{Nu: 1.2}}
	for _, d := range laws {
		for _, m := range []*APARCH{
			{Alpha: of(0.15), Gamma: of(0.3), Beta: of(0.8), Delta: 0.5},
			{Alpha: of(0.15), Gamma: of(0.3), Beta: of(0.8), Delta: 1.3},
			{Alpha: of(0.04), Gamma: of(0.3), Beta: of(0.8), Delta: 3},
			{Alpha: of(0.05, 0.1), Gamma: of(0.6, 0.1), Beta: of(0.4, 0.4), Delta: 0.8},
		} {
			m.Omega, m.StartVariance, m.Dist = 0.05, 2, d
			state := testkit.Try(m.NewState()).Must(t)
			got := testkit.Try(state.Forecast(horizon)).Must(t).Law(horizon-1).Cov(0, 0)
			what := fmt.Sprintf("the forecast over the simulation, for %v errors and a Delta of %v", d, m.Delta)
			testkit.Near(t, what, got/simulatedVariance(t, m, horizon), 1, 0.02)
		}
	}
}

// With a Delta of 1, σ′ = omega + g·σ for an independent g, so two moments of σ close the recursion.
func TestAPARCHForecastsAreExactForADeltaOfOne(t *testing.T) {
	const omega, alpha, gamma, beta, horizon = 0.05, 0.15, 0.3, 0.85, 50
	m := &APARCH{Omega: omega, Alpha: of(alpha), Gamma: of(gamma), Beta: of(beta), Delta: 1, StartVariance: 2}
	meanNews := math.Sqrt(2 / math.Pi)
	g := alpha*meanNews + beta
	gSquared := alpha*alpha*(1+gamma*gamma) + 2*alpha*beta*meanNews + beta*beta

	path := testkit.Try(testkit.Try(m.NewState()).Must(t).Forecast(horizon)).Must(t)
	variance := path.Law(0).Cov(0, 0)
	sigma := math.Sqrt(variance)
	for k := range horizon {
		testkit.Near(t, "the forecast over the exact one", path.Law(k).Cov(0, 0)/variance, 1, 1e-4)
		variance = omega*omega + 2*omega*g*sigma + gSquared*variance
		sigma = omega + g*sigma
	}
	longRun := omega * omega * (1 + g) / (1 - g) / (1 - gSquared)
	testkit.Near(t, "the long run over the exact one", testkit.Try(UnconditionalVariance(m)).Must(t)/longRun, 1, 1e-3)
}
