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

// StudentCurvature returns the second derivative of [StudentConstant] in nu.
func StudentCurvature(nu float64, dim int) float64 {
	half := float64(dim) / 2
	product := nu * (nu - 2)
	return gammaExcessCurvature(nu/2, half)/4 + 4*half*(nu-1)/(product*product)
}

// GammaExcess returns ln Γ(x+a) − ln Γ(x) − a·ln x and its derivative in x, by
// raising x to where Stirling's series is exact to rounding.
func GammaExcess(x, a float64) (value, slope float64) {
	if first := x; first < stirlingFrom {
		var excess float64            // Π (1 + a/x) − 1
		for ; x < stirlingFrom; x++ { // Γ(x+1) = x·Γ(x)
			share := a / x
			excess += share * (1 + excess)
			slope += share * (1 - a) / ((x + a) * (x + 1))
		}
		value = a*math.Log(x/first) - math.Log1p(excess)
	}

	logRatio := math.Log1p(a / x) // ln((x+a)/x)
	high, highSlope := stirling(x + a)
	low, lowSlope := stirling(x)
	value = value + ((x+a-0.5)*logRatio - a) + (high - low)
	slope = slope + (logRatio - (x+a-0.5)/(x+a)*a/x) + (highSlope - lowSlope)
	return value, slope
}

// gammaExcessCurvature returns the second derivative of [GammaExcess] in x.
func gammaExcessCurvature(x, a float64) (curvature float64) {
	for ; x < stirlingFrom; x++ {
		product := x * (x + a) * (x + 1)
		productSlope := x*(3*x+2*(a+1)) + a
		curvature -= a * (1 - a) * productSlope / (product * product)
	}
	product := x * (x + a)
	curvature += a * (a*(x+a) - x - a/2) / (product * product)
	return curvature + (stirlingCurvature(x+a) - stirlingCurvature(x))
}

// stirlingCurvature returns the second derivative of [stirling].
func stirlingCurvature(x float64) float64 {
	r := 1 / (x * x)
	return r / x * (1.0/6 - r*(1.0/30-r*(1.0/42-r*(1.0/30-r*5/66))))
}

// stirling returns ln Γ(x) − (x−½)·ln x + x − ½·ln 2π and its derivative.
func stirling(x float64) (value, slope float64) {
	r := 1 / (x * x)
	value = (1.0/12 - r*(1.0/360-r*(1.0/1260-r*(1.0/1680-r/1188)))) / x
	slope = -r * (1.0/12 - r*(1.0/120-r*(1.0/252-r*(1.0/240-r/132))))
	return value, slope
}
