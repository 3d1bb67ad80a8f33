package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// defineRidge defines the kernel of vec.RidgeSums.Set, which has a root in each lane. e has an
// element more than w.
func defineRidge() {
	const sumCount = 7 // the fields of a vec.RidgeSums
	k := kernel{name: "ridge", signature: "(w, e []float64, roots, sums *float64, lane int)", step: 1}
	k.define(func() func() {
		w, e := k.series("w"), k.series("e")
		root := newRegister(atLane(pointer("roots")))
		u, g := newRegister(num(0)), newRegister(num(0))
		out := atLane(pointer("sums"))
		var sums []vector
		for i := range sumCount {
			sum := newRegister(num(0))
			sums = append(sums, sum)
			k.afterLoop = append(k.afterLoop, func() { asm.VMOVUPD(sum, out.Offset(i*blockBytes)) })
		}

		return func() {
			advance(u, root, e.repeated(0))
			advance(g, root, num(1))
			weight, next := w.repeated(0), e.repeated(1)
			wu, wg := mul(weight, u), mul(weight, g)
			for i, factors := range [sumCount][2]vector{
				{wu, u}, {wu, g}, {wg, g}, {wu, next}, {wg, next}, {weight, u}, {weight, g},
			} {
				addProductTo(sums[i], factors[0], factors[1])
			}
		}
	})
}

// atLane moves a pointer to Blocks on to the first lane of this call, which is the argument lane.
func atLane(blocks operand.Mem) operand.Mem {
	lane := asm.Load(asm.Param("lane"), asm.GP64())
	asm.LEAQ(blocks.Idx(lane, floatBytes), blocks.Base)
	return blocks
}

// advance sets a state, which is in a register, to decay·state + x.
func advance(state, decay, x vector) { asm.VFMADD132PD(decay, inRegister(x), state) }
