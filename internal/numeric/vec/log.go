package vec

import "math"

// SumLog returns Σ ln x[t], or NaN if an element is not positive. It keeps a
// running product, and takes one logarithm at the end.
func SumLog(x []float64) (sum float64) {
	if n := lanes(len(x)); n > 0 {
		if sum = joinLog(splitProductAVX2(x[:n])); !math.IsNaN(sum) {
			return sum + blockSumLog(x[n:])
		}
	}
	return blockSumLog(x)
}

// joinLog returns the logarithm of fraction·2^exponent.
func joinLog(fraction, exponent float64) float64 {
	f, e := split(fraction)
	return math.Log(f) + math.Ln2*(exponent+float64(e))
}

func blockSumLog(x []float64) float64 {
	const block = 32
	var (
		sum      float64
		fraction = 1.0
		exponent int
	)
	for ; len(x) >= block; x = x[block:] {
		b := (*[block]float64)(x)
		p0, p1, p2, p3 := 1.0, 1.0, 1.0, 1.0
		var signs uint64
		for t := 0; t < block; t += 4 {
			p0 *= b[t]
			p1 *= b[t+1]
			p2 *= b[t+2]
			p3 *= b[t+3]
			signs |= math.Float64bits(b[t]) | math.Float64bits(b[t+1]) | math.Float64bits(b[t+2]) | math.Float64bits(b[t+3])
		}
		f0, e0 := split(p0)
		f1, e1 := split(p1)
		f2, e2 := split(p2)
		f3, e3 := split(p3)
		if signs>>63 != 0 || min(e0, e1, e2, e3) < -900 || max(e0, e1, e2, e3) > 900 {
			sum += plainSumLog(b[:]) // a product left the range of float64
			continue
		}
		var e int
		fraction, e = split(fraction * (f0 * f1) * (f2 * f3))
		exponent += e + e0 + e1 + e2 + e3
	}
	return sum + plainSumLog(x) + math.Log(fraction) + math.Ln2*float64(exponent)
}

// split returns f in [1, 2) and e with x = f·2^e, for a positive normal x.
func split(x float64) (f float64, e int) {
	const mantissa, one = 1<<52 - 1, 1023 << 52
	bits := math.Float64bits(x)
	return math.Float64frombits(bits&mantissa | one), int(bits>>52) - 1023
}

func plainSumLog(x []float64) float64 {
	var sum float64
	for _, v := range x {
		if !(v > 0) {
			return math.NaN()
		}
		sum += math.Log(v)
	}
	return sum
}

// SumLog1p returns Σ ln(1 + c·x[t]) for c·x[t] ≥ 0. Its running product is kept
// less one, so that it stays accurate when c is tiny.
func SumLog1p(c float64, x []float64) float64 {
	const block = 64
	times := func(p, q float64) float64 { return p + q + p*q }
	var sum float64
	for len(x) > 0 {
		if n := lanes(min(len(x), 8*block)); n > 0 {
			if p := excessProductAVX2(x[:n], c); p < math.MaxFloat64 {
				sum, x = sum+math.Log1p(p), x[n:]
				continue
			}
		}
		b := x[:min(block, len(x))]
		x = x[len(b):]
		var p0, p1, p2, p3 float64
		t := 0
		for ; t < len(b)-3; t += 4 {
			p0 = times(p0, c*b[t])
			p1 = times(p1, c*b[t+1])
			p2 = times(p2, c*b[t+2])
			p3 = times(p3, c*b[t+3])
		}
		for ; t < len(b); t++ {
			p0 = times(p0, c*b[t])
		}
		if p := times(times(p0, p1), times(p2, p3)); p < math.MaxFloat64 {
			sum += math.Log1p(p)
			continue
		}
		for _, v := range b {
			sum += math.Log1p(c * v)
		}
	}
	return sum
}
