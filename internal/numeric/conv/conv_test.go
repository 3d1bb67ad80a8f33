package conv

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAgainstDirectSums(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		return x
	}
	for n := 1; n < 140; n++ {
		for _, lags := range []int{1, 1 + n/3, n} {
			x, y := draw(n), draw(lags)
			plan := NewPlan(n + lags - 1)
			ofX, ofY := plan.NewSpectrum(), plan.NewSpectrum()
			plan.Transform(ofX, x)
			plan.Transform(ofY, y)
			convolved, correlated := make([]float64, n), make([]float64, n)
			plan.Convolve(convolved, ofX, ofY)
			plan.Correlate(correlated, ofX, ofY)

			for i, weight := range y {
				for k := i; k < n; k++ {
					convolved[k] -= weight * x[k-i]
					correlated[k-i] -= weight * x[k]
				}
			}
			for k := range n {
				if !(math.Abs(convolved[k])+math.Abs(correlated[k]) < 1e-12) {
					t.Fatalf("lengths %d and %d: element %d is off by %g and %g",
						n, lags, k, convolved[k], correlated[k])
				}
			}
		}
	}
}
