package main

import asm "github.com/mmcloughlin/avo/build"

// stripLen is vec.StripLen.
const stripLen = 16

// defineCombineRows defines the kernel of vec.CombineRows, for one strip of columns.
func defineCombineRows() {
	k := kernel{name: "combineRows", signature: "(weights []float64, rows, strip *float64, strideBytes int)", step: 1}
	k.define(func() func() {
		weights := k.series("weights")
		row, strip := pointer("rows"), pointer("strip")
		stride := asm.Load(asm.Param("strideBytes"), asm.GP64())
		var sums []vector
		for i := range stripLen / target.lanes {
			sum := newRegister(num(0))
			sums = append(sums, sum)
			k.afterLoop = append(k.afterLoop, func() { asm.VMOVUPD(sum, strip.Offset(i*vectorBytes())) })
		}

		return func() {
			weight := weights.repeated(0)
			for i, sum := range sums {
				asm.VFMADD231PD(row.Offset(i*vectorBytes()), weight, sum)
			}
			asm.ADDQ(stride, row.Base)
		}
	})
}
