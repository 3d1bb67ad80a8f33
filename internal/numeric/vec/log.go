package vec

import "math"

// The layout of a float64.
const (
	mantissaBits = 52
	exponentBias = 1023
	signPosition = 63
)

// SumLog returns Σ ln x[t], or NaN if an element is not positive. It keeps a
// running product, and takes one logarithm at the end.
func SumLog(x []float64) float64 {
	n := vectorLen(len(x))
	if n > 0 {
		sum := logOfParts(splitProductVector(x[:n]))
		if !math.IsNaN(sum) {
			return sum + blockSumLog(x[n:])
		}
	}
	return blockSumLog(x)
}

// logOfParts returns the logarithm of fraction·2^exponent.
func logOfParts(fraction, exponent float64) float64 {
	f, e := frexp(fraction)
	return math.Log(f) + math.Ln2*(exponent+float64(e))
}

// blockSumLog is SumLog without the assembly. It multiplies a block of elements at a time,
// in four independent products, and keeps the whole product as fraction·2^exponent.
func blockSumLog(x []float64) float64 {
	const (
		block       = 32
		maxExponent = 900 // a product beyond 2^±900 may have left the range of float64 on its way
	)
	var (
		sum      float64 // over the blocks that could not be multiplied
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
			signs |= math.Float64bits(b[t]) | math.Float64bits(b[t+1]) |
				math.Float64bits(b[t+2]) | math.Float64bits(b[t+3])
		}
		f0, e0 := frexp(p0)
		f1, e1 := frexp(p1)
		f2, e2 := frexp(p2)
		f3, e3 := frexp(p3)
		anyNegative := signs>>signPosition != 0
		if anyNegative || min(e0, e1, e2, e3) < -maxExponent || max(e0, e1, e2, e3) > maxExponent {
			sum += plainSumLog(b[:])
			continue
		}
		var carry int
		fraction, carry = frexp(fraction * (f0 * f1) * (f2 * f3))
		exponent += carry + e0 + e1 + e2 + e3
	}
	return sum + plainSumLog(x) + math.Log(fraction) + math.Ln2*float64(exponent)
}

// frexp returns f in [1, 2) and e with x = f·2^e, for a positive normal x.
func frexp(x float64) (f float64, e int) {
	const (
		mantissaMask = 1<<mantissaBits - 1
		bitsOfOne    = exponentBias << mantissaBits
	)
	bits := math.Float64bits(x)
	return math.Float64frombits(bits&mantissaMask | bitsOfOne), int(bits>>mantissaBits) - exponentBias
}

// plainSumLog is SumLog with a logarithm for each element.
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
	// The blocks are short enough that their products seldom overflow.
	const plainBlock, vectorBlock = 64, 512
	var sum float64
	for len(x) > 0 {
		n := vectorLen(min(len(x), vectorBlock))
		if n > 0 {
			excess := excessProductVector(x[:n], c)
			if excess < math.MaxFloat64 {
				sum += math.Log1p(excess)
				x = x[n:]
				continue
			}
		}

		block := x[:min(plainBlock, len(x))]
		x = x[len(block):]
		excess := excessProduct(block, c)
		if excess < math.MaxFloat64 {
			sum += math.Log1p(excess)
			continue
		}
		for _, v := range block {
			sum += math.Log1p(c * v)
		}
	}
	return sum
}

// excessProduct returns Π (1 + c·x[t]) − 1.
func excessProduct(x []float64, c float64) float64 {
	var p0, p1, p2, p3 float64
	t := 0
	for ; t < len(x)-3; t += 4 {
		p0 = compound(p0, c*x[t])
		p1 = compound(p1, c*x[t+1])
		p2 = compound(p2, c*x[t+2])
		p3 = compound(p3, c*x[t+3])
	}
	for ; t < len(x); t++ {
		p0 = compound(p0, c*x[t])
	}
	return compound(compound(p0, p1), compound(p2, p3))
}

// compound returns (1+p)(1+q) − 1.
func compound(p, q float64) float64 { return p + q + p*q }
