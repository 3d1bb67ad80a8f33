package formula

import "math"

// multiple is a number that is known now times a value. Kept apart, the numbers of a chain of
// derivatives are multiplied here and not in every period.
type multiple struct {
	factor float64
	value  Value
}

func multipleOf(factor float64, v Value) multiple {
	switch {
	case v.op == opConst:
		return multiple{factor: factor * v.number(), value: Const(1)}
	case v.op == opNeg:
		return multipleOf(-factor, v.a)
	case v.op == opMul && v.a.op == opConst:
		return multipleOf(factor*v.a.number(), v.b)
	case v.op == opMul && v.b.op == opConst:
		return multipleOf(factor*v.b.number(), v.a)
	}
	return multiple{factor: factor, value: v}
}

func number(x float64) multiple { return multiple{factor: x, value: Const(1)} }

func (m multiple) times(n multiple) multiple {
	if m.factor == 0 || n.factor == 0 {
		return number(0)
	}
	return multiple{factor: m.factor * n.factor, value: mul(m.value, n.value)}
}

// over returns m/divisor as a value. In a product the number goes into the factor where it costs least.
func (m multiple) over(divisor float64) Value {
	size, v := math.Abs(m.factor/divisor), m.value
	switch {
	case size == 1:
	case v.is(1):
		v = Const(size)
	case v.op == opMul && isShared(v.b, v.a):
		v = mul(v.a, Scale(size, v.b))
	case v.op == opMul:
		v = mul(Scale(size, v.a), v.b)
	default:
		v = Scale(size, v)
	}
	if m.factor/divisor < 0 {
		return Neg(v)
	}
	return v
}

// isShared reports whether a multiple of a is likelier than one of b to serve elsewhere too. One that
// does not vary serves every period, and a partial derivative serves many states' derivatives.
func isShared(a, b Value) bool {
	switch {
	case a.varies != b.varies:
		return !a.varies
	case (a.op == opInput) != (b.op == opInput):
		return a.op != opInput
	}
	return a.id < b.id
}

// multiples is a sum that has yet to be formed.
type multiples []multiple

// plus returns the sum with one more term.
func (s multiples) plus(m multiple) multiples {
	if m.factor == 0 {
		return s
	}
	for i := range s {
		if s[i].value == m.value {
			s[i].factor += m.factor
			return s
		}
	}
	return append(s, m)
}

// commonFactor returns the factor that most of the products have. Any other term can take its
// own factor in the multiply-add that adds it.
func (s multiples) commonFactor() float64 {
	best, bestVotes := 1.0, 0
	for _, candidate := range s {
		votes := 0
		for _, m := range s {
			if m.factor == 0 || math.Abs(m.factor) != math.Abs(candidate.factor) {
				continue
			}
			votes++
			if m.value.op == opMul {
				votes += len(s)
			}
		}
		if votes > bestVotes {
			best, bestVotes = candidate.factor, votes
		}
	}
	return best
}

// addTo returns start plus the sum over divisor.
func (s multiples) addTo(start Value, divisor float64) Value {
	for _, m := range s {
		if m.factor != 0 {
			start = add(start, m.over(divisor))
		}
	}
	return start
}

func (s multiples) total() multiple {
	common := s.commonFactor()
	return multipleOf(common, s.addTo(Const(0), common))
}

// slope is the partial derivative of an operation in one operand.
type slope struct {
	in Value
	multiple
}

// curvature is its second derivative in two, which may be the same.
type curvature struct {
	in, and Value
	multiple
}

// slopesOf returns the partial derivatives of one operation.
func slopesOf(v Value) []slope {
	a, b := v.a, v.b
	zero, one := Const(0), Const(1)
	in := func(operand Value, factor float64, value Value) slope {
		return slope{in: operand, multiple: multipleOf(factor, value)}
	}
	choice := func(c Condition, yes, no Value) []slope {
		return []slope{in(yes, 1, Select(c, one, zero)), in(no, 1, Select(c, zero, one))}
	}
	switch v.op {
	case opAdd:
		return []slope{in(a, 1, one), in(b, 1, one)}
	case opSub:
		return []slope{in(a, 1, one), in(b, -1, one)}
	case opNeg:
		return []slope{in(a, -1, one)}
	case opMul:
		if a == b {
			return []slope{in(a, 2, a)}
		}
		return []slope{in(a, 1, b), in(b, 1, a)}
	case opDiv:
		return []slope{in(a, 1, Inv(b)), in(b, -1, Mul(v, Inv(b)))}
	case opSqrt:
		return []slope{in(a, 0.5, Inv(v))}
	case opInvSqrt:
		return []slope{in(a, -0.5, Mul(v, Inv(a)))}
	case opAbs:
		return []slope{in(a, 1, Select(Less(a, zero), Const(-1), Select(Less(zero, a), one, zero)))}
	case opMin:
		return choice(Less(a, b), a, b)
	case opMax:
		return choice(Less(b, a), a, b)
	case opSelect:
		return choice(Condition{mask: a}, b, v.c)
	case opExp:
		return []slope{in(a, 1, v)}
	case opExp2:
		return []slope{in(a, math.Ln2, v)}
	case opLog:
		return []slope{in(a, 1, Inv(a))}
	case opLog1p:
		return []slope{in(a, 1, Inv(Add(one, a)))}
	case opDerivative:
		return []slope{in(a.a, 1, derivative(a, v.bits+1))}
	}
	return nil
}

// curvaturesOf returns the second derivatives of one operation that are not zero.
func curvaturesOf(v Value) []curvature {
	a, b := v.a, v.b
	twiceIn := func(operand Value, factor float64, value Value) curvature {
		return curvature{in: operand, and: operand, multiple: multipleOf(factor, value)}
	}
	switch v.op {
	case opMul:
		if a == b {
			return []curvature{twiceIn(a, 2, Const(1))}
		}
		return []curvature{{in: a, and: b, multiple: number(1)}}
	case opDiv:
		square := Square(Inv(b))
		return []curvature{{in: a, and: b, multiple: multipleOf(-1, square)}, twiceIn(b, 2, Mul(v, square))}
	case opSqrt:
		return []curvature{twiceIn(a, -0.25, Inv(Mul(v, a)))}
	case opInvSqrt:
		return []curvature{twiceIn(a, 0.75, Mul(v, Inv(a), Inv(a)))}
	case opExp:
		return []curvature{twiceIn(a, 1, v)}
	case opExp2:
		return []curvature{twiceIn(a, math.Ln2*math.Ln2, v)}
	case opLog:
		return []curvature{twiceIn(a, -1, Square(Inv(a)))}
	case opLog1p:
		return []curvature{twiceIn(a, -1, Square(Inv(Add(Const(1), a))))}
	case opDerivative:
		return []curvature{twiceIn(a.a, 1, derivative(a, v.bits+2))}
	}
	return nil
}
