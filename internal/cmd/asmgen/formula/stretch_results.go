package formula

import "math"

// planSums makes the main pass add up the terms and their derivatives.
//
// The derivatives of all the terms share their sums. Only that of a weight is left to the finish, as it
// multiplies the sum of a value, which if that is a logarithm is never taken period by period.
func (p *plan) planSums() {
	period := p.newPushing(nil)
	for _, t := range p.terms {
		if t.value.varies {
			period.addSlope(t.value, multipleOf(1, t.weight))
			period.addCurvature(t.value, t.weight, number(1))
		}
	}
	derivatives := jet{}
	for c, sum := range period.run() {
		slot, factor := p.newSlot(), sum.commonFactor()
		p.period = append(p.period, assignment{to: slot, value: sum.addTo(varyingInput(slot), factor)})
		derivatives[c] = Scale(factor, acrossLanes(inTotal, slot))
	}

	total := p.jetOf(p.planTotal())
	for _, c := range p.components() {
		p.finish = append(p.finish, result(c, Add(total.at(c), derivatives.at(c))))
	}
}

// result returns the assignment of one component of the kernel's result.
func result(c component, v Value) assignment {
	switch {
	case c == itself:
		return assignment{to: place{area: inResult}, value: v}
	case c.j == none:
		return assignment{to: place{area: inGradient, index: c.i}, value: v}
	}
	return assignment{to: place{area: inMatrix, index: c.i*(c.i+1)/2 + c.j}, value: v}
}

func acrossLanes(how area, slot place) Value { return fixedInput(place{area: how, index: slot.index}) }

// planTotal sums the value of each term, and returns the weighted total.
func (p *plan) planTotal() Value {
	total := Const(0)
	var logs []term
	for _, t := range p.terms {
		var sum Value
		switch {
		case !t.value.varies:
			sum = Mul(fixedInput(place{area: inPeriods}), t.value)
		case t.value.op == opLog:
			logs = append(logs, t)
			continue
		case t.value.op == opLog1p:
			sum = p.planLog1pSum(t.value.a)
		default:
			slot := p.newSlot()
			p.period = append(p.period, assignment{to: slot, value: Add(varyingInput(slot), t.value)})
			sum = acrossLanes(inTotal, slot)
		}
		total = MulAdd(t.weight, sum, total)
	}

	exponents := Several(len(logs), func() Value { return varyingInput(p.newSlot()) })
	for i, t := range logs {
		total = MulAdd(t.weight, p.planLogSum(t.value.a, exponents[i]), total)
	}
	p.sumSlots, p.productSlots = p.slots-p.stateSlots, len(logs)
	return total
}

// planLogSum returns Σ ln x, from a product that is kept as a fraction and a power of two. A
// negative x makes it zero, so that two cannot pass for positive.
func (p *plan) planLogSum(x, exponent Value) Value {
	product := varyingInput(p.newSlot())
	p.period = append(p.period, assignment{to: product.place, value: Mul(product, Max(Const(0), x))})
	p.rescale = append(p.rescale,
		assignment{to: exponent.place, value: Add(exponent, unary(opExponent, product))},
		assignment{to: product.place, value: unary(opFraction, product)})
	return MulAdd(Const(math.Ln2), acrossLanes(inTotal, exponent.place), Log(acrossLanes(inProduct, product.place)))
}

// planLog1pSum returns Σ ln(1 + x) for an x that is not negative, from the excess of a product over one.
func (p *plan) planLog1pSum(x Value) Value {
	excess, exponent := varyingInput(p.newSlot()), varyingInput(p.newSlot())
	p.period = append(p.period, assignment{to: excess.place, value: MulAdd(excess, x, Add(excess, x))})
	fraction, power := splitExcess(excess)
	p.rescale = append(p.rescale,
		assignment{to: exponent.place, value: Add(exponent, power)}, assignment{to: excess.place, value: fraction})
	return MulAdd(Const(math.Ln2), acrossLanes(inTotal, exponent.place), Log1p(acrossLanes(inExcess, excess.place)))
}

// scores returns one period's derivative in each parameter.
func (p *plan) scores() (scores []Value) {
	period := Const(0)
	for _, t := range p.terms {
		period = MulAdd(t.weight, t.value, period)
	}
	for i := range p.params {
		scores = append(scores, p.jetOf(period).at(component{i: i, j: none}))
	}
	return scores
}

// planScores makes the main pass store the scores.
func (p *plan) planScores() {
	for i, score := range p.scores() {
		p.period = append(p.period, assignment{to: place{area: inOwnSlope, index: i}, value: score})
	}
}

// planGram makes the main pass sum the products of the scores, which the finish gives in place of a Hessian.
func (p *plan) planGram() {
	scores := p.scores()
	for i := range scores {
		for j := range i + 1 {
			slot := p.newSlot()
			p.period = append(p.period, assignment{to: slot, value: MulAdd(scores[i], scores[j], varyingInput(slot))})
			p.finish = append(p.finish, result(component{i: i, j: j}, acrossLanes(inTotal, slot)))
		}
	}
	p.finish = append(p.finish, result(itself, Const(0)))
	p.sumSlots = p.slots - p.stateSlots
}
