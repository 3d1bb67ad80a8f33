package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// ged is the density of the generalized error distribution, whose parameter is ν. With
// s² = Γ(1/ν)/Γ(3/ν), z = e/√h and p = |z/s|^ν,
//
//	ℓ = c − p − ln h/2,   c = ln(ν/2) − ln Γ(1/ν) − ln s
//
// and its derivatives are
//
//	ge = −ν·p/e,   gh = (ν·p − 1)/(2h),   gν = ∂c/∂ν − p·(ln|z/s| − ν·∂ln s/∂ν)
type ged struct {
	gNu   []float64
	power []float64 // p
	c     float64
}

// gedConstants holds c and ln s, with their derivatives in ν.
type gedConstants struct {
	c, cSlope       float64
	logS, logSSlope float64
}

func newGEDConstants(nu float64) gedConstants {
	logGamma1, digamma1 := special.LogGamma(1 / nu)
	logGamma3, digamma3 := special.LogGamma(3 / nu)
	logS := (logGamma1 - logGamma3) / 2
	logSSlope := (3*digamma3 - digamma1) / (2 * nu * nu)
	return gedConstants{
		c:         math.Log(nu/2) - logGamma1 - logS,
		cSlope:    1/nu + digamma1/(nu*nu) - logSSlope,
		logS:      logS,
		logSSlope: logSSlope,
	}
}

func (d *ged) value(x, e, h, ge, gh []float64) float64 {
	const tiny = 1e-300 // keeps the logarithm of a residual of zero finite
	nu := x[len(x)-1]
	k := newGEDConstants(nu)
	d.c = k.c

	logRatio := d.gNu // ln|z/s|, until gν takes its place
	vec.Mul(logRatio, e, e)
	vec.Div(logRatio, logRatio, h)
	vec.Affine(logRatio, tiny, 1, logRatio)
	vec.Log(logRatio, logRatio)
	vec.Affine(logRatio, -k.logS, 0.5, logRatio)

	power := d.power
	vec.Affine(power, 0, nu, logRatio)
	vec.Exp(power, power)

	for t, residual := range e {
		ge[t] = 0
		if residual != 0 {
			ge[t] = -nu * power[t] / residual
		}
		d.gNu[t] = k.cSlope - power[t]*(logRatio[t]-nu*k.logSSlope)
	}
	vec.Affine(gh, -0.5, nu/2, power)
	vec.Div(gh, gh, h)
	return float64(len(e))*k.c - vec.Sum(power) - vec.SumLog(h)/2
}

func (d *ged) Gradient(grad []float64) { grad[len(grad)-1] = vec.Sum(d.gNu) }

func (d *ged) Score(dst []float64, k, params int) {
	clear(dst)
	if k == params-1 {
		copy(dst, d.gNu)
	}
}
