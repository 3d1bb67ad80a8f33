package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (eq realized) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	// The system begins at the second period, so ln x enters it one lag sooner.
	feed := lagTerms(len(eq.gamma), 0)
	for i := range feed {
		feed[i].Lag--
	}
	k := &realizedKernel{
		realized:    eq,
		h:           space.Rows(1),
		dh:          space.Rows(1),
		logH:        space.Row(),
		invSigma:    space.Row(),
		z:           space.Row(),
		u:           space.Row(),
		score:       space.Row(),
		leverageByZ: space.Row(),
		system:      recur.New(1, space, feed, lagTerms(len(eq.beta), 0)),
	}
	k.system.Out[0].Values = k.logH[1:]
	k.in[0].Values = eq.sample.logX[:space.Len-1]
	return k
}

// realizedKernel is a [kernel.RealizedVariances]. From ln h[0] = ln s² it runs
//
//	ln h[t] = omega + Σ gamma[i]·ln x[t-1-i] + Σ beta[j]·ln h[t-1-j]
//	u[t]    = ln x[t] − xi − phi·ln h[t] − tau1·z[t] − tau2·(z[t]² − 1)
type realizedKernel struct {
	realized
	shifts
	system        *recur.System
	in, dIn, gOut [1]recur.Series
	dPre          [1]float64
	e             []float64
	s2            float64 // the mean of e²

	h, dh       [][]float64
	logH        []float64
	invSigma    []float64 // 1/√h
	z           []float64 // e/√h
	u           []float64 // the measurement error
	leverageByZ []float64 // tau1 + 2·tau2·z
	score       []float64 // of the measurement equation, in the last Tangent's direction
}

func (k *realizedKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.realized = k.at(x)
	k.e = e[0]
	k.s2 = margin.MeanSquare(k.e)

	startLogH := math.Log(k.s2)
	k.logH[0] = startLogH
	k.system.Out[0].Presample = startLogH
	k.in[0].Presample = k.xi + k.phi*startLogH
	copy(k.system.Coef.All, x) // omega, gamma and beta
	k.system.Run(k.in[:])
	if k.shift != nil {
		k.addShift()
	}

	vec.Affine(k.invSigma, 0, -0.5, k.logH)
	vec.Exp(k.invSigma, k.invSigma)
	vec.Mul(k.h[0], k.invSigma, k.invSigma)
	vec.Inv(k.h[0], k.h[0])
	vec.Mul(k.z, k.e, k.invSigma)
	vec.Affine(k.leverageByZ, k.tau1, 2*k.tau2, k.z)

	vec.Affine(k.u, k.tau2-k.xi, 1, k.sample.logX)
	vec.AddScaled(k.u, -k.phi, k.logH)
	vec.AddScaled(k.u, -k.tau1, k.z)
	vec.AddMul(k.u, -k.tau2, k.z, k.z)
	return k.h
}

// Measure returns the normal log-likelihood of u.
func (k *realizedKernel) Measure() float64 {
	n := float64(len(k.u))
	return -n*math.Log(k.sigmaU*math.Sqrt(2*math.Pi)) - vec.Dot(k.u, k.u)/(2*k.sigmaU*k.sigmaU)
}

// Adjoint includes the derivatives of Measure. With precision = 1/sigmaU²,
//
//	gz    = precision·u·leverageByZ
//	gLogH = gh·h + precision·phi·u − gz·z/2
//
// and a coefficient of the measurement equation has precision·Σ u·(what it multiplies).
func (k *realizedKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	n := len(k.e)
	precision := 1 / (k.sigmaU * k.sigmaU)
	z, u := k.z, k.u

	uz := k.score // free, as no score follows a gradient
	vec.Mul(uz, u, z)
	sumUZ2 := vec.Dot(uz, z) * precision
	gz := k.score // without the factor of precision
	vec.Mul(gz, u, k.leverageByZ)

	gLogH := gh[0]
	vec.Mul(gLogH, gLogH, k.h[0])
	vec.AddScaled(gLogH, precision*k.phi, u)
	vec.AddMul(gLogH, -precision/2, z, gz)
	k.gOut[0].Values = gLogH[1:]
	k.system.Adjoint(k.gOut[:], nil)
	gCoef := k.system.Delta.All
	vec.AddScaled(grad[:len(gCoef)], 1, gCoef)

	// Before the sample ln x is xi + phi·ln s².
	var gStartLogX float64
	for i, gamma := range k.gamma {
		gStartLogX += gamma * vec.Sum(gLogH[1:min(1+i, n)])
	}

	g := k.split(grad).measurement
	sumU := vec.Sum(u) * precision
	g[atXi] += sumU + gStartLogX
	g[atPhi] += vec.Dot(u, k.logH)*precision + gStartLogX*math.Log(k.s2)
	g[atTau1] += vec.Dot(u, z) * precision
	g[atTau2] += sumUZ2 - sumU
	g[atSigmaU] += (vec.Dot(u, u)*precision - float64(n)) / k.sigmaU

	if ge != nil {
		gStartLogH := gLogH[0] + k.gOut[0].Presample + k.phi*gStartLogX
		vec.AddMul(ge[0], precision, gz, k.invSigma)
		vec.AddScaled(ge[0], 2*gStartLogH/(k.s2*float64(n)), k.e)
	}
	if k.shift != nil {
		k.finishShiftAdjoint(gLogH, grad)
	}
}

// Tangent returns dh = h·dLogH, and keeps the measurement equation's score for AddMeasureScore.
func (k *realizedKernel) Tangent(param int, de [][]float64) [][]float64 {
	dCoef := k.system.Delta.All
	for i := range dCoef {
		dCoef[i] = indicator(param == i)
	}
	var d [measurementParams]float64
	for i := range d {
		d[i] = indicator(param == len(dCoef)+i)
	}

	n := len(k.e)
	dLogH := k.dh[0][:n]
	clear(dLogH)
	if residualsMove(de) {
		dLogH[0] = 2 * vec.Dot(de[0], k.e) / (k.s2 * float64(n))
	}
	k.dPre[0] = dLogH[0]
	k.dIn[0].Presample = d[atXi] + d[atPhi]*math.Log(k.s2) + k.phi*dLogH[0]
	copy(dLogH[1:], k.system.Tangent(k.dIn[:], k.dPre[:])[0].Values)
	if k.shift != nil {
		k.addFirstShiftTangent(dLogH, param)
	}

	k.setScore(d, dLogH, de)
	vec.Mul(dLogH, dLogH, k.h[0])
	return k.dh
}

// setScore sets each period's derivative of Measure, when the measurement equation's
// parameters move by d. It builds it up in one row:
//
//	dz      = de/√h − z·dLogH/2
//	dFitted = leverageByZ·dz + phi·dLogH + dXi + dPhi·ln h + dTau1·z + dTau2·(z² − 1)
//	score   = precision·u·dFitted
func (k *realizedKernel) setScore(d [measurementParams]float64, dLogH []float64, de [][]float64) {
	precision := 1 / (k.sigmaU * k.sigmaU)
	score := k.score[:len(dLogH)]
	if d[atSigmaU] != 0 {
		// Here the score is (precision·u² − 1)/sigmaU instead.
		vec.Fill(score, -1/k.sigmaU)
		vec.AddMul(score, precision/k.sigmaU, k.u, k.u)
		return
	}

	clear(score)
	if residualsMove(de) {
		vec.Mul(score, de[0], k.invSigma)
	}
	vec.AddMul(score, -0.5, k.z, dLogH)

	vec.Mul(score, score, k.leverageByZ)
	vec.AddScaled(score, k.phi, dLogH)
	vec.AddScaled(score, d[atPhi], k.logH)
	vec.AddScaled(score, d[atTau1], k.z)
	vec.AddMul(score, d[atTau2], k.z, k.z)

	vec.Affine(score, precision*(d[atXi]-d[atTau2]), precision, score)
	vec.Mul(score, score, k.u)
}

func (k *realizedKernel) AddMeasureScore(dst []float64) { vec.AddScaled(dst, 1, k.score) }
