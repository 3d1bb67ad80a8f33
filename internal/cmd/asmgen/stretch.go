package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// The kernels of vec's stretches have a part of the sample in each lane, and so need no scan. They carry
// the derivatives of a recursion forwards beside it. What a call ends with is left in a
// stretchFrame, from which the next call goes on.

// The positions in a stretchFrame, in Blocks.
const (
	atStates    = 0
	atSlopeSums = atStates + 12
	atTermSums  = atSlopeSums + 7
	atExcess    = atTermSums + 4
	atFraction  = atExcess + 1
	atExponent  = atFraction + 1
	atSigns     = atExponent + 1
)

// scoreSteps is the length of each row of a vec.scoreChunk.
const scoreSteps = 48

// logsAtOnce is how many factors a product takes between splits, and so how far its loop is unrolled.
const logsAtOnce = 4

// stretchPass is one kernel of the stretches.
type stretchPass struct {
	kernel
	in, frame operand.Mem
}

// defineStretchPass writes a kernel whose formulas need the given number of registers beside those that
// they hold. Values that are held first get the registers.
func defineStretchPass(name string, unroll, registers int, setup func(p *stretchPass) (body func())) {
	const forConstants = 2 // which AVX-512 does not read from memory
	p := &stretchPass{kernel: kernel{
		name:      name,
		signature: "(y0, y1 []float64, in, frame, scores *float64, lane int)",
		step:      blockLen,
		unroll:    unroll,
	}}
	p.define(func() func() {
		spareRegisters = target.registers - registers
		if target == avx512 {
			spareRegisters -= forConstants
		}
		p.in = pointer("in")
		p.frame = atLane(pointer("frame"))
		return setup(p)
	})
}

// atLane moves a pointer to Blocks on to the first lane of this call, which is the argument lane.
func atLane(blocks operand.Mem) operand.Mem {
	lane := asm.Load(asm.Param("lane"), asm.GP64())
	asm.LEAQ(blocks.Idx(lane, floatBytes), blocks.Base)
	return blocks
}

// data returns a function that loads the current step of a series.
func (p *stretchPass) data(name string) func() vector {
	const ahead = 32 * blockLen // how far the processor is asked to read ahead, for a sample beyond its cache
	y := p.series(name)
	atLane(operand.Mem{Base: y.base})
	return func() vector {
		asm.PREFETCHT0(y.at(ahead))
		return y.load()
	}
}

// scoreRows returns a function that stores the current step of a row of scores.
func (p *stretchPass) scoreRows() func(row int, x vector) {
	rows := series{kernel: &p.kernel, base: atLane(pointer("scores")).Base}
	return func(row int, x vector) { asm.VMOVUPD(inRegister(x), rows.at(row*scoreSteps*blockLen)) }
}

// carry holds a Block of the frame through the loop, and then stores it back.
func (p *stretchPass) carry(position int) vector {
	home := p.frame.Offset(blockBytes * position)
	if spareRegisters == 0 {
		return home
	}
	held := hold(home)
	p.afterLoop = append(p.afterLoop, func() { asm.VMOVUPD(held, home) })
	return held
}

// carryAll is carry for n Blocks in a row.
func (p *stretchPass) carryAll(first, n int) (held []vector) {
	for i := range n {
		held = append(held, p.carry(first+i))
	}
	return held
}

// assign sets a value that is carried.
func assign(carried, x vector) { asm.VMOVUPD(inRegister(x), carried) }

// advance sets a state to decay·state + x.
func advance(state, decay, x vector) {
	switch {
	case operand.IsMem(state):
		assign(state, fma(decay, state, x))
	case operand.IsMem(x):
		asm.VFMADD213PD(x, inRegister(decay), state)
	default:
		asm.VFMADD132PD(decay, x, state)
	}
}

// logSum returns a function that adds ln x to the frame's product, which is a fraction and a power
// of two. The exponent is not finite if the product has left the range of float64, and signs is
// negative if an x was.
func (p *stretchPass) logSum() func(x vector) {
	fraction, signs := p.carry(atFraction), p.carry(atSigns)
	exponent := p.frame.Offset(blockBytes * atExponent)
	return func(x vector) {
		assign(signs, or(signs, x))
		product := mul(fraction, x)
		if p.isLastCopy {
			var power vector
			product, power = split(product)
			assign(exponent, add(power, exponent))
		}
		assign(fraction, product)
	}
}

// split returns a positive x as a fraction and a power of two, which is not finite if x is out of range.
func split(x vector) (fraction, exponent vector) {
	if target == avx512 {
		const fromOneToTwo = 0
		power := newVector()
		asm.VGETEXPPD(x, power)
		return withImmediate(asm.VGETMANTPD, fromOneToTwo, x), power
	}
	const minProduct, maxProduct = 0x1p-1000, 0x1p1000
	bad := or(compare(x, notAtLeast, num(minProduct)), compare(x, notLessThan, num(maxProduct))) // all ones is a NaN
	return or(and(x, bits(mantissaMask)), bits(bitsOfOne)), or(exponentOf(x), bad)
}

// log1pSum returns a function that compounds q/base into the frame's excess, for the base of the vec.Density at in.
func (p *stretchPass) log1pSum() func(q vector) {
	excess := p.carry(atExcess)
	invBase := hold(inv(number(p.in, atOffset)))
	return func(q vector) { assign(excess, compound(excess, mul(q, invBase))) }
}
