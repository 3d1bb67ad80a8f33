// Package formula compiles one period of a recursion, written as scalar formulas, to a kernel of
// package lanes in AVX-512, AVX2 and plain Go. The kernel gives the sum over the periods with its
// derivatives, and has in each lane either a point or a stretch of the sample.
//
// A [Value] is a node of an expression, and a [Recursion] says what the expression's inputs and
// results are. partial.go has the derivatives of each operation. For a point in each lane derive.go
// finds the adjoint; for stretches, stretch.go carries forwards the derivatives that jet.go finds.
// pass.go puts the operations in order, and golang.go, assembly.go and registers.go write them out.
//
// Equal expressions are computed once, those that do not change from period to period are
// taken out of the loop, and a product that is only added becomes a fused multiply-add. No
// operation looks across lanes, and none branches.
package formula

import (
	"math"
	"slices"
)

// Value is a number that the kernel computes.
type Value = *node

type node struct {
	key
	id     int   // the position in nodes
	varies bool  // from period to period
	active bool  // it depends on something that has a derivative
	place  place // of an opInput
	rule   *rule // of an opRule
}

// key is what makes two nodes the same.
type key struct {
	op      op
	a, b, c Value
	bits    uint64 // of an opConst, or the order of an opDerivative
	name    string // of an opCall
}

type op int

const (
	opConst op = iota
	opInput
	opAdd
	opSub
	opMul
	opDiv
	opNeg
	opSqrt
	opInvSqrt
	opAbs
	opMin
	opMax
	opLess
	opSelect
	opExp
	opExp2
	opLog
	opLog1p
	opCall       // gives a function's value and its first two derivatives
	opDerivative // takes one of those
	opRule       // marks where the adjoint applies a rule
	opResult     // a result of a rule, whose value is a
	opFraction   // of a positive a, from 1 to 2; NaN if a is negative
	opExponent   // the power of two that goes with it; not finite unless a is positive and finite
	opCopy

	// Only the assembly has these.
	opAnd
	opAndNot
	opOr
	opXor
	opAddInt
	opBeyondWhole        // a less the nearest whole number
	opTimesPowerOfTwo    // a·2^b for a whole b
	opSignMask           // all ones where the sign is negative
	opEstimateInv        // to 14 bits
	opEstimateInvSqrt    // likewise
	opMantissaToExponent // shifts the bits left
	opExponentToMantissa // shifts them right
	opMulAdd             // a·b + c
	opMulSub             // a·b − c
	opSubMul             // c − a·b
	opStore
)

var (
	nodes []Value // in the order that they were made, so each follows its operands
	known = map[key]Value{}
)

func (k key) operands() []Value {
	return slices.DeleteFunc([]Value{k.a, k.b, k.c}, func(v Value) bool { return v == nil })
}

func (o op) commutes() bool {
	return slices.Contains([]op{opAdd, opMul, opAnd, opOr, opXor, opAddInt}, o)
}

// fresh returns a node that is the same as no other.
func fresh(k key) Value {
	v := &node{key: k, id: len(nodes)}
	for _, operand := range k.operands() {
		v.varies = v.varies || operand.varies
		v.active = v.active || operand.active
	}
	nodes = append(nodes, v)
	return v
}

// intern returns the one node with the given key.
func intern(k key) Value {
	if known[k] == nil {
		known[k] = fresh(k)
		if k.op.commutes() {
			known[key{op: k.op, a: k.b, b: k.a}] = known[k]
		}
	}
	return known[k]
}

func unary(o op, a Value) Value     { return intern(key{op: o, a: a}) }
func binary(o op, a, b Value) Value { return intern(key{op: o, a: a, b: b}) }
func bits(b uint64) Value           { return intern(key{op: opConst, bits: b}) }

func (v *node) is(x float64) bool { return v.op == opConst && v.bits == math.Float64bits(x) }

func (v *node) number() float64 { return math.Float64frombits(v.bits) }

// Const returns a number that is known now.
func Const(x float64) Value { return bits(math.Float64bits(x)) }

// Add returns the sum of the terms, from left to right. The term that is ready last, as
// one that depends on a state is, should come last.
func Add(terms ...Value) Value {
	sum := Const(0)
	for _, term := range terms {
		sum = add(sum, term)
	}
	return sum
}

func add(a, b Value) Value {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	case a.op == opNeg && b.op == opNeg:
		return Neg(add(a.a, b.a))
	case b.op == opNeg:
		return binary(opSub, a, b.a)
	case a.op == opNeg:
		return binary(opSub, b, a.a)
	}
	return binary(opAdd, a, b)
}

// Sub returns a − b.
func Sub(a, b Value) Value { return add(a, Neg(b)) }

// Neg returns −a.
func Neg(a Value) Value {
	switch {
	case a.is(0):
		return a
	case a.op == opConst:
		return Const(-a.number())
	case a.op == opNeg:
		return a.a
	}
	return unary(opNeg, a)
}

// Mul returns the product of the factors, from left to right. Those that do not change from
// period to period should come first, so that their product is taken out of the loop.
func Mul(factors ...Value) Value {
	product := Const(1)
	for _, factor := range factors {
		product = mul(product, factor)
	}
	return product
}

func mul(a, b Value) Value {
	switch {
	case a.is(0) || b.is(1):
		return a
	case b.is(0) || a.is(1):
		return b
	case a.op == opNeg:
		return Neg(mul(a.a, b))
	case b.op == opNeg:
		return Neg(mul(a, b.a))
	case a.isIndicator():
		return Select(Condition{mask: a.a}, mul(a.b, b), mul(a.c, b))
	case b.isIndicator():
		return mul(b, a)
	}
	return binary(opMul, a, b)
}

// isIndicator reports whether v is 1 where a condition holds and 0 elsewhere, or the reverse.
func (v *node) isIndicator() bool {
	return v.op == opSelect && (v.b.is(1) && v.c.is(0) || v.b.is(0) && v.c.is(1))
}

// Scale returns c·a.
func Scale(c float64, a Value) Value { return mul(Const(c), a) }

// MulAdd returns a·b + c.
func MulAdd(a, b, c Value) Value { return add(c, mul(a, b)) }

// Square returns a².
func Square(a Value) Value { return mul(a, a) }

// Dot returns Σ a[i]·b[i].
func Dot(a, b []Value) Value {
	sum := Const(0)
	for i := range a {
		sum = MulAdd(a[i], b[i], sum)
	}
	return sum
}

// Div returns a/b. Its adjoint needs 1/b, so a times [Inv] of b is as a rule a division fewer.
func Div(a, b Value) Value { return binary(opDiv, a, b) }

// Inv returns 1/a, by way of 1/√a if the formulas have that.
func Inv(a Value) Value {
	if root := known[key{op: opInvSqrt, a: a}]; root != nil {
		return Square(root)
	}
	return Div(Const(1), a)
}

// InvSqrt returns 1/√a.
func InvSqrt(a Value) Value { return unary(opInvSqrt, a) }

// Sqrt returns √a.
func Sqrt(a Value) Value { return unary(opSqrt, a) }

// Abs returns |a|, whose slope at 0 is taken as 0.
func Abs(a Value) Value { return unary(opAbs, a) }

// Min returns a if a < b, and else b. So a NaN is passed on only from b.
func Min(a, b Value) Value { return binary(opMin, a, b) }

// Max returns a if a > b, and else b. So a NaN is passed on only from b.
func Max(a, b Value) Value { return binary(opMax, a, b) }

// Exp returns e to the power a. It is 0 below −708, and not finite above 709.
func Exp(a Value) Value { return unary(opExp, a) }

// Exp2 returns 2 to the power a, which is quicker than Exp. It may be 0 where it would be subnormal.
func Exp2(a Value) Value { return unary(opExp2, a) }

// Log returns ln a, which is not finite unless a is positive, finite and not subnormal.
func Log(a Value) Value { return unary(opLog, a) }

// Log1p returns ln(1 + a), accurately for a small a too.
func Log1p(a Value) Value { return unary(opLog1p, a) }

// Condition holds or fails in each lane.
type Condition struct{ mask Value }

// Less returns the condition a < b, which fails if either is NaN.
func Less(a, b Value) Condition { return Condition{mask: binary(opLess, a, b)} }

// Select returns yes where the condition holds, and no elsewhere. Both are computed, and both
// must have finite slopes.
func Select(c Condition, yes, no Value) Value {
	if yes == no {
		return yes
	}
	return intern(key{op: opSelect, a: c.mask, b: yes, c: no})
}

// Call returns a function of x and a constant. name is a Go function of package lanes, which returns
// the value and its first two derivatives in x. x must not change from period to period.
func Call(name string, x Value, constant float64) Value { return call(name, x, Const(constant)) }

func call(name string, x, other Value) Value {
	if x.varies {
		panic("formula: the argument of " + name + " changes from period to period")
	}
	return derivative(intern(key{op: opCall, a: x, b: other, name: name}), 0)
}

// derivative returns that of the given order from an opCall.
func derivative(called Value, order uint64) Value {
	return intern(key{op: opDerivative, a: called, bits: order})
}

// Adjoint passes on the derivatives g in the results of a [Rule]: it calls add with each
// term of the derivative in each input.
type Adjoint func(g []Value, add func(input, term Value))

type rule struct {
	results []Value
	adjoint Adjoint
}

// Rule returns the results, which must change from period to period, with a hand-written adjoint
// in place of the derived one. That pays where algebra shortens it, as for a matrix's inverse.
func Rule(results []Value, adjoint Adjoint) []Value {
	r := &rule{adjoint: adjoint}
	marker := fresh(key{op: opRule})
	marker.rule = r
	marker.varies = true
	for _, v := range results {
		r.results = append(r.results, fresh(key{op: opResult, a: v}))
	}
	return slices.Clone(r.results)
}

// bare returns the value that v stands for, if it is the result of a rule.
func bare(v Value) Value {
	for v.op == opResult {
		v = v.a
	}
	return v
}
