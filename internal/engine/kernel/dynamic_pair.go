package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// dynamicPair is dynamic for two assets without asymmetry, by a [vec.StretchedCorrelation], which has the
// equations. That has no derivatives in z, so moving residuals are left to the general likelihood.
type dynamicPair struct {
	loading
	radial    Radial
	general   onDemand
	recursion *vec.StretchedCorrelation // made by the first Value that needs it

	// These are of the last Value.
	x        []float64
	grad     [atB + 1]float64
	gNu      float64
	scores   [][]float64 // in a and b, made by the first Score
	isScored bool
}

func newDynamicPair(general Vech) *dynamicPair {
	return &dynamicPair{
		radial:  Radial{space: general.Space, dim: general.Dim, student: general.Family == law.StudentT},
		general: onDemand{Vech: general},
	}
}

func (k *dynamicPair) Value(x []float64, z [][]float64) float64 {
	k.x = x
	k.general.current = false
	if k.use == MovingResiduals {
		return k.general.value(x, z)
	}
	if k.recursion == nil {
		k.recursion = vec.NewStretchedCorrelation(k.general.Space)
	}
	if k.needsLoading() {
		k.recursion.Load(z[0], z[1])
	}

	point := &k.recursion.Point
	point.Density = k.radial.constants(x)
	point.A, point.B = x[atA], x[atB]
	value, slopes := k.radial.weights()
	terms, gA, gB := k.recursion.Sum()

	k.grad = [...]float64{atA: gA, atB: gB}
	k.gNu = slopes[atNu].Of(&terms)
	k.isScored = false
	logLik := value.Of(&terms) - terms.LogDet/2
	if math.IsInf(logLik, 0) { // the product of ln(1 + q/(ν − 2)) may only have overflowed
		return k.general.value(x, z)
	}
	return logLik
}

func (k *dynamicPair) Gradient(grad []float64, gz [][]float64) {
	if k.general.current {
		k.general.made.Gradient(grad, gz)
		return
	}
	copy(grad, k.grad[:])
	if k.radial.student {
		grad[len(grad)-1] = k.gNu
	}
}

func (k *dynamicPair) Score(dst []float64, param int, dz [][]float64) {
	if k.general.current {
		k.general.made.Score(dst, param, dz)
		return
	}
	if k.scores == nil {
		k.scores = k.general.Space.Rows(len(k.grad))
		k.radial.Q = k.general.Space.Row()
	}
	if !k.isScored {
		k.recursion.Scores(k.scores[atA], k.scores[atB], k.radial.Q)
		k.isScored = true
	}
	if LocalIndex(param, 0, len(k.scores)) != NoParam {
		copy(dst, k.scores[param])
		return
	}
	k.radial.Score(dst, param, len(k.x))
}
