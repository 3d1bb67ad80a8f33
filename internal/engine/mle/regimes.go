package mle

import (
	"math"
	"math/rand/v2"
)

// A first-order recursion gives a weight α to the last shock and a weight β to its own last
// value. Its likelihood may have a local maximum in any of a few regimes of the two.

// Start is a point from which the optimizer climbs: a value for each parameter of a layout.
type Start = []float64

// StartGroup is starts that are expected to lead to the same local maximum, so that only
// the best of them need be climbed from. See [Search.Screen].
type StartGroup = []Start

// recursionWeights are the weights of a first-order recursion.
type recursionWeights struct{ alpha, beta float64 }

// regimes holds typical weights, grouped from short memory to long.
var regimes = [][]recursionWeights{
	{{alpha: 0.03, beta: 0}, {alpha: 0.2, beta: 0}, {alpha: 0.2, beta: 0.4}},
	{{alpha: 0.02, beta: 0.7}, {alpha: 0.15, beta: 0.75}},
	{{alpha: 0.01, beta: 0.93}, {alpha: 0.05, beta: 0.93}},
	{{alpha: 0.002, beta: 0.995}, {alpha: 0.015, beta: 0.982}},
}

// RegimeStarts returns the starts that the given function makes of typical weights,
// grouped from short memory to long.
func RegimeStarts(start func(alpha, beta float64) Start) []StartGroup {
	var groups []StartGroup
	for _, regime := range regimes {
		var group StartGroup
		for _, weights := range regime {
			group = append(group, start(weights.alpha, weights.beta))
		}
		groups = append(groups, group)
	}
	return groups
}

// DrawRegime returns random weights whose sum is below one: 1-β is log-uniform, and α a share of it.
func DrawRegime(rng *rand.Rand) (alpha, beta float64) {
	const (
		minRoom  = 0.02
		minShare = 0.1
		maxShare = 0.8
	)
	room := math.Pow(minRoom, rng.Float64())
	alpha = room * Uniform(rng, minShare, maxShare)
	return alpha, 1 - room
}

// Uniform returns a draw from lower to upper.
func Uniform(rng *rand.Rand, lower, upper float64) float64 {
	return lower + (upper-lower)*rng.Float64()
}

// DecayStarts returns starts for β in a recursion with α = 1-β, grouped from short memory to long.
func DecayStarts() []StartGroup {
	return []StartGroup{
		{{0.6}, {0.85}},
		{{0.94}, {0.98}},
		{{0.997}, {0.99999}},
	}
}
