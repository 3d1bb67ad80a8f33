package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const floatBytes = 8

// instructionSet is a kind of vector register.
type instructionSet struct {
	name           string
	lanes          int // float64s in a vector
	registers      int
	spareRegisters int // beyond those that any kernel's formulas need
}

var (
	avx2   = instructionSet{name: "AVX2", lanes: 4, registers: 16}
	avx512 = instructionSet{name: "AVX512", lanes: 8, registers: 32, spareRegisters: 12}
)

// target is the instruction set that is being written.
var target instructionSet

func vectorBytes() int { return target.lanes * floatBytes }

// The layout of a float64.
const (
	mantissaBits = 52
	exponentBias = 1023
	mantissaMask = 1<<mantissaBits - 1
	signMask     = 1 << 63
	bitsOfOne    = exponentBias << mantissaBits
)

// vector is four or eight float64s, in a register or in memory. No operation changes its
// arguments, so kernels read as formulas.
type vector = operand.Op

// constants holds the constants emitted so far, by their bits.
var constants = map[uint64]operand.Mem{}

// bits returns a constant with the given bits in every lane. The linker does not align a whole
// vector of AVX-512, so that is broadcast from the first lane.
func bits(pattern uint64) vector {
	if _, ok := constants[pattern]; !ok {
		constants[pattern] = asm.GLOBL(fmt.Sprintf("c%016x", pattern), attr.RODATA|attr.NOPTR)
		for lane := range avx2.lanes {
			asm.DATA(floatBytes*lane, operand.U64(pattern))
		}
	}
	if target == avx512 {
		return broadcast(constants[pattern])
	}
	return constants[pattern]
}

// num returns a constant with x in every lane.
func num(x float64) vector { return bits(math.Float64bits(x)) }

// newVector returns a register that holds nothing yet.
func newVector() reg.VecVirtual {
	if target == avx512 {
		return asm.ZMM()
	}
	return asm.YMM()
}

// newRegister returns a copy of x in a new register.
func newRegister(x vector) reg.VecVirtual {
	out := newVector()
	asm.VMOVUPD(x, out)
	return out
}

// inRegister returns x, after loading it if it is in memory.
func inRegister(x vector) vector {
	if operand.IsMem(x) {
		return newRegister(x)
	}
	return x
}

// nextSlot is the next free slot on the current function's stack. Slots are aligned, as
// one that crosses a line of the cache costs twice as much.
var nextSlot *operand.Mem

// frameSlots is the number of vectors that a function's stack has room for.
const frameSlots = 72

// spareRegisters is how many more registers hold may take in the current function.
var spareRegisters int

// hold returns a copy of x that lasts through the loop: in a spare register, or else on the stack.
func hold(x vector) vector {
	if spareRegisters > 0 {
		spareRegisters--
		return newRegister(x)
	}
	if nextSlot == nil {
		// Allocate one slot to spare, and round the address up.
		nextSlot = &operand.Mem{Base: asm.GP64()}
		locals := asm.AllocLocal(vectorBytes() * (frameSlots + 1))
		asm.LEAQ(locals.Offset(vectorBytes()-1), nextSlot.Base)
		asm.ANDQ(operand.I8(-vectorBytes()), nextSlot.Base)
	}
	slot := *nextSlot
	nextSlot.Disp += vectorBytes()
	if nextSlot.Disp > vectorBytes()*frameSlots {
		panic("too many values on the stack")
	}
	asm.VMOVUPD(inRegister(x), slot)
	return slot
}

// binary applies an instruction of two arguments, of which only y may stay in memory.
func binary(instruction func(...operand.Op), x, y vector) vector {
	out := newVector()
	instruction(y, inRegister(x), out)
	return out
}

// commutative is binary for an instruction whose arguments may be swapped to save a load.
func commutative(instruction func(...operand.Op), x, y vector) vector {
	if operand.IsMem(x) {
		x, y = y, x
	}
	return binary(instruction, x, y)
}

// variadic adapts an instruction that always has three operands.
func variadic(instruction func(a, b, c operand.Op)) func(...operand.Op) {
	return func(ops ...operand.Op) { instruction(ops[0], ops[1], ops[2]) }
}

func add(x, y vector) vector    { return commutative(asm.VADDPD, x, y) }
func mul(x, y vector) vector    { return commutative(asm.VMULPD, x, y) }
func and(x, y vector) vector    { return commutative(asm.VANDPD, x, y) }
func or(x, y vector) vector     { return commutative(asm.VORPD, x, y) }
func xor(x, y vector) vector    { return commutative(asm.VXORPD, x, y) }
func addInt(x, y vector) vector { return commutative(asm.VPADDQ, x, y) }
func sub(x, y vector) vector    { return binary(asm.VSUBPD, x, y) }
func div(x, y vector) vector    { return binary(asm.VDIVPD, x, y) }
func inv(x vector) vector       { return div(num(1), x) }
func abs(x vector) vector       { return and(x, bits(signMask-1)) }
func neg(x vector) vector       { return xor(x, bits(signMask)) }

func square(x vector) vector {
	x = inRegister(x)
	return mul(x, x)
}

// atLeast and atMost bound x, and keep it if it is NaN.
func atLeast(bound, x vector) vector { return binary(asm.VMAXPD, bound, x) }
func atMost(bound, x vector) vector  { return binary(asm.VMINPD, bound, x) }

func sqrt(x vector) vector {
	out := newVector()
	asm.VSQRTPD(x, out)
	return out
}

// fusedMultiply applies an instruction that combines x·y with z and rounds once.
func fusedMultiply(instruction func(...operand.Op), x, y, z vector) vector {
	if operand.IsMem(x) {
		x, y = y, x
	}
	x = inRegister(x)
	out := newRegister(z)
	instruction(y, x, out)
	return out
}

// fma returns x·y + z, fms x·y − z, and fnma z − x·y.
func fma(x, y, z vector) vector  { return fusedMultiply(asm.VFMADD231PD, x, y, z) }
func fms(x, y, z vector) vector  { return fusedMultiply(asm.VFMSUB231PD, x, y, z) }
func fnma(x, y, z vector) vector { return fusedMultiply(asm.VFNMADD231PD, x, y, z) }

// addProductTo adds x·y to sum, in its place.
func addProductTo(sum, x, y vector) {
	if operand.IsMem(sum) {
		asm.VMOVUPD(fma(x, y, sum), sum)
		return
	}
	if operand.IsMem(x) {
		x, y = y, x
	}
	asm.VFMADD231PD(y, inRegister(x), sum)
}

// quickInv returns 1/x to within a rounding, or NaN if x is zero or infinite. The divider takes
// twice as long for eight lanes as for four, so AVX-512 corrects an estimate r of 14 bits instead:
//
//	1/x = r/(1 − d) = r·(1 + d)·(1 + d²),   d = 1 − x·r
func quickInv(x vector) vector {
	if target != avx512 {
		return inv(x)
	}
	r := newVector()
	asm.VRCP14PD(x, r)
	d := fnma(x, r, num(1))
	better := fma(r, d, r)
	return fma(better, square(d), better)
}

// quickInvSqrt is quickInv for 1/√x, which is r·(1 + d/2 + 3d²/8 + 5d³/16) for d = 1 − x·r².
func quickInvSqrt(x vector) vector {
	if target != avx512 {
		return inv(sqrt(x))
	}
	r := estimateInvSqrt(x)
	d := fnma(mul(x, r), r, num(1))
	return fma(mul(r, d), polynomial(d, 1.0/2, 3.0/8, 5.0/16), r)
}

func estimateInvSqrt(x vector) vector {
	r := newVector()
	asm.VRSQRT14PD(x, r)
	return r
}

// invSqrt is quickInvSqrt for any x. The estimate is exact for zero and for infinity.
func invSqrt(x vector) vector {
	y := quickInvSqrt(x)
	if target != avx512 {
		return y
	}
	return choose(compare(y, unordered, y), estimateInvSqrt(x), y)
}

// polynomial returns Σ c[k]·x^k. It sums a long one as two in x², of the even and
// the odd terms, whose chains of multiplications run side by side.
func polynomial(x vector, c ...float64) vector {
	const maxHornerTerms = 5
	x = inRegister(x)
	if len(c) <= maxHornerTerms {
		return horner(x, c)
	}

	var even, odd []float64
	for k, term := range c {
		if k%2 == 0 {
			even = append(even, term)
		} else {
			odd = append(odd, term)
		}
	}
	x2 := square(x)
	return fma(x, polynomial(x2, odd...), polynomial(x2, even...))
}

// horner returns Σ c[k]·x^k by Horner's rule, for an x in a register.
func horner(x vector, c []float64) vector {
	sum := newRegister(num(c[len(c)-1]))
	for k := len(c) - 2; k >= 0; k-- {
		asm.VFMADD213PD(num(c[k]), x, sum)
	}
	return sum
}

// withImmediate applies an instruction that takes the constant n and one vector.
func withImmediate(instruction func(...operand.Op), n uint8, x vector) vector {
	out := newVector()
	instruction(operand.U8(n), inRegister(x), out)
	return out
}

func shiftLeft(x vector, n uint8) vector  { return withImmediate(asm.VPSLLQ, n, x) }
func shiftRight(x vector, n uint8) vector { return withImmediate(asm.VPSRLQ, n, x) }

// round returns the nearest whole number.
func round(x vector) vector {
	const nearestWithoutException = 8
	if target == avx512 {
		return withImmediate(asm.VRNDSCALEPD, nearestWithoutException, x)
	}
	return withImmediate(variadic(asm.VROUNDPD), nearestWithoutException, x)
}
