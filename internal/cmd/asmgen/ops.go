package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// v is four float64s, in a register or in memory. No operation changes its
// arguments, so kernels read as formulas.
type v = operand.Op

var constants = map[uint64]v{}

// bits returns a constant with the given bits in every lane.
func bits(pattern uint64) v {
	if _, ok := constants[pattern]; !ok {
		constants[pattern] = asm.GLOBL(fmt.Sprintf("c%016x", pattern), attr.RODATA|attr.NOPTR)
		for lane := range 4 {
			asm.DATA(8*lane, operand.U64(pattern))
		}
	}
	return constants[pattern]
}

func num(x float64) v { return bits(math.Float64bits(x)) }

// fresh returns a copy of x in a new register.
func fresh(x v) reg.VecVirtual {
	out := asm.YMM()
	asm.VMOVUPD(x, out)
	return out
}

// hold returns x in a register.
func hold(x v) v {
	if operand.IsMem(x) {
		return fresh(x)
	}
	return x
}

// frame is the next free slot on the current function's stack. Slots are aligned, as
// one that crosses a line of the cache costs twice as much.
var frame *operand.Mem

const frameSlots = 72

// spill returns a copy of x on the stack, which frees a register.
func spill(x v) v {
	if frame == nil {
		frame = &operand.Mem{Base: asm.GP64()}
		asm.LEAQ(asm.AllocLocal(32*(frameSlots+1)).Offset(31), frame.Base)
		asm.ANDQ(operand.I8(-32), frame.Base)
	}
	slot := *frame
	if frame.Disp += 32; frame.Disp > 32*frameSlots {
		panic("too many values on the stack")
	}
	asm.VMOVUPD(hold(x), slot)
	return slot
}

func binary(instruction func(...operand.Op), x, y v) v {
	out := asm.YMM()
	instruction(y, hold(x), out)
	return out
}

func commuting(instruction func(...operand.Op), x, y v) v {
	if operand.IsMem(x) {
		x, y = y, x
	}
	return binary(instruction, x, y)
}

// fixed adapts an instruction that always has three operands.
func fixed(instruction func(a, b, c operand.Op)) func(...operand.Op) {
	return func(ops ...operand.Op) { instruction(ops[0], ops[1], ops[2]) }
}

func add(x, y v) v    { return commuting(asm.VADDPD, x, y) }
func mul(x, y v) v    { return commuting(asm.VMULPD, x, y) }
func and(x, y v) v    { return commuting(asm.VANDPD, x, y) }
func or(x, y v) v     { return commuting(asm.VORPD, x, y) }
func xor(x, y v) v    { return commuting(asm.VXORPD, x, y) }
func addInt(x, y v) v { return commuting(asm.VPADDQ, x, y) }
func sub(x, y v) v    { return binary(asm.VSUBPD, x, y) }
func div(x, y v) v    { return binary(asm.VDIVPD, x, y) }
func inv(x v) v       { return div(num(1), x) }
func abs(x v) v       { return and(x, bits(1<<63-1)) }
func neg(x v) v       { return xor(x, bits(1<<63)) }
func square(x v) v    { x = hold(x); return mul(x, x) }

// atLeast and atMost bound x, and keep it if it is NaN.
func atLeast(bound, x v) v { return binary(asm.VMAXPD, bound, x) }
func atMost(bound, x v) v  { return binary(asm.VMINPD, bound, x) }

func sqrt(x v) v {
	out := asm.YMM()
	asm.VSQRTPD(x, out)
	return out
}

func fused(instruction func(...operand.Op), x, y, z v) v {
	if operand.IsMem(x) {
		x, y = y, x
	}
	x = hold(x)
	out := fresh(z)
	instruction(y, x, out)
	return out
}

// fma returns x·y + z, and fnma z − x·y.
func fma(x, y, z v) v  { return fused(asm.VFMADD231PD, x, y, z) }
func fnma(x, y, z v) v { return fused(asm.VFNMADD231PD, x, y, z) }

// polynomial returns Σ c[k]·x^k. It sums a long one as two in x², of the even and
// the odd terms, whose chains of multiplications run side by side.
func polynomial(x v, c ...float64) v {
	x = hold(x)
	if len(c) > 5 {
		var parts [2][]float64
		for k, term := range c {
			parts[k%2] = append(parts[k%2], term)
		}
		x2 := square(x)
		return fma(x, polynomial(x2, parts[1]...), polynomial(x2, parts[0]...))
	}
	sum := fresh(num(c[len(c)-1]))
	for k := len(c) - 2; k >= 0; k-- {
		asm.VFMADD213PD(num(c[k]), x, sum)
	}
	return sum
}

// The predicates of compare. The last two hold if either side is NaN.
const (
	equal      = 0x00
	below      = 0x11
	notBelow   = 0x15
	notAtLeast = 0x19
)

// compare returns all ones in the lanes where the predicate holds.
func compare(x v, predicate uint8, y v) v {
	out := asm.YMM()
	asm.VCMPPD(operand.U8(predicate), y, hold(x), out)
	return out
}

// choose returns yes in the lanes where the sign bit of mask is set, and else no.
func choose(mask, yes, no v) v {
	out := asm.YMM()
	asm.VBLENDVPD(hold(mask), yes, hold(no), out)
	return out
}

func immediate(instruction func(...operand.Op), n uint8, x v) v {
	out := asm.YMM()
	instruction(operand.U8(n), hold(x), out)
	return out
}

func shiftLeft(x v, n uint8) v  { return immediate(asm.VPSLLQ, n, x) }
func shiftRight(x v, n uint8) v { return immediate(asm.VPSRLQ, n, x) }
func round(x v) v               { return immediate(fixed(asm.VROUNDPD), 8, x) }

// permute returns the given lanes of x.
func permute(x v, a, b, c, d uint8) v { return immediate(asm.VPERMPD, a|b<<2|c<<4|d<<6, x) }

// blend returns yes in the lanes whose bits are set in mask, and else no.
func blend(mask uint8, yes, no v) v {
	out := asm.YMM()
	asm.VBLENDPD(operand.U8(mask), yes, hold(no), out)
	return out
}
