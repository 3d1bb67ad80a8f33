package formula

import "slices"

// kernel is a recursion as four passes. setup and finish run once for each lane. forward
// advances the states and saves them on the tape. backward goes from the last period to the
// first, and takes the sums as well as the derivatives, so that it alone evaluates the terms.
type kernel struct {
	*Recursion
	starts, forward, backward, finish []assignment

	firstDerived int     // the id of the first node that the formulas did not make
	slopes       []place // the derivative in each state, which backward carries
	tape         map[Value]place
}

// sweep is reverse-mode differentiation (Griewank and Walther 2008). It holds the derivative
// of the result in each value, as far as it has been gathered.
type sweep struct {
	g map[Value]Value

	// initial returns what the derivative in a value is added to.
	initial func(v Value) Value
}

func (s *sweep) add(v, term Value) {
	if !v.active || term.is(0) {
		return
	}
	if s.g[v] == nil {
		s.g[v] = s.initial(v)
	}
	s.g[v] = Add(s.g[v], term)
}

func (s *sweep) of(v Value) Value {
	if s.g[v] == nil {
		return Const(0)
	}
	return s.g[v]
}

// run passes the derivatives back through those of the values that vary, or those that do not.
func (s *sweep) run(values []Value, varying bool) {
	for _, v := range slices.Backward(values) {
		switch {
		case v.varies != varying:
		case v.op == opRule:
			var g []Value
			for _, result := range v.rule.results {
				g = append(g, s.of(result))
			}
			v.rule.adjoint(g, s.add)
		case s.g[v] != nil:
			s.passOn(v, s.g[v])
		}
	}
}

// passOn applies the chain rule to one operation, given the derivative g in its result.
func (s *sweep) passOn(v, g Value) {
	for _, partial := range slopesOf(v) {
		scaled := multiple{factor: partial.factor, value: g}.over(1)
		s.add(partial.in, Mul(scaled, partial.value))
	}
}

// derive returns the passes of the recursion.
func (r *Recursion) derive() *kernel {
	k := &kernel{Recursion: r, firstDerived: len(nodes), tape: map[Value]place{}}
	for _, s := range r.states {
		k.starts = append(k.starts, assignment{to: s.Now.place, value: s.start})
		k.forward = append(k.forward, assignment{to: s.Now.place, value: s.Next})
	}

	total := Const(0)
	for _, t := range r.terms {
		sum := r.newRunningSum(t.value)
		k.starts = append(k.starts, sum.starts...)
		k.backward = append(k.backward, sum.updates...)
		total = MulAdd(t.weight, sum.total, total)
	}

	values := slices.Clone(nodes[r.first:])
	gathered := k.derivePeriod(values)
	k.deriveFinish(values, total, gathered)
	k.planTape()
	return k
}

// gathering says where the backward pass sums the derivative in a value that does not vary.
type gathering struct {
	value Value
	slot  place
}

// derivePeriod adds the adjoint of one period to the backward pass.
func (k *kernel) derivePeriod(values []Value) []gathering {
	var gathered []gathering
	s := sweep{g: map[Value]Value{}, initial: func(v Value) Value {
		if v.varies {
			return Const(0)
		}
		slot := k.newSlot()
		gathered = append(gathered, gathering{value: v, slot: slot})
		return varyingInput(slot)
	}}
	for _, t := range k.terms {
		if t.value.varies {
			s.add(t.value, t.weight)
		}
	}
	for _, state := range k.states {
		slope := k.newSlot()
		k.slopes = append(k.slopes, slope)
		s.add(state.Next, varyingInput(slope))
	}
	s.run(values, true)

	for i, state := range k.states {
		k.backward = append(k.backward, assignment{to: k.slopes[i], value: s.of(state.Now)})
	}
	for i, own := range k.own {
		k.backward = append(k.backward, assignment{to: place{area: inOwnSlope, index: i}, value: s.of(own)})
	}
	for _, g := range gathered {
		k.backward = append(k.backward, assignment{to: g.slot, value: s.of(g.value)})
	}
	return gathered
}

// deriveFinish takes the derivatives that the backward pass gathered on to the parameters.
func (k *kernel) deriveFinish(values []Value, total Value, gathered []gathering) {
	s := sweep{g: map[Value]Value{}, initial: func(Value) Value { return Const(0) }}
	s.add(total, Const(1))
	for _, g := range gathered {
		s.add(g.value, fixedInput(g.slot))
	}
	for i, state := range k.states {
		s.add(state.start, fixedInput(k.slopes[i]))
	}
	s.run(values, false)

	for i, param := range k.params {
		k.finish = append(k.finish, assignment{to: place{area: inGradient, index: i}, value: s.of(param)})
	}
	k.finish = append(k.finish, assignment{to: place{area: inResult}, value: total})
}

// planTape chooses what the forward pass saves.
func (k *kernel) planTape() {
	for _, state := range k.states {
		k.kept[state.Now] = true
	}
	slow := []op{opDiv, opSqrt, opInvSqrt, opExp, opExp2, opLog, opLog1p}
	for _, v := range reached(k.forward, func(v Value) bool { return !v.varies }) {
		if v.varies && slices.Contains(slow, v.op) {
			k.kept[v] = true
		}
	}

	var saves []assignment
	for _, v := range reached(k.backward, func(v Value) bool { return !v.varies || k.kept[v] }) {
		if v.varies && k.kept[v] {
			k.tape[v] = place{area: inTape, index: len(saves)}
			saves = append(saves, assignment{to: k.tape[v], value: v})
		}
	}
	k.forward = append(saves, k.forward...)
}

// reached returns the values that the assignments need, in the order that they were made. It
// does not look behind those that are given.
func reached(assignments []assignment, given func(Value) bool) []Value {
	var values []Value
	seen := map[Value]bool{}
	var visit func(v Value)
	visit = func(v Value) {
		if seen[v] {
			return
		}
		seen[v] = true
		values = append(values, v)
		if !given(v) {
			for _, operand := range v.operands() {
				visit(operand)
			}
		}
	}
	for _, a := range assignments {
		visit(a.value)
	}
	slices.SortFunc(values, func(a, b Value) int { return a.id - b.id })
	return values
}
