package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (eq egarch) NewKernel(space *vec.Space, shape law.Shape) kernel.Variances {
	return eq.newKernel(space, shape)
}

func (eq egarch) newKernel(space *vec.Space, shape law.Shape) *egarchKernel {
	p, _, q := eq.orders()
	return &egarchKernel{
		lags:           eq.lags,
		shape:          shape.With(shape.Values),
		meanAbsByShape: make([]float64, len(shape.Values)),
		h:              space.Rows(1),
		dh:             space.Rows(1),
		logH:           space.Row(),
		invSigma:       space.Row(),
		z:              space.Row(),
		size:           space.Row(),
		scratch:        space.Row(),
		byZ:            space.Rows(p),
		byLogH:         space.Rows(max(p, q)),
	}
}

// egarchKernel runs
//
//	ln h[t] = omega + Σ (alpha[i]·size[t-1-i] + gamma[i]·z[t-1-i]) + Σ beta[j]·ln h[t-1-j]
//
// from ln h = ln s² before the sample. As z depends on ln h this is not linear, but its
// derivatives follow a linear recursion whose coefficients vary over time.
type egarchKernel struct {
	lags
	shifts
	shape          law.Shape
	e              []float64
	s2             float64   // the mean of e²
	meanAbs        float64   // E|z|
	meanAbsByShape []float64 // its derivatives in the distribution's parameters

	h, dh    [][]float64
	logH     []float64
	invSigma []float64 // 1/√h
	z        []float64 // e/√h
	size     []float64 // |z| − E|z|
	scratch  []float64

	byZ        [][]float64 // [i][t] is ∂ln h[t+1+i]/∂z[t] = gamma[i] + alpha[i]·sign z[t]
	byLogH     [][]float64 // [i][t] is ∂ln h[t+1+i]/∂ln h[t] = beta[i] − byZ[i][t]·z[t]/2
	linearized bool        // whether they are those of the last Run
}

// firstOrder reports whether there is one lag only, for which package vec has fast loops.
func (k *egarchKernel) firstOrder() bool { return len(k.byLogH) == 1 }

func (k *egarchKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.lags = k.at(x)
	k.e = e[0]
	k.s2 = margin.MeanSquare(k.e)
	copy(k.shape.Values, k.shape.At(x).Values)
	k.meanAbs = meanAbs(k.shape)
	k.linearized = false

	switch {
	case !k.firstOrder():
		k.runAnyOrder()
	case k.shift == nil:
		k.runFirstOrder()
	default:
		k.runShiftedFirstOrder()
	}
	vec.Mul(k.h[0], k.invSigma, k.invSigma)
	vec.Inv(k.h[0], k.h[0])
	return k.h
}

// runFirstOrder sets logH and invSigma, by a recursion in w = −ln h/2:
//
//	w[t+1] = (alpha·E|z| − omega)/2 + beta·w[t] + news[t]·exp(w[t])
//	news   = −(alpha·|e| + gamma·e)/2
func (k *egarchKernel) runFirstOrder() {
	alpha := k.alpha[0]
	gamma := k.gamma[0]
	beta := element(k.beta, 0)

	news := k.scratch
	vec.TwoSided(news, k.e, k.e, (alpha-gamma)/2, -(alpha+gamma)/2)

	w := k.invSigma
	w[0] = -(k.omega + beta*math.Log(k.s2)) / 2
	vec.RecurExp(w, news, (alpha*k.meanAbs-k.omega)/2, beta)
	vec.Affine(k.logH, 0, -2, w)
	vec.Exp(k.invSigma, w)
}

// runAnyOrder sets logH, invSigma and z.
func (k *egarchKernel) runAnyOrder() {
	startLogH := math.Log(k.s2)
	for t, e := range k.e {
		logH := k.omega + element(k.shift, t)
		for j, beta := range k.beta {
			if j < t {
				logH += beta * k.logH[t-1-j]
			} else {
				logH += beta * startLogH
			}
		}
		for i, alpha := range k.alpha[:min(len(k.alpha), t)] {
			z := k.z[t-1-i]
			logH += alpha*(math.Abs(z)-k.meanAbs) + k.gamma[i]*z
		}
		k.logH[t] = logH
		k.invSigma[t] = math.Exp(-0.5 * logH)
		k.z[t] = e * k.invSigma[t]
	}
}

// linearize sets the partial derivatives of the last Run, which a value alone does not need.
func (k *egarchKernel) linearize() {
	if k.linearized {
		return
	}
	k.linearized = true

	clear(k.meanAbsByShape)
	k.shape.AddGradient(k.meanAbsByShape, 1, meanAbs)
	vec.Mul(k.z, k.e, k.invSigma)
	vec.Abs(k.size, k.z)
	vec.Affine(k.size, -k.meanAbs, 1, k.size)

	for i, byLogH := range k.byLogH {
		vec.Fill(byLogH, element(k.beta, i))
	}
	for i, byZ := range k.byZ {
		vec.Fill(byZ, 1)
		vec.TwoSided(byZ, byZ, k.z, k.gamma[i]-k.alpha[i], k.gamma[i]+k.alpha[i])
		vec.AddMul(k.byLogH[i], -0.5, byZ, k.z)
	}
}

// lagInSample returns the periods t of v for which t-1-i is in the sample.
func lagInSample(v []float64, i int) []float64 { return v[min(i+1, len(v)):] }

// lagInPresample returns the other periods of v, which come first.
func lagInPresample(v []float64, i int) []float64 { return v[:min(i+1, len(v))] }

// Adjoint finds the total derivatives in ln h. That in a coefficient is then their product with
// what the coefficient multiplies, and that in the residuals is
//
//	ge[t] += Σ gLogH[t+1+i]·byZ[i][t]/√h[t] + gStart·2·e[t]/(n·s²)
func (k *egarchKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	k.linearize()
	gLogH := gh[0]
	vec.Mul(gLogH, gLogH, k.h[0])
	k.propagateBack(gLogH)
	k.gShift = gLogH

	g := k.at(grad)
	grad[0] += vec.Sum(gLogH)

	var gMeanAbs float64
	gz := k.scratch
	clear(gz)
	for i, alpha := range k.alpha {
		later := lagInSample(gLogH, i)
		g.alpha[i] += vec.Dot(later, k.size)
		g.gamma[i] += vec.Dot(later, k.z)
		gMeanAbs -= alpha * vec.Sum(later)
		vec.AddMul(gz[:len(later)], 1, later, k.byZ[i])
	}

	var gStart float64 // in ln s²
	for j, beta := range k.beta {
		early := vec.Sum(lagInPresample(gLogH, j))
		g.beta[j] += vec.Dot(lagInSample(gLogH, j), k.logH) + early*math.Log(k.s2)
		gStart += beta * early
	}

	gShape := k.shape.At(grad).Values
	vec.AddScaled(gShape, gMeanAbs, k.meanAbsByShape)
	if ge != nil {
		vec.AddMul(ge[0], 1, gz, k.invSigma)
		vec.AddScaled(ge[0], 2*gStart/(k.s2*float64(len(k.e))), k.e)
	}
}

// propagateBack turns partial derivatives in ln h into total ones:
//
//	g[t] += Σ byLogH[i][t]·g[t+1+i]
func (k *egarchKernel) propagateBack(g []float64) {
	if k.firstOrder() {
		vec.RecurVaryingBack(g, k.byLogH[0])
		return
	}
	last := len(k.e) - 1
	for t := last - 1; t >= 0; t-- {
		for i, byLogH := range k.byLogH[:min(len(k.byLogH), last-t)] {
			g[t] += byLogH[t] * g[t+1+i]
		}
	}
}

// Tangent finds the direct effects on ln h, propagates them, and returns dh = h·dLogH.
func (k *egarchKernel) Tangent(param int, de [][]float64) [][]float64 {
	k.linearize()
	dLogH := k.dh[0]
	k.setParamEffect(dLogH, param)
	if residualsMove(de) {
		k.addResidualEffect(dLogH, de[0])
	}
	k.propagate(dLogH)
	vec.Mul(k.dh[0], dLogH, k.h[0])
	return k.dh
}

// setParamEffect sets the direct effect of a parameter on ln h.
func (k *egarchKernel) setParamEffect(dLogH []float64, param int) {
	p, o, q := k.orders()
	firstAlpha := 1
	firstGamma := firstAlpha + p
	firstBeta := firstGamma + o
	firstShape := firstBeta + q

	clear(dLogH)
	switch {
	case param == kernel.NoParam:
	case param < firstAlpha:
		vec.Fill(dLogH, 1)
	case param < firstGamma:
		copy(lagInSample(dLogH, param-firstAlpha), k.size)
	case param < firstBeta:
		copy(lagInSample(dLogH, param-firstGamma), k.z)
	case param < firstShape:
		vec.Fill(dLogH, math.Log(k.s2))
		copy(lagInSample(dLogH, param-firstBeta), k.logH)
	default:
		dMeanAbs := k.meanAbsByShape[param-firstShape]
		for i, alpha := range k.alpha {
			later := lagInSample(dLogH, i)
			vec.Affine(later, -alpha*dMeanAbs, 1, later)
		}
	}
}

// addResidualEffect adds the direct effect of the residuals on ln h, through z and through ln s².
func (k *egarchKernel) addResidualEffect(dLogH, de []float64) {
	dz := k.scratch
	vec.Mul(dz, de, k.invSigma)
	for i, byZ := range k.byZ {
		vec.AddMul(lagInSample(dLogH, i), 1, byZ, dz)
	}

	dStart := 2 * vec.Dot(de, k.e) / (k.s2 * float64(len(k.e)))
	for j, beta := range k.beta {
		vec.Affine(lagInPresample(dLogH, j), beta*dStart, 1, dLogH)
	}
}

// propagate turns direct effects on ln h into total ones:
//
//	d[t] += Σ byLogH[i][t-1-i]·d[t-1-i]
func (k *egarchKernel) propagate(d []float64) {
	if k.firstOrder() {
		vec.RecurVarying(d, k.byLogH[0])
		return
	}
	for t := range d {
		for i, byLogH := range k.byLogH[:min(len(k.byLogH), t)] {
			d[t] += byLogH[t-1-i] * d[t-1-i]
		}
	}
}
