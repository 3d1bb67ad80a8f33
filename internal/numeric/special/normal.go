package special

import "math"

// NormalCDF returns the standard normal distribution function Φ(x). It keeps its relative
// accuracy in the lower tail.
func NormalCDF(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// NormalDensity returns the standard normal density φ(x).
func NormalDensity(x float64) float64 { return math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi) }
