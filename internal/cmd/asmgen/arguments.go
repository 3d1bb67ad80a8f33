package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// scalar returns an argument in every lane of a register.
func scalar(name string) vector { return broadcast(address(asm.Param(name))) }

// heldScalar is scalar for a value that need not be in a register.
func heldScalar(name string) vector { return hold(scalar(name)) }

// pointer returns the memory that an argument points to.
func pointer(name string) operand.Mem {
	return operand.Mem{Base: asm.Load(asm.Param(name), asm.GP64())}
}

// fields reads, one after another, the numbers that a pointer argument points to.
type fields struct{ next operand.Mem }

// read returns the next n numbers, each in every lane of a vector that is held.
func (f *fields) read(n int) (numbers []vector) {
	for range n {
		numbers = append(numbers, hold(broadcast(f.next)))
		f.next = f.next.Offset(floatBytes)
	}
	return numbers
}

// number returns the float64 at the given position after an address, in every lane of a register.
func number(from operand.Mem, position int) vector {
	return broadcast(from.Offset(floatBytes * position))
}

// heldNumber is number for a value that need not be in a register.
func heldNumber(from operand.Mem, position int) vector { return hold(number(from, position)) }

// broadcast returns a number in every lane of a register.
func broadcast(from operand.Mem) vector {
	out := newVector()
	asm.VBROADCASTSD(from, out)
	return out
}

// address returns where an argument or a result lies.
func address(c gotypes.Component) operand.Mem {
	resolved, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

// series is a slice argument.
type series struct {
	kernel *kernel
	base   reg.Register
}

func (k *kernel) series(name string) series {
	return series{kernel: k, base: asm.Load(asm.Param(name).Base(), asm.GP64())}
}

// numberedSeries returns the n arguments name0, name1 and so on.
func (k *kernel) numberedSeries(name string, n int) (all []series) {
	for i := range n {
		all = append(all, k.series(fmt.Sprint(name, i)))
	}
	return all
}

// at returns the current elements, moved by some periods, in memory.
func (s series) at(periods int) operand.Mem {
	offset := s.kernel.stride() * s.kernel.copy
	if s.kernel.backward {
		offset = -offset
	}
	return operand.Mem{Base: s.base, Index: s.kernel.index, Scale: floatBytes, Disp: floatBytes * (offset + periods)}
}

// repeated returns the current element, moved by some periods, in every lane of a register.
func (s series) repeated(periods int) vector { return broadcast(s.at(periods)) }

// get returns the current elements in memory, and load in a register.
func (s series) get() vector  { return s.at(0) }
func (s series) load() vector { return inRegister(s.get()) }

// set stores the current elements.
func (s series) set(x vector) { asm.VMOVUPD(inRegister(x), s.get()) }

// getAll returns the current elements of each series, in memory.
func getAll(all []series) (values []vector) {
	for _, s := range all {
		values = append(values, s.get())
	}
	return values
}

// setAll stores the current elements of each series.
func setAll(all []series, values []vector) {
	for i, s := range all {
		s.set(values[i])
	}
}
