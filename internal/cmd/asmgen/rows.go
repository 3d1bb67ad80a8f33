package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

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

// defineAddProduct defines the kernel of vec.AddProduct, for one block of columns. weights is the first row
// of the left factor.
func defineAddProduct() {
	const signature = "(weights []float64, right, dst *float64, rows, leftBytes, rightBytes, dstBytes int)"
	declare("addProduct", signature, alwaysWide)
	integer := func(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }
	weights := operand.Mem{Base: asm.Load(asm.Param("weights").Base(), asm.GP64())}
	inner := asm.Load(asm.Param("weights").Len(), asm.GP64())
	right, dst := pointer("right"), pointer("dst")
	rows, leftBytes := integer("rows"), integer("leftBytes")
	rightBytes, dstBytes := integer("rightBytes"), integer("dstBytes")

	asm.Label("row")
	var sums []vector
	for i := range blockLen / target.lanes {
		sums = append(sums, newRegister(dst.Offset(i*vectorBytes())))
	}
	k, rightRow := asm.GP64(), operand.Mem{Base: asm.GP64()}
	asm.XORQ(k, k)
	asm.MOVQ(right.Base, rightRow.Base)

	asm.Label("term")
	weight := broadcast(weights.Idx(k, floatBytes))
	for i, sum := range sums {
		asm.VFMADD231PD(rightRow.Offset(i*vectorBytes()), weight, sum)
	}
	asm.ADDQ(rightBytes, rightRow.Base)
	asm.INCQ(k)
	asm.CMPQ(k, inner)
	asm.JL(operand.LabelRef("term"))

	for i, sum := range sums {
		asm.VMOVUPD(sum, dst.Offset(i*vectorBytes()))
	}
	asm.ADDQ(leftBytes, weights.Base)
	asm.ADDQ(dstBytes, dst.Base)
	asm.DECQ(rows)
	asm.JG(operand.LabelRef("row"))
	leave()
}
