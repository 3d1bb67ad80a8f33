package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (g egarch) NewKernel(space *vec.Space, shape law.Shape) kernel.Variances {
	p, _, q := g.orders()
	return &egarchKernel{
		lags: g.lags, shape: shape.With(shape.Values), sizeSlopes: make([]float64, len(shape.Values)),
		h: space.Rows(1), dh: space.Rows(1), logs: space.Row(), scale: space.Row(), z: space.Row(), size: space.Row(), part: space.Row(),
		inZ: space.Rows(p), carry: space.Rows(max(p, q)),
	}
}

// egarchKernel differentiates ln h by a linear recursion whose coefficients vary over time.
type egarchKernel struct {
	lags
	shape        law.Shape
	e            []float64
	s2, expected float64   // expected is E|z|
	sizeSlopes   []float64 // its derivatives in the law's parameters

	h, dh                [][]float64
	logs, scale, z, size []float64 // ln h, 1/√h, z and |z| − E|z|
	part                 []float64

	// inZ[i][t] and carry[i][t] are the derivatives of ln h[t+1+i] in z[t] and in ln h[t].
	inZ, carry [][]float64
	linearized bool
}

func (k *egarchKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.lags, k.e, k.s2, k.linearized = k.at(x), e[0], margin.MeanSquare(e[0]), false
	copy(k.shape.Values, k.shape.At(x).Values)
	k.expected = meanSize(k.shape)
	if len(k.carry) == 1 {
		k.runFirstOrder()
	} else {
		k.runAnyOrder()
	}
	vec.Mul(k.h[0], k.scale, k.scale)
	vec.Inv(k.h[0], k.h[0])
	return k.h
}

// runFirstOrder sets logs and scale, by a recursion in −ln h/2.
func (k *egarchKernel) runFirstOrder() {
	alpha, gamma, beta := k.alpha[0], k.gamma[0], element(k.beta, 0)
	vec.TwoSided(k.part, k.e, k.e, (alpha-gamma)/2, -(alpha+gamma)/2)
	k.scale[0] = -(k.omega + beta*math.Log(k.s2)) / 2
	vec.RecurExp(k.scale, k.part, (alpha*k.expected-k.omega)/2, beta)
	vec.Affine(k.logs, 0, -2, k.scale)
	vec.Exp(k.scale, k.scale)
}

func (k *egarchKernel) runAnyOrder() {
	start := math.Log(k.s2)
	for t, v := range k.e {
		log := k.omega
		for j, beta := range k.beta {
			if j < t {
				log += beta * k.logs[t-1-j]
			} else {
				log += beta * start
			}
		}
		for i, alpha := range k.alpha[:min(len(k.alpha), t)] {
			log += alpha*(math.Abs(k.z[t-1-i])-k.expected) + k.gamma[i]*k.z[t-1-i]
		}
		k.logs[t], k.scale[t] = log, math.Exp(-0.5*log)
		k.z[t] = v * k.scale[t]
	}
}

// linearize sets what the derivatives of the last Run need.
func (k *egarchKernel) linearize() {
	if k.linearized {
		return
	}
	k.linearized = true
	clear(k.sizeSlopes)
	k.shape.Slopes(k.sizeSlopes, 1, meanSize)
	vec.Mul(k.z, k.e, k.scale)
	vec.Abs(k.size, k.z)
	vec.Affine(k.size, -k.expected, 1, k.size)
	for i, carry := range k.carry {
		if vec.Fill(carry, element(k.beta, i)); i < len(k.alpha) {
			vec.Fill(k.inZ[i], 1)
			vec.TwoSided(k.inZ[i], k.inZ[i], k.z, k.gamma[i]-k.alpha[i], k.gamma[i]+k.alpha[i])
			vec.AddMul(carry, -0.5, k.inZ[i], k.z)
		}
	}
}

// after returns the periods of v that have a value i+1 periods before them.
func after(v []float64, i int) []float64 { return v[min(i+1, len(v)):] }

func (k *egarchKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	k.linearize()
	n, total := len(k.e), gh[0] // the total derivatives in ln h
	if vec.Mul(total, total, k.h[0]); len(k.carry) == 1 {
		vec.RecurVaryingBack(total, k.carry[0])
	} else {
		for t := n - 2; t >= 0; t-- {
			for i, carry := range k.carry[:min(len(k.carry), n-1-t)] {
				total[t] += carry[t] * total[t+1+i]
			}
		}
	}

	slopes := k.at(grad)
	grad[0] += vec.Sum(total)
	var gExpected, gStart float64
	clear(k.part)
	for i, alpha := range k.alpha {
		later := after(total, i)
		slopes.alpha[i] += vec.Dot(later, k.size)
		slopes.gamma[i] += vec.Dot(later, k.z)
		gExpected -= alpha * vec.Sum(later)
		vec.AddMul(k.part[:len(later)], 1, later, k.inZ[i])
	}
	for j, beta := range k.beta {
		early := vec.Sum(total[:min(1+j, n)])
		slopes.beta[j] += vec.Dot(after(total, j), k.logs) + early*math.Log(k.s2)
		gStart += beta * early
	}
	vec.AddScaled(grad[len(grad)-len(k.sizeSlopes):], gExpected, k.sizeSlopes)
	if ge != nil {
		vec.AddMul(ge[0], 1, k.part, k.scale)
		vec.AddScaled(ge[0], 2*gStart/(k.s2*float64(n)), k.e)
	}
}

func (k *egarchKernel) Tangent(param int, de [][]float64) [][]float64 {
	k.linearize()
	n, d := len(k.e), k.dh[0] // first the direct effect on ln h
	clear(d)
	switch p, o, q := k.orders(); {
	case param == kernel.None:
	case param == 0:
		vec.Fill(d, 1)
	case param <= p:
		copy(after(d, param-1), k.size)
	case param <= p+o:
		copy(after(d, param-1-p), k.z)
	case param <= p+o+q:
		vec.Fill(d, math.Log(k.s2))
		copy(after(d, param-1-p-o), k.logs)
	default:
		for i, alpha := range k.alpha {
			vec.Affine(after(d, i), -alpha*k.sizeSlopes[param-1-p-o-q], 1, after(d, i))
		}
	}
	if de != nil && de[0] != nil {
		vec.Mul(k.part, de[0], k.scale)
		for i, inZ := range k.inZ {
			vec.AddMul(after(d, i), 1, inZ, k.part)
		}
		dStart := 2 * vec.Dot(de[0], k.e) / (k.s2 * float64(n))
		for j, beta := range k.beta {
			vec.Affine(d[:min(1+j, n)], beta*dStart, 1, d)
		}
	}
	if len(k.carry) == 1 {
		vec.RecurVarying(d, k.carry[0])
	} else {
		for t := range d {
			for i, carry := range k.carry[:min(len(k.carry), t)] {
				d[t] += carry[t-1-i] * d[t-1-i]
			}
		}
	}
	vec.Mul(d, d, k.h[0])
	return k.dh
}
