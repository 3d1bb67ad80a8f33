package formula

import "slices"

// step is one operation of a pass. A step of opInput stands for what its place holds when
// the pass, or the period, begins.
type step struct {
	op    op
	args  []*step
	place place // of an opInput or an opStore
	of    Value // nil for a step that no formula has
	uses  int
}

// pass puts the operations that some assignments need in order.
type pass struct {
	steps []*step
	made  map[Value]*step

	// stored returns where a value can be read, if the pass need not compute it.
	stored func(Value) (place, bool)

	// lower returns v in simpler operations, or v itself.
	lower func(v Value) Value
}

func unchanged(v Value) Value { return v }

// oncePass returns the steps of the setup or the finish.
func oncePass(assignments []assignment) []*step {
	p := pass{lower: unchanged, stored: func(v Value) (place, bool) { return v.place, v.op == opInput }}
	return p.order(assignments, len(nodes))
}

// forwardPass returns the steps of one period of the forward pass.
func (k *kernel) forwardPass(lower func(Value) Value) []*step {
	p := pass{lower: lower, stored: k.storedForLoops}
	return p.order(k.forward, 0)
}

// backwardPass returns the steps of one period of the backward pass. It computes a value of the
// formulas only when the adjoint first needs it, so as to hold fewer at a time.
func (k *kernel) backwardPass(lower func(Value) Value) []*step {
	p := pass{lower: lower, stored: func(v Value) (place, bool) {
		if at, saved := k.tape[v]; saved {
			return at, true
		}
		return k.storedForLoops(v)
	}}
	return p.order(k.backward, k.firstDerived)
}

// storedForLoops gives each value that does not vary a slot, which the setup will fill.
func (k *kernel) storedForLoops(v Value) (place, bool) {
	if v.varies {
		return v.place, v.op == opInput
	}
	if k.invariantPlace[v].area == nowhere {
		k.invariantPlace[v] = k.newSlot()
		k.invariants = append(k.invariants, v)
	}
	return k.invariantPlace[v], true
}

// setupPass returns the steps of the setup. The loops must have been put in order before.
func (k *kernel) setupPass() []*step {
	assignments := slices.Clone(k.starts)
	for _, v := range k.invariants {
		assignments = append(assignments, assignment{to: k.invariantPlace[v], value: v})
	}
	return oncePass(assignments)
}

// order returns the steps, ending with the stores. Values from the id firstEager on are computed
// in the order that they were made, and earlier ones when they are needed.
func (p *pass) order(assignments []assignment, firstEager int) []*step {
	p.made = map[Value]*step{}
	given := func(v Value) bool { return !v.varies || p.isStored(v) }
	for _, v := range reached(assignments, given) {
		if v.id >= firstEager && !given(v) {
			p.compute(v)
		}
	}
	for _, a := range assignments {
		value := p.compute(a.value)
		if value.op == opInput && value.place.area == inFrame && a.to.area == inFrame {
			value = p.append(&step{op: opCopy, args: []*step{value}}) // its own slot may be written first
		}
		p.append(&step{op: opStore, args: []*step{value}, place: a.to})
	}
	return p.steps
}

func (p *pass) isStored(v Value) bool {
	_, stored := p.stored(v)
	return stored
}

func (p *pass) compute(v Value) *step {
	v = bare(v)
	if p.made[v] == nil {
		p.made[v] = p.newStep(v)
	}
	return p.made[v]
}

func (p *pass) newStep(v Value) *step {
	if at, stored := p.stored(v); stored {
		return p.append(&step{op: opInput, place: at, of: v})
	}
	if simpler := p.lower(v); simpler != v {
		return p.compute(simpler)
	}
	s := &step{op: v.op, of: v}
	for _, operand := range v.operands() {
		s.args = append(s.args, p.compute(operand))
	}
	return p.append(s)
}

func (p *pass) append(s *step) *step {
	for _, arg := range s.args {
		arg.uses++
	}
	p.steps = append(p.steps, s)
	return s
}

// fuse turns each product that is only added or subtracted into part of a fused multiply-add. Where a
// state is its own multiple plus another product, it takes the multiple, as the next period then waits for one
// operation and not two.
func fuse(steps []*step) []*step {
	onlyAdded := func(s *step) bool { return s.op == opMul && s.uses == 1 }
	storedAt := map[*step]place{}
	for _, s := range steps {
		if s.op == opStore {
			storedAt[s.args[0]] = s.place
		}
	}
	for _, s := range steps {
		if s.op != opAdd && s.op != opSub {
			continue
		}
		left, right := s.args[0], s.args[1]
		product, other, ofDifference := right, left, opSubMul
		state, isStored := storedAt[s]
		leftScalesState := isStored && onlyAdded(left) && left.reads(state)
		if leftScalesState || !onlyAdded(right) {
			product, other, ofDifference = left, right, opMulSub
		}
		if !onlyAdded(product) {
			continue
		}
		if s.op == opSub {
			s.op = ofDifference
		} else {
			s.op = opMulAdd
		}
		s.args = []*step{product.args[0], product.args[1], other}
		product.uses = 0
	}
	return slices.DeleteFunc(steps, func(s *step) bool { return s.op == opMul && s.uses == 0 })
}

// reads reports whether an operand is what the place held when the period began.
func (s *step) reads(at place) bool {
	return slices.ContainsFunc(s.args, func(arg *step) bool { return arg.op == opInput && arg.place == at })
}

// storeEarly moves each store up to where its value is ready and what it overwrites has been read.
func storeEarly(steps []*step) []*step {
	isStore := func(s *step) bool { return s.op == opStore }
	ordered := slices.DeleteFunc(slices.Clone(steps), isStore)
	for _, store := range steps {
		if !isStore(store) {
			continue
		}
		after := 0
		for i, s := range ordered {
			if s == store.args[0] || s.reads(store.place) {
				after = i
			}
		}
		ordered = slices.Insert(ordered, after+1, store)
	}
	return ordered
}
