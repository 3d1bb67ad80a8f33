package multivariate

import (
	"math"
	"math/rand/v2"
)

// A first-order recursion gives a weight to the news and a weight to its own
// memory. Its likelihood may peak in any of a few regimes of the two.

// regimes returns the starts that the given function makes of typical weights,
// grouped from short memory to long.
func regimes(start func(news, memory float64) []float64) (groups [][][]float64) {
	for _, regime := range [][][2]float64{
		{{0.03, 0}, {0.2, 0}, {0.2, 0.4}},
		{{0.02, 0.7}, {0.15, 0.75}},
		{{0.01, 0.93}, {0.05, 0.93}},
		{{0.002, 0.995}, {0.015, 0.982}},
	} {
		var group [][]float64
		for _, weights := range regime {
			group = append(group, start(weights[0], weights[1]))
		}
		groups = append(groups, group)
	}
	return groups
}

// drawRegime returns random weights whose sum is below one.
func drawRegime(rng *rand.Rand) (news, memory float64) {
	forgotten := math.Pow(0.02, rng.Float64())
	return forgotten * uniform(rng, 0.1, 0.8), 1 - forgotten
}

// uniform returns a draw from lower to upper.
func uniform(rng *rand.Rand, lower, upper float64) float64 {
	return lower + (upper-lower)*rng.Float64()
}
