package main

import (
	"cmp"
	"fmt"
	"strings"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// kernel is a function being written. It loops over its first argument, a slice
// whose length is a positive multiple of the number of lanes.
type kernel struct {
	name      string // without the suffix of the instruction set
	signature string // in Go, from the first parenthesis on

	backward bool // the loop runs from the last element to the first
	manySums bool // there may be too few registers for the accumulators
	step     int  // the elements of one step, if the lanes are those of a vec.Block and not periods in a row
	unroll   int  // how many copies of the body lie end to end; zero means one

	index        reg.GPVirtual // of the first element that the body works on
	copy         int           // which copy of the body is being written
	isLastCopy   bool
	accumulators []*accumulator
	afterLoop    []func()
}

// define writes the kernel. setup reads the arguments and returns the body of the loop.
// The results are the accumulators that setup asks for, in order; if the function has an
// argument out, they are stored there instead.
func (k *kernel) define(setup func() (body func())) {
	wide := "isWide(len(" + firstParam(k.signature) + "))"
	if k.step != 0 {
		wide = alwaysWide
	}
	declare(k.name, k.signature, wide)
	k.index = asm.GP64()
	k.unroll = max(k.unroll, 1)
	body := setup()

	remaining := asm.Load(asm.ParamIndex(0).Len(), asm.GP64())
	asm.XORQ(k.index, k.index)
	if k.backward {
		asm.LEAQ(operand.Mem{Base: remaining, Disp: -target.lanes}, k.index)
	}
	k.loop(k.unroll, remaining, body)
	if k.unroll > 1 {
		k.loop(1, remaining, body)
	}

	for _, finish := range k.afterLoop {
		finish()
	}
	k.storeResults()
	leave()
}

// stride returns how many elements one copy of the body moves on by.
func (k *kernel) stride() int {
	return cmp.Or(k.step, target.lanes)
}

// loop repeats some copies of the body for as long as enough elements remain.
func (k *kernel) loop(copies int, remaining reg.Register, body func()) {
	width := k.stride() * copies
	step := width
	if k.backward {
		step = -width
	}
	top := fmt.Sprint("by", width)
	end := fmt.Sprint("after", width)

	asm.Label(top)
	asm.CMPQ(remaining, operand.I32(width))
	asm.JL(operand.LabelRef(end))
	for i := range copies {
		k.copy = i
		k.isLastCopy = i == copies-1
		body()
	}
	asm.ADDQ(operand.I32(step), k.index)
	asm.SUBQ(operand.I32(width), remaining)
	asm.JMP(operand.LabelRef(top))
	asm.Label(end)
}

func (k *kernel) storeResults() {
	hasOut := strings.Contains(k.signature, "out *float64")
	for i, a := range k.accumulators {
		result := a.reduce().AsX()
		if hasOut {
			asm.VMOVSD(result, pointer("out").Offset(floatBytes*i))
		} else {
			asm.VMOVSD(result, address(asm.ReturnIndex(i)))
		}
	}
}

// leave ends a function.
func leave() {
	asm.VZEROUPPER()
	asm.RET()
}

// alignLoop puts the next instruction at the start of a line of the cache, so that a short loop lies within one.
func alignLoop() {
	const line = 64
	asm.Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []operand.Op{operand.U8(line)}})
}

// accumulator combines a value from every element into one result.
type accumulator struct {
	kernel  *kernel
	parts   []vector // one for each copy of the loop's body
	combine func(x, y vector) vector
}

// accumulate adds a result that starts from identity.
func (k *kernel) accumulate(identity float64, combine func(x, y vector) vector) *accumulator {
	a := &accumulator{kernel: k, combine: combine}
	for range k.unroll {
		var part vector = newRegister(num(identity))
		if k.manySums {
			part = hold(part)
		}
		a.parts = append(a.parts, part)
	}
	k.accumulators = append(k.accumulators, a)
	return a
}

// sum adds a result that is a sum.
func (k *kernel) sum() *accumulator { return k.accumulate(0, add) }

// sums adds n results that are sums.
func (k *kernel) sums(n int) (sums []*accumulator) {
	for range n {
		sums = append(sums, k.sum())
	}
	return sums
}

// result adds a result that is the same in every lane of the register x when the loop ends.
func (k *kernel) result(x vector) {
	keepFirst := func(first, _ vector) vector { return first }
	k.accumulate(0, keepFirst).parts[0] = x
}

// add combines x with what has been accumulated.
func (a *accumulator) add(x vector) {
	part := a.parts[a.kernel.copy]
	asm.VMOVUPD(a.combine(part, x), part)
}

// addProduct adds x·y to a sum.
func (a *accumulator) addProduct(x, y vector) { addProductTo(a.parts[a.kernel.copy], x, y) }

// reduce combines the parts, and then the lanes. The result is in the first lane.
func (a *accumulator) reduce() reg.VecVirtual {
	all := inRegister(a.parts[0])
	for _, part := range a.parts[1:] {
		all = a.combine(all, part)
	}
	if target == avx512 {
		all = a.combine(all, swapFours(all))
	}
	all = a.combine(all, permute(all, 2, 3, 0, 1))
	all = a.combine(all, permute(all, 1, 0, 3, 2))
	return newRegister(all)
}
