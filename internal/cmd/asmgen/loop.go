package main

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// kernel is a function being written. It loops over its first argument, a slice
// whose length is a positive multiple of four.
type kernel struct {
	index    reg.GPVirtual
	backward bool
	// crowded keeps the totals on the stack.
	crowded bool
	// copies is how many times the loop's body is laid end to end, each with
	// totals of its own, and copy which of them is being written.
	copies, copy int
	lastCopy     bool
	totals       []*total
}

// define writes the function nameAVX2. setup reads the arguments and returns the
// body of the loop. The results are the totals that setup asks for, in order;
// if the function has an argument out, they are stored there instead.
func define(name, signature string, k kernel, setup func(k *kernel) (body func())) {
	declare(name, signature)
	k.index, k.copies = asm.GP64(), max(k.copies, 1)
	body := setup(&k)
	left := asm.Load(asm.ParamIndex(0).Len(), asm.GP64())
	step := int32(4)
	if asm.XORQ(k.index, k.index); k.backward {
		asm.LEAQ(operand.Mem{Base: left, Disp: -4}, k.index)
		step = -4
	}
	for _, copies := range []int{k.copies, 1}[:min(k.copies, 2)] {
		top, end := fmt.Sprint("by", 4*copies), fmt.Sprint("after", 4*copies)
		asm.Label(top)
		asm.CMPQ(left, operand.I32(4*copies))
		asm.JL(operand.LabelRef(end))
		for k.copy = range copies {
			k.lastCopy = k.copy == copies-1
			body()
		}
		asm.ADDQ(operand.I32(step*int32(copies)), k.index)
		asm.SUBQ(operand.I32(4*copies), left)
		asm.JMP(operand.LabelRef(top))
		asm.Label(end)
	}
	for i, t := range k.totals {
		if strings.Contains(signature, "out *float64") {
			asm.VMOVSD(t.result().AsX(), operand.Mem{Base: asm.Load(asm.Param("out"), asm.GP64()), Disp: 8 * i})
		} else {
			asm.VMOVSD(t.result().AsX(), address(asm.ReturnIndex(i)))
		}
	}
	asm.VZEROUPPER()
	asm.RET()
}

// declare begins the function nameAVX2.
func declare(name, signature string) {
	fmt.Fprintf(&stubs, "func %sAVX2%s { panic(\"unreachable\") }\n\n", name, signature)
	asm.TEXT(name+"AVX2", attr.Attribute(0), "func"+signature)
	asm.Pragma("noescape")
	frame = nil
}

// scalar returns an argument in every lane.
func scalar(name string) v {
	return broadcast(address(asm.Param(name)))
}

// inputs returns, on the stack, the first n numbers that the argument in points to.
func inputs(n int) (out []v) {
	base := asm.Load(asm.Param("in"), asm.GP64())
	for i := range n {
		out = append(out, spill(broadcast(operand.Mem{Base: base, Disp: 8 * i})))
	}
	return out
}

func broadcast(from operand.Mem) v {
	out := asm.YMM()
	asm.VBROADCASTSD(from, out)
	return out
}

func address(c gotypes.Component) operand.Mem {
	resolved, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

// series is a slice argument.
type series struct {
	*kernel
	base reg.Register
}

func (k *kernel) series(name string) series {
	return series{k, asm.Load(asm.Param(name).Base(), asm.GP64())}
}

// several returns the arguments name0, name1 and so on.
func (k *kernel) several(name string, n int) (out []series) {
	for i := range n {
		out = append(out, k.series(fmt.Sprint(name, i)))
	}
	return out
}

// at returns the current four elements, moved by some periods.
func (s series) at(periods int) v {
	offset := 4 * s.copy
	if s.backward {
		offset = -offset
	}
	return operand.Mem{Base: s.base, Index: s.index, Scale: 8, Disp: 8 * (offset + periods)}
}

func (s series) get() v  { return s.at(0) }
func (s series) set(x v) { asm.VMOVUPD(hold(x), s.get()) }

// total combines a value from every element into one result.
type total struct {
	*kernel
	parts   []v
	combine func(x, y v) v
}

func (k *kernel) total(identity float64, combine func(x, y v) v) *total {
	t := &total{kernel: k, combine: combine}
	for range k.copies {
		var part v = fresh(num(identity))
		if k.crowded {
			part = spill(part)
		}
		t.parts = append(t.parts, part)
	}
	k.totals = append(k.totals, t)
	return t
}

func (k *kernel) sum() *total { return k.total(0, add) }

// result adds a result that is the same in every lane of a register when the loop ends.
func (k *kernel) result(x v) { k.total(0, func(x, _ v) v { return x }).parts[0] = x }

func (k *kernel) sums(n int) (out []*total) {
	for range n {
		out = append(out, k.sum())
	}
	return out
}

func (t *total) take(x v) { asm.VMOVUPD(t.combine(t.parts[t.copy], x), t.parts[t.copy]) }

// takeProduct adds x·y to a sum.
func (t *total) takeProduct(x, y v) { asm.VMOVUPD(fma(x, y, t.parts[t.copy]), t.parts[t.copy]) }

func (t *total) result() reg.VecVirtual {
	all := hold(t.parts[0])
	for _, part := range t.parts[1:] {
		all = t.combine(all, part)
	}
	all = t.combine(all, permute(all, 2, 3, 0, 1))
	return fresh(t.combine(all, permute(all, 1, 0, 3, 2)))
}

// scan is the recursion y[t] = x[t] + b·y[t∓1], in the loop's direction. The four
// lanes are summed among themselves first, so that only one multiplication in a
// step waits for the step before.
type scan struct {
	backward              bool
	near, far, powers, b4 v
	last                  reg.VecVirtual
}

func (k *kernel) scan(b, first v) *scan {
	b2 := square(b)
	b3, b4 := mul(b2, b), square(b2)
	s := &scan{backward: k.backward, b4: spill(b4), last: fresh(first)}
	if s.backward {
		s.near, s.far = spill(blend(0b0101, b, num(0))), spill(blend(0b0010, b, blend(0b0001, b2, num(0))))
		s.powers = spill(blend(0b0011, blend(0b0001, b4, b3), blend(0b0100, b2, b)))
	} else {
		s.near, s.far = spill(blend(0b1010, b, num(0))), spill(blend(0b0100, b, blend(0b1000, b2, num(0))))
		s.powers = spill(blend(0b0011, blend(0b0001, b, b2), blend(0b0100, b3, b4)))
	}
	return s
}

// scanLanes returns the shuffle that copies the first lane of each pair, the lane
// that ends the first pair, and the lane that ends the second.
func scanLanes(backward bool) (swap, middle, end uint8) {
	if backward {
		return 0b1111, 2, 0
	}
	return 0b0000, 1, 3
}

// next returns the four y that go with x.
func (s *scan) next(x v) v {
	x = hold(x)
	swap, middle, end := scanLanes(s.backward)
	x = fma(s.near, immediate(asm.VPERMILPD, swap, x), x)
	x = fma(s.far, permute(x, middle, middle, middle, middle), x)
	y := fma(s.powers, s.last, x)
	asm.VFMADD132PD(s.b4, permute(x, end, end, end, end), s.last)
	return y
}
