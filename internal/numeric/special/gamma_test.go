package special

import (
	"math"
	"testing"
)

func TestStudentConstantMatchesItsDefinition(t *testing.T) {
	direct := func(nu float64, dim int) float64 {
		high, _ := math.Lgamma((nu + float64(dim)) / 2)
		low, _ := math.Lgamma(nu / 2)
		return high - low - float64(dim)/2*math.Log(math.Pi*(nu-2))
	}
	for _, dim := range []int{1, 2, 29} {
		for _, nu := range []float64{2.05, 4, 7.3, 31.9, 32.1, 200} {
			value, slope := StudentConstant(nu, dim)
			h := 1e-4 * (nu - 2)
			wantSlope := (direct(nu+h, dim) - direct(nu-h, dim)) / (2 * h)
			want := direct(nu, dim)
			if math.Abs(value-want) > 1e-12 || math.Abs(slope/wantSlope-1) > 1e-6 {
				t.Errorf("nu %g, dim %d: got %g and %g, want %g and %g", nu, dim, value, slope, want, wantSlope)
			}
		}
	}
}

// For large ν the constant is the normal law's plus dim(dim+2)/(4ν).
func TestStudentConstantTendsToTheNormal(t *testing.T) {
	const nu = 1e7
	value, slope := StudentConstant(nu, 1)
	excess := (value + math.Log(2*math.Pi)/2) * nu
	if math.Abs(excess-0.75) > 1e-6 || math.Abs(slope*nu*nu+0.75) > 1e-6 {
		t.Errorf("ν·excess = %.9f and ν²·slope = %.9f, want ±0.75", excess, slope*nu*nu)
	}
}

func TestStudentCurvatureIsTheSlopeOfTheSlope(t *testing.T) {
	for _, dim := range []int{1, 2, 29} {
		for _, nu := range []float64{2.05, 3, 8, 31, 33, 500, 1e6} {
			h := 1e-5 * (nu - 2)
			_, above := StudentConstant(nu+h, dim)
			_, below := StudentConstant(nu-h, dim)
			got, want := StudentCurvature(nu, dim), (above-below)/(2*h)
			if !(math.Abs(got-want) <= 1e-4*math.Abs(want)) {
				t.Errorf("ν = %v, %d assets: %v, want %v", nu, dim, got, want)
			}
		}
	}
}
