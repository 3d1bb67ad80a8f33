package pair

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// driven is the likelihood of a score-driven copula, whose parameters are ω, α, β and
// for the t copula ν.
type driven struct {
	kind               Kind
	start              float64
	omega, alpha, beta float64
	periods            []period
	complete           bool // whether the periods have their derivatives in the scores

	sides *sides // of an Archimedean family

	// The rest serves the normal and the t. The normal has an eta of zero.
	variates       *variates
	x              [][]float64
	eta            float64 // 1/ν
	open, q, inOwn []float64
	own            []float64
}

// period holds the partial derivatives of one period's log density and drive.
type period struct {
	kappa, drive  float64
	density, push partials
}

type partials struct {
	kappa, nu float64
	y         [2]float64
}

// NewDriven returns the likelihood of n periods of scores, from the κ of the first. The
// caller reflects the scores.
func NewDriven(kind Kind, n int, start float64) kernel.Likelihood {
	rows := vec.Rows(4, n)
	k := &driven{kind: kind, start: start, periods: make([]period, n), open: rows[0], q: rows[1], inOwn: rows[2], own: rows[3]}
	if kind == StudentT {
		k.variates = newVariates(2, n)
	} else if kind != Normal {
		k.sides = newSides(n)
	}
	return k
}

func (k *driven) Value(x []float64, y [][]float64) (sum float64) {
	k.omega, k.alpha, k.beta, k.x, k.complete = x[0], x[1], x[2], y, k.kind == Normal
	if k.sides != nil {
		k.sides.set(y)
	} else if k.variates != nil {
		k.variates.run(y, x[3])
		k.x, k.eta = k.variates.x, 1/x[3]
	}
	kappa := k.start
	for t := range k.periods {
		p := &k.periods[t]
		if p.kappa = kappa; k.sides != nil {
			sum += k.archimedeanStep(p, t)
		} else {
			k.ellipticalStep(p, t)
		}
		kappa = k.omega + k.beta*kappa + k.alpha*p.drive
	}
	switch k.kind {
	case Normal:
		return (vec.Dot(y[0], y[0]) + vec.Dot(y[1], y[1]) - vec.Sum(k.q) - vec.SumLog(k.open)) / 2
	case StudentT:
		return k.finishStudent(x[3])
	}
	return sum
}

func (k *driven) archimedeanStep(p *period, t int) (logProb float64) {
	theta, slope := k.kind.parameter(p.kappa)
	scale, rate := k.kind.scale(p.kappa)
	l := k.kind.logProb(k.sides.of[0][t].fixed(), k.sides.of[1][t].fixed(), jet{theta, 1, 1, 0}, jet{})
	p.drive, p.density.kappa, p.push.kappa = scale*l.d1, slope*l.d1, scale*(slope*l.d12+rate*l.d1)
	return l.v
}

// ellipticalStep leaves the logarithms to whole series. Its derivatives in y are those
// in the variates, and those in ν lack the terms of finishStudent.
func (k *driven) ellipticalStep(p *period, t int) {
	rho, slope := k.kind.parameter(p.kappa)
	a, b, eta := k.x[0][t], k.x[1][t], k.eta
	open := 1 - rho*rho
	precision := 1 / open
	q := (a*a + b*b - 2*rho*a*b) * precision
	shrink, information := 1/(1+eta*q), 1/(1+2*eta+rho*rho)
	w, m, scale := (1+2*eta)*shrink, a*b-rho*q, math.Sqrt((1+4*eta)*information)
	top := rho + w*m
	k.open[t], k.q[t], p.drive = open, q, top*scale

	inQ := -w * (eta*shrink*m + rho) // of top
	qa, qb := 2*(a-rho*b)*precision, 2*(b-rho*a)*precision
	p.density = partials{slope * top * precision, eta * w * q / 2, [2]float64{-w * qa / 2, -w * qb / 2}}
	p.push = partials{
		kappa: slope * scale * (1 - w*q - 2*m*precision*inQ - top*rho*information),
		nu:    -eta * eta * scale * (m*(2-q)*shrink*shrink - top*(information-2/(1+4*eta))),
		y:     [2]float64{scale * (w*b + inQ*qa), scale * (w*a + inQ*qb)},
	}
	if k.kind == Normal {
		p.density.y[0], p.density.y[1] = p.density.y[0]+a, p.density.y[1]+b
	}
}

// finishStudent returns the log-likelihood, and completes the derivatives in ν.
func (k *driven) finishStudent(nu float64) float64 {
	excess, slope := special.GammaExcess(nu/2, 0.5)
	eta := k.eta
	vec.Affine(k.q, 0, eta, k.q)
	vec.Log1p(k.q, k.q)
	sum := -2*excess*float64(len(k.q)) - vec.SumLog(k.open)/2 - (nu+2)/2*vec.Sum(k.q)
	for i, x := range k.x {
		clear(k.own)
		vec.AddMul(k.own, eta, x, x)
		vec.Affine(k.inOwn, 1, 1, k.own)
		vec.Div(k.inOwn, x, k.inOwn)
		vec.Log1p(k.own, k.own)
		sum += (nu + 1) / 2 * vec.Sum(k.own)
		for t, inNu := range k.variates.inNu[i] {
			p, pull := &k.periods[t], (1+eta)*k.inOwn[t]
			p.density.y[i] += pull
			p.density.nu += (k.own[t]-eta*pull*x[t]-slope-k.q[t]/2)/2 + p.density.y[i]*inNu
			p.push.nu += p.push.y[i] * inNu
		}
	}
	return sum
}

// completePeriods sets the derivatives in the scores, which a fit does not need.
func (k *driven) completePeriods() {
	if k.complete {
		return
	}
	if k.complete = true; k.variates != nil {
		k.variates.setInScore()
	}
	for t := range k.periods {
		for i, p := 0, &k.periods[t]; i < 2; i++ {
			if k.variates != nil {
				p.density.y[i] *= k.variates.inScore[i][t]
				p.push.y[i] *= k.variates.inScore[i][t]
				continue
			}
			theta, _ := k.kind.parameter(p.kappa)
			scale, _ := k.kind.scale(p.kappa)
			l := k.sides.inScore(k.kind, [2]float64{theta}, t, i)
			p.density.y[i], p.push.y[i] = l.d2, scale*l.d12
		}
	}
}

func (k *driven) Gradient(grad []float64, gy [][]float64) {
	if gy != nil {
		k.completePeriods()
	}
	var g [4]float64
	var next float64 // the total derivative in the next period's κ
	for t := len(k.periods) - 1; t >= 0; t-- {
		p, inDrive := &k.periods[t], k.alpha*next
		g[0], g[1], g[2], g[3] = g[0]+next, g[1]+next*p.drive, g[2]+next*p.kappa, g[3]+p.density.nu+inDrive*p.push.nu
		for i, series := range gy {
			series[t] = p.density.y[i] + inDrive*p.push.y[i]
		}
		next = p.density.kappa + (k.beta+k.alpha*p.push.kappa)*next
	}
	copy(grad, g[:])
}

func (k *driven) Score(dst []float64, param int, dy [][]float64) {
	var dx [4]float64
	if param != kernel.None {
		dx[param] = 1
	}
	if dy != nil {
		k.completePeriods()
	}
	var dKappa float64
	for t := range k.periods {
		p := &k.periods[t]
		score, push := p.density.kappa*dKappa+p.density.nu*dx[3], p.push.nu*dx[3]
		for i, d := range dy {
			if d != nil {
				score, push = score+p.density.y[i]*d[t], push+p.push.y[i]*d[t]
			}
		}
		dst[t], dKappa = score, dx[0]+dx[1]*p.drive+dx[2]*p.kappa+k.alpha*push+(k.beta+k.alpha*p.push.kappa)*dKappa
	}
}
