package mle

import (
	"math"
	"math/rand/v2"
)

// A first-order recursion gives a weight α to the last shock and a weight β to its own last
// value. Its likelihood may have a local maximum in any of a few regimes of the two.

// RegimeStarts returns the starts that the given function makes of typical weights,
// grouped from short memory to long.
func RegimeStarts(start func(news, memory float64) []float64) (groups [][][]float64) {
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

// DrawRegime returns random weights whose sum is below one.
func DrawRegime(rng *rand.Rand) (news, memory float64) {
	forgotten := math.Pow(0.02, rng.Float64())
	return forgotten * Uniform(rng, 0.1, 0.8), 1 - forgotten
}

// Uniform returns a draw from lower to upper.
func Uniform(rng *rand.Rand, lower, upper float64) float64 {
	return lower + (upper-lower)*rng.Float64()
}

// DecayStarts returns starts for a recursion whose two weights sum to one, given by
// the memory's and grouped likewise.
func DecayStarts() [][][]float64 {
	return [][][]float64{{{0.6}, {0.85}}, {{0.94}, {0.98}}, {{0.997}, {0.99999}}}
}
