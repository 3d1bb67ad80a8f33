package multivariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/kernel"
	"github.com/crudevol/crudevol/internal/vec"
)

// dcc2 is the normal likelihood of DCC for two assets, unrolled. One loop gives
// the value and the scores in a and b, which is all that a second step needs;
// derivatives in z are left to the general stages.
type dcc2 struct {
	kernel.Vech
	x []float64
	z [][]float64

	open   []float64 // 1 − ρ²
	scores [][]float64

	general kernel.Likelihood
	current bool // whether general has seen the last Value's arguments
}

func newDCC2(v kernel.Vech) *dcc2 {
	rows := vec.Rows(3, v.Periods)
	return &dcc2{Vech: v, open: rows[0], scores: rows[1:]}
}

// Value writes Q as QBar + a·U, where U[t] = zz′[t−1] − QBar + b·U[t−1]. Then U is
// its derivative in a, and a·V that in b, where V[t] = U[t−1] + b·V[t−1].
func (k *dcc2) Value(x []float64, z [][]float64) float64 {
	k.x, k.z, k.current = x, z, false
	n := len(k.open)
	z0, z1, open, inA, inB := z[0][:n], z[1][:n], k.open[:n], k.scores[0][:n], k.scores[1][:n]
	bar := [3]float64{vec.Dot(z0, z0) / float64(n), vec.Dot(z0, z1) / float64(n), vec.Dot(z1, z1) / float64(n)}
	for _, pin := range k.Pins {
		bar[1] = pin.Corr * math.Sqrt(bar[0]*bar[2])
	}
	a, b := x[0], x[1]
	var u0, u1, u2, v0, v1, v2, distance float64
	for t, y0 := range z0 {
		q0, q1, q2 := bar[0]+a*u0, bar[1]+a*u1, bar[2]+a*u2
		inverse := 1 / (q0 * q2)
		scale := math.Sqrt(inverse)
		rho := q1 * scale
		y1 := z1[t]
		p0, p1, p2 := y0*y0, y0*y1, y1*y1
		open[t] = 1 - rho*rho
		precision := 1 / open[t]
		d := (p0 + p2 - 2*rho*p1) * precision
		distance += d

		inRho := (rho*(1-d) + p1) * precision
		half := -0.5 * inRho * rho * inverse
		w0, w1, w2 := half*q2, inRho*scale, half*q0
		inA[t], inB[t] = w0*u0+w1*u1+w2*u2, a*(w0*v0+w1*v1+w2*v2)

		v0, v1, v2 = u0+b*v0, u1+b*v1, u2+b*v2
		u0, u1, u2 = (p0-bar[0])+b*u0, (p1-bar[1])+b*u1, (p2-bar[2])+b*u2
	}
	return -float64(n)*math.Log(2*math.Pi) - (vec.SumLog(open)+distance)/2
}

func (k *dcc2) stages() kernel.Likelihood {
	if k.general == nil {
		k.general = k.New()
	}
	if !k.current {
		k.general.Value(k.x, k.z)
		k.current = true
	}
	return k.general
}

func (k *dcc2) Gradient(grad []float64, gz [][]float64) {
	if gz != nil {
		k.stages().Gradient(grad, gz)
		return
	}
	grad[0], grad[1] = vec.Sum(k.scores[0]), vec.Sum(k.scores[1])
}

func (k *dcc2) Score(dst []float64, param int, dz [][]float64) {
	if dz != nil {
		k.stages().Score(dst, param, dz)
		return
	}
	copy(dst, k.scores[param])
}
