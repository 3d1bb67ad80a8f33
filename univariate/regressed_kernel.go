package univariate

import (
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// shiftKernel is the kernel of an equation whose constant is omega + shift[t].
type shiftKernel interface {
	kernel.Variances

	// setShift gives the kernel the row that each Run reads. Without one the shift is zero.
	setShift(shift []float64)

	// shiftAdjoint returns the derivatives in the shift that the last Adjoint found.
	shiftAdjoint() []float64

	// shiftTangent is Tangent when omega moves by dOmega and the shift by dShift.
	shiftTangent(dOmega float64, dShift []float64) [][]float64
}

// shifts is what every shiftKernel holds.
type shifts struct {
	shift  []float64 // nil without regressors
	gShift []float64
}

func (s *shifts) setShift(shift []float64) { s.shift = shift }
func (s *shifts) shiftAdjoint() []float64  { return s.gShift }

// feedBack adds Σ beta[j]·y[t-1-j] to y[t], for t rising, which turns direct effects into total ones.
func feedBack(y, beta []float64) {
	if len(beta) == 1 {
		vec.Recur(y, beta[0])
		return
	}
	for t := range y {
		for j, b := range beta[:min(len(beta), t)] {
			y[t] += b * y[t-1-j]
		}
	}
}

// feedBackAdjoint adds Σ beta[j]·y[t+1+j] to y[t], for t falling. It is the transpose of feedBack.
func feedBackAdjoint(y, beta []float64) {
	if len(beta) == 1 {
		vec.RecurBack(y, beta[0])
		return
	}
	last := len(y) - 1
	for t := last; t >= 0; t-- {
		for j, b := range beta[:min(len(beta), last-t)] {
			y[t] += b * y[t+1+j]
		}
	}
}

// addTangent adds factor times a kernel's tangent, which may be nil, to dst.
func addTangent(dst []float64, factor float64, tangent [][]float64) {
	if tangent[0] != nil {
		vec.AddScaled(dst, factor, tangent[0])
	}
}

func (eq regressed) NewKernel(space *vec.Space, shape law.Shape) kernel.Variances {
	k := eq.newKernel(space, shape)
	if measured, ok := k.inner.(measurementKernel); ok {
		return measuredRegressedKernel{regressedKernel: k, measurementKernel: measured}
	}
	return k
}

func (eq regressed) newKernel(space *vec.Space, shape law.Shape) *regressedKernel {
	k := &regressedKernel{eq: eq, inner: eq.base.newShiftKernel(space, shape), shift: space.Row()}
	k.inner.setShift(k.shift)
	return k
}

// regressedKernel runs its base's kernel with
//
//	shift[t] = Σ Coef·(x[t] − Average)
type regressedKernel struct {
	eq           regressed
	inner        shiftKernel
	shift        []float64
	xBase, gBase []float64
}

func (k *regressedKernel) Run(x []float64, e [][]float64) [][]float64 {
	clear(k.shift)
	for j, coef := range k.eq.coefs(x) {
		vec.AddScaled(k.shift, coef, k.eq.centred[j])
	}
	k.xBase = k.eq.toBase(k.xBase, x)
	return k.inner.Run(k.xBase, e)
}

func (k *regressedKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	k.inner.Adjoint(gh, k.zeroGradient(), ge)
	k.addGradient(grad)
}

// zeroGradient returns room for the derivatives in the base's parameters.
func (k *regressedKernel) zeroGradient() []float64 {
	k.gBase = append(k.gBase[:0], k.xBase...)
	clear(k.gBase)
	return k.gBase
}

// addGradient adds to grad the effect of those derivatives, and of the ones in the shift.
func (k *regressedKernel) addGradient(grad []float64) {
	k.eq.addFromBase(grad, k.gBase)
	gCoefs := k.eq.coefs(grad)
	for j, x := range k.eq.centred {
		gCoefs[j] += vec.Dot(k.inner.shiftAdjoint(), x)
	}
}

func (k *regressedKernel) Tangent(param int, de [][]float64) [][]float64 {
	first, count := k.eq.first(), len(k.eq.terms)
	switch {
	case param < first:
		return k.inner.Tangent(param, de)
	case param >= first+count:
		return k.inner.Tangent(param-count, de)
	}
	j := param - first
	return k.inner.shiftTangent(indicator(first > 0)*k.eq.averages[j], k.eq.centred[j])
}

// measurementKernel is what a [kernel.RealizedVariances] has beyond a Variances.
type measurementKernel interface {
	Measure() float64
	AddMeasureScore(dst []float64)
}

// measuredRegressedKernel is regressedKernel for an equation that realized variances drive.
type measuredRegressedKernel struct {
	*regressedKernel
	measurementKernel
}
