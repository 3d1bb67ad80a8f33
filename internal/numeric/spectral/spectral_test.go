package spectral

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestValuesAndGradients(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 5; n++ {
		positive, signed := make([]float64, n*n), make([]float64, n*n)
		for k := range positive {
			positive[k], signed[k] = rng.Float64(), rng.NormFloat64()
		}
		if got, want := Perron(positive, n, nil), Modulus(positive, n, 0, nil); math.Abs(got-want) > 1e-13 {
			t.Errorf("Perron = %.16g, want %.16g", got, want)
		}
		if got, want := Minor(signed, n, n, nil), mat.Det(mat.NewDense(n, n, signed)); math.Abs(got-want) > 1e-12 {
			t.Errorf("Minor = %g, want %g", got, want)
		}
		for i, c := range []struct {
			m []float64
			f func(m, grad []float64) float64
		}{
			{m: positive, f: func(m, g []float64) float64 { return Perron(m, n, g) }},
			{m: signed, f: func(m, g []float64) float64 { return Modulus(m, n, 0, g) }},
			{m: signed, f: func(m, g []float64) float64 { return Modulus(m, n, 1, g) }},
			{m: signed, f: func(m, g []float64) float64 { return Minor(m, n, max(1, n-1), g) }},
		} {
			grad := make([]float64, n*n)
			c.f(c.m, grad)
			for k, got := range grad {
				up, down := slices.Clone(c.m), slices.Clone(c.m)
				up[k] += 1e-6
				down[k] -= 1e-6
				if want := (c.f(up, nil) - c.f(down, nil)) / 2e-6; math.Abs(got-want) > 1e-6 {
					t.Errorf("n %d, function %d, element %d: gradient %g, want %g", n, i, k, got, want)
				}
			}
		}
	}
}

func TestPerronOnAwkwardMatrices(t *testing.T) {
	for _, c := range []struct {
		m    []float64
		want float64
	}{
		{m: []float64{0, 0, 0, 0}, want: 0},
		{m: []float64{0, 0.9, 0.9, 0}, want: 0.9},                // eigenvalues ±0.9
		{m: []float64{0.9, 0, 0.3, 0.9}, want: 0.9},              // defective
		{m: []float64{0.999999, 0, 0, 0.999998}, want: 0.999999}, // nearly tied
	} {
		if got := Perron(c.m, 2, nil); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("Perron(%v) = %.15g, want %g", c.m, got, c.want)
		}
	}
}

func TestCompanionHasTheRootsOfItsRecursion(t *testing.T) {
	m, size := Companion(1, 2)
	m[0], m[1] = 0.4, 0.45 // (1 − 0.9L)(1 + 0.5L)
	first := Modulus(m, size, 0, nil)
	second := Modulus(m, size, 1, nil)
	if math.Abs(first-0.9)+math.Abs(second-0.5) > 1e-14 {
		t.Errorf("moduli %g and %g, want 0.9 and 0.5", first, second)
	}
}

func TestStabilityAgreesWithTheEigenvalues(t *testing.T) {
	const radius = 0.9
	rng := rand.New(rand.NewPCG(3, 4))
	for n := 1; n <= 4; n++ {
		for range 300 {
			m := make([]float64, n*n)
			for k := range m {
				m[k] = rng.NormFloat64() / math.Sqrt(float64(n))
			}
			holds := true
			for k := range StabilityConditions(n) {
				holds = holds && Stability(m, n, radius, k, nil) > 0
			}
			if largest := Modulus(m, n, 0, nil); holds != (largest < radius) {
				t.Fatalf("the conditions give %v for %v, whose spectral radius is %g", holds, m, largest)
			}
		}
	}
}

func TestStabilityIsSmoothAtARepeatedRoot(t *testing.T) {
	const step = 1e-6
	for n := 2; n <= 4; n++ {
		jordan := make([]float64, n*n)
		for i := range n {
			jordan[i*n+i] = 0.95
			if i > 0 {
				jordan[i*n+i-1] = 0.5
			}
		}
		for condition := range StabilityConditions(n) {
			grad := make([]float64, n*n)
			Stability(jordan, n, 0.99, condition, grad)
			for k, got := range grad {
				up, down := slices.Clone(jordan), slices.Clone(jordan)
				up[k] += step
				down[k] -= step
				want := (Stability(up, n, 0.99, condition, nil) - Stability(down, n, 0.99, condition, nil)) / (2 * step)
				if math.Abs(got-want) > 1e-7 {
					t.Errorf("n %d, condition %d, element %d: gradient %g, want %g", n, condition, k, got, want)
				}
			}
		}
	}
}
