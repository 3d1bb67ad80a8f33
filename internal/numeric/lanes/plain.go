package lanes

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// The generated Go calls the functions in this file.

func choose(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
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

func studentConstant(nu, dim float64) float64 {
	value, _ := student(nu, dim)
	return value
}

func studentSlope(nu, dim float64) float64 {
	_, slope := student(nu, dim)
	return slope
}

// student returns the log of the constant of a Student t density and its slope, or NaN if it has no variance.
func student(nu, dim float64) (value, slope float64) {
	if nu > 2 {
		return special.StudentConstant(nu, int(dim))
	}
	return math.NaN(), math.NaN()
}
