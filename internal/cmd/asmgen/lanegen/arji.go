package main

import (
	"math"

	f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

func init() {
	families["arji"] = func(file *f.File) { file.Add(arji()) }
}

const (
	// jumpCounts is how many counts of jumps are summed, which is enough for an intensity of about 6.
	jumpCounts = 32

	// countsPerDivision is how many counts' standard deviations are inverted by one division.
	countsPerDivision = 4

	// Subnormal numbers are slow, so each exponent and prior has a floor. What that adds to a sum is
	// far below the rounding error of minSum.
	minExponent = -200
	minPrior    = 1e-100
	minSum      = 1e-50
)

// arji runs the model of Chan and Maheu (2002). With n̂ for the expected count of jumps given the return,
//
//	h[t+1] = omega + alpha·e² + beta·h
//	λ[t+1] = lambda0 + rho·λ + gamma·(n̂ − λ)
func arji() *f.Recursion {
	r := f.New("ARJI", "ARJI is that model in mu, omega, alpha, beta, theta, delta, lambda0, rho and gamma. It reads\n"+
		"the sample's mean and variance, the least h, the share of a density that may be left out, and the\n"+
		"returns. It sums a fixed number of counts, and is not finite if a period needs more.")
	y := newResiduals(r)
	omega := r.Param()
	alpha := r.Param()
	beta := r.Param()
	theta, delta := r.Param(), r.Param()
	lambda0 := r.Param()
	rho := r.Param()
	gamma := r.Param()
	minH, tolerance := r.Known(), r.Known()

	h := r.State(f.MulAdd(f.Add(alpha, beta), y.meanSquare, omega))
	lambda := r.State(f.Div(lambda0, f.Sub(f.Const(1), rho)))
	m := &poissonMixture{
		e:            f.MulAdd(lambda.Now, theta, y.e),
		h:            h.Now,
		lambda:       lambda.Now,
		theta:        theta,
		jumpVariance: f.Square(delta),
	}
	m.sum()
	total, counted := m.results(r, minH, tolerance)

	h.Next = f.Add(omega, f.Mul(alpha, f.Square(y.e)), f.Mul(beta, h.Now))
	count := f.Mul(counted, f.Inv(total))
	lambda.Next = f.Add(lambda0, f.Mul(f.Sub(rho, gamma), lambda.Now), f.Mul(gamma, count))
	r.Sum(f.Const(1), f.Log(total))
	r.Sum(f.Const(-1), f.Add(lambda.Now, f.Const(math.Log(2*math.Pi)/2)))
	return r
}

// poissonMixture is the density of e, times √(2π)·exp(λ), as a sum over the counts j of
//
//	weight = λ^j/j!·exp(−(e − j·θ)²/2v)/√v,   v = h + j·δ²
type poissonMixture struct {
	e, h, lambda, theta, jumpVariance f.Value

	// The sums of weight·j^k times 1, u = (e − j·θ)/v and g = u² − 1/v, for k from 0 to 2.
	one, u, g [3]f.Value

	// leftOut bounds the weight of the first count that is not summed.
	leftOut f.Value
}

func (m *poissonMixture) sum() {
	for k := range m.one {
		m.one[k] = f.Const(0)
		m.u[k] = f.Const(0)
		m.g[k] = f.Const(0)
	}
	prior := f.Const(1)
	var invSD []f.Value
	for count := range jumpCounts {
		if count%countsPerDivision == 0 {
			invSD = m.inverseSDs(count)
			prior = f.Max(f.Const(minPrior), prior)
		}
		j, s := float64(count), invSD[count%countsPerDivision]
		z := f.Mul(f.Sub(m.e, f.Scale(j, m.theta)), s)
		weight := f.Mul(prior, s, f.Exp(f.Max(f.Const(minExponent), f.Scale(-0.5, f.Square(z)))))
		weightedU := f.Mul(weight, f.Mul(z, s))
		weightedG := f.Mul(weight, f.Square(s), f.Sub(f.Square(z), f.Const(1)))
		for k := range m.one {
			power := f.Const(math.Pow(j, float64(k)))
			m.one[k] = f.MulAdd(power, weight, m.one[k])
			m.u[k] = f.MulAdd(power, weightedU, m.u[k])
			m.g[k] = f.MulAdd(power, weightedG, m.g[k])
		}
		prior = f.Mul(prior, f.Scale(1/(j+1), m.lambda))
		m.leftOut = f.Mul(prior, s)
	}
}

// inverseSDs returns 1/√v for countsPerDivision counts from the given one.
func (m *poissonMixture) inverseSDs(first int) []f.Value {
	var sd []f.Value
	for j := first; j < first+countsPerDivision; j++ {
		sd = append(sd, f.Sqrt(f.MulAdd(f.Const(float64(j)), m.jumpVariance, m.h)))
	}
	low, high := f.Mul(sd[0], sd[1]), f.Mul(sd[2], sd[3])
	inverse := f.Inv(f.Mul(low, high))
	invLow, invHigh := f.Mul(inverse, high), f.Mul(inverse, low)
	return []f.Value{f.Mul(invLow, sd[1]), f.Mul(invLow, sd[0]), f.Mul(invHigh, sd[3]), f.Mul(invHigh, sd[2])}
}

// results returns Σ weight, or 0 if the sum is too short or the period outside the domain, and Σ j·weight.
// The logarithm of a weight has the slopes −u in e, g/2 in h, j/λ in λ, j·u in θ and j·g/2 in δ².
func (m *poissonMixture) results(r *f.Recursion, minH, tolerance f.Value) (total, counted f.Value) {
	// Up to half of jumpCounts, each further prior is at most half the last, so all are at most twice the first.
	total = m.one[0]
	for _, condition := range []f.Condition{
		f.Less(f.Scale(2, m.leftOut), f.Mul(tolerance, m.one[0])),
		f.Less(m.lambda, f.Const(jumpCounts/2)),
		f.Less(f.Const(0), m.lambda),
		f.Less(minH, m.h),
		f.Less(f.Const(minSum), m.one[0]),
	} {
		total = f.Select(condition, total, f.Const(0))
	}
	r.Keep(total)
	for k := range m.one {
		r.Keep(m.one[k])
		r.Keep(m.u[k])
		r.Keep(m.g[k])
	}

	results := f.Rule([]f.Value{total, m.one[1]}, func(g []f.Value, add func(input, term f.Value)) {
		add(m.e, f.Neg(f.Dot(g, m.u[:2])))
		add(m.h, f.Scale(0.5, f.Dot(g, m.g[:2])))
		add(m.lambda, f.Mul(f.Dot(g, m.one[1:]), f.Inv(m.lambda)))
		add(m.theta, f.Dot(g, m.u[1:]))
		add(m.jumpVariance, f.Scale(0.5, f.Dot(g, m.g[1:])))
	})
	return results[0], results[1]
}
