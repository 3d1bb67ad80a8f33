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

// wholeNumberShift is the number whose mantissa counts in ones: added to a small whole
// number, it leaves that number in the lowest bits.
const wholeNumberShift = 1 << mantissaBits

// chebyshevTerms is vec.ChebyshevTerms.
const chebyshevTerms = 24

func defineElementary() {
	defineUnary("exp", exp)
	defineUnary("log", logarithm)
	defineUnary("log1p", log1p)
	defineChebyshev()
	defineSplitProduct()
	defineExcessProduct()
}

// defineChebyshev defines dst[t] = Σ c[k]·T_k(x[t]), by Clenshaw's recursion, for the c at in.
func defineChebyshev() {
	k := kernel{name: "chebyshev", signature: "(dst, x []float64, in *float64)"}
	k.define(func() func() {
		dst, x := k.series("dst"), k.series("x")
		in := fields{next: pointer("in")}
		c := in.read(chebyshevTerms)
		return func() {
			twiceX := add(x.get(), x.get())
			next, after := c[len(c)-1], num(0)
			for n := len(c) - 2; n > 0; n-- {
				current := fma(twiceX, next, sub(c[n], after))
				next, after = current, next
			}
			dst.set(fma(x.get(), next, sub(c[0], after)))
		}
	})
}

// defineExcessProduct defines Π (1 + c·x[t]) − 1.
func defineExcessProduct() {
	k := kernel{name: "excessProduct", signature: "(x []float64, c float64) float64", unroll: 4}
	k.define(func() func() {
		x := k.series("x")
		c := scalar("c")
		excess := k.accumulate(0, compound)
		return func() { excess.add(mul(c, x.get())) }
	})
}

// compound returns (1+p)(1+q) − 1.
func compound(p, q vector) vector { return fma(p, q, add(p, q)) }

// defineSplitProduct defines the product of x as a fraction and a power of two. The exponent
// is NaN if an element is not positive, or a product of four is far from 1.
func defineSplitProduct() {
	const minProduct, maxProduct = 0x1p-900, 0x1p900
	k := kernel{name: "splitProduct", signature: "(x []float64) (fraction, exponent float64)", unroll: 4}
	k.define(func() func() {
		x := k.series("x")
		fraction := k.accumulate(1, mul).parts[0]
		exponent := k.sum().parts[0]

		// The copies of the body build one product, which the last of them splits.
		var product, signs vector
		return func() {
			next := x.load()
			if k.copy == 0 {
				product, signs = next, next
			} else {
				product = mul(product, next)
				signs = or(signs, next)
			}
			if !k.isLastCopy {
				return
			}

			// A comparison that holds gives all ones, which is a NaN.
			signed := or(product, and(signs, bits(signMask)))
			tooSmall := compare(signed, notAtLeast, num(minProduct))
			tooLarge := compare(product, notLessThan, num(maxProduct))
			bad := or(tooSmall, tooLarge)

			product = mul(product, fraction)
			asm.VMOVUPD(or(and(product, bits(mantissaMask)), bits(bitsOfOne)), fraction)
			asm.VMOVUPD(add(or(exponentOf(product), bad), exponent), exponent)
		}
	})
}

// exponentOf returns the binary exponent of a positive x.
func exponentOf(x vector) vector {
	shifted := or(shiftRight(x, mantissaBits), num(wholeNumberShift))
	return sub(shifted, num(wholeNumberShift+exponentBias))
}

// powerOfTwo returns 2^k for a whole k from −1022 to 1023.
func powerOfTwo(k vector) vector {
	return shiftLeft(add(k, num(wholeNumberShift+exponentBias)), mantissaBits)
}

// exp writes x as k·ln 2 + r, and sums Taylor's series for exp(r). The power 2^k
// comes in two halves, so that results overflow and underflow as they should.
func exp(x vector) vector {
	const (
		overflows  = 710  // exp is infinite from here up
		underflows = -746 // and zero from here down
		degree     = 13   // enough for |r| ≤ ½·ln 2
	)
	x = atMost(num(overflows), atLeast(num(underflows), x))
	k := round(mul(x, num(math.Log2E)))
	r := fnma(k, num(ln2Low), fnma(k, num(ln2High), x))

	var inverseFactorials []float64 // from 1/1!
	term := 1.0
	for n := 1.0; n <= degree; n++ {
		term /= n
		inverseFactorials = append(inverseFactorials, term)
	}
	halfK := round(mul(k, num(0.5)))
	expR := fma(r, polynomial(r, inverseFactorials...), num(1))
	halfway := mul(expR, powerOfTwo(halfK))
	return mul(halfway, powerOfTwo(sub(k, halfK)))
}

// logarithm returns ln x.
func logarithm(x vector) vector {
	x = inRegister(x)
	return withLogSpecials(x, logOfPositive(x))
}

// log1p returns ln(1 + x), corrected for the rounding of the sum.
func log1p(x vector) vector {
	x = inRegister(x)
	u := add(x, num(1))
	logU := logOfPositive(u)
	roundingError := sub(x, sub(u, num(1)))
	y := withLogSpecials(u, add(logU, div(roundingError, u)))
	return choose(compare(x, equal, num(0)), x, y) // keeps the sign of a zero
}

// logOfPositive returns ln x for a positive, finite x.
func logOfPositive(x vector) vector {
	const (
		smallestNormal = 0x1p-1022
		subnormalShift = 54 // the power of two that makes any smaller number normal
	)
	subnormal := compare(x, lessThan, num(smallestNormal))
	normal := choose(subnormal, mul(x, num(1<<subnormalShift)), x)
	return logOfNormal(normal, and(subnormal, num(subnormalShift)))
}

// logOfNormal returns ln(x/2^shift) for an x that is not subnormal; shift may be nil. It writes the
// quotient as 2^k·(1 + f) with 1 + f from √½ to √2, and sums the series of
// ln(1 + f) = 2·artanh(s) in s = f/(2 + f).
func logOfNormal(x, shift vector) vector {
	const degree = 21 // of the series in s

	// Adding to the bits carries into the exponent just when the fraction is √2 or more.
	rootHalf := math.Float64bits(math.Sqrt2 / 2)
	carried := addInt(x, bits(bitsOfOne-rootHalf))
	k := exponentOf(carried)
	if shift != nil {
		k = sub(k, shift)
	}
	f := sub(addInt(and(carried, bits(mantissaMask)), bits(rootHalf)), num(1))

	var terms []float64
	for n := 3.0; n <= degree; n += 2 {
		terms = append(terms, 2/n)
	}
	s := div(f, add(f, num(2)))
	s2 := square(s)
	// 2s is f − s·f, which leaves the largest term exact.
	rest := mul(s, fnma(s2, polynomial(s2, terms...), f))
	return fma(k, num(ln2High), sub(f, fnma(k, num(ln2Low), rest)))
}

// withLogSpecials returns y where x is positive and finite, and else ln x.
func withLogSpecials(x, y vector) vector {
	y = choose(compare(x, notLessThan, num(math.Inf(1))), x, y)
	y = choose(compare(x, equal, num(0)), num(math.Inf(-1)), y)
	return or(y, compare(x, lessThan, num(0))) // all ones is a NaN
}
