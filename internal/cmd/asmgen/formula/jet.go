package formula

import (
	"maps"
	"slices"
)

// component names a value itself, or its derivative in one parameter or in two.
type component struct{ i, j int } // j ≤ i, and none for those that it lacks

const none = -1

var itself = component{i: none, j: none}

// jet is a value and those of its derivatives in the parameters that are not always zero.
type jet map[component]Value

// differentiator finds derivatives in the parameters, of the first order or of the first two.
type differentiator struct {
	variables []Value // the parameters, as a rule
	order     int
	jets      map[Value]jet // of the inputs that have derivatives, and of the values that do not vary
}

// components lists them from the highest order down. A recursion that is advanced in that order
// has read each number for the last time when it replaces it.
func (d *differentiator) components() []component {
	var first, second []component
	for i := range d.variables {
		first = append(first, component{i: i, j: none})
		for j := range i + 1 {
			second = append(second, component{i: i, j: j})
		}
	}
	byOrder := [][]component{second, first, {itself}}
	return slices.Concat(byOrder[len(byOrder)-1-d.order:]...)
}

// jetOf returns v with its derivatives.
func (d *differentiator) jetOf(v Value) jet {
	if known, ok := d.jets[v]; ok {
		return known
	}
	j := jet{itself: v}
	if isChoiceOfInvariants(v) {
		j = d.choiceOfJets(Condition{mask: v.a}, d.jetOf(v.b), d.jetOf(v.c))
	} else {
		p := d.newPushing(v)
		p.addSlope(v, number(1))
		for c, sum := range p.run() {
			j.set(c, sum.addTo(Const(0), 1))
		}
	}
	d.jets[v] = j
	return j
}

// isChoiceOfInvariants reports whether v selects one of two values that are the same in every period.
func isChoiceOfInvariants(v Value) bool { return v.op == opSelect && !v.b.varies && !v.c.varies }

func (d *differentiator) choiceOfJets(condition Condition, yes, no jet) jet {
	j := jet{}
	for _, c := range d.components() {
		j.set(c, Select(condition, yes.at(c), no.at(c)))
	}
	return j
}

func (j jet) at(c component) Value {
	if j[c] == nil {
		return Const(0)
	}
	return j[c]
}

func (j jet) set(c component, v Value) {
	if !v.is(0) {
		j[c] = v
	}
}

// pushing finds the first and second derivatives of one result by the edge pushing of Gower and Mello
// (2012). It begins with the derivatives in the last value, and replaces one value at a time
// by what that is computed from, until only parameters are left.
type pushing struct {
	*differentiator
	root       Value // the one value that is never taken from its jet
	slopes     map[Value]multiples
	curvatures map[valuePair]multiples
	pending    map[Value]bool
}

// valuePair has the later of two values first.
type valuePair struct{ later, earlier Value }

func pairOf(a, b Value) valuePair {
	if a.id < b.id {
		a, b = b, a
	}
	return valuePair{later: a, earlier: b}
}

func (d *differentiator) newPushing(root Value) *pushing {
	return &pushing{
		differentiator: d,
		root:           root,
		slopes:         map[Value]multiples{},
		curvatures:     map[valuePair]multiples{},
		pending:        map[Value]bool{},
	}
}

func (p *pushing) addSlope(in Value, m multiple) {
	if in.active && p.order >= 1 {
		p.slopes[in] = p.slopes[in].plus(m)
		p.pending[in] = true
	}
}

func (p *pushing) addCurvature(in, and Value, m multiple) {
	if in.active && and.active && p.order >= 2 {
		at := pairOf(in, and)
		p.curvatures[at] = p.curvatures[at].plus(m)
		p.pending[in], p.pending[and] = true, true
	}
}

// run yields the derivatives in the parameters, in the order of the components.
func (p *pushing) run() func(yield func(component, multiples) bool) {
	for {
		v := p.latest()
		if v == nil {
			break
		}
		p.replace(v)
	}
	return func(yield func(component, multiples) bool) {
		for _, c := range p.components() {
			sum := p.derivativeIn(c)
			if len(sum) > 0 && !yield(c, sum) {
				return
			}
		}
	}
}

func (p *pushing) derivativeIn(c component) multiples {
	switch {
	case c.i == none:
		return nil
	case c.j == none:
		return p.slopes[p.variables[c.i]]
	}
	return p.curvatures[pairOf(p.variables[c.i], p.variables[c.j])]
}

func (p *pushing) inOrder() []Value {
	return slices.SortedFunc(maps.Keys(p.pending), func(a, b Value) int { return a.id - b.id })
}

// latest returns the last value that has derivatives and is not a parameter, or nil.
func (p *pushing) latest() Value {
	for _, v := range slices.Backward(p.inOrder()) {
		if !slices.Contains(p.variables, v) {
			return v
		}
	}
	return nil
}

// replace passes the derivatives in v on to the values that it depends on. With g and H for those
// found so far, and v' and v″ for its own, the chain rule is
//
//	g[a]   += g[v]·v'[a]
//	H[a,b] += g[v]·v″[a,b] + v'[a]·H[v,v]·v'[b] + v'[a]·H[v,b] + H[a,v]·v'[b]
func (p *pushing) replace(v Value) {
	delete(p.pending, v)
	slopes, curvatures := p.partials(v)
	g := p.slopes[v].total()
	p.pushCurvatures(v, slopes)
	for _, c := range curvatures {
		p.addCurvature(c.in, c.and, g.times(c.multiple))
	}
	for _, s := range slopes {
		p.addSlope(s.in, g.times(s.multiple))
	}
}

// pushCurvatures adds the terms of H[a,b] that have H in them.
func (p *pushing) pushCurvatures(v Value, slopes []slope) {
	others := p.inOrder()
	own := p.curvatures[pairOf(v, v)].total()
	cross := map[Value]multiple{} // H[v,a]
	whole := map[Value]multiple{} // H[v,a] + H[v,v]·v'[a], for the a that v depends on
	for _, a := range others {
		cross[a] = p.curvatures[pairOf(v, a)].total()
	}
	for _, s := range slopes {
		whole[s.in] = multiples{}.plus(cross[s.in]).plus(own.times(s.multiple)).total()
	}

	for i, a := range slopes {
		for _, b := range others {
			if _, isOperand := whole[b]; !isOperand {
				p.addCurvature(a.in, b, a.times(cross[b]))
			}
		}
		for _, b := range slopes[:i] {
			first, second := a, b
			if cross[first.in].factor != 0 {
				first, second = b, a // which saves a term if the other has none
			}
			p.addCurvature(a.in, b.in, first.times(whole[second.in]))
			p.addCurvature(a.in, b.in, second.times(cross[first.in]))
		}
		p.addCurvature(a.in, a.in, a.times(multiples{}.plus(whole[a.in]).plus(cross[a.in]).total()))
	}
}

// partials returns the derivatives of v in those of its operands that have any, each once. A state,
// and a value that takes no work in each period, is taken to depend on the parameters directly.
func (p *pushing) partials(v Value) (slopes []slope, curvatures []curvature) {
	if v.op == opInput || v != p.root && (!v.varies || isChoiceOfInvariants(v)) {
		return p.partialsFromJet(p.jetOf(v))
	}
	for _, s := range slopesOf(v) {
		same := slices.IndexFunc(slopes, func(other slope) bool { return other.in == s.in })
		switch {
		case same >= 0:
			slopes[same].multiple = multiples{slopes[same].multiple}.plus(s.multiple).total()
		case s.in.active:
			slopes = append(slopes, s)
		}
	}
	if p.order < 2 {
		return slopes, nil
	}
	return slopes, curvaturesOf(v)
}

func (p *pushing) partialsFromJet(j jet) (slopes []slope, curvatures []curvature) {
	for _, c := range p.components() {
		if c == itself || j[c] == nil {
			continue
		}
		m := multipleOf(1, j[c])
		if c.j == none {
			slopes = append(slopes, slope{in: p.variables[c.i], multiple: m})
		} else {
			curvatures = append(curvatures, curvature{in: p.variables[c.i], and: p.variables[c.j], multiple: m})
		}
	}
	return slopes, curvatures
}
