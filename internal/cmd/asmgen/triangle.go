package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vec.Block is eight numbers, and so one vector or two.
const (
	blockLen   = 8
	blockBytes = blockLen * floatBytes
)

// blockParts returns the vectors of the Block at the given address.
func blockParts(at operand.Mem) (parts []vector) {
	for offset := 0; offset < blockBytes; offset += vectorBytes() {
		parts = append(parts, at.Offset(offset))
	}
	return parts
}

// blocksInBytes returns the size of as many Blocks as an argument says.
func blocksInBytes(name string) reg.Register {
	size := asm.Load(asm.Param(name), asm.GP64())
	asm.IMUL3Q(operand.U8(blockBytes), size, size)
	return size
}

// loadAll returns each vector in a register of its own.
func loadAll(vectors []vector) (registers []vector) {
	for _, v := range vectors {
		registers = append(registers, newRegister(v))
	}
	return registers
}

// zeroBlock returns the registers of a Block of zeros.
func zeroBlock() (parts []vector) {
	for range blockLen / target.lanes {
		parts = append(parts, newRegister(num(0)))
	}
	return parts
}

// triangle is a function that visits the elements j ≤ i < n of packed matrices of Blocks. It has
// a loop over the rows and one along each, where a kernel has only one.
type triangle struct {
	i, j reg.GPVirtual  // in bytes
	rows []reg.Register // the current row of each matrix
}

func defineTriangles() {
	defineSubtractOuter()
	defineSweep()
	defineOuterAdjoint()
	defineAdvanceShocks()
	defineCombineShocks()
}

func newTriangle(name, signature string) *triangle {
	declare(name, signature, alwaysWide)
	return &triangle{i: asm.GP64(), j: asm.GP64()}
}

// matrix returns element (i, j) of the matrices that an argument points to.
func (t *triangle) matrix(name string) []vector {
	row := pointer(name)
	t.rows = append(t.rows, row.Base)
	return blockParts(row.Idx(t.j, 1))
}

// vector returns elements i and j of the Blocks that an argument points to.
func (t *triangle) vector(name string) (atI, atJ []vector) {
	x := pointer(name)
	return blockParts(x.Idx(t.i, 1)), blockParts(x.Idx(t.j, 1))
}

// loop writes the two loops. endRow may be nil.
func (t *triangle) loop(beginRow, element, endRow func()) {
	end := blocksInBytes("n")
	asm.XORQ(t.i, t.i)

	asm.Label("row")
	beginRow()
	asm.XORQ(t.j, t.j)

	alignLoop()
	asm.Label("element")
	element()
	asm.ADDQ(operand.U8(blockBytes), t.j)
	asm.CMPQ(t.j, t.i)
	asm.JLE(operand.LabelRef("element"))
	if endRow != nil {
		endRow()
	}

	// Now j is the length of the row, and the next i.
	for _, row := range t.rows {
		asm.ADDQ(t.j, row)
	}
	asm.MOVQ(t.j, t.i)
	asm.CMPQ(t.i, end)
	asm.JL(operand.LabelRef("row"))
}

// subtractOuter writes the loops of m[i][j] −= scale·x[i]·x[j].
func (t *triangle) subtractOuter(scale []vector) {
	m := t.matrix("m")
	xi, xj := t.vector("x")
	weight := make([]vector, len(m))
	beginRow := func() {
		for part := range m {
			weight[part] = mul(scale[part], xi[part])
		}
	}
	t.loop(beginRow, func() {
		for part, element := range m {
			asm.VMOVUPD(fnma(weight[part], xj[part], element), element)
		}
	}, nil)
}

// defineSubtractOuter defines the kernel of vec.SubtractOuter.
func defineSubtractOuter() {
	t := newTriangle("subtractOuter", "(m, x, scale *float64, n int)")
	t.subtractOuter(loadAll(blockParts(pointer("scale"))))
	leave()
}

// defineSweep defines the kernel of vec.Sweep, where x is the column and n counts the border too.
func defineSweep() {
	t := newTriangle("sweep", "(m, x, pivots *float64, n int)")
	k := asm.GP64() // the row to sweep, in bytes
	asm.XORQ(k, k)
	rowK, column := pointer("m"), pointer("x")
	pivots := pointer("pivots")
	lastRow := blocksInBytes("n")
	asm.SUBQ(operand.U8(blockBytes), lastRow)

	asm.Label("pivot")
	takeColumn(column, rowK, k, lastRow)
	var inverse []vector
	kept := blockParts(pivots.Idx(k, 1))
	for part, at := range blockParts(column.Idx(k, 1)) {
		pivot := newRegister(at)
		asm.VMOVUPD(pivot, kept[part])
		asm.VMOVUPD(inRegister(num(-1)), at)
		inverse = append(inverse, inv(pivot))
	}
	t.subtractOuter(inverse)

	asm.ADDQ(operand.U8(blockBytes), k)
	asm.ADDQ(k, rowK.Base)
	asm.CMPQ(k, lastRow)
	asm.JL(operand.LabelRef("pivot"))
	leave()
}

// takeColumn moves column k of a packed matrix to dst, and leaves zeros. It runs along
// row k as far as the diagonal, and then down the rows.
func takeColumn(dst, rowK operand.Mem, k, lastRow reg.Register) {
	from := operand.Mem{Base: asm.GP64()}
	i, skipped := asm.GP64(), asm.GP64()
	asm.MOVQ(rowK.Base, from.Base)
	asm.XORQ(i, i)
	asm.XORQ(skipped, skipped)
	zero := inRegister(num(0))

	asm.Label("take")
	to := blockParts(dst.Idx(i, 1))
	for part, element := range blockParts(from) {
		asm.VMOVUPD(newRegister(element), to[part])
		asm.VMOVUPD(zero, element)
	}
	asm.CMPQ(i, k)
	asm.CMOVQGE(i, skipped)
	asm.LEAQ(from.Idx(skipped, 1).Offset(blockBytes), from.Base)
	asm.ADDQ(operand.U8(blockBytes), i)
	asm.CMPQ(i, lastRow)
	asm.JLE(operand.LabelRef("take"))
}

// defineOuterAdjoint defines the kernel of vec.OuterAdjoint: dst[i] += g[i][j]·x[j], and dst[j] += g[i][j]·x[i].
func defineOuterAdjoint() {
	t := newTriangle("outerAdjoint", "(dst, grad, x *float64, n int)")
	dstI, dstJ := t.vector("dst")
	g := t.matrix("grad")
	xi, xj := t.vector("x")

	var own, alongRow []vector
	beginRow := func() {
		own = loadAll(xi)
		alongRow = zeroBlock()
	}
	element := func() {
		for part, slope := range loadAll(g) {
			addProductTo(alongRow[part], slope, xj[part])
			addProductTo(dstJ[part], slope, own[part])
		}
	}
	t.loop(beginRow, element, func() {
		for part, sum := range alongRow {
			asm.VMOVUPD(add(sum, dstI[part]), dstI[part])
		}
	})
	leave()
}

// defineAdvanceShocks defines the kernel of vec.Shocks.Advance, which writes a ShockProducts through out.
func defineAdvanceShocks() {
	t := newTriangle("advanceShocks", "(s, ds, grad, x, mean, out *float64, b float64, n int)")
	s, ds := t.matrix("s"), t.matrix("ds")
	g := t.matrix("grad")
	xi, xj := t.vector("x")
	mean := pointer("mean")
	b := scalar("b")
	withS, withDS := zeroBlock(), zeroBlock()

	var own []vector
	t.loop(func() { own = loadAll(xi) }, func() {
		centre := broadcast(mean)
		asm.ADDQ(operand.U8(floatBytes), mean.Base)
		for part := range s {
			sum, slope := newRegister(s[part]), newRegister(ds[part])
			addProductTo(withS[part], sum, g[part])
			addProductTo(withDS[part], slope, g[part])
			asm.VMOVUPD(fma(b, slope, sum), ds[part])
			asm.VMOVUPD(fma(b, sum, fms(own[part], xj[part], centre)), s[part])
		}
	}, nil)

	out := pointer("out")
	for i, sums := range [][]vector{withS, withDS} {
		for part, to := range blockParts(out.Offset(i * blockBytes)) {
			asm.VMOVUPD(sums[part], to)
		}
	}
	leave()
}

// defineCombineShocks defines the kernel of vec.Shocks.Combine, dst[i][j] = mean[i][j] + a·s[i][j].
func defineCombineShocks() {
	t := newTriangle("combineShocks", "(dst, s, mean *float64, a float64, n int)")
	dst, s := t.matrix("dst"), t.matrix("s")
	mean := pointer("mean")
	a := scalar("a")
	t.loop(func() {}, func() {
		centre := broadcast(mean)
		asm.ADDQ(operand.U8(floatBytes), mean.Base)
		for part := range s {
			asm.VMOVUPD(fma(a, s[part], centre), dst[part])
		}
	}, nil)
	leave()
}
