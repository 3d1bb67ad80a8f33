package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/special"
	"github.com/crudevol/crudevol/internal/vec"
)

// ged is the density of the generalized error distribution, whose parameter is ν:
// exp(−|z/s|^ν) / (2s·Γ(1+1/ν)), with s² = Γ(1/ν)/Γ(3/ν).
type ged struct{ inNu []float64 }

func newGED(n int) ged { return ged{make([]float64, n)} }

func (d ged) value(x, e, h, ge, gh []float64) float64 {
	nu := x[len(x)-1]
	one, oneSlope := special.LogGamma(1 / nu)
	three, threeSlope := special.LogGamma(3 / nu)
	logS, logSNu := (one-three)/2, (3*threeSlope-oneSlope)/(2*nu*nu)
	constant, constantNu := math.Log(nu/2)-one-logS, 1/nu+oneSlope/(nu*nu)-logSNu

	var powers float64
	for t, v := range e {
		inverse := 1 / h[t]
		ge[t], gh[t], d.inNu[t] = 0, -0.5*inverse, constantNu
		if square := v * v * inverse; square > 0 {
			log := math.Log(square)/2 - logS
			power := math.Exp(nu * log)
			powers += power
			ge[t] = -nu * power / v
			gh[t] += 0.5 * nu * power * inverse
			d.inNu[t] -= power * (log - nu*logSNu)
		}
	}
	return float64(len(e))*constant - powers - vec.SumLog(h)/2
}

func (d ged) Gradient(grad []float64) { grad[len(grad)-1] = vec.Sum(d.inNu) }

func (d ged) Score(dst []float64, k, params int) {
	if clear(dst); k == params-1 {
		copy(dst, d.inNu)
	}
}
