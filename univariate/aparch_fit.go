package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/kernel"
	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/margin"
	"github.com/crudevol/crudevol/internal/mle"
	"github.com/crudevol/crudevol/internal/recur"
	"github.com/crudevol/crudevol/internal/vec"
)

func (a aparch) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	// Omega has the units of σ^δ.
	last := len(a.lags.Values()) // Delta's index
	omega := mle.Intercept(s.ParamName("omega", 1, 0), 1)
	omega.Tie = &mle.Tie{Weights: append(make([]float64, last-1), math.Log(s.Variance[0])/2), Multiplies: true}

	l := mle.Layout{Params: []mle.Param{omega}, Rough: []func([]float64) bool{func(x []float64) bool { return x[last] < 1.25 }}}
	appendLags(&l, s, "alpha", a.alpha, 0, math.Inf(1))
	appendLags(&l, s, "gamma", a.gamma, -maxLeverage, maxLeverage)
	appendLags(&l, s, "beta", a.beta, 0, math.Inf(1))
	l.Params = append(l.Params, mle.Param{Name: s.ParamName("delta", 1, 0), Lower: 0.2, Upper: 4, Scale: 1, Null: 2})
	l = mle.Join(l, shape.Layout(s, 0))
	l.Cap(s.Of("the variance", 0), func(x, grad []float64) float64 {
		at, slopes, shape := aparch{lags: a.at(x), delta: x[last]}, a.at(grad), shape.With(x)
		below, above := shape.Halves(at.delta)
		for i, gamma := range at.gamma {
			falls, rises := at.news(i, -1)*below, at.news(i, 1)*above
			slopes.alpha[i], slopes.gamma[i] = falls+rises, at.alpha[i]*at.delta*(falls/(1+gamma)-rises/(1-gamma))
		}
		vec.Fill(slopes.beta, 1)
		shape.Slopes(grad, 1, at.Persistence)
		const h = 1e-5
		up, down := aparch{lags: at.lags, delta: at.delta + h}, aparch{lags: at.lags, delta: at.delta - h}
		grad[last] = (up.Persistence(shape) - down.Persistence(shape)) / (2 * h)
		return vec.Dot(at.alpha, slopes.alpha) + vec.Sum(at.beta)
	})
	return l
}

// maxLeverage is the largest size of Gamma that Fit allows. The likelihood's slope
// can be infinite at 1.
const maxLeverage = 0.9999

// Nested includes GARCH, which is APARCH with a Delta of 2 and no Gamma. So is GJR
// but for its start-up, with other values of Alpha and Gamma.
func (a aparch) Nested() []margin.Volatility {
	out := []margin.Volatility{gjr{lags: a.cut(len(a.alpha), 0, len(a.beta))}}
	for _, l := range a.shorter() {
		out = append(out, aparch{lags: l})
	}
	return out
}

func (a aparch) Starts(variance float64) [][][]float64 {
	return a.starts(func(l lags, news, memory float64) []float64 {
		const delta = 1.3
		l.omega = math.Pow(variance, delta/2) * (1 - 0.8*news - memory)
		return append(l.Values(), delta)
	})
}

func (a aparch) NewKernel(n int, _ law.Shape) kernel.Variances {
	rows := vec.Rows(5, n)
	return &aparchKernel{
		aparch: a, system: recur.New(1, n, append(terms(a.alpha, 0), terms(a.alpha, 1)...), terms(a.beta, 0)),
		in: recur.NewSeries(2, n), gIn: recur.NewSeries(2, n),
		h: rows[:1], dh: rows[1:2], logE: rows[2], logH: rows[3], inE: rows[4],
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

	h, dh           [][]float64
	logE, logH, inE []float64 // ln |e|, ln h, and the derivative of |e|^δ in e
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
	for t, v := range k.e {
		k.in[0].V[t], k.in[1].V[t], k.logE[t], k.inE[t] = 0, 0, 0, 0
		if v != 0 {
			k.logE[t] = math.Log(math.Abs(v))
			power := math.Exp(k.delta * k.logE[t])
			k.in[side(v)].V[t], k.inE[t] = power, k.delta*power/v
		}
	}
	c := k.system.Coef
	c.Const[0] = k.omega
	copy(c.Back, k.beta)
	k.eachFeed(func(feed, lag int, inAlpha, _, _ float64) { c.Feed[feed] = k.alpha[lag] * inAlpha })
	k.in[0].Pre, k.in[1].Pre, k.system.Out[0].Pre = vec.Mean(k.in[0].V), vec.Mean(k.in[1].V), math.Pow(k.s2, k.delta/2)
	k.system.Run(k.in)
	for t, power := range k.system.Out[0].V {
		k.logH[t] = math.Log(power) * (2 / k.delta)
	}
	for t, log := range k.logH {
		k.h[0][t] = math.Exp(log)
	}
	return k.h
}

// side returns 0 for a fall and 1 for a rise.
func side(e float64) uint64 { return ^math.Float64bits(e) >> 63 }

func (k *aparchKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	out, g, gDelta := k.system.Out[0], gh[0], 0.0
	for t, power := range out.V {
		inLog := g[t] * k.h[0][t] / k.delta
		gDelta -= inLog * k.logH[t]
		g[t] = 2 * inLog / power
	}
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
	for t, v := range k.e {
		s := side(v)
		inPower := k.gIn[s].V[t] + k.gIn[s].Pre/n
		gDelta += inPower * k.in[s].V[t] * k.logE[t]
		if ge != nil {
			ge[0][t] += inPower*k.inE[t] + gStart*k.delta*v/(k.s2*n)
		}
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
		clear(k.gIn[0].V) // free, as no gradient follows a score
		clear(k.gIn[1].V)
		for t, v := range k.e {
			change := dDelta * k.in[side(v)].V[t] * k.logE[t]
			if moved {
				change += k.inE[t] * de[0][t]
			}
			k.gIn[side(v)].V[t] = change
		}
		for s, g := range k.gIn {
			k.dIn[s] = recur.Series{Pre: vec.Mean(g.V), V: g.V}
		}
		if moved {
			k.dPre[0] += out.Pre * k.delta * vec.Dot(de[0], k.e) / (k.s2 * float64(len(k.e)))
		}
	}
	dh := k.dh[0]
	vec.Affine(dh, 0, -dDelta, k.logH)
	for t, change := range k.system.Tangent(k.dIn[:], k.dPre[:])[0].V {
		dh[t] += 2 * change / out.V[t]
	}
	for t, h := range k.h[0] {
		dh[t] *= h / k.delta
	}
	return k.dh
}
