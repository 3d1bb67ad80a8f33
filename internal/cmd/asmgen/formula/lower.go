package formula

import (
	"math"
	"slices"
)

// The layout of a float64.
const (
	mantissaBits = 52
	exponentBias = 1023
	signMask     = 1 << 63
	mantissaMask = 1<<mantissaBits - 1
	bitsOfOne    = exponentBias << mantissaBits
)

// ln 2 in two parts, of which the first times an exponent is exact.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// wholeNumberShift is the number whose mantissa counts in ones: added to a small number, it
// rounds that to a whole one and leaves it in the lowest bits.
const wholeNumberShift = 1 << mantissaBits

// lower returns v in operations that are nearer to the instructions, or v itself.
func (set instructionSet) lower(v Value) Value {
	switch {
	case v.op == opNeg:
		return binary(opXor, v.a, bits(signMask))
	case v.op == opAbs:
		return binary(opAnd, v.a, bits(signMask-1))
	case v.op == opSelect && v.c.is(0):
		return binary(opAnd, v.a, v.b)
	case v.op == opSelect && v.b.is(0):
		return binary(opAndNot, v.a, v.c)
	case v.op == opInvSqrt:
		return Div(Const(1), Sqrt(v.a))
	case v.op == opExp:
		return exp(v.a)
	case v.op == opExp2:
		return set.exp2(v.a)
	case v.op == opLog:
		return logarithm(v.a)
	case v.op == opLog1p:
		sum := Add(Const(1), v.a)
		roundingError := Sub(v.a, Sub(sum, Const(1)))
		return MulAdd(roundingError, Inv(sum), logarithm(sum))
	case v.op == opFraction && !set.is512():
		return binary(opOr, binary(opAnd, v.a, bits(mantissaMask)), bits(bitsOfOne))
	case v.op == opExponent && !set.is512():
		return nanUnlessNormal(v.a, exponentOf(v.a))
	}
	return v
}

// lowerQuickly is lower for a loop that would otherwise wait for the divider, which takes twice as long
// for eight lanes as for four. AVX-512 corrects an estimate instead, except for one reciprocal in a
// loop that has enough other work. A reciprocal of zero or of infinity may then be NaN, and −0 is less than 0.
func (set instructionSet) lowerQuickly(period []assignment) func(Value) Value {
	const workOfDivision = 40 // operations
	if !set.is512() {
		return set.lower
	}
	isReciprocal := func(v Value) bool { return v.op == opDiv && v.a.is(1) }
	work := slices.DeleteFunc(reached(period, func(v Value) bool { return !v.varies }),
		func(v Value) bool { return !v.varies || v.op == opInput })
	var divided Value
	if first := slices.IndexFunc(work, isReciprocal); first >= 0 && len(work) > workOfDivision {
		divided = work[first]
	}
	return func(v Value) Value {
		switch {
		case v.op == opLess && v.b.is(0):
			return unary(opSignMask, v.a)
		case v.op == opInvSqrt:
			return quickInvSqrt(v.a)
		case isReciprocal(v) && v != divided:
			return quickInv(v.b)
		}
		return set.lower(v)
	}
}

// quickInv returns 1/x = r·(1 + d)·(1 + d²) to within a rounding, for an estimate r and d = 1 − x·r.
func quickInv(x Value) Value {
	r := unary(opEstimateInv, x)
	d := Sub(Const(1), Mul(x, r))
	better := MulAdd(r, d, r)
	return MulAdd(better, Square(d), better)
}

// quickInvSqrt returns 1/√x = r·(1 + d/2 + 3d²/8 + 5d³/16), for an estimate r and d = 1 − x·r².
func quickInvSqrt(x Value) Value {
	r := unary(opEstimateInvSqrt, x)
	d := Sub(Const(1), Mul(x, r, r))
	series := MulAdd(MulAdd(d, Const(5.0/16), Const(3.0/8)), d, Const(0.5))
	return MulAdd(Mul(r, d), series, r)
}

// exponentOf returns the binary exponent of a positive x.
func exponentOf(x Value) Value {
	shifted := binary(opOr, unary(opExponentToMantissa, x), Const(wholeNumberShift))
	return Sub(shifted, Const(wholeNumberShift+exponentBias))
}

// nanUnlessNormal returns y where x is positive, finite and not subnormal, and else NaN.
func nanUnlessNormal(x, y Value) Value {
	const largestSubnormal = mantissaMask
	normal := binary(opAnd, Less(bits(largestSubnormal), x).mask, Less(x, Const(math.Inf(1))).mask)
	return binary(opOr, y, binary(opAndNot, normal, Const(math.NaN())))
}

// exponentShift is wholeNumberShift for a whole number that is to become the exponent of a float64.
const exponentShift = wholeNumberShift + exponentBias

// exp writes x as k·ln 2 + r, and sums Taylor's series for exp(r). The limits are applied
// beside that sum and not before it, so that a recursion does not wait for them.
func exp(x Value) Value {
	const underflows = -708
	shifted := MulAdd(x, Const(math.Log2E), Const(exponentShift))
	k := Sub(shifted, Const(exponentShift))
	r := Sub(Sub(x, Mul(k, Const(ln2High))), Mul(k, Const(ln2Low)))
	power := powerOfTwo(shifted)
	y := MulAdd(Mul(power, r), polynomial(r, exponentialSeries(1)[1:]), power)
	return Select(Less(x, Const(underflows)), Const(0), y)
}

// exp2 writes x as k + r, and sums Taylor's series for 2^r.
func (set instructionSet) exp2(x Value) Value {
	const underflows = 1 - exponentBias
	if set.is512() {
		r := unary(opBeyondWhole, x)
		return binary(opTimesPowerOfTwo, polynomial(r, exponentialSeries(math.Ln2)), Sub(x, r))
	}
	shifted := Add(x, Const(exponentShift))
	r := Sub(x, Sub(shifted, Const(exponentShift)))
	power := Select(Less(x, Const(underflows)), Const(0), powerOfTwo(shifted))
	return Mul(polynomial(r, exponentialSeries(math.Ln2)), power)
}

// powerOfTwo returns 2^k, or infinity if that overflows, given k + exponentShift.
func powerOfTwo(shifted Value) Value {
	const infinite = exponentShift + exponentBias + 1
	return unary(opMantissaToExponent, Min(Const(infinite), shifted))
}

// exponentialSeries returns the coefficients of exp(rate·r), as many as |rate·r| ≤ ½·ln 2 needs.
func exponentialSeries(rate float64) []Value {
	const degree = 13
	coefficients := []Value{Const(1)}
	term := 1.0
	for n := 1.0; n <= degree; n++ {
		term = term * rate / n
		coefficients = append(coefficients, Const(term))
	}
	return coefficients
}

// logarithm writes x as 2^k·(1 + f) with 1 + f from √½ to √2, and sums the
// series of ln(1 + f) = 2·artanh(s) in s = f/(2 + f).
func logarithm(x Value) Value {
	const degree = 21 // of the series in s

	// Adding to the bits carries into the exponent just when the fraction is √2 or more.
	rootHalf := math.Float64bits(math.Sqrt2 / 2)
	carried := binary(opAddInt, x, bits(bitsOfOne-rootHalf))
	k := nanUnlessNormal(x, exponentOf(carried))
	fraction := binary(opAddInt, binary(opAnd, carried, bits(mantissaMask)), bits(rootHalf))
	f := Sub(fraction, Const(1))

	var terms []Value
	for n := 3.0; n <= degree; n += 2 {
		terms = append(terms, Const(2/n))
	}
	s := Div(f, Add(fraction, Const(1)))
	s2 := Square(s)
	// 2s is f − s·f, which leaves the largest term exact.
	small := Sub(Mul(k, Const(ln2Low)), Mul(s, f))
	small = MulAdd(Mul(s, s2), polynomial(s2, terms), small)
	return MulAdd(k, Const(ln2High), Add(f, small))
}

// polynomial returns Σ c[n]·xⁿ by the scheme of Estrin (1960), whose longest chain of
// operations grows only as the logarithm of the degree.
func polynomial(x Value, c []Value) Value {
	if len(c) == 1 {
		return c[0]
	}
	var pairs []Value
	for n := 0; n+1 < len(c); n += 2 {
		pairs = append(pairs, MulAdd(c[n+1], x, c[n]))
	}
	if len(c)%2 == 1 {
		pairs = append(pairs, c[len(c)-1])
	}
	return polynomial(Square(x), pairs)
}
