package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/kernel"
	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/margin"
	"github.com/crudevol/crudevol/internal/recur"
	"github.com/crudevol/crudevol/internal/vec"
)

func (g realized) NewKernel(n int, _ law.Shape) kernel.Variances {
	// The system begins at the second period, so ln x enters it one lag sooner.
	feed := terms(g.gamma, 0)
	for i := range feed {
		feed[i].Lag--
	}
	rows := vec.Rows(7, n)
	k := &realizedKernel{
		realized: g, system: recur.New(1, n-1, feed, terms(g.beta, 0)),
		h: rows[:1], dh: rows[1:2], logs: rows[2], scale: rows[3], z: rows[4], u: rows[5], score: rows[6],
	}
	k.system.Out[0].V, k.in[0].V = k.logs[1:], g.sample.logX[:n-1]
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
	score             []float64 // of the measurement equation, in the last Tangent's direction
}

func (k *realizedKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.realized, k.e, k.s2 = k.at(x), e[0], margin.MeanSquare(e[0])
	first := math.Log(k.s2)
	k.logs[0], k.system.Out[0].Pre, k.in[0].Pre = first, first, k.xi+k.phi*first
	copy(k.system.Coef.All, x)
	k.system.Run(k.in[:])

	n := len(k.e)
	h, logs, scale, z, u, logX := k.h[0][:n], k.logs[:n], k.scale[:n], k.z[:n], k.u[:n], k.sample.logX[:n]
	for t, v := range k.e {
		scale[t] = math.Exp(-0.5 * logs[t])
		h[t], z[t] = 1/(scale[t]*scale[t]), v*scale[t]
		u[t] = logX[t] - (k.xi - k.tau2) - k.phi*logs[t] - (k.tau1+k.tau2*z[t])*z[t]
	}
	return k.h
}

func (k *realizedKernel) Measure() float64 {
	return -float64(len(k.u))*math.Log(k.sigma*math.Sqrt(2*math.Pi)) - vec.Dot(k.u, k.u)/(2*k.sigma*k.sigma)
}

func (k *realizedKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	n, precision := len(k.e), 1/(k.sigma*k.sigma)
	total, h, z, u, gz := gh[0][:n], k.h[0][:n], k.z[:n], k.u[:n], k.score[:n]
	var squares float64
	for t := range total {
		w := u[t] * precision
		gz[t] = w * (k.tau1 + 2*k.tau2*z[t])
		total[t] = total[t]*h[t] + w*k.phi - 0.5*z[t]*gz[t]
		squares += w * z[t] * z[t]
	}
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
		vec.AddMul(ge[0], 1, gz, k.scale)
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

	precision := 1 / (k.sigma * k.sigma)
	h, logs, z, u := k.h[0][:n], k.logs[:n], k.z[:n], k.u[:n]
	for t, dLog := range dLogs {
		dz := score[t] - 0.5*z[t]*dLog
		fitted := d[atXi] + d[atPhi]*logs[t] + d[atTau1]*z[t] + d[atTau2]*(z[t]*z[t]-1) + k.phi*dLog + (k.tau1+2*k.tau2*z[t])*dz
		score[t] = u[t] * precision * fitted
		dLogs[t] = dLog * h[t]
	}
	if d[atSigma] != 0 {
		vec.Fill(score, -1/k.sigma)
		vec.AddMul(score, precision/k.sigma, u, u)
	}
	return k.dh
}

func (k *realizedKernel) AddMeasureScore(dst []float64) { vec.AddScaled(dst, 1, k.score) }
