package special

import "math"

// LogGamma returns ln Γ(x) and its derivative, the digamma function, for x > 0.
func LogGamma(x float64) (value, slope float64) {
	value, _ = math.Lgamma(x)
	for ; x < stirlingFrom; x++ { // ψ(x) = ψ(x+1) − 1/x
		slope -= 1 / x
	}
	_, series := stirling(x)
	return value, slope + math.Log(x) - 0.5/x + series
}
