package vec

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestCombineRowsAtEverySizeAndLevel(t *testing.T) {
	defer func(highest Level) { level = highest }(level)
	rng := rand.New(rand.NewPCG(1, 2))
	for l := range level + 1 {
		level = l
		for range 300 {
			width, count, spare := rng.IntN(50), rng.IntN(12), rng.IntN(2*StripLen)
			stride := width + rng.IntN(3)
			weights, rows := make([]float64, count), make([]float64, count*stride+spare)
			Fill(rows, math.NaN()) // so that a stray element shows
			want := make([]float64, width)
			for k := range weights {
				weights[k] = rng.NormFloat64()
				for j := range want {
					rows[k*stride+j] = rng.NormFloat64()
					want[j] += weights[k] * rows[k*stride+j]
				}
			}

			got := make([]float64, width+1)
			CombineRows(got[:width], weights, rows, stride)
			for j, w := range append(want, 0) {
				if !(math.Abs(got[j]-w) < 1e-13) {
					t.Fatalf("%v, %d rows of %d: element %d is %v, want %v", l, count, width, j, got[j], w)
				}
			}
		}
	}
}
