package univariate

import (
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/conv"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// figarchWeights holds the weights λ and their derivatives by lag. Those of lag 0 are zero.
type figarchWeights struct{ lambda, byPhi, byD, byBeta []float64 }

func newFIGARCHWeights(lags int) figarchWeights {
	rows := vec.Rows(figarchParams, lags+1)
	return figarchWeights{lambda: rows[0], byPhi: rows[figarchPhi], byD: rows[figarchD], byBeta: rows[figarchBeta]}
}

// set runs the recursion of [figarch.weights], and its derivatives beside it.
func (w figarchWeights) set(eq figarch) {
	lambda, delta := -1.0, -1.0
	var byPhi, byD, byBeta, deltaByD float64
	for i := 1; i < len(w.lambda); i++ {
		inverse := 1 / float64(i)
		ratio := (float64(i-1) - eq.d) * inverse // δ[i]/δ[i-1]

		byPhi = eq.beta*byPhi - delta
		byD = eq.beta*byD + ((ratio-eq.phi)*deltaByD - inverse*delta)
		byBeta = eq.beta*byBeta + lambda
		lambda = eq.beta*lambda + (ratio-eq.phi)*delta
		deltaByD = ratio*deltaByD - inverse*delta
		delta *= ratio

		w.lambda[i], w.byPhi[i], w.byD[i], w.byBeta[i] = lambda, byPhi, byD, byBeta
	}
}

// by returns the derivatives in one parameter, or nil if the weights do not depend on it.
func (w figarchWeights) by(param int) []float64 {
	switch param {
	case figarchPhi:
		return w.byPhi
	case figarchD:
		return w.byD
	case figarchBeta:
		return w.byBeta
	}
	return nil
}

func (eq figarch) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	inSample := min(eq.lags+1, space.Len)
	plan := conv.NewPlan(space.Len + inSample - 1)
	return &figarchKernel{
		figarch:  eq,
		w:        newFIGARCHWeights(eq.lags),
		inSample: inSample,
		plan:     plan,
		ofU:      plan.NewSpectrum(),
		ofLambda: plan.NewSpectrum(),
		ofOther:  plan.NewSpectrum(),
		h:        space.Rows(1),
		dh:       space.Rows(1),
		scratch:  space.Row(),
	}
}

// figarchKernel convolves by the fast Fourier transform. With u = e² − s², which is zero before the sample,
//
//	h[t] = omega/(1 − beta) + s²·Σ λ + Σ λ[i]·u[t-i]
type figarchKernel struct {
	figarch
	w        figarchWeights
	inSample int // how many weights, with that of lag 0, reach from one period of the sample to another

	plan                   *conv.Plan
	ofU, ofLambda, ofOther conv.Spectrum

	e       []float64
	s2      float64 // the mean of e²
	h, dh   [][]float64
	scratch []float64
}

func (k *figarchKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.figarch = k.at(x)
	k.e = e[0]
	k.s2 = margin.MeanSquare(k.e)
	k.w.set(k.figarch)

	u := k.scratch
	vec.Fill(u, -k.s2)
	vec.AddMul(u, 1, k.e, k.e)
	k.plan.Transform(k.ofU, u)
	k.plan.Transform(k.ofLambda, k.w.lambda[:k.inSample])

	h := k.h[0]
	k.plan.Convolve(h, k.ofU, k.ofLambda)
	vec.Affine(h, k.constant()+k.s2*vec.Sum(k.w.lambda), 1, h)
	return k.h
}

// constantBy returns the derivative of omega/(1 − beta) in one parameter.
func (k *figarchKernel) constantBy(param int) float64 {
	switch param {
	case figarchOmega:
		return 1 / (1 - k.beta)
	case figarchBeta:
		return k.constant() / (1 - k.beta)
	}
	return 0
}

// Adjoint correlates where Run convolves:
//
//	gλ[i] = s²·Σ gh + Σ gh[t+i]·u[t]
//	gu[t] = Σ gh[t+i]·λ[i]
//	gs²   = Σ gh·Σ λ − Σ gu
func (k *figarchKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	sumGh := vec.Sum(gh[0])
	k.plan.Transform(k.ofOther, gh[0])

	throughU := k.scratch[:k.inSample]
	k.plan.Correlate(throughU, k.ofOther, k.ofU)
	for param := range figarchParams {
		grad[param] += sumGh * k.constantBy(param)
		if dLambda := k.w.by(param); dLambda != nil {
			grad[param] += k.s2*sumGh*vec.Sum(dLambda) + vec.Dot(throughU, dLambda[:k.inSample])
		}
	}
	if ge == nil {
		return
	}

	gu := k.scratch
	k.plan.Correlate(gu, k.ofOther, k.ofLambda)
	gs2 := sumGh*vec.Sum(k.w.lambda) - vec.Sum(gu)
	vec.AddMul(ge[0], 2, gu, k.e)
	vec.AddScaled(ge[0], 2*gs2/float64(len(k.e)), k.e)
}

// Tangent moves each factor of the convolution in turn.
func (k *figarchKernel) Tangent(param int, de [][]float64) [][]float64 {
	dh := k.dh[0]
	vec.Fill(dh, k.constantBy(param))
	if dLambda := k.w.by(param); dLambda != nil {
		k.addConvolution(dh, k.s2*vec.Sum(dLambda), dLambda[:k.inSample], k.ofU)
	}
	if residualsMove(de) {
		ds2 := 2 * vec.Dot(k.e, de[0]) / float64(len(k.e))
		du := k.scratch
		vec.Fill(du, -ds2)
		vec.AddMul(du, 2, k.e, de[0])
		k.addConvolution(dh, ds2*vec.Sum(k.w.lambda), du, k.ofLambda)
	}
	return k.dh
}

// addConvolution adds to dst a constant, and the convolution of x with the series of a spectrum.
func (k *figarchKernel) addConvolution(dst []float64, constant float64, x []float64, spectrum conv.Spectrum) {
	k.plan.Transform(k.ofOther, x)
	k.plan.Convolve(k.scratch, k.ofOther, spectrum)
	vec.AddScaled(dst, 1, k.scratch)
	vec.Affine(dst, constant, 1, dst)
}
