package main

// The positions in a vec.CorrelationPoint after its Density, in float64s.
const (
	atA = densityLen + iota
	atB
	atMeanProducts
)

// The rows of scores of a vec.StretchedCorrelation. The first two are also its sums of slopes.
const (
	rowA = iota
	rowB
	rowDistance
)

// correlationRegisters is how many its formulas need.
const correlationRegisters = 12

func defineCorrelationStretches() {
	const settleRegisters = 5
	defineStretchPass("correlationSettle", 1, settleRegisters, func(p *stretchPass) func() {
		r := p.correlationRecursion()
		return func() { r.advance(r.z0(), r.z1()) }
	})
	for _, d := range []density{normal, student} {
		defineCorrelationSums(d)
		defineCorrelationScores(d)
	}
}

// correlationRecursion is that of vec.Shocks for two series.
type correlationRecursion struct {
	z0, z1       func() vector
	sums, slopes []vector // S and its derivative in b, packed
	b            vector
	mean         []vector
}

func (p *stretchPass) correlationRecursion() *correlationRecursion {
	r := &correlationRecursion{z0: p.data("y0"), z1: p.data("y1"), b: heldNumber(p.in, atB)}
	r.sums = p.carryAll(atStates, matrixOrder)
	r.slopes = p.carryAll(atStates+matrixOrder, matrixOrder)
	for m := range matrixOrder {
		r.mean = append(r.mean, heldNumber(p.in, atMeanProducts+m))
	}
	return r
}

func (r *correlationRecursion) advance(z0, z1 vector) {
	for m, factors := range [][2]vector{{z0, z0}, {z0, z1}, {z1, z1}} {
		advance(r.slopes[m], r.b, r.sums[m])
		advance(r.sums[m], r.b, fms(factors[0], factors[1], r.mean[m]))
	}
}

// correlationPeriod is what one period gives. Its score in b is yet to be multiplied by a.
type correlationPeriod struct{ det, q, weight, inA, inB vector }

// density returns the step from z to the period's terms, by the equations of vec.StretchedCorrelation.
func (r *correlationRecursion) density(p *stretchPass, d density) func(z0, z1 vector) correlationPeriod {
	a := heldNumber(p.in, atA)
	var top, base vector
	if d.student {
		top, base = heldNumber(p.in, atNumerator), heldNumber(p.in, atOffset)
	}
	return func(z0, z1 vector) (period correlationPeriod) {
		q00 := fma(a, r.sums[0], r.mean[0])
		q11 := fma(a, r.sums[2], r.mean[2])
		scale := quickInvSqrt(mul(q00, q11))
		rho := mul(fma(a, r.sums[1], r.mean[1]), scale)
		period.det = fnma(rho, rho, num(1))
		invDet := quickInv(period.det)

		// The second asset's innovation given the first.
		innovation := fnma(rho, z0, z1)
		period.q = fma(mul(innovation, invDet), innovation, square(z0))
		pull := fnma(rho, period.q, mul(z0, z1))
		if d.student {
			period.weight = div(top, add(period.q, base))
			pull = mul(pull, period.weight)
		}
		gCross := mul(mul(add(rho, pull), invDet), scale)

		// dρ is scale·(dQ₀₁ − share·(Q₁₁·dQ₀₀ + Q₀₀·dQ₁₁)).
		share := mul(mul(rho, num(0.5)), scale)
		score := func(dQ []vector) vector {
			return mul(gCross, fnma(share, fma(q11, dQ[0], mul(q00, dQ[2])), dQ[1]))
		}
		period.inA, period.inB = score(r.sums), score(r.slopes)
		return period
	}
}

func defineCorrelationSums(d density) {
	defineStretchPass(d.name+"CorrelationSums", logsAtOnce, correlationRegisters, func(p *stretchPass) func() {
		r := p.correlationRecursion()
		addLog := p.logSum()
		inA, inB := p.carry(atSlopeSums+rowA), p.carry(atSlopeSums+rowB)
		weighted := p.carry(atTermSums)
		var addLog1p func(vector)
		if d.student {
			addLog1p = p.log1pSum()
		}
		step := r.density(p, d)
		return func() {
			z0, z1 := r.z0(), r.z1()
			period := step(z0, z1)
			assign(inA, add(inA, period.inA))
			assign(inB, add(inB, period.inB))
			addLog(period.det)
			if d.student {
				addLog1p(period.q)
				addProductTo(weighted, period.weight, period.q)
			} else {
				assign(weighted, add(weighted, period.q))
			}
			r.advance(z0, z1)
		}
	})
}

func defineCorrelationScores(d density) {
	defineStretchPass(d.name+"CorrelationScores", 1, correlationRegisters, func(p *stretchPass) func() {
		r := p.correlationRecursion()
		step := r.density(p, d)
		store := p.scoreRows()
		return func() {
			z0, z1 := r.z0(), r.z1()
			period := step(z0, z1)
			store(rowA, period.inA)
			store(rowB, mul(period.inB, number(p.in, atA)))
			store(rowDistance, period.q)
			r.advance(z0, z1)
		}
	})
}
