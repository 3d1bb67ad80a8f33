package lanes

import (
	"math/rand/v2"
	"slices"
)

func init() {
	for model, kernel := range bekkKernels {
		trials[kernel] = func(rng *rand.Rand, n int) trial { return bekkTrial(model, false, rng, n) }
	}
	for model, kernel := range asymmetricBEKKKernels {
		trials[kernel] = func(rng *rand.Rand, n int) trial { return bekkTrial(model, true, rng, n) }
	}
}

func bekkTrial(m BEKKModel, asymmetric bool, rng *rand.Rand, periods int) trial {
	// elements returns those of a matrix near a multiple of the identity, where has says it has one.
	elements := func(multiple float64, has func(i, j int) bool) (x []float64) {
		for i := range m.Assets {
			for j, noise := range normals(rng, m.Assets, 0.03) {
				if i == j {
					x = append(x, multiple+noise)
				} else if has(i, j) {
					x = append(x, noise)
				}
			}
		}
		return x
	}
	lower := func(i, j int) bool { return j < i }
	full := func(int, int) bool { return !m.Diagonal }

	data := Data{Known: append(normals(rng, m.Assets, 0.1), elements(1, lower)...)}
	for range m.Assets {
		data.Shared = append(data.Shared, normals(rng, periods, 1))
	}
	x := slices.Concat(normals(rng, m.Assets, 0.1), elements(0.5, lower), elements(0.3, full), elements(0.8, full))
	if asymmetric {
		data.Known = append(data.Known, -1e300) // no veto, so that the likelihood has no jumps
		x = append(x, elements(0.3, full)...)
	}
	if m.Student {
		x = append(x, 7)
	}
	return trial{data: data, points: pointsNear(rng, x...)}
}
