package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
)

// ln 2 in two parts, of which the first times an exponent is exact.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

const (
	mantissaBits = 1<<52 - 1
	oneBits      = 1023 << 52
)

func elementary() {
	unary("exp", exp)
	unary("log", logarithm)
	unary("log1p", log1p)
	define("chebyshev", "(dst, x []float64, in *float64)", kernel{}, func(k *kernel) func() {
		dst, x, c := k.series("dst"), k.series("x"), inputs(24)
		return func() {
			twice, next, after := add(x.get(), x.get()), c[len(c)-1], num(0)
			for k := len(c) - 2; k > 0; k-- {
				next, after = fma(twice, next, sub(c[k], after)), next
			}
			dst.set(fma(x.get(), next, sub(c[0], after)))
		}
	})
	splitProduct()
	define("excessProduct", "(x []float64, c float64) float64", kernel{copies: 4}, func(k *kernel) func() {
		x, c, excess := k.series("x"), scalar("c"), k.total(0, timesExcess)
		return func() { excess.take(mul(c, x.get())) }
	})
}

// timesExcess returns (1+p)(1+q) − 1.
func timesExcess(p, q v) v { return fma(p, q, add(p, q)) }

// splitProduct returns the product of x as a fraction and a power of two. The exponent
// is NaN if an element is not positive, or a product of four is far from 1.
func splitProduct() {
	define("splitProduct", "(x []float64) (fraction, exponent float64)", kernel{copies: 4}, func(k *kernel) func() {
		x, fraction, exponent := k.series("x"), k.total(1, mul).parts[0], k.sum().parts[0]
		var product, signs v
		return func() {
			if next := hold(x.get()); k.copy == 0 {
				product, signs = next, next
			} else {
				product, signs = mul(product, next), or(signs, next)
			}
			if !k.lastCopy {
				return
			}
			bad := or(compare(or(product, and(signs, bits(1<<63))), notAtLeast, num(0x1p-900)), compare(product, notBelow, num(0x1p900)))
			product = mul(product, fraction)
			asm.VMOVUPD(or(and(product, bits(mantissaBits)), bits(oneBits)), fraction)
			asm.VMOVUPD(add(or(exponentOf(product), bad), exponent), exponent)
		}
	})
}

// exponentOf returns the binary exponent of a positive x.
func exponentOf(x v) v { return sub(or(shiftRight(x, 52), num(0x1p52)), num(0x1p52+1023)) }

// powerOfTwo returns 2^k for a whole k from −1022 to 1023.
func powerOfTwo(k v) v { return shiftLeft(add(k, num(0x1p52+1023)), 52) }

// exp takes out a power of two, and sums Taylor's series for the rest. The power
// comes in two halves, so that results overflow and underflow as they should.
func exp(x v) v {
	x = atMost(num(710), atLeast(num(-746), x))
	k := round(mul(x, num(math.Log2E)))
	r := fnma(k, num(ln2Low), fnma(k, num(ln2High), x))
	terms := []float64{1}
	for n := 1.0; n <= 13; n++ {
		terms = append(terms, terms[len(terms)-1]/n)
	}
	half := round(mul(k, num(0.5)))
	return mul(mul(fma(r, polynomial(r, terms[1:]...), num(1)), powerOfTwo(half)), powerOfTwo(sub(k, half)))
}

func logarithm(x v) v { x = hold(x); return logSpecials(x, logOfPositive(x)) }

// log1p corrects ln(1 + x) for the rounding of the sum.
func log1p(x v) v {
	x = hold(x)
	u := add(x, num(1))
	y := logSpecials(u, add(logOfPositive(u), div(sub(x, sub(u, num(1))), u)))
	return choose(compare(x, equal, num(0)), x, y)
}

// logOfPositive writes x as 2^k·(1 + f) with 1 + f from √½ to √2, and sums the
// series of ln(1 + f) = 2·artanh(s) in s = f/(2 + f).
func logOfPositive(x v) v {
	tiny := compare(x, below, num(0x1p-1022))
	rootHalf := math.Float64bits(math.Sqrt2 / 2)
	moved := addInt(choose(tiny, mul(x, num(0x1p54)), x), bits(oneBits-rootHalf))
	k := sub(exponentOf(moved), and(tiny, num(54)))
	f := sub(addInt(and(moved, bits(mantissaBits)), bits(rootHalf)), num(1))
	s := div(f, add(f, num(2)))
	var terms []float64
	for n := 3.0; n <= 21; n += 2 {
		terms = append(terms, 2/n)
	}
	z := square(s)
	// 2s is f − s·f, which leaves the largest term exact.
	rest := mul(s, fnma(z, polynomial(z, terms...), f))
	return fma(k, num(ln2High), sub(f, fnma(k, num(ln2Low), rest)))
}

// logSpecials returns y where x is positive and finite, and else ln x.
func logSpecials(x, y v) v {
	y = choose(compare(x, notBelow, num(math.Inf(1))), x, y)
	y = choose(compare(x, equal, num(0)), num(math.Inf(-1)), y)
	return or(y, compare(x, below, num(0)))
}
