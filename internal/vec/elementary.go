package vec

import "math"

// The functions here treat NaN, infinities, zeros and arguments outside their
// domain as package math does. Their dst may be one of their inputs.

// Exp sets dst[t] to e to the power x[t].
func Exp(dst, x []float64) {
	for t, v := range x[:len(dst)] {
		dst[t] = math.Exp(v)
	}
}

// Log sets dst[t] to ln x[t].
func Log(dst, x []float64) {
	for t, v := range x[:len(dst)] {
		dst[t] = math.Log(v)
	}
}

// Log1p sets dst[t] to ln(1 + x[t]).
func Log1p(dst, x []float64) {
	for t, v := range x[:len(dst)] {
		dst[t] = math.Log1p(v)
	}
}

// Div sets dst[t] to x[t]/y[t].
func Div(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for t, v := range x {
		dst[t] = v / y[t]
	}
}

// Inv sets dst[t] to 1/x[t].
func Inv(dst, x []float64) {
	for t, v := range x[:len(dst)] {
		dst[t] = 1 / v
	}
}

// Sqrt sets dst[t] to √x[t].
func Sqrt(dst, x []float64) {
	for t, v := range x[:len(dst)] {
		dst[t] = math.Sqrt(v)
	}
}

// InvSqrt sets dst[t] to 1/√x[t].
func InvSqrt(dst, x []float64) {
	for t, v := range x[:len(dst)] {
		dst[t] = 1 / math.Sqrt(v)
	}
}

// Abs sets dst[t] to |x[t]|.
func Abs(dst, x []float64) {
	for t, v := range x[:len(dst)] {
		dst[t] = math.Abs(v)
	}
}
