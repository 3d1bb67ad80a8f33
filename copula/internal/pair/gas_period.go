package pair

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// This file holds what differs between the families in a gasKernel: each period's log density l and
// scaled score s, and their partial derivatives.

// archimedeanStep fills in period t and returns its l. With scale = 1/√I(κ),
//
//	s     = scale·∂l/∂θ
//	∂l/∂κ = ∂l/∂θ·dθ/dκ
//	∂s/∂κ = scale·(∂²l/∂θ²·dθ/dκ + ∂l/∂θ·d(ln scale)/dκ)
func (k *gasKernel) archimedeanStep(p *gasPeriod, t int) float64 {
	theta, dThetadKappa := k.kind.link(p.kappa)
	scale, logScaleSlope := k.kind.scoreScale(p.kappa)

	u := k.uniforms.series[0][t].constant()
	v := k.uniforms.series[1][t].constant()
	// Both directions of the jet are θ, so that d12 is the second derivative in it.
	l := k.kind.archimedeanLogProb(u, v, jet{value: theta, d1: 1, d2: 1}, jet{})

	p.s = scale * l.d1
	p.dl.kappa = dThetadKappa * l.d1
	p.ds.kappa = scale * (dThetadKappa*l.d12 + logScaleSlope*l.d1)
	return l.value
}

// ellipticalStep fills in period t from its variates a and b. With η = 1/ν,
//
//	q     = (a² + b² − 2ρ·a·b)/(1 − ρ²)
//	w     = (1 + 2η)/(1 + η·q)
//	m     = a·b − ρ·q
//	n     = ρ + w·m
//	∂l/∂ρ = n/(1 − ρ²)
//	s     = n·√((1 + 4η)/(1 + 2η + ρ²))
//
// It leaves the logarithms in l to loops over whole series. For the t its derivatives in y are those
// in the variates, and those of l lack the terms that addStudentMargin adds.
func (k *gasKernel) ellipticalStep(p *gasPeriod, t int) {
	rho, dRhodKappa := k.kind.link(p.kappa)
	a, b := k.x[0][t], k.x[1][t]
	eta := k.eta

	det := 1 - rho*rho
	invDet := 1 / det
	q := (a*a + b*b - 2*rho*a*b) * invDet
	damping := 1 / (1 + eta*q)
	w := (1 + 2*eta) * damping
	m := a*b - rho*q
	n := rho + w*m
	invDenominator := 1 / (1 + 2*eta + rho*rho)
	scale := math.Sqrt((1 + 4*eta) * invDenominator)

	k.det[t] = det
	k.q[t] = q
	p.s = n * scale

	dndq := -w * (eta*damping*m + rho)
	dqda := 2 * (a - rho*b) * invDet
	dqdb := 2 * (b - rho*a) * invDet
	p.dl = partials{
		kappa: dRhodKappa * n * invDet,
		nu:    eta * w * q / 2,
		y:     [numSeries]float64{-w * dqda / 2, -w * dqdb / 2},
	}
	p.ds = partials{
		kappa: dRhodKappa * scale * (1 - w*q - 2*m*invDet*dndq - n*rho*invDenominator),
		nu:    -eta * eta * scale * (m*(2-q)*damping*damping - n*(invDenominator-2/(1+4*eta))),
		y:     [numSeries]float64{scale * (w*b + dndq*dqda), scale * (w*a + dndq*dqdb)},
	}
	if k.kind == Normal { // whose marginal densities add (a² + b²)/2 to l
		p.dl.y[0] += a
		p.dl.y[1] += b
	}
}

// normalLogLik returns the sum over the periods of
//
//	l = (a² + b² − q − ln(1 − ρ²))/2
func (k *gasKernel) normalLogLik() float64 {
	a, b := k.x[0], k.x[1]
	return (vec.Dot(a, a) + vec.Dot(b, b) - vec.Sum(k.q) - vec.SumLog(k.det)) / 2
}

// studentLogLik returns the sum over the periods of
//
//	l = −2G − ln(1 − ρ²)/2 − (ν + 2)/2·ln(1 + η·q) + (ν + 1)/2·(ln(1 + η·a²) + ln(1 + η·b²))
//
// where G = ln Γ((ν + 1)/2) − ln Γ(ν/2) − ln(ν/2)/2. It completes the derivatives in ν, and leaves
// ln(1 + η·q) in the place of q.
func (k *gasKernel) studentLogLik(nu float64) float64 {
	g, gSlope := special.GammaExcess(nu/2, 0.5)
	vec.Affine(k.q, 0, k.eta, k.q)
	vec.Log1p(k.q, k.q)

	periods := float64(len(k.q))
	logLik := -2*g*periods - vec.SumLog(k.det)/2 - (nu+2)/2*vec.Sum(k.q)
	for i := range k.x {
		logLik += (nu + 1) / 2 * k.addStudentMargin(i, gSlope)
	}
	return logLik
}

// addStudentMargin returns Σ ln(1 + η·x²) for the variates x of series i, and adds that term's
// share to the derivatives of l. It also adds half of what ellipticalStep left out of ∂l/∂ν, and
// the effect of ν through x:
//
//	∂l/∂x += h, where h = (1 + η)·x/(1 + η·x²)
//	∂l/∂ν += (ln(1 + η·x²) − η·h·x − G′ − ln(1 + η·q)/2)/2 + ∂l/∂x·∂x/∂ν
//	∂s/∂ν += ∂s/∂x·∂x/∂ν
//
// G′, or gSlope, is the derivative of G in ν/2.
func (k *gasKernel) addStudentMargin(i int, gSlope float64) float64 {
	x, eta := k.x[i], k.eta

	// logTerm is ln(1 + η·x²), and dampedX is x/(1 + η·x²).
	clear(k.logTerm)
	vec.AddMul(k.logTerm, eta, x, x)
	vec.Affine(k.dampedX, 1, 1, k.logTerm)
	vec.Div(k.dampedX, x, k.dampedX)
	vec.Log1p(k.logTerm, k.logTerm)

	for t, dxdNu := range k.variates.dxdNu[i] {
		p := &k.periods[t]
		h := (1 + eta) * k.dampedX[t]
		p.dl.y[i] += h
		p.dl.nu += (k.logTerm[t]-eta*h*x[t]-gSlope-k.q[t]/2)/2 + p.dl.y[i]*dxdNu
		p.ds.nu += p.ds.y[i] * dxdNu
	}
	return vec.Sum(k.logTerm)
}

// completeYPartials completes the derivatives in the normal scores. Value leaves them, as the
// optimizer does not need them.
func (k *gasKernel) completeYPartials() {
	if k.hasYPartials {
		return
	}
	k.hasYPartials = true
	if k.kind == StudentT {
		k.chainStudentYPartials()
	} else {
		k.setArchimedeanYPartials()
	}
}

// chainStudentYPartials turns the derivatives in the t variates into those in the normal scores.
func (k *gasKernel) chainStudentYPartials() {
	k.variates.setDxdy()
	for t := range k.periods {
		p := &k.periods[t]
		for i := range numSeries {
			dxdy := k.variates.dxdy[i][t]
			p.dl.y[i] *= dxdy
			p.ds.y[i] *= dxdy
		}
	}
}

// setArchimedeanYPartials sets ∂l/∂y and ∂s/∂y = scale·∂²l/∂θ∂y.
func (k *gasKernel) setArchimedeanYPartials() {
	for t := range k.periods {
		p := &k.periods[t]
		theta, _ := k.kind.link(p.kappa)
		scale, _ := k.kind.scoreScale(p.kappa)
		for i := range numSeries {
			l := k.uniforms.logProbAlongSeries(k.kind, Params{First: theta}, t, i)
			p.dl.y[i] = l.d2
			p.ds.y[i] = scale * l.d12
		}
	}
}
