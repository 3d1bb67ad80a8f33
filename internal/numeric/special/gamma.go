// Package special holds the special functions that gonum lacks, or has too
// coarsely for a gradient.
package special

import "math"

// stirlingFrom is the least argument at which the terms of [stirling] are exact to rounding.
const stirlingFrom = 16

// StudentConstant returns the logarithm of the normalizing constant of the
// dim-variate Student t distribution with nu degrees of freedom and unit variances,
//
//	ln Γ((ν+dim)/2) − ln Γ(ν/2) − (dim/2)·ln(π(ν−2)),
//
// and its derivative in nu. Both keep their accuracy as nu grows, where the
// terms as written would cancel.
func StudentConstant(nu float64, dim int) (value, slope float64) {
	half := float64(dim) / 2
	excess, excessSlope := GammaExcess(nu/2, half)
	value = excess - half*(math.Log(2*math.Pi)+math.Log1p(-2/nu))
	slope = excessSlope/2 - 2*half/(nu*(nu-2))
	return value, slope
}

// GammaExcess returns ln Γ(x+a) − ln Γ(x) − a·ln x and its derivative in x, by
// raising x to where Stirling's series is exact to rounding.
func GammaExcess(x, a float64) (value, slope float64) {
	for ; x < stirlingFrom; x++ { // Γ(x+1) = x·Γ(x)
		value += a*math.Log1p(1/x) - math.Log1p(a/x)
		slope += a/(x*(x+a)) - a/(x*(x+1))
	}

	logRatio := math.Log1p(a / x) // ln((x+a)/x)
	high, highSlope := stirling(x + a)
	low, lowSlope := stirling(x)
	value = value + ((x+a-0.5)*logRatio - a) + (high - low)
	slope = slope + (logRatio - (x+a-0.5)/(x+a)*a/x) + (highSlope - lowSlope)
	return value, slope
}

// stirling returns ln Γ(x) − (x−½)·ln x + x − ½·ln 2π and its derivative.
func stirling(x float64) (value, slope float64) {
	r := 1 / (x * x)
	value = (1.0/12 - r*(1.0/360-r*(1.0/1260-r*(1.0/1680-r/1188)))) / x
	slope = -r * (1.0/12 - r*(1.0/120-r*(1.0/252-r*(1.0/240-r/132))))
	return value, slope
}
