package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The operations that look across lanes or choose between them. AVX-512 chooses by way of
// the mask register K1, which holds nothing from one operation to the next.

// The predicates of compare. The last three hold if either side is NaN.
const (
	equal       = 0x00
	lessThan    = 0x11
	unordered   = 0x03
	notLessThan = 0x15
	notAtLeast  = 0x19
)

// compare returns all ones in the lanes where the predicate holds.
func compare(x vector, predicate uint8, y vector) vector {
	out := newVector()
	if target == avx512 {
		asm.VCMPPD(operand.U8(predicate), y, inRegister(x), reg.K1)
		asm.VPMOVM2Q(reg.K1, out)
		return out
	}
	asm.VCMPPD(operand.U8(predicate), y, inRegister(x), out)
	return out
}

// choose returns yes in the lanes where the sign bit of mask is set, and else no.
func choose(mask, yes, no vector) vector {
	if target == avx512 {
		asm.VPMOVQ2M(inRegister(mask), reg.K1)
		return whereMasked(yes, no)
	}
	out := newVector()
	asm.VBLENDVPD(inRegister(mask), yes, inRegister(no), out)
	return out
}

// blend returns yes in the lanes whose bits are set in mask, and else no.
func blend(mask uint8, yes, no vector) vector {
	if target == avx512 {
		lanes := asm.GP32()
		asm.MOVL(operand.U32(mask), lanes)
		asm.KMOVB(lanes, reg.K1)
		return whereMasked(yes, no)
	}
	out := newVector()
	asm.VBLENDPD(operand.U8(mask), yes, inRegister(no), out)
	return out
}

// whereMasked returns yes in the lanes that K1 selects, and else no.
func whereMasked(yes, no vector) vector {
	out := newRegister(no)
	asm.VMOVUPD(yes, reg.K1, out)
	return out
}

// permute returns the given lanes of each four of x.
func permute(x vector, a, b, c, d uint8) vector {
	return withImmediate(asm.VPERMPD, a|b<<2|c<<4|d<<6, x)
}

// swapFours exchanges the halves of a vector of eight.
func swapFours(x vector) vector {
	const upperThenLower = 0b01_00_11_10
	out := newVector()
	asm.VSHUFF64X2(operand.U8(upperThenLower), x, x, out)
	return out
}

// repeatLane divides x into groups of 2, 4 or 8 lanes, and returns one lane of each group in all of its lanes.
func repeatLane(x vector, group int, lane uint8) vector {
	switch group {
	case 2:
		return withImmediate(asm.VPERMILPD, lane*(1<<target.lanes-1), x)
	case 4:
		return permute(x, lane, lane, lane, lane)
	default:
		return binary(asm.VPERMPD, bits(uint64(lane)), x)
	}
}
