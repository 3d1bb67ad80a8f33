package lanes

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The generated Go calls the functions in this file.

// choose does not branch, as the random signs of residuals would make that slow.
func choose(condition bool, yes, no float64) float64 {
	chosen, other := math.Float64bits(no), math.Float64bits(yes)
	if condition {
		chosen = other
	}
	return math.Float64frombits(chosen)
}

// lesser and greater return b if either is NaN, as the processor's instructions do.
func lesser(a, b float64) float64  { return choose(a < b, a, b) }
func greater(a, b float64) float64 { return choose(a > b, a, b) }

// The layout of a float64.
const (
	mantissaBits   = 52
	exponentBias   = 1023
	smallestNormal = 0x1p-1022
)

// fraction returns x over 2 to the power of its exponent.
func fraction(x float64) float64 {
	return math.Float64frombits(math.Float64bits(x)&(1<<mantissaBits-1) | exponentBias<<mantissaBits)
}

// exponent returns the binary exponent of x, or NaN unless x is positive, finite and not subnormal.
func exponent(x float64) float64 {
	if x >= smallestNormal && x <= math.MaxFloat64 {
		return float64(int(math.Float64bits(x)>>mantissaBits) - exponentBias)
	}
	return math.NaN()
}

// derivatives holds a function's value, and its first and second derivatives.
type derivatives [3]float64

// studentConstant is the log of the constant of a Student t density, or NaN if that has no variance.
func studentConstant(nu, dim float64) derivatives {
	if !(nu > 2) {
		return derivatives{math.NaN(), math.NaN(), math.NaN()}
	}
	value, slope := special.StudentConstant(nu, int(dim))
	return derivatives{value, slope, special.StudentCurvature(nu, int(dim))}
}

// power is bⁿ, or zero where that is negligible. n must be at least 2.
func power(b float64, n int) derivatives {
	lower, lowerSlope := vec.Decay(b, n-1)
	return derivatives{lower * b, float64(n) * lower, float64(n) * lowerSlope}
}

func (v *Vector) fill(x float64) {
	v[0], v[1], v[2], v[3] = x, x, x, x
	v[4], v[5], v[6], v[7] = x, x, x, x
}

func (v *Vector) sum() float64 {
	return ((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + (v[6] + v[7]))
}

func (v *Vector) product() float64 {
	return ((v[0] * v[1]) * (v[2] * v[3])) * ((v[4] * v[5]) * (v[6] * v[7]))
}

// compound returns Π (1 + v[i]) − 1.
func (v *Vector) compound() (excess float64) {
	for _, x := range v {
		excess += x * (1 + excess)
	}
	return excess
}
