package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The inputs of aparchKernel's recursion, and their number.
const (
	fallsInput = iota // |e|^δ·1{e < 0}
	risesInput        // |e|^δ·1{e > 0}
	aparchInputs
)

// tinyResidual is added to |e| to keep the logarithm of a residual of zero finite.
const tinyResidual = 1e-300

func (eq aparch) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	p, _, q := eq.orders()
	feed := append(lagTerms(p, fallsInput), lagTerms(p, risesInput)...)
	return &aparchKernel{
		aparch:       eq,
		h:            space.Rows(1),
		dh:           space.Rows(1),
		logH:         space.Row(),
		powerByE:     space.Row(),
		powerByDelta: space.Row(),
		system:       recur.New(1, space, feed, lagTerms(q, 0)),
		in:           recur.NewSeries(aparchInputs, space),
		gIn:          recur.NewSeries(aparchInputs, space),
	}
}

// aparchKernel writes v = σ^δ as a linear recursion in |e|^δ for the falls and for the rises:
//
//	v[t] = omega + Σ alpha·(1 + gamma)^δ·falls[t-1-i] + Σ alpha·(1 − gamma)^δ·rises[t-1-i] + Σ beta·v[t-1-j]
//	h[t] = v[t]^(2/δ)
//
// Before the sample v is s^δ, and each input is its mean.
type aparchKernel struct {
	aparch
	shifts
	e      []float64
	s2     float64 // the mean of e²
	system *recur.System

	in, gIn []recur.Series
	gOut    [1]recur.Series
	dIn     [aparchInputs]recur.Series
	dPre    [1]float64

	h, dh        [][]float64
	logH         []float64
	powerByE     []float64 // ∂|e|^δ/∂e = δ·|e|^δ/e
	powerByDelta []float64 // ∂|e|^δ/∂δ = |e|^δ·ln|e|
}

// aparchFeed is the partial derivatives of one coefficient c = alpha·(1 ± gamma)^δ on an input.
type aparchFeed struct {
	lag                       int
	byAlpha, byGamma, byDelta float64
}

// feed returns them for the system's i'th coefficient. The falls' come first, then the rises'.
func (k *aparchKernel) feed(i int) aparchFeed {
	lag := i
	sign := 1.0
	if i >= len(k.alpha) {
		lag -= len(k.alpha)
		sign = -1
	}
	alpha := k.alpha[lag]
	base := 1 + sign*k.gamma[lag]
	power := math.Pow(base, k.delta)
	return aparchFeed{
		lag:     lag,
		byAlpha: power,
		byGamma: alpha * power * k.delta * sign / base,
		byDelta: alpha * power * math.Log(base),
	}
}

func (k *aparchKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.lags = k.at(x)
	k.delta = x[k.count()]
	k.e = e[0]
	k.s2 = margin.MeanSquare(k.e)
	k.setInputs()

	coef := k.system.Coef
	coef.Const[0] = k.omega
	copy(coef.Feedback, k.beta)
	for i := range coef.Input {
		feed := k.feed(i)
		coef.Input[i] = k.alpha[feed.lag] * feed.byAlpha
	}
	k.system.Out[0].Presample = math.Pow(k.s2, k.delta/2)
	k.system.Run(k.in)
	if k.shift != nil {
		k.addShift()
	}

	// ln h = (2/δ)·ln v
	vec.Log(k.logH, k.system.Out[0].Values)
	vec.Affine(k.logH, 0, 2/k.delta, k.logH)
	vec.Exp(k.h[0], k.logH)
	return k.h
}

// setInputs computes |e|^δ = exp(δ·ln|e|) with its partial derivatives.
func (k *aparchKernel) setInputs() {
	logAbs := k.powerByDelta
	vec.Abs(logAbs, k.e)
	vec.Affine(logAbs, tinyResidual, 1, logAbs)
	vec.Log(logAbs, logAbs)

	power := k.in[risesInput].Values
	vec.Affine(power, 0, k.delta, logAbs)
	vec.Exp(power, power)

	vec.Mul(k.powerByDelta, logAbs, power)
	for t, e := range k.e {
		if e == 0 {
			k.powerByE[t] = 0
		} else {
			k.powerByE[t] = k.delta * power[t] / e
		}
	}
	k.splitBySign(k.in, power)
}

// splitBySign parts x between the falls and the rises. x may be the rises' own row.
func (k *aparchKernel) splitBySign(inputs []recur.Series, x []float64) {
	falls := &inputs[fallsInput]
	rises := &inputs[risesInput]
	vec.TwoSided(falls.Values, x, k.e, 1, 0)
	vec.TwoSided(rises.Values, x, k.e, 0, 1)
	falls.Presample = vec.Mean(falls.Values)
	rises.Presample = vec.Mean(rises.Values)
}

// Adjoint undoes the steps of Run, from the last to the first.
func (k *aparchKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	// h = v^(2/δ), so gv = gh·h·(2/δ)/v and gDelta = −Σ gh·h·ln h/δ.
	v := k.system.Out[0]
	gv := gh[0]
	vec.Mul(gv, gv, k.h[0])
	gDelta := -vec.Dot(gv, k.logH) / k.delta
	vec.Div(gv, gv, v.Values)
	vec.Affine(gv, 0, 2/k.delta, gv)

	// The recursion, and then its coefficients.
	k.gOut[0].Values = gv
	k.system.Adjoint(k.gOut[:], k.gIn)
	k.gShift = gv
	gCoef := k.system.Delta
	g := k.at(grad)
	grad[0] += gCoef.Const[0]
	vec.AddScaled(g.beta, 1, gCoef.Feedback)
	for i, gFeed := range gCoef.Input {
		feed := k.feed(i)
		g.alpha[feed.lag] += gFeed * feed.byAlpha
		g.gamma[feed.lag] += gFeed * feed.byGamma
		gDelta += gFeed * feed.byDelta
	}

	// Before the sample ln v = (δ/2)·ln s².
	n := float64(len(k.e))
	gLogStart := k.gOut[0].Presample * v.Presample
	gDelta += gLogStart * math.Log(k.s2) / 2

	// Each input is |e|^δ on its own side of zero, and its mean before the sample.
	for input, gIn := range k.gIn {
		gPower := gIn.Values
		vec.Affine(gPower, gIn.Presample/n, 1, gPower)
		vec.TwoSided(gPower, gPower, k.e, indicator(input == fallsInput), indicator(input == risesInput))
		gDelta += vec.Dot(gPower, k.powerByDelta)
		if ge != nil {
			vec.AddMul(ge[0], 1, gPower, k.powerByE)
		}
	}
	if ge != nil {
		vec.AddScaled(ge[0], gLogStart*k.delta/(k.s2*n), k.e)
	}
	grad[k.count()] += gDelta
}

// Tangent follows the steps of Run, and ends with
//
//	dh = h·((2/δ)·dv/v − dDelta·ln h/δ)
func (k *aparchKernel) Tangent(param int, de [][]float64) [][]float64 {
	dDelta := indicator(param == k.count())
	k.setCoefTangent(param, dDelta)
	k.setInputTangent(dDelta, de)

	dh := k.dh[0]
	clear(dh)
	copy(dh, k.system.Tangent(k.dIn[:], k.dPre[:])[0].Values)
	vec.Div(dh, dh, k.system.Out[0].Values)
	vec.Affine(dh, 0, 2/k.delta, dh)
	vec.AddScaled(dh, -dDelta/k.delta, k.logH)
	vec.Mul(dh, dh, k.h[0])
	return k.dh
}

// setCoefTangent sets how the recursion's coefficients move with a parameter.
func (k *aparchKernel) setCoefTangent(param int, dDelta float64) {
	p, o, _ := k.orders()
	firstAlpha := 1
	firstGamma := firstAlpha + p
	firstBeta := firstGamma + o

	dCoef := k.system.Delta
	dCoef.Const[0] = indicator(param == 0)
	for j := range dCoef.Feedback {
		dCoef.Feedback[j] = indicator(param == firstBeta+j)
	}
	for i := range dCoef.Input {
		feed := k.feed(i)
		dAlpha := indicator(param == firstAlpha+feed.lag)
		dGamma := indicator(param == firstGamma+feed.lag)
		dCoef.Input[i] = dAlpha*feed.byAlpha + dGamma*feed.byGamma + dDelta*feed.byDelta
	}
}

// setInputTangent sets how the inputs and the presample v move with delta and the residuals.
func (k *aparchKernel) setInputTangent(dDelta float64, de [][]float64) {
	start := k.system.Out[0].Presample
	k.dPre[0] = start * dDelta * math.Log(k.s2) / 2
	clear(k.dIn[:])
	if !residualsMove(de) && dDelta == 0 {
		return
	}

	copy(k.dIn[:], k.gIn) // its rows are free, as no gradient follows a score
	dPower := k.dIn[risesInput].Values
	vec.Affine(dPower, 0, dDelta, k.powerByDelta)
	if residualsMove(de) {
		vec.AddMul(dPower, 1, k.powerByE, de[0])
		k.dPre[0] += start * k.delta * vec.Dot(de[0], k.e) / (k.s2 * float64(len(k.e)))
	}
	k.splitBySign(k.dIn[:], dPower)
}
