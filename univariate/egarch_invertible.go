package univariate

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// If |gamma| exceeds alpha, returns of one sign lower the variance the more, the larger they are.
// That makes the next z larger still, and the filter can collapse. Wintenberger (2013) therefore
// requires |gamma| ≤ alpha. Stock indices lie a little beyond that, and a long sample shows that
// their filters hold. So the excess of |gamma| over alpha that Fit allows grows from nothing on a
// shortSample to alpha itself on a longSample, and is at most maxExcess.
const (
	shortSample = 500
	longSample  = 1000
	maxExcess   = 0.1
)

// newsSafeguards returns those limits, for the sums of alpha and gamma over the lags.
func (eq egarch) newsSafeguards(s mle.Sample) []mle.Constraint {
	subject := s.Describe("the variance", onlyAsset)
	binding := "gamma is held at its limit for this alpha: beyond it large returns would lower " + subject +
		", and the filter could collapse on later data; use a longer sample, or GJR"
	limit := func(constant, alphaWeight, gammaWeight float64) mle.Constraint {
		weights := make([]float64, eq.count())
		vec.Fill(eq.at(weights).alpha, alphaWeight)
		vec.Fill(eq.at(weights).gamma, gammaWeight)
		c := mle.Linear(constant, weights, binding)
		c.Kind = crudevol.UnstableFilter
		c.Safeguard = true
		return c
	}
	excessShare := min(max(float64(s.Len()-shortSample)/(longSample-shortSample), 0), 1)
	return []mle.Constraint{
		limit(0, 1+excessShare, 1),
		limit(0, 1+excessShare, -1),
		limit(maxExcess, 1, 1),
		limit(maxExcess, 1, -1),
	}
}

// invertibility returns the condition that the filter forgets its start. It is taken on the returns
// less their average, so that it is the same under every mean equation and in every joint fit.
func (eq egarch) invertibility(s mle.Sample, shape law.Shape) mle.Constraint {
	return mle.Invertibility(s.Describe("the variance", onlyAsset), s.Len(), func(x, grad []float64) float64 {
		space := vec.NewSpace(s.Len())
		defer space.Release()
		e := space.Rows(1)
		vec.Affine(e[0], -s.Mean[onlyAsset], 1, s.Values[onlyAsset])

		k := eq.newKernel(space, shape)
		k.Run(x, e)
		return k.logSensitivity(space, grad)
	})
}

// logSensitivity returns the logarithm of how far the end of the last Run moves with its first
// ln h, and adds its gradient to grad. Over the number of periods it is the filter's Lyapunov exponent.
func (k *egarchKernel) logSensitivity(space *vec.Space, grad []float64) float64 {
	k.linearize()
	gByLogH := space.Rows(len(k.byLogH))
	var logSize float64
	if k.firstOrder() {
		vec.Abs(gByLogH[0], k.byLogH[0])
		vec.Affine(gByLogH[0], minCarry, 1, gByLogH[0])
		logSize = vec.SumLog(gByLogH[0])
		for t, carry := range k.byLogH[0] {
			gByLogH[0][t] = math.Copysign(1/gByLogH[0][t], carry)
		}
	} else {
		logSize = logGrowth(gByLogH, k.byLogH, space)
	}

	// byLogH[i] is beta[i] − (alpha[i]·|z| + gamma[i]·z)/2, and z falls by z/2 as ln h rises.
	g := k.at(grad)
	for i := range k.beta {
		g.beta[i] += vec.Sum(gByLogH[i])
	}
	gh := space.Rows(1)
	clear(gh[0])
	weighted := space.Row()
	for i, byZ := range k.byZ {
		g.alpha[i] -= (vec.Dot(gByLogH[i], k.size) + k.meanAbs*vec.Sum(gByLogH[i])) / 2
		g.gamma[i] -= vec.Dot(gByLogH[i], k.z) / 2
		vec.Mul(weighted, gByLogH[i], k.z)
		vec.AddMul(gh[0], 0.25, weighted, byZ)
	}
	vec.Mul(gh[0], gh[0], k.invSigma)
	vec.Mul(gh[0], gh[0], k.invSigma)
	k.Adjoint(gh, grad, nil)
	return logSize
}

// minCarry keeps the logarithm finite in a period that passes nothing on to the next.
const minCarry = 1e-12

// logGrowth follows d[t+1+i] += c[i][t]·d[t] from d[0] = 1. It returns the logarithm of the length
// of what is pending after the last period, and stores in gc its derivatives in c.
func logGrowth(gc, c [][]float64, space *vec.Space) float64 {
	// pending is what the past adds to each of the next periods, kept at a length of 1.
	pending := make([]float64, len(c))
	pending[0] = 1
	d, growth := space.Row(), space.Row()
	for t := range d {
		d[t] = pending[0]
		var square float64
		for i := range pending {
			pending[i] = element(pending, i+1) + c[i][t]*d[t]
			square += pending[i] * pending[i]
		}
		growth[t] = math.Sqrt(square) + minCarry
		for i := range pending {
			pending[i] /= growth[t]
		}
	}

	// The derivative of ln |v| in v is v itself at a length of 1.
	gPending := pending
	for t := len(d) - 1; t >= 0; t-- {
		var gd float64
		for i := range gPending {
			gPending[i] /= growth[t]
			gc[i][t] = gPending[i] * d[t]
			gd += gPending[i] * c[i][t]
		}
		vec.Push(gPending, gd)
	}
	return vec.SumLog(growth)
}
