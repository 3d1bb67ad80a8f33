package main

import asm "github.com/mmcloughlin/avo/build"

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
