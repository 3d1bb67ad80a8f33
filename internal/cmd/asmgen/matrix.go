package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// defineMatrixRecursions defines the kernels of vec.Matrix.Recur and RecurBack.
func defineMatrixRecursions() {
	for _, dim := range []int{2, 3} {
		defineMatrixRecur(kernel{name: fmt.Sprint("recur", dim)}, dim)
		defineMatrixRecur(kernel{name: fmt.Sprint("recurBack", dim), backward: true}, dim)
	}
}

// defineMatrixRecur defines y[t] += B·y[t∓1] for dim series, with the name and direction of k.
func defineMatrixRecur(k kernel, dim int) {
	k.signature = "(y0, y1, y2 []float64, table *float64)"
	k.define(func() func() {
		y := k.numberedSeries("y", dim)
		table := pointer("table")
		zeros := make([]vector, matrixOrder)
		for i := range zeros {
			zeros[i] = newRegister(num(0))
		}
		recursion := k.matrixScan(table, zeros[:dim])
		return func() { setAll(y, recursion.next(getAll(y))) }
	})
}

// defineSubtractOuter defines the kernel of vec.SubtractOuter, m[i][j] −= scale·x[i]·x[j] for
// j ≤ i < n. It has a loop over the rows and one along each, where a kernel has only one.
func defineSubtractOuter() {
	const blockBytes = 2 * vectorBytes // of a vec.Block
	halves := func(base operand.Mem, offset reg.Register) [2]vector {
		block := base.Idx(offset, 1)
		return [2]vector{block, block.Offset(vectorBytes)}
	}

	declare("subtractOuter", "(m, x, scale *float64, n int)")
	row := pointer("m")
	x := pointer("x")
	scale := pointer("scale")
	end := asm.Load(asm.Param("n"), asm.GP64())
	i, j := asm.GP64(), asm.GP64() // like end, they count bytes
	asm.IMUL3Q(operand.U8(blockBytes), end, end)
	asm.XORQ(i, i)

	asm.Label("row")
	xi := halves(x, i)
	weight := [2]vector{
		mul(inRegister(scale), xi[0]),
		mul(inRegister(scale.Offset(vectorBytes)), xi[1]),
	}
	asm.XORQ(j, j)

	asm.Label("element")
	xj := halves(x, j)
	for half, element := range halves(row, j) {
		asm.VMOVUPD(fnma(weight[half], xj[half], element), element)
	}
	asm.ADDQ(operand.U8(blockBytes), j)
	asm.CMPQ(j, i)
	asm.JLE(operand.LabelRef("element"))

	// Now j is the length of the row, and the next i.
	asm.ADDQ(j, row.Base)
	asm.MOVQ(j, i)
	asm.CMPQ(i, end)
	asm.JL(operand.LabelRef("row"))
	asm.VZEROUPPER()
	asm.RET()
}
