package vec

import "math"

// The functions here treat NaN, infinities, zeros and arguments outside their
// domain as package math does. Their dst may be one of their inputs.

// Div sets dst[t] to x[t]/y[t].
func Div(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	n := vectorLen(len(dst))
	if n > 0 {
		divVector(dst[:n], x, y)
	}
	for t := n; t < len(dst); t++ {
		dst[t] = x[t] / y[t]
	}
}

// Exp sets dst[t] to e to the power x[t].
func Exp(dst, x []float64) {
	for t := applyKernel(expVector, dst, x); t < len(dst); t++ {
		dst[t] = math.Exp(x[t])
	}
}

// Log sets dst[t] to ln x[t].
func Log(dst, x []float64) {
	for t := applyKernel(logVector, dst, x); t < len(dst); t++ {
		dst[t] = math.Log(x[t])
	}
}

// Log1p sets dst[t] to ln(1 + x[t]).
func Log1p(dst, x []float64) {
	for t := applyKernel(log1pVector, dst, x); t < len(dst); t++ {
		dst[t] = math.Log1p(x[t])
	}
}

// Inv sets dst[t] to 1/x[t].
func Inv(dst, x []float64) {
	for t := applyKernel(invVector, dst, x); t < len(dst); t++ {
		dst[t] = 1 / x[t]
	}
}

// Sqrt sets dst[t] to √x[t].
func Sqrt(dst, x []float64) {
	for t := applyKernel(sqrtVector, dst, x); t < len(dst); t++ {
		dst[t] = math.Sqrt(x[t])
	}
}

// InvSqrt sets dst[t] to 1/√x[t].
func InvSqrt(dst, x []float64) {
	for t := applyKernel(invSqrtVector, dst, x); t < len(dst); t++ {
		dst[t] = 1 / math.Sqrt(x[t])
	}
}

// Abs sets dst[t] to |x[t]|.
func Abs(dst, x []float64) {
	for t := applyKernel(absVector, dst, x); t < len(dst); t++ {
		dst[t] = math.Abs(x[t])
	}
}

// applyKernel applies a kernel to as many elements as it can take, and returns how many.
func applyKernel(kernel func(dst, x []float64), dst, x []float64) int {
	n := vectorLen(len(dst))
	if n > 0 {
		kernel(dst[:n], x[:n])
	}
	return n
}

// ChebyshevTerms is the length of the series that Chebyshev sums.
const ChebyshevTerms = 24

// Chebyshev sets dst[t] to Σ c[k]·T_k(x[t]), by Clenshaw's recursion.
func Chebyshev(dst, x []float64, c *[ChebyshevTerms]float64) {
	n := vectorLen(len(dst))
	if n > 0 {
		chebyshevVector(dst[:n], x[:n], &c[0])
	}
	for t := n; t < len(dst); t++ {
		var next, after float64 // b[k+1] and b[k+2] of b[k] = c[k] + 2x·b[k+1] − b[k+2]
		for k := ChebyshevTerms - 1; k > 0; k-- {
			next, after = c[k]-after+2*x[t]*next, next
		}
		dst[t] = c[0] - after + x[t]*next
	}
}
