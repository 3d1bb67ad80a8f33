package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// ged is the density of the generalized error distribution, whose parameter is ν:
// exp(−|z/s|^ν) / (2s·Γ(1+1/ν)), with s² = Γ(1/ν)/Γ(3/ν).
type ged struct{ inNu, power []float64 }

func (d ged) value(x, e, h, ge, gh []float64) float64 {
	nu := x[len(x)-1]
	one, oneSlope := special.LogGamma(1 / nu)
	three, threeSlope := special.LogGamma(3 / nu)
	logS, logSNu := (one-three)/2, (3*threeSlope-oneSlope)/(2*nu*nu)
	constant, constantNu := math.Log(nu/2)-one-logS, 1/nu+oneSlope/(nu*nu)-logSNu

	// The tiny addend keeps the logarithm of a residual of zero finite.
	log, power := d.inNu, d.power
	vec.Mul(log, e, e)
	vec.Div(log, log, h)
	vec.Affine(log, 1e-300, 1, log)
	vec.Log(log, log)
	vec.Affine(log, -logS, 0.5, log)
	vec.Affine(power, 0, nu, log)
	vec.Exp(power, power)
	for t, v := range e {
		if ge[t] = 0; v != 0 {
			ge[t] = -nu * power[t] / v
		}
		d.inNu[t] = constantNu - power[t]*(log[t]-nu*logSNu)
	}
	vec.Affine(gh, -0.5, nu/2, power)
	vec.Div(gh, gh, h)
	return float64(len(e))*constant - vec.Sum(power) - vec.SumLog(h)/2
}

func (d ged) Gradient(grad []float64) { grad[len(grad)-1] = vec.Sum(d.inNu) }

func (d ged) Score(dst []float64, k, params int) {
	if clear(dst); k == params-1 {
		copy(dst, d.inNu)
	}
}
