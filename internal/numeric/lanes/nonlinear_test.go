package lanes

import (
	"math/rand/v2"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// ofReturns returns how to draw a trial near x, for a kernel that reads the known numbers and the returns.
func ofReturns(known []float64, x ...float64) func(*rand.Rand, int) trial {
	return func(rng *rand.Rand, n int) trial {
		data := Data{Known: known, Shared: [][]float64{normals(rng, n, 1.5)}}
		return trial{data: data, points: pointsNear(rng, x...)}
	}
}

func init() {
	moments := []float64{0.02, 2.25}
	trials[EGARCH1Normal] = ofReturns(moments, 0.05, 0.03, 0.15, -0.05, 0.95)
	trials[EGARCH1Student] = ofReturns(moments, 0.05, 0.03, 0.15, -0.05, 0.95, 6)
	trials[EGARCH2Normal] = ofReturns(moments, 0.05, 0.03, 0.15, 0.05, -0.05, 0.02, 0.5, 0.4)
	trials[EGARCH2Student] = ofReturns(moments, 0.05, 0.03, 0.15, 0.05, -0.05, 0.02, 0.5, 0.4, 6)
	trials[ARJI] = ofReturns([]float64{0.02, 2.25, 1e-8, 1e-11}, 0.05, 0.05, 0.04, 0.9, -0.3, 1.2, 0.05, 0.9, 0.3)

	trials[GASNormal] = func(rng *rand.Rand, n int) trial {
		data := Data{Known: []float64{0.5}, Shared: [][]float64{normals(rng, n, 1), normals(rng, n, 1)}}
		return trial{data: data, points: pointsNear(rng, 0.02, 0.05, 0.95)}
	}
	trials[GASStudent] = func(rng *rand.Rand, n int) trial {
		own := ownNormals(rng, 2, n)
		for _, series := range own {
			for t := range series {
				vec.Affine(series[t][:], 0, 10, series[t][:])
			}
		}
		return trial{data: Data{Known: []float64{0.5}, Own: own}, points: pointsNear(rng, 0.02, 0.05, 0.95, 6)}
	}
}
