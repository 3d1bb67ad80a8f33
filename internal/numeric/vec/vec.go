// Package vec holds the loops over whole series that likelihood kernels are
// made of. None allocates, and each sums in one fixed order, so that results
// do not depend on where a slice lies in memory. Every slice of a call must be
// at least as long as the first.
//
// On processors with AVX2 and FMA the loops run in assembly, unless the build has
// the tag purego. The two versions differ in the last bits.
package vec

// Rows returns rows zeroed slices of the given length, cut from one allocation.
func Rows(rows, length int) [][]float64 {
	data := make([]float64, rows*length)
	out := make([][]float64, rows)
	for i := range out {
		out[i] = data[i*length : (i+1)*length : (i+1)*length]
	}
	return out
}

// Fill sets every element of dst to c.
func Fill(dst []float64, c float64) {
	if len(dst) == 0 {
		return
	}
	dst[0] = c
	for n := 1; n < len(dst); n *= 2 {
		copy(dst[n:], dst[:n])
	}
}

// Sum returns Σ x[t].
func Sum(x []float64) float64 {
	var s0, s1, s2, s3 float64
	if n := lanes(len(x)); n > 0 {
		s0, x = sumAVX2(x[:n]), x[n:]
	}
	for ; len(x) >= 4; x = x[4:] {
		s0 += x[0]
		s1 += x[1]
		s2 += x[2]
		s3 += x[3]
	}
	for _, v := range x {
		s0 += v
	}
	return (s0 + s1) + (s2 + s3)
}

// Mean returns the average of x.
func Mean(x []float64) float64 { return Sum(x) / float64(len(x)) }

// Dot returns Σ x[t]·y[t].
func Dot(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	y = y[:len(x)]
	t := lanes(len(x))
	if t > 0 {
		s0 = dotAVX2(x[:t], y)
	}
	for ; t < len(x)-3; t += 4 {
		s0 += x[t] * y[t]
		s1 += x[t+1] * y[t+1]
		s2 += x[t+2] * y[t+2]
		s3 += x[t+3] * y[t+3]
	}
	for ; t < len(x); t++ {
		s0 += x[t] * y[t]
	}
	return (s0 + s1) + (s2 + s3)
}

// AddScaled adds c·x[t] to dst[t].
func AddScaled(dst []float64, c float64, x []float64) {
	x = x[:len(dst)]
	n := lanes(len(dst))
	if n > 0 {
		addScaledAVX2(dst[:n], c, x)
	}
	for t := n; t < len(dst); t++ {
		dst[t] += c * x[t]
	}
}

// Affine sets dst[t] to a + b·x[t].
func Affine(dst []float64, a, b float64, x []float64) {
	x = x[:len(dst)]
	n := lanes(len(dst))
	if n > 0 {
		affineAVX2(dst[:n], a, b, x)
	}
	for t := n; t < len(dst); t++ {
		dst[t] = a + b*x[t]
	}
}

// Mul sets dst[t] to x[t]·y[t].
func Mul(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	n := lanes(len(dst))
	if n > 0 {
		mulAVX2(dst[:n], x, y)
	}
	for t := n; t < len(dst); t++ {
		dst[t] = x[t] * y[t]
	}
}

// AddMul adds c·x[t]·y[t] to dst[t].
func AddMul(dst []float64, c float64, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	n := lanes(len(dst))
	if n > 0 {
		addMulAVX2(dst[:n], c, x, y)
	}
	for t := n; t < len(dst); t++ {
		dst[t] += c * x[t] * y[t]
	}
}

// Recur adds b·y[t−1] to y[t], for t rising from 1. It takes four periods at a
// time, so that only one multiplication in four waits for the one before.
func Recur(y []float64, b float64) {
	b2 := b * b
	var last float64
	if n := lanes(len(y)); n > 0 {
		recurAVX2(y[:n], b)
		last, y = y[n-1], y[n:]
	}
	for ; len(y) >= 4; y = y[4:] {
		u1 := y[1] + b*y[0]
		u3 := y[3] + b*y[2] + b2*u1
		y[0] += b * last
		u1 += b2 * last
		last = u3 + b2*b2*last
		y[1], y[2], y[3] = u1, y[2]+b*u1, last
	}
	for t := range y {
		last = y[t] + b*last
		y[t] = last
	}
}

// RecurBack adds b·y[t+1] to y[t], for t falling. It is the transpose of Recur.
func RecurBack(y []float64, b float64) {
	b2 := b * b
	var last float64
	if rest := len(y) - lanes(len(y)); rest < len(y) {
		recurBackAVX2(y[rest:], b)
		last, y = y[rest], y[:rest]
	}
	for ; len(y) >= 4; y = y[:len(y)-4] {
		w := y[len(y)-4:][:4]
		u1 := w[2] + b*w[3]
		u3 := w[0] + b*w[1] + b2*u1
		w[3] += b * last
		u1 += b2 * last
		last = u3 + b2*b2*last
		w[2], w[1], w[0] = u1, w[1]+b*u1, last
	}
	for t := len(y) - 1; t >= 0; t-- {
		last = y[t] + b*last
		y[t] = last
	}
}

// Push shifts a history of lags, newest first, by one period and puts x in front.
func Push(lags []float64, x float64) {
	for i, old := range lags {
		lags[i], x = x, old
	}
}

// Finite reports whether no element of x is NaN or infinite.
func Finite(x []float64) bool {
	if sum := Sum(x); sum-sum == 0 {
		return true
	}
	var zero float64 // the sum may only have overflowed
	for _, v := range x {
		zero += v * 0
	}
	return zero == 0
}
