package formula

import (
	"fmt"
	"math"
	"slices"
)

// registers hands the vector registers to the steps of one period. When none is free it takes
// the one whose value is needed last (Belady 1966), and spills that value to the frame.
type registers struct {
	*assembler
	holder []*step         // by register
	pinned map[place]int   // the registers that keep states and constants from period to period
	home   map[*step]place // where a value can be read, if it is in memory
	ahead  map[*step][]int // the positions of the steps that have yet to read a value
	locked []int           // the registers that the current step works with

	// A value on its way to a pinned register is computed there, once what that held has been read.
	boundFor map[*step]place
	inPinned map[*step]int // the register of each value that was
	target   int           // that of the current step, or noRegister

	spills     map[*step]bool
	freeSpills []place
	nextSpill  int
}

const noRegister = -1

func newRegisters(a *assembler, steps []*step, pinned []place) *registers {
	r := &registers{
		assembler: a,
		holder:    make([]*step, a.set.registers),
		pinned:    map[place]int{},
		home:      map[*step]place{},
		ahead:     map[*step][]int{},
		boundFor:  map[*step]place{},
		inPinned:  map[*step]int{},
		spills:    map[*step]bool{},
		nextSpill: a.firstSpill,
	}
	for _, at := range pinned {
		r.holder = r.holder[:len(r.holder)-1]
		r.pinned[at] = len(r.holder)
	}
	for i, s := range steps {
		if s.op == opInput {
			r.home[s] = s.place
		}
		if _, isPinned := r.pinned[s.place]; isPinned && s.op == opStore {
			r.bind(s.args[0], s.place)
		}
		for _, arg := range s.args {
			r.ahead[arg] = append(r.ahead[arg], i)
		}
	}
	return r
}

// bind marks a value as bound for a pinned place, and with it the partial sums that only it reads.
func (r *registers) bind(v *step, to place) {
	r.boundFor[v] = to
	var partialSum *step
	switch v.op {
	case opAdd, opSub:
		partialSum = v.args[0]
	case opMulAdd, opSubMul:
		partialSum = v.args[2]
	default:
		return
	}
	if partialSum.uses == 1 && partialSum.op != opInput {
		r.bind(partialSum, to)
	}
}

// targetOf returns the pinned register that s is bound for if nothing there is needed after s, or noRegister.
func (r *registers) targetOf(s *step) int {
	to, bound := r.boundFor[s]
	if !bound {
		return noRegister
	}
	for v, reads := range r.ahead {
		if len(reads) > 0 && r.find(v) == r.pinned[to] {
			return noRegister
		}
	}
	return r.pinned[to]
}

func (r *registers) name(register int) string { return fmt.Sprint(r.set.prefix, register) }

// find returns the register that holds v, or noRegister.
func (r *registers) find(v *step) int {
	if register, pinned := r.pinned[v.place]; pinned && v.op == opInput {
		return register
	}
	if register, found := r.inPinned[v]; found {
		return register
	}
	return slices.Index(r.holder, v)
}

func (r *registers) holds(v *step) bool { return r.find(v) != noRegister }

// nextUse returns the position of the next step that reads v.
func (r *registers) nextUse(v *step) int {
	if len(r.ahead[v]) == 0 {
		return math.MaxInt
	}
	return r.ahead[v][0]
}

// expires reports whether v is in a register that the current step may overwrite.
func (r *registers) expires(v *step) bool {
	return len(r.ahead[v]) == 0 && slices.Contains(r.holder, v)
}

// expendability is the higher, the better it is for the current step to overwrite v. At 0 it may not.
func (r *registers) expendability(v *step) int {
	switch {
	case r.target != noRegister && r.find(v) == r.target:
		return 2
	case r.expires(v):
		return 1
	}
	return 0
}

// begin starts a step.
func (r *registers) begin(s *step) {
	r.locked = r.locked[:0]
	for _, arg := range s.args {
		r.ahead[arg] = r.ahead[arg][1:]
		r.locked = append(r.locked, r.find(arg))
	}
	r.target = r.targetOf(s)
}

// end frees what the step was the last to read, and notes the register of its result.
func (r *registers) end(s *step, result int) {
	for _, arg := range s.args {
		if r.expires(arg) {
			r.holder[r.find(arg)] = nil
		}
		if len(r.ahead[arg]) == 0 && r.spills[arg] {
			r.freeSpills = append(r.freeSpills, r.home[arg])
			delete(r.spills, arg)
		}
	}
	switch {
	case result >= len(r.holder):
		r.inPinned[s] = result
	case result != noRegister:
		r.holder[result] = s
	}
}

// vacate returns a register that holds nothing, and locks it.
func (r *registers) vacate() int {
	best := noRegister
	for register, v := range r.holder {
		if slices.Contains(r.locked, register) {
			continue
		}
		if best == noRegister || r.nextUse(v) > r.nextUse(r.holder[best]) {
			best = register
		}
	}
	if v := r.holder[best]; v != nil && r.home[v].area == nowhere {
		r.home[v] = r.newSpill()
		r.spills[v] = true
		r.line("VMOVUPD", r.name(best), r.address(r.home[v]))
	}
	r.holder[best] = nil
	r.locked = append(r.locked, best)
	return best
}

func (r *registers) newSpill() place {
	if n := len(r.freeSpills); n > 0 {
		at := r.freeSpills[n-1]
		r.freeSpills = r.freeSpills[:n-1]
		return at
	}
	r.nextSpill++
	r.frameLen = max(r.frameLen, r.nextSpill)
	return place{area: inFrame, index: r.nextSpill - 1}
}

// copyOf returns a new register with the value of v.
func (r *registers) copyOf(v *step) int {
	register := r.vacate()
	switch {
	case r.holds(v):
		r.line("VMOVAPD", r.name(r.find(v)), r.name(register))
	case r.home[v].area == inShared && !r.sharedByLane:
		r.line("VBROADCASTSD", r.address(r.home[v]), r.name(register))
	default:
		r.line("VMOVUPD", r.address(r.home[v]), r.name(register))
	}
	return register
}

// inRegister returns the name of a register that holds v.
func (r *registers) inRegister(v *step) string {
	if !r.holds(v) {
		r.holder[r.copyOf(v)] = v
	}
	return r.name(r.find(v))
}

// anywhere returns v as the one operand that an instruction may read from memory.
func (r *registers) anywhere(v *step) string {
	at := r.home[v]
	if !r.holds(v) && (at.area == inFrame || at.area == inTape) {
		return r.address(at)
	}
	return r.inRegister(v)
}

// overwritable returns a register with the value of v, for an instruction that leaves its result there.
func (r *registers) overwritable(v *step) int {
	if r.expendability(v) > 0 {
		return r.find(v)
	}
	return r.copyOf(v)
}

// forResult returns a register for the result of a step whose operands are in place.
func (r *registers) forResult(s *step) int {
	if r.target != noRegister {
		return r.target
	}
	if i := slices.IndexFunc(s.args, r.expires); i >= 0 {
		return r.find(s.args[i])
	}
	return r.vacate()
}

// registerFirst orders two operands that commute, so that the second is the better left in memory.
func (r *registers) registerFirst(a, b *step) (first, second *step) {
	if !r.holds(a) && (r.holds(b) || r.nextUse(b) < r.nextUse(a)) {
		return b, a
	}
	return a, b
}
