package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (g realized) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	// The system begins at the second period, so ln x enters it one lag sooner.
	feed := terms(g.gamma, 0)
	for i := range feed {
		feed[i].Lag--
	}
	rows := space.Rows(8)
	k := &realizedKernel{
		realized: g, system: recur.New(1, space, feed, terms(g.beta, 0)),
		h: rows[:1], dh: rows[1:2], logs: rows[2], scale: rows[3], z: rows[4], u: rows[5], score: rows[6], bend: rows[7],
	}
	k.system.Out[0].V, k.in[0].V = k.logs[1:], g.sample.logX[:space.Len-1]
	return k
}

// realizedKernel is a [kernel.Measuring].
type realizedKernel struct {
	realized
	system        *recur.System
	in, dIn, gOut [1]recur.Series
	dPre          [1]float64
	e             []float64
	s2            float64

	h, dh             [][]float64
	logs, scale, z, u []float64 // ln h, 1/√h, e/√h and the measurement error
	bend              []float64 // the derivative of the leverage function in z
	score             []float64 // of the measurement equation, in the last Tangent's direction
}

func (k *realizedKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.realized, k.e, k.s2 = k.at(x), e[0], margin.MeanSquare(e[0])
	first := math.Log(k.s2)
	k.logs[0], k.system.Out[0].Pre, k.in[0].Pre = first, first, k.xi+k.phi*first
	copy(k.system.Coef.All, x)
	k.system.Run(k.in[:])

	vec.Affine(k.scale, 0, -0.5, k.logs)
	vec.Exp(k.scale, k.scale)
	vec.Mul(k.h[0], k.scale, k.scale)
	vec.Inv(k.h[0], k.h[0])
	vec.Mul(k.z, k.e, k.scale)
	vec.Affine(k.bend, k.tau1, 2*k.tau2, k.z)
	vec.Affine(k.u, k.tau2-k.xi, 1, k.sample.logX)
	vec.AddScaled(k.u, -k.phi, k.logs)
	vec.AddScaled(k.u, -k.tau1, k.z)
	vec.AddMul(k.u, -k.tau2, k.z, k.z)
	return k.h
}

func (k *realizedKernel) Measure() float64 {
	return -float64(len(k.u))*math.Log(k.sigma*math.Sqrt(2*math.Pi)) - vec.Dot(k.u, k.u)/(2*k.sigma*k.sigma)
}

func (k *realizedKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	n, precision := len(k.e), 1/(k.sigma*k.sigma)
	total, z, u, gz := gh[0], k.z, k.u, k.score
	vec.Mul(gz, u, z)
	squares := vec.Dot(gz, z) * precision
	vec.Mul(gz, u, k.bend) // less the factor of precision
	vec.Mul(total, total, k.h[0])
	vec.AddScaled(total, precision*k.phi, u)
	vec.AddMul(total, -precision/2, z, gz)
	k.gOut[0].V = total[1:]
	k.system.Adjoint(k.gOut[:], nil)
	vec.AddScaled(grad[:len(k.system.Delta.All)], 1, k.system.Delta.All)
	var gBefore float64 // in ln x before the sample
	for i, gamma := range k.gamma {
		gBefore += gamma * vec.Sum(total[1:min(1+i, n)])
	}

	_, _, slopes := k.split(grad)
	sum := vec.Sum(u) * precision
	slopes[atXi] += sum + gBefore
	slopes[atPhi] += vec.Dot(u, k.logs)*precision + gBefore*k.logs[0]
	slopes[atTau1] += vec.Dot(u, z) * precision
	slopes[atTau2] += squares - sum
	slopes[atSigma] += (vec.Dot(u, u)*precision - float64(n)) / k.sigma
	if ge != nil {
		vec.AddMul(ge[0], precision, gz, k.scale)
		vec.AddScaled(ge[0], 2*(total[0]+k.gOut[0].Pre+k.phi*gBefore)/(k.s2*float64(n)), k.e)
	}
}

func (k *realizedKernel) Tangent(param int, de [][]float64) [][]float64 {
	n, delta := len(k.e), k.system.Delta.All
	var d [atSigma + 1]float64
	clear(delta)
	if at := kernel.Local(param, len(delta), len(d)); at != kernel.None {
		d[at] = 1
	} else if kernel.Local(param, 0, len(delta)) != kernel.None {
		delta[param] = 1
	}
	dLogs, score := k.dh[0][:n], k.score[:n]
	clear(dLogs)
	clear(score)
	if de != nil && de[0] != nil {
		dLogs[0] = 2 * vec.Dot(de[0], k.e) / (k.s2 * float64(n))
		vec.Mul(score, de[0], k.scale) // the residuals' own effect on z
	}
	k.dPre[0], k.dIn[0].Pre = dLogs[0], d[atXi]+d[atPhi]*k.logs[0]+k.phi*dLogs[0]
	copy(dLogs[1:], k.system.Tangent(k.dIn[:], k.dPre[:])[0].V)

	// score goes from the change in z to that in the fitted ln x, and then to its own.
	precision, u := 1/(k.sigma*k.sigma), k.u
	vec.AddMul(score, -0.5, k.z, dLogs)
	vec.Mul(score, score, k.bend)
	vec.AddScaled(score, k.phi, dLogs)
	vec.AddScaled(score, d[atPhi], k.logs)
	vec.AddScaled(score, d[atTau1], k.z)
	vec.AddMul(score, d[atTau2], k.z, k.z)
	vec.Affine(score, precision*(d[atXi]-d[atTau2]), precision, score)
	vec.Mul(score, score, u)
	vec.Mul(dLogs, dLogs, k.h[0])
	if d[atSigma] != 0 {
		vec.Fill(score, -1/k.sigma)
		vec.AddMul(score, precision/k.sigma, u, u)
	}
	return k.dh
}

func (k *realizedKernel) AddMeasureScore(dst []float64) { vec.AddScaled(dst, 1, k.score) }
