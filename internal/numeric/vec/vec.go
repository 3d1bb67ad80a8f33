// Package vec holds the loops over whole series that likelihood kernels are
// made of. None allocates, and each sums in one fixed order, so that results
// do not depend on where a slice lies in memory. Every slice of a call must be
// at least as long as the first.
//
// On processors with AVX2 and FMA, or with AVX-512, the loops run in assembly, unless the
// build has the tag purego. The three versions differ in the last bits.
package vec

import "iter"

// Rows returns rows zeroed slices of the given length, cut from one allocation.
func Rows(rows, length int) [][]float64 {
	data := make([]float64, rows*length)
	out := make([][]float64, rows)
	for i := range out {
		end := (i + 1) * length
		out[i] = data[i*length : end : end]
	}
	return out
}

// Fill sets every element of dst to c. It doubles the filled part with each copy, which
// is faster than storing one element at a time.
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
	n := vectorLen(len(x))
	if n > 0 {
		s0 = sumVector(x[:n])
		x = x[n:]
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
	t := vectorLen(len(x))
	if t > 0 {
		s0 = dotVector(x[:t], y)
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
	n := vectorLen(len(dst))
	if n > 0 {
		addScaledVector(dst[:n], c, x)
	}
	for t := n; t < len(dst); t++ {
		dst[t] += c * x[t]
	}
}

// AddCombinations adds Σ weights[i][j]·x[j][t] to dst[i][t], leaving out the terms whose weights are zero. It
// takes a chunk of periods at a time, so that each series is read from memory once.
func AddCombinations(dst, weights, x [][]float64) {
	if len(dst) == 0 {
		return
	}
	for from, to := range Chunks(len(dst[0])) {
		for i, row := range weights {
			addCombination(dst[i][from:to], row, x, from)
		}
	}
}

// addCombination adds Σ weights[j]·x[j][from + t] to dst[t]. It takes four terms at a time, which saves
// three of their four stores.
func addCombination(dst, weights []float64, x [][]float64, from int) {
	var (
		c       [4]float64
		terms   [4][]float64
		waiting int
	)
	n := vectorLen(len(dst))
	for j, weight := range weights {
		if weight == 0 {
			continue
		}
		c[waiting], terms[waiting] = weight, x[j][from:][:len(dst)]
		waiting++
		if waiting < len(c) {
			continue
		}
		if n > 0 {
			addFourScaledVector(dst[:n], terms[0], terms[1], terms[2], terms[3], &c[0])
		}
		for t := n; t < len(dst); t++ {
			dst[t] += (c[0]*terms[0][t] + c[1]*terms[1][t]) + (c[2]*terms[2][t] + c[3]*terms[3][t])
		}
		waiting = 0
	}
	for i := range waiting {
		AddScaled(dst, c[i], terms[i])
	}
}

// Chunks yields the bounds of parts of n periods. A chain of loops over one part finds its
// series in the first level of the cache.
func Chunks(n int) iter.Seq2[int, int] {
	const chunkLen = 768
	return func(yield func(from, to int) bool) {
		for from := 0; from < n; from += chunkLen {
			if !yield(from, min(from+chunkLen, n)) {
				return
			}
		}
	}
}

// Affine sets dst[t] to a + b·x[t].
func Affine(dst []float64, a, b float64, x []float64) {
	x = x[:len(dst)]
	n := vectorLen(len(dst))
	if n > 0 {
		affineVector(dst[:n], a, b, x)
	}
	for t := n; t < len(dst); t++ {
		dst[t] = a + b*x[t]
	}
}

// Mul sets dst[t] to x[t]·y[t].
func Mul(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	n := vectorLen(len(dst))
	if n > 0 {
		mulVector(dst[:n], x, y)
	}
	for t := n; t < len(dst); t++ {
		dst[t] = x[t] * y[t]
	}
}

// AddMul adds c·x[t]·y[t] to dst[t].
func AddMul(dst []float64, c float64, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	n := vectorLen(len(dst))
	if n > 0 {
		addMulVector(dst[:n], c, x, y)
	}
	for t := n; t < len(dst); t++ {
		dst[t] += c * x[t] * y[t]
	}
}

// Push shifts a history of lags, newest first, by one period and puts x in front.
func Push(lags []float64, x float64) {
	for i, old := range lags {
		lags[i], x = x, old
	}
}

// IsFinite reports whether x is neither NaN nor infinite.
func IsFinite(x float64) bool { return x-x == 0 }

// Finite reports whether no element of x is NaN or infinite.
func Finite(x []float64) bool {
	if IsFinite(Sum(x)) {
		return true
	}

	// The sum may only have overflowed. Zero times an element is zero only if that is finite.
	var zero float64
	for _, v := range x {
		zero += v * 0
	}
	return zero == 0
}
