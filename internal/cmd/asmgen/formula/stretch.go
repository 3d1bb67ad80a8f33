package formula

import (
	"maps"
	"slices"
)

// plan is a recursion compiled to run forwards only, with a stretch of the sample in each lane. Each
// state carries its derivatives beside it, up to some order. Package lanes says how the parts are run.
type plan struct {
	*kernel
	differentiator

	stages []*stage
	linear bool

	// The frame begins with the states. The sums follow, and the last of those are products.
	stateSlots, sumSlots, productSlots int

	period   []assignment // what a period of the main pass adds to the sums, or stores
	rescale  []assignment // what keeps the products in range
	averaged []assignment // what a period adds to the sums of the averages
}

// stage is states that are settled together, as they depend only on themselves and on earlier stages.
type stage struct {
	states  []*State
	advance []assignment // of these states and the earlier ones
	slots   int          // that all those take
	decay   Value        // the largest weight of a state in its next value, or a typical one

	// The rest is for linear recursions.
	averages   bool // whether a start needs an average, and so a pass through every period
	firstJoin  []assignment
	joinOneEnd []assignment
	scalars    int // the numbers that those two keep
}

func (r *Recursion) newPlan(order int) *plan {
	own := *r
	own.slots, own.invariants, own.invariantPlace = 0, nil, map[Value]place{}
	p := &plan{
		kernel:         &kernel{Recursion: &own},
		differentiator: differentiator{variables: r.params, order: order},
		linear:         !slices.ContainsFunc(r.states, func(s *State) bool { return s.decay().varies }),
	}
	p.findStages()
	p.findComponents()
	p.placeStates()
	return p
}

// decay returns the derivative of a state's next value in its present one.
func (s *State) decay() Value {
	alone := differentiator{variables: []Value{s.Now}, order: 1, jets: map[Value]jet{}}
	for _, v := range reached([]assignment{{value: s.Next}}, func(Value) bool { return false }) {
		if !v.varies || v.op == opInput && v != s.Now {
			alone.jets[v] = jet{itself: v}
		}
	}
	return alone.jetOf(s.Next).at(component{i: 0, j: none})
}

// needs reports whether v is computed from the input.
func needs(v, input Value) bool {
	return slices.Contains(reached([]assignment{{value: v}}, func(Value) bool { return false }), input)
}

// findStages begins a stage at each state of a linear recursion that depends on one of the last stage.
func (p *plan) findStages() {
	current := &stage{}
	p.stages = []*stage{current}
	for i, s := range p.states {
		feeds := func(other *State) bool { return needs(s.Next, other.Now) }
		if p.linear && slices.ContainsFunc(p.states[i+1:], feeds) {
			panic("formula: a linear state of " + p.name + " depends on a later one")
		}
		if p.linear && slices.ContainsFunc(current.states, feeds) {
			current = &stage{}
			p.stages = append(p.stages, current)
		}
		current.states = append(current.states, s)
		for _, a := range p.averages {
			current.averages = current.averages || needs(s.start, a.result)
		}
	}
}

// findComponents gives each state and average an input for each of its derivatives that is not always
// zero. One derivative may bring another about, so it goes round until it finds no more.
func (p *plan) findComponents() {
	inputs := map[Value]jet{}
	for _, s := range p.states {
		inputs[s.Now] = jet{itself: s.Now}
	}
	for _, a := range p.averages {
		inputs[a.result] = jet{itself: a.result}
	}
	for found := true; found; {
		found = false
		p.jets = maps.Clone(inputs)
		extend := func(input, from Value) {
			for _, c := range p.components() {
				if p.jetOf(from)[c] != nil && inputs[input][c] == nil {
					inputs[input] = maps.Clone(inputs[input])
					inputs[input][c] = fresh(key{op: opInput})
					inputs[input][c].varies = input.varies
					found = true
				}
			}
		}
		for _, a := range p.averages {
			extend(a.result, a.of)
		}
		for _, s := range p.states {
			extend(s.Now, s.start)
			extend(s.Now, s.Next)
		}
	}
}

// eachComponent calls visit with every input that carries a state or an average, or a derivative of it.
func (p *plan) eachComponent(input Value, visit func(c component, carrier Value)) {
	for _, c := range p.components() {
		if carrier := p.jets[input][c]; carrier != nil {
			visit(c, carrier)
		}
	}
}

// placeStates lays out the states, and writes how they advance.
func (p *plan) placeStates() {
	var advance []assignment
	for _, st := range p.stages {
		var own []assignment
		for _, s := range st.states {
			p.eachComponent(s.Now, func(c component, carrier Value) {
				carrier.place = p.newSlot()
				own = append(own, assignment{to: carrier.place, value: p.jetOf(s.Next).at(c)})
				if !p.linear {
					p.starts = append(p.starts, assignment{to: carrier.place, value: p.jetOf(s.start).at(c)})
				}
			})
		}
		advance = append(own, advance...)
		st.advance, st.slots = advance, p.slots
	}
	p.stateSlots = p.slots

	for _, a := range p.averages {
		p.eachComponent(a.result, func(c component, carrier Value) {
			sum := p.newSlot()
			carrier.place = place{area: inAverage, index: sum.index}
			p.averaged = append(p.averaged, assignment{to: sum, value: Add(varyingInput(sum), p.jetOf(a.of).at(c))})
		})
	}
	p.sumSlots = p.slots - p.stateSlots
	if p.linear {
		for _, st := range p.stages {
			p.planJoin(st)
		}
	} else {
		p.stages[0].decay = Abs(p.typicalDecay)
	}
}

// planJoin writes how the end of each stretch, had its states begun at zero, gives the true start of
// the next. For stretches of n periods that is
//
//	next start = end + decayⁿ·start
func (p *plan) planJoin(st *stage) {
	keep := func(v Value) Value {
		st.firstJoin = append(st.firstJoin, assignment{to: place{area: inScalars, index: st.scalars}, value: v})
		st.scalars++
		return varyingInput(place{area: inScalars, index: st.scalars - 1})
	}
	// standIn returns an input whose jet is kept in the scalars.
	standIn := func(of Value, like jet) Value {
		input := varyingInput(place{})
		input.active = true
		p.jets[input] = jet{}
		for _, c := range p.components() {
			if like[c] != nil {
				p.jets[input][c] = keep(p.jetOf(of).at(c))
			}
		}
		input.place = p.jets[input][itself].place
		return input
	}

	st.decay = Const(0)
	for _, s := range st.states {
		st.decay = Max(Abs(s.decay()), st.decay)
		power := call("power", s.decay(), fixedInput(place{area: inSteps}))
		weight, start := standIn(power, p.jetOf(power)), standIn(s.start, p.jets[s.Now])
		next := p.jetOf(MulAdd(weight, start, s.Now))
		p.eachComponent(s.Now, func(c component, end Value) {
			kept := p.jets[start][c]
			st.joinOneEnd = append(st.joinOneEnd,
				assignment{to: end.place, value: kept}, assignment{to: kept.place, value: next.at(c)})
		})
	}
}
