package intraday

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
)

func TestMeasuresByHand(t *testing.T) {
	r := []float64{1, -2, 3, 1}
	got := Bipower(r)
	want := math.Pi / 2 * (2 + 6 + 3)
	if math.Abs(got-want) > 1e-12 {
		t.Errorf("bipower: got %v, want %v", got, want)
	}

	// γ is 15, -5 and 1, and the Parzen weights at 1/3 and 2/3 are 5/9 and 2/27.
	got = Kernel(r, 2)
	want = 15 + 2*(-5*5.0/9+2.0/27)
	if math.Abs(got-want) > 1e-12 {
		t.Errorf("kernel: got %v, want %v", got, want)
	}
}

// Each day has variance 1, under noise that more than triples the sum of squares.
func TestKernelSeesThroughNoise(t *testing.T) {
	const days, n = 100, 4680
	rng := rand.New(rand.NewPCG(1, 2))
	var kernel, squares float64
	r := make([]float64, n)
	for range days {
		previousNoise := 0.0
		for i := range r {
			noise := 0.016 * rng.NormFloat64()
			r[i] = rng.NormFloat64()/math.Sqrt(n) + noise - previousNoise
			previousNoise = noise
		}
		kernel += Kernel(r, Bandwidth(r, 5*time.Second)) / days
		squares += floats.Dot(r, r) / days
	}
	if math.Abs(kernel-1) > 0.05 || squares < 3 {
		t.Errorf("the mean kernel is %v, want 1; the mean sum of squares is %v, want over 3", kernel, squares)
	}
}
