package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (a aparch) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	rows := space.Rows(5)
	return &aparchKernel{
		aparch: a, system: recur.New(1, space, append(terms(a.alpha, 0), terms(a.alpha, 1)...), terms(a.beta, 0)),
		in: recur.NewSeries(2, space), gIn: recur.NewSeries(2, space),
		h: rows[:1], dh: rows[1:2], logH: rows[2], inE: rows[3], inDelta: rows[4],
	}
}

// aparchKernel writes σ^δ as a linear recursion in |e|^δ for the falls and for the
// rises, whose coefficients are Alpha·(1 ± Gamma)^δ.
type aparchKernel struct {
	aparch
	e      []float64
	s2     float64
	system *recur.System

	in, gIn []recur.Series // the falls, then the rises
	gOut    [1]recur.Series
	dIn     [2]recur.Series
	dPre    [1]float64

	h, dh        [][]float64
	logH         []float64
	inE, inDelta []float64 // the derivatives of |e|^δ
}

// eachFeed calls f for each coefficient on the news, with its lag and its
// derivatives in Alpha, Gamma and Delta.
func (k *aparchKernel) eachFeed(f func(feed, lag int, inAlpha, inGamma, inDelta float64)) {
	for side, sign := range [2]float64{1, -1} {
		for i, alpha := range k.alpha {
			base := 1 + sign*k.gamma[i]
			power := math.Pow(base, k.delta)
			f(side*len(k.alpha)+i, i, power, alpha*power*k.delta*sign/base, alpha*power*math.Log(base))
		}
	}
}

func (k *aparchKernel) last() int { p, o, q := k.orders(); return 1 + p + o + q }

func (k *aparchKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.lags, k.delta, k.e, k.s2 = k.at(x), x[k.last()], e[0], margin.MeanSquare(e[0])
	// The tiny addend keeps the logarithm of a residual of zero finite.
	power := k.in[1].V
	vec.Abs(k.inDelta, k.e)
	vec.Affine(k.inDelta, 1e-300, 1, k.inDelta)
	vec.Log(k.inDelta, k.inDelta)
	vec.Affine(power, 0, k.delta, k.inDelta)
	vec.Exp(power, power)
	vec.Mul(k.inDelta, k.inDelta, power)
	for t, v := range k.e {
		if k.inE[t] = 0; v != 0 {
			k.inE[t] = k.delta * power[t] / v
		}
	}
	k.split(k.in, power)
	c := k.system.Coef
	c.Const[0] = k.omega
	copy(c.Back, k.beta)
	k.eachFeed(func(feed, lag int, inAlpha, _, _ float64) { c.Feed[feed] = k.alpha[lag] * inAlpha })
	k.system.Out[0].Pre = math.Pow(k.s2, k.delta/2)
	k.system.Run(k.in)
	vec.Log(k.logH, k.system.Out[0].V)
	vec.Affine(k.logH, 0, 2/k.delta, k.logH)
	vec.Exp(k.h[0], k.logH)
	return k.h
}

// split parts x, which may be the second of the sides, between the falls and the rises.
func (k *aparchKernel) split(sides []recur.Series, x []float64) {
	vec.TwoSided(sides[0].V, x, k.e, 1, 0)
	vec.TwoSided(sides[1].V, x, k.e, 0, 1)
	sides[0].Pre, sides[1].Pre = vec.Mean(sides[0].V), vec.Mean(sides[1].V)
}

func (k *aparchKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	out, g := k.system.Out[0], gh[0]
	vec.Mul(g, g, k.h[0])
	gDelta := -vec.Dot(g, k.logH) / k.delta
	vec.Div(g, g, out.V)
	vec.Affine(g, 0, 2/k.delta, g)
	k.gOut[0].V = g
	k.system.Adjoint(k.gOut[:], k.gIn)

	d, slopes := k.system.Delta, k.at(grad)
	grad[0] += d.Const[0]
	vec.AddScaled(slopes.beta, 1, d.Back)
	k.eachFeed(func(feed, lag int, inAlpha, inGamma, inDelta float64) {
		slopes.alpha[lag] += d.Feed[feed] * inAlpha
		slopes.gamma[lag] += d.Feed[feed] * inGamma
		gDelta += d.Feed[feed] * inDelta
	})
	n, gStart := float64(len(k.e)), k.gOut[0].Pre*out.Pre
	gDelta += gStart * math.Log(k.s2) / 2
	for s, in := range k.gIn {
		vec.Affine(in.V, in.Pre/n, 1, in.V)
		vec.TwoSided(in.V, in.V, k.e, float64(1-s), float64(s))
		if gDelta += vec.Dot(in.V, k.inDelta); ge != nil {
			vec.AddMul(ge[0], 1, in.V, k.inE)
		}
	}
	if ge != nil {
		vec.AddScaled(ge[0], gStart*k.delta/(k.s2*n), k.e)
	}
	grad[k.last()] += gDelta
}

func (k *aparchKernel) Tangent(param int, de [][]float64) [][]float64 {
	p, o, q := k.orders()
	is := func(index int) float64 {
		if param == index {
			return 1
		}
		return 0
	}
	d, out, dDelta := k.system.Delta, k.system.Out[0], is(k.last())
	d.Const[0] = is(0)
	for j := range q {
		d.Back[j] = is(1 + p + o + j)
	}
	k.eachFeed(func(feed, lag int, inAlpha, inGamma, inDelta float64) {
		d.Feed[feed] = is(1+lag)*inAlpha + is(1+p+lag)*inGamma + dDelta*inDelta
	})

	clear(k.dIn[:])
	k.dPre[0] = out.Pre * dDelta * math.Log(k.s2) / 2
	if moved := de != nil && de[0] != nil; moved || dDelta != 0 {
		copy(k.dIn[:], k.gIn) // free, as no gradient follows a score
		change := k.dIn[1].V
		if vec.Affine(change, 0, dDelta, k.inDelta); moved {
			vec.AddMul(change, 1, k.inE, de[0])
		}
		k.split(k.dIn[:], change)
		if moved {
			k.dPre[0] += out.Pre * k.delta * vec.Dot(de[0], k.e) / (k.s2 * float64(len(k.e)))
		}
	}
	dh := k.dh[0]
	clear(dh)
	copy(dh, k.system.Tangent(k.dIn[:], k.dPre[:])[0].V)
	vec.Div(dh, dh, out.V)
	vec.Affine(dh, 0, 2/k.delta, dh)
	vec.AddScaled(dh, -dDelta/k.delta, k.logH)
	vec.Mul(dh, dh, k.h[0])
	return k.dh
}
