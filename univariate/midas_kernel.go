package univariate

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// span is the returns of one period.
type span struct{ from, to int }

func (s span) of(series []float64) []float64 { return series[s.from:s.to] }

// periods divides n returns into periods, as the stepper does.
func (eq midas) periods(n int) []span {
	spans := []span{{to: 1}}
	for t := 1; t < n; t++ {
		current := &spans[len(spans)-1]
		returns := t - current.from
		ends := returns == eq.period
		if !eq.own() {
			ends = eq.endsPeriod(returns, eq.column.Values[t-1], eq.column.Values[t])
		}
		if ends {
			spans = append(spans, span{from: t, to: t + 1})
		} else {
			current.to++
		}
	}
	return spans
}

// midasLongRun is the stage from the residuals to τ and e/√τ. In period p,
//
//	X[p] = Σ weight[k]·series[lags + p − k]
//
// where the series begins with lags values from before the sample.
type midasLongRun struct {
	midas
	spans        []span
	weights, byW []float64 // oldest first
	series       []float64
	dSeries      []float64 // in a tangent its movement, and in an adjoint the derivative in it

	e             []float64
	taus, invRoot []float64   // τ and 1/√τ of each return
	scaled        [][]float64 // e/√τ
}

func (eq midas) newLongRun(space *vec.Space) *midasLongRun {
	spans := eq.periods(space.Len)
	l := &midasLongRun{
		spans:   spans,
		weights: make([]float64, eq.lags),
		byW:     make([]float64, eq.lags),
		series:  make([]float64, eq.lags+len(spans)),
		dSeries: make([]float64, eq.lags+len(spans)),
		taus:    space.Row(),
		invRoot: space.Row(),
		scaled:  space.Rows(1),
	}
	if !eq.own() {
		vec.Fill(l.series, eq.column.Mean)
		for p, s := range spans {
			l.series[eq.lags+p] = eq.column.Values[s.from]
		}
	}
	return l
}

// window returns the values of a series that enter period p, oldest first.
func (l *midasLongRun) window(series []float64, p int) []float64 { return series[p+1:][:l.lags] }

// setMeanProducts stores the series of the means of a·b: in each period that of the one before,
// and before those that of the sample.
func (l *midasLongRun) setMeanProducts(series, a, b []float64) {
	vec.Fill(series[:l.lags+1], vec.Dot(a, b)/float64(len(a)))
	for p, s := range l.spans[:len(l.spans)-1] {
		series[l.lags+p+1] = vec.Dot(s.of(a), s.of(b)) / float64(l.period)
	}
}

func (l *midasLongRun) run(eq midas, e []float64) {
	l.midas, l.e = eq, e
	setMIDASWeights(l.weights, l.byW, l.w)
	slices.Reverse(l.weights)
	slices.Reverse(l.byW)
	if l.own() {
		l.setMeanProducts(l.series, e, e)
	}
	for p, s := range l.spans {
		vec.Fill(s.of(l.taus), l.tau(vec.Dot(l.weights, l.window(l.series, p))))
	}
	vec.InvSqrt(l.invRoot, l.taus)
	vec.Mul(l.scaled[0], e, l.invRoot)
}

// logSlope returns the derivative of ln τ in m + theta·X, in one period.
func (l *midasLongRun) logSlope(s span) float64 {
	if l.own() {
		return 1 / l.taus[s.from]
	}
	return 1
}

// levelBy returns the derivative of period p's m + theta·X in one parameter.
func (l *midasLongRun) levelBy(param, p int) float64 {
	switch param {
	case midasM:
		return 1
	case midasTheta:
		return vec.Dot(l.weights, l.window(l.series, p))
	case midasW:
		return l.theta * vec.Dot(l.byW, l.window(l.series, p))
	}
	return 0
}

// adjoint takes the derivatives in ln τ to the parameters and, through the model's own series, to the residuals.
func (l *midasLongRun) adjoint(gLogTau, grad []float64, ge [][]float64) {
	gSeries := l.dSeries
	clear(gSeries)
	for p, s := range l.spans {
		gLevel := vec.Sum(s.of(gLogTau)) * l.logSlope(s)
		for param := range midasAlpha {
			grad[param] += gLevel * l.levelBy(param, p)
		}
		vec.AddScaled(l.window(gSeries, p), gLevel*l.theta, l.weights)
	}
	if ge == nil || !l.own() {
		return
	}
	vec.AddScaled(ge[0], 2*vec.Sum(gSeries[:l.lags+1])/float64(len(l.e)), l.e)
	for p, s := range l.spans[:len(l.spans)-1] {
		vec.AddScaled(s.of(ge[0]), 2*gSeries[l.lags+p+1]/float64(l.period), s.of(l.e))
	}
}

// tangent stores the movement of ln τ.
func (l *midasLongRun) tangent(dLogTau []float64, param int, de [][]float64) {
	halfDSeries := l.dSeries
	clear(halfDSeries)
	if l.own() && residualsMove(de) {
		l.setMeanProducts(halfDSeries, l.e, de[0])
	}
	for p, s := range l.spans {
		dLevel := l.levelBy(param, p) + 2*l.theta*vec.Dot(l.weights, l.window(halfDSeries, p))
		vec.Fill(s.of(dLogTau), dLevel*l.logSlope(s))
	}
}

// The positions of the parameters of GJR(1,1), and their number.
const (
	gjrOmega = iota
	gjrAlpha
	gjrGamma
	gjrBeta
	gjrParams
)

func (eq midas) NewKernel(space *vec.Space, shape law.Shape) kernel.Variances {
	return &midasKernel{
		eq:           eq,
		shape:        shape.With(shape.Values),
		longRun:      eq.newLongRun(space),
		shortRun:     kernel.NewThreshold(1, space, lagTerms(1, 0), lagTerms(1, 0), lagTerms(1, 0)),
		dPersistence: make([]float64, midasParams+len(shape.Values)),
		h:            space.Rows(1),
		dh:           space.Rows(1),
		dScaled:      space.Rows(1),
		dLogTau:      space.Row(),
	}
}

// midasKernel is h = τ·g, where g is the kernel of GJR(1,1) on u = e/√τ, at omega = 1 − persistence.
type midasKernel struct {
	eq       midas
	shape    law.Shape
	longRun  *midasLongRun
	shortRun kernel.Variances

	shortX, shortGrad [gjrParams]float64
	dPersistence      []float64
	h, dh             [][]float64

	// The movements of u and ln τ in Tangent, and the derivatives in them in Adjoint.
	dScaled [][]float64
	dLogTau []float64
}

func (k *midasKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.eq = k.eq.at(x)
	copy(k.shape.Values, k.shape.At(x).Values)
	k.longRun.run(k.eq, e[0])
	k.shortX[gjrOmega] = 1 - k.eq.Persistence(k.shape)
	copy(k.shortX[gjrAlpha:], x[midasAlpha:])
	g := k.shortRun.Run(k.shortX[:], k.longRun.scaled)
	vec.Mul(k.h[0], k.longRun.taus, g[0])
	return k.h
}

// Adjoint has
//
//	gg = gh·τ,   gLogTau = gh·h − gu·u/2,   ge += gu/√τ
func (k *midasKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	gLogTau, gu := k.dLogTau, k.dScaled
	vec.Mul(gLogTau, gh[0], k.h[0])
	vec.Mul(gh[0], gh[0], k.longRun.taus)
	clear(gu[0])
	clear(k.shortGrad[:])
	k.shortRun.Adjoint(gh, k.shortGrad[:], gu)
	vec.AddScaled(grad[midasAlpha:midasParams], 1, k.shortGrad[gjrAlpha:])
	k.eq.addPersistenceGradient(grad, -k.shortGrad[gjrOmega], k.shape)

	vec.AddMul(gLogTau, -0.5, gu[0], k.longRun.scaled[0])
	if ge != nil {
		vec.AddMul(ge[0], 1, gu[0], k.longRun.invRoot)
	}
	k.longRun.adjoint(gLogTau, grad, ge)
}

// Tangent has
//
//	du = de/√τ − u·dLogTau/2,   dh = τ·dg + h·dLogTau
func (k *midasKernel) Tangent(param int, de [][]float64) [][]float64 {
	k.longRun.tangent(k.dLogTau, param, de)
	du := k.dScaled[0]
	clear(du)
	vec.AddMul(du, -0.5, k.longRun.scaled[0], k.dLogTau)
	if residualsMove(de) {
		vec.AddMul(du, 1, de[0], k.longRun.invRoot)
	}

	dh := k.dh[0]
	copy(dh, k.shortRun.Tangent(kernel.NoParam, k.dScaled)[0])
	if param >= midasAlpha && param < midasParams {
		vec.AddScaled(dh, 1, k.shortRun.Tangent(gjrAlpha+param-midasAlpha, nil)[0])
	}
	if param >= midasAlpha && param < len(k.dPersistence) {
		clear(k.dPersistence)
		k.eq.addPersistenceGradient(k.dPersistence, 1, k.shape)
		vec.AddScaled(dh, -k.dPersistence[param], k.shortRun.Tangent(gjrOmega, nil)[0])
	}
	vec.Mul(dh, dh, k.longRun.taus)
	vec.AddMul(dh, 1, k.h[0], k.dLogTau)
	return k.dh
}
