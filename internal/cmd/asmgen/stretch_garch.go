package main

import "strings"

// The parameters of a vec.StretchedGARCH, in the order of its scores. The distribution's follow.
const (
	paramMu = iota
	paramPhi
	paramTheta
	paramOmega
	paramAlpha
	paramGamma
	paramBeta
	paramShape
)

// The positions in a vec.GARCHPoint after its Density, in float64s.
const (
	atCoefficients = densityLen
	atShapeWeights = atCoefficients + paramShape
)

// The positions in a vec.TermWeights.
const (
	atConstWeight = iota
	atLogWeight
	atTermWeights
	termWeightsLen = atTermWeights + 4
)

// The states: the fitted mean less μ, the variance, and the derivatives of each by parameter.
const (
	atFit            = atStates
	atFitSlopes      = atFit + 1
	atVariance       = atFitSlopes + paramOmega
	atVarianceSlopes = atVariance + 1
)

// garchForm says which of the parameters a kernel has.
type garchForm struct {
	name             string
	arma, asymmetric bool
}

func defineGARCHStretches() {
	defineSettleMean()
	for _, form := range []garchForm{
		{name: "garch"},
		{name: "gjr", asymmetric: true},
		{name: "arma", arma: true, asymmetric: true},
	} {
		form.defineSettle()
		for _, d := range densities {
			name := form.name + strings.ToUpper(d.name[:1]) + d.name[1:]
			form.defineValue(name+"Value", d)
			form.defineSums(name+"Sums", d)
			form.defineScores(name+"Scores", d)
		}
	}
}

func (f garchForm) meanParams() []int {
	if f.arma {
		return []int{paramMu, paramPhi, paramTheta}
	}
	return []int{paramMu}
}

func (f garchForm) varianceParams() []int {
	if f.asymmetric {
		return []int{paramOmega, paramAlpha, paramGamma, paramBeta}
	}
	return []int{paramOmega, paramAlpha, paramBeta}
}

// registers returns how many the recursions need beside those of a density.
func (f garchForm) registers() int {
	if f.arma {
		return 1
	}
	return 0
}

func (p *stretchPass) coefficient(param int) vector { return number(p.in, atCoefficients+param) }

// meanRecursion is the mean equation, with the derivatives of the fitted mean. A constant mean has only mu.
type meanRecursion struct {
	y      func() vector
	fit    vector
	slopes []vector

	mu, minusTheta, phiPlusTheta, oneLessPhi vector
}

// meanRecursion returns the equation without the derivatives.
func (p *stretchPass) meanRecursion(arma bool) *meanRecursion {
	m := &meanRecursion{y: p.data("y0")}
	if arma {
		m.fit = p.carry(atFit)
	}
	return m
}

func (m *meanRecursion) carrySlopes(p *stretchPass) {
	if m.fit != nil {
		m.slopes = p.carryAll(atFitSlopes, paramOmega)
	}
}

// holdCoefficients comes after the values that have more need of registers.
func (m *meanRecursion) holdCoefficients(p *stretchPass) {
	m.mu = hold(p.coefficient(paramMu))
	if m.fit != nil {
		m.minusTheta = hold(neg(p.coefficient(paramTheta)))
		m.phiPlusTheta = hold(add(p.coefficient(paramPhi), p.coefficient(paramTheta)))
		m.oneLessPhi = hold(sub(num(1), p.coefficient(paramPhi)))
	}
}

// residual returns u = y − μ and e.
func (m *meanRecursion) residual() (u, e vector) {
	u = sub(m.y(), m.mu)
	if m.fit == nil {
		return u, u
	}
	return u, sub(u, m.fit)
}

// timesSlope returns x times the derivative of the fitted mean in a parameter.
func (m *meanRecursion) timesSlope(x vector, param int) vector {
	if m.fit == nil {
		return x
	}
	return mul(x, m.slopes[param])
}

// addTimesSlope adds that to sum.
func (m *meanRecursion) addTimesSlope(sum, x vector, param int) {
	if m.fit == nil {
		assign(sum, add(sum, x))
		return
	}
	addProductTo(sum, x, m.slopes[param])
}

func (m *meanRecursion) advance(u, e vector) {
	if m.fit != nil {
		advance(m.fit, m.minusTheta, mul(m.phiPlusTheta, u))
	}
	if m.slopes != nil {
		advance(m.slopes[paramMu], m.minusTheta, m.oneLessPhi)
		advance(m.slopes[paramPhi], m.minusTheta, u)
		advance(m.slopes[paramTheta], m.minusTheta, e)
	}
}

// garchRecursion is both equations. The slopes of h in the mean's parameters are halved.
type garchRecursion struct {
	garchForm
	mean   *meanRecursion
	h      vector
	slopes [paramShape]vector

	omega, minusAlpha, gamma, beta vector
}

// bareRecursion returns the equations without the derivatives.
func (f garchForm) bareRecursion(p *stretchPass) *garchRecursion {
	r := &garchRecursion{garchForm: f, h: p.carry(atVariance), beta: hold(p.coefficient(paramBeta))}
	r.mean = p.meanRecursion(f.arma)
	return r
}

func (f garchForm) recursion(p *stretchPass) *garchRecursion {
	r := f.bareRecursion(p)
	r.mean.carrySlopes(p)
	for _, param := range append(f.meanParams(), f.varianceParams()...) {
		r.slopes[param] = p.carry(atVarianceSlopes + param)
	}
	return r
}

// holdCoefficients comes after the values that have more need of registers.
func (r *garchRecursion) holdCoefficients(p *stretchPass) {
	r.mean.holdCoefficients(p)
	r.omega = hold(p.coefficient(paramOmega))
	r.minusAlpha = hold(neg(p.coefficient(paramAlpha)))
	if r.asymmetric {
		r.gamma = hold(p.coefficient(paramGamma))
	}
}

func (r *garchRecursion) advance(u, e vector) {
	minusAlphaE := mul(r.minusAlpha, e) // with γ where e is negative
	var negative vector
	if r.asymmetric {
		negative = atMost(num(0), e)
		minusAlphaE = fnma(r.gamma, negative, minusAlphaE)
	}
	if r.slopes[paramOmega] != nil {
		r.advanceSlopes(e, negative, minusAlphaE)
	}
	advance(r.h, r.beta, fnma(minusAlphaE, e, r.omega))
	r.mean.advance(u, e)
}

func (r *garchRecursion) advanceSlopes(e, negative, minusAlphaE vector) {
	if r.asymmetric {
		advance(r.slopes[paramGamma], r.beta, square(negative))
	}
	for _, param := range r.meanParams() {
		advance(r.slopes[param], r.beta, r.mean.timesSlope(minusAlphaE, param))
	}
	advance(r.slopes[paramOmega], r.beta, num(1))
	advance(r.slopes[paramAlpha], r.beta, square(e))
	advance(r.slopes[paramBeta], r.beta, r.h)
}

// defineSettleMean runs the mean equation alone.
func defineSettleMean() {
	defineStretchPass("settleMean", 1, normal.registers, func(p *stretchPass) func() {
		m := p.meanRecursion(true)
		m.carrySlopes(p)
		m.holdCoefficients(p)
		return func() { m.advance(m.residual()) }
	})
}

// defineSettle runs both equations without a density. With an ARMA mean it sums e² in the first term,
// and e times the derivatives of the fitted mean in the slopes.
func (f garchForm) defineSettle() {
	const registers = 6
	defineStretchPass(f.name+"Settle", 1, registers, func(p *stretchPass) func() {
		r := f.recursion(p)
		var squares vector
		var products []vector
		if f.arma {
			squares = p.carry(atTermSums)
			products = p.carryAll(atSlopeSums, paramOmega)
		}
		r.holdCoefficients(p)
		return func() {
			u, e := r.mean.residual()
			if f.arma {
				addProductTo(squares, e, e)
			}
			for param, sum := range products {
				r.mean.addTimesSlope(sum, e, param)
			}
			r.advance(u, e)
		}
	})
}

// defineValue sums only what the log-likelihood needs: q for the normal density, and otherwise the logarithms.
func (f garchForm) defineValue(name string, d density) {
	defineStretchPass(name, logsAtOnce, normal.registers, func(p *stretchPass) func() {
		r := f.bareRecursion(p)
		addLog := p.logSum()
		var addDistance func(q vector)
		if d.student {
			addDistance = p.log1pSum()
		} else {
			sum := p.carry(atTermSums)
			addDistance = func(q vector) { assign(sum, add(sum, q)) }
		}
		r.holdCoefficients(p)
		distance := d.distance(p.in)

		return func() {
			u, e := r.mean.residual()
			addLog(r.h)
			addDistance(distance(e, r.h))
			r.advance(u, e)
		}
	})
}

// defineSums sums the density's terms and the scores, of which those in the variance's parameters are doubled.
func (f garchForm) defineSums(name string, d density) {
	defineStretchPass(name, logsAtOnce, d.registers+f.registers(), func(p *stretchPass) func() {
		r := f.recursion(p)
		addLog := p.logSum()
		var sums [paramShape]vector
		for _, param := range append(f.meanParams(), f.varianceParams()...) {
			sums[param] = p.carry(atSlopeSums + param)
		}
		terms := p.carryAll(atTermSums, len(d.terms))
		addLog1p := func(vector) {}
		if d.student {
			addLog1p = p.log1pSum()
		}
		r.holdCoefficients(p)
		step := d.setup(p.in)

		return func() {
			u, e := r.mean.residual()
			addLog(r.h)
			slopes := step(e, r.h, func(term int, x, y vector) { addProductTo(terms[term], x, y) })
			addLog1p(slopes.q)
			for _, param := range f.meanParams() {
				r.mean.addTimesSlope(sums[param], slopes.minusGE, param)
			}
			for param, slope := range r.slopes {
				if slope != nil {
					addProductTo(sums[param], slopes.twiceGH, slope)
				}
			}
			r.advance(u, e)
		}
	})
}

// defineScores stores each period's scores.
func (f garchForm) defineScores(name string, d density) {
	defineStretchPass(name, 1, d.registers+d.shapes+f.registers(), func(p *stretchPass) func() {
		r := f.recursion(p)
		r.holdCoefficients(p)
		step := d.setup(p.in)
		store := p.scoreRows()
		weight := func(shape, at int) vector { return number(p.in, atShapeWeights+shape*termWeightsLen+at) }
		var invBase vector
		if d.student {
			invBase = hold(inv(number(p.in, atOffset)))
		}

		return func() {
			u, e := r.mean.residual()
			inShape := make([]vector, d.shapes)
			slopes := step(e, r.h, func(term int, x, y vector) {
				for shape := range inShape {
					if term == 0 {
						inShape[shape] = weight(shape, atConstWeight)
					}
					addProductTo(inShape[shape], mul(x, y), weight(shape, atTermWeights+term))
				}
			})
			for _, param := range f.meanParams() {
				store(param, fma(slopes.twiceGH, r.slopes[param], r.mean.timesSlope(slopes.minusGE, param)))
			}
			gh := mul(slopes.twiceGH, num(0.5))
			for _, param := range f.varianceParams() {
				store(param, mul(gh, r.slopes[param]))
			}
			r.advance(u, e)

			if d.student { // only the score in ν has the logarithm
				addProductTo(inShape[0], log1pOfPositive(mul(slopes.q, invBase)), weight(0, atLogWeight))
			}
			for shape, score := range inShape {
				store(paramShape+shape, score)
			}
		}
	})
}
