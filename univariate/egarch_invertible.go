package univariate

import (
	"math"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// A filter that forgets its start on the sample can still run away on later data. If |gamma| exceeds
// alpha, returns of one sign lower the variance the more, the larger they are, which makes the next z
// larger still. A negative beta likewise turns a high variance into a low one. Wintenberger (2013)
// requires |gamma| ≤ alpha and beta ≥ 0, which give ln h a floor.
//
// Up to a shortSample, Fit asks that of every lag. Stock indices lie a little beyond it, and a long
// sample shows that their filters hold. So on a longer one only the sums over the lags are limited, and
// the excess of |gamma| over alpha may grow to alpha itself on a longSample, and to at most maxExcess.
const (
	shortSample = 500
	longSample  = 1000
	maxExcess   = 0.1
)

// maxResponse limits alpha + |gamma|, the rise in ln h for each unit of z. The variance rises
// exponentially in z, and a short sample has too few large returns to show that it overshoots. At this
// limit a return of ten standard deviations raises the variance to about its own square, which is the
// most that GARCH can do. The limit widens beyond a shortSample, and a longSample has none.
const maxResponse = 0.5

// safeguards returns those limits for a layout that begins with the equation's parameters.
func (eq egarch) safeguards(s mle.Sample, l mle.Layout) []mle.Constraint {
	excessShare := min(max(float64(s.Len()-shortSample)/(longSample-shortSample), 0), 1)
	p, _, q := eq.orders()
	var constraints []mle.Constraint
	for _, group := range limitedTogether(p, s.Len()) {
		limit := func(constant, alphaWeight, gammaWeight float64) {
			weights := make([]float64, eq.count())
			vec.Fill(eq.at(weights).alpha[group.from:group.to], alphaWeight)
			vec.Fill(eq.at(weights).gamma[group.from:group.to], gammaWeight)
			constraints = append(constraints, againstCollapse(l, constant, weights))
		}
		for _, sign := range []float64{1, -1} {
			limit(0, 1+excessShare, sign)
			limit(maxExcess, 1, sign)
		}
	}
	for _, group := range limitedTogether(q, s.Len()) {
		weights := make([]float64, eq.count())
		vec.Fill(eq.at(weights).beta[group.from:group.to], 1)
		constraints = append(constraints, againstCollapse(l, 0, weights))
	}
	if s.Len() <= shortSample {
		constraints = append(constraints, eq.fallingBetas(l)...)
	}
	if s.Len() < longSample {
		constraints = append(constraints, eq.againstOvershoot(l, maxResponse/(1-excessShare))...)
	}
	return constraints
}

// fallingBetas returns the safeguards that no beta exceeds the one before. If the second prevails, odd
// and even periods have variances of their own, and the lower one's large z drives the higher one up.
func (eq egarch) fallingBetas(l mle.Layout) []mle.Constraint {
	var constraints []mle.Constraint
	for j := 1; j < len(eq.beta); j++ {
		weights := make([]float64, eq.count())
		beta := eq.at(weights).beta
		beta[j-1], beta[j] = 1, -1
		constraints = append(constraints,
			safeguard(l, 0, weights, "beyond it the variance could swing ever wider from one period to the next"))
	}
	return constraints
}

// againstOvershoot returns the safeguards that Σ alpha + |Σ gamma| is at most the limit.
func (eq egarch) againstOvershoot(l mle.Layout, limit float64) []mle.Constraint {
	var constraints []mle.Constraint
	for _, sign := range []float64{1, -1} {
		weights := make([]float64, eq.count())
		vec.Fill(eq.at(weights).alpha, -1)
		vec.Fill(eq.at(weights).gamma, sign)
		constraints = append(constraints,
			safeguard(l, limit, weights, "beyond it one large return could raise the variance far above its square"))
	}
	return constraints
}

// lagRange is the lags from one index up to, but without, another.
type lagRange struct{ from, to int }

// limitedTogether returns the groups of lags whose sums are limited on a sample of the given periods.
func limitedTogether(order, periods int) []lagRange {
	if periods > shortSample && order > 0 {
		return []lagRange{{from: 0, to: order}}
	}
	groups := make([]lagRange, order)
	for i := range groups {
		groups[i] = lagRange{from: i, to: i + 1}
	}
	return groups
}

// againstCollapse returns a safeguard that gives ln h a floor.
func againstCollapse(l mle.Layout, constant float64, weights []float64) mle.Constraint {
	return safeguard(l, constant, weights, "there some large returns hardly raise the variance, so it may lag "+
		"a storm, and beyond it they would lower it, so that the filter could collapse")
}

// safeguard returns the constraint constant + weights·x ≥ 0, whose warning gives the reason.
func safeguard(l mle.Layout, constant float64, weights []float64, reason string) mle.Constraint {
	var names []string
	for k, weight := range weights {
		if weight != 0 {
			names = append(names, l.Params[k].Name)
		}
	}
	c := mle.Linear(constant, weights, "the estimate is held at a limit on "+strings.Join(names, ", ")+
		": "+reason+"; use a longer sample, or GJR")
	c.Kind = crudevol.UnstableFilter
	c.Safeguard = true
	return c
}

// invertibility returns the condition that the filter forgets its start. It is taken on the returns
// less their average, so that it is the same under every mean equation and in every joint fit.
func (eq egarch) invertibility(s mle.Sample, shape law.Shape) mle.Constraint {
	return mle.Invertibility(s.Describe("the variance", onlyAsset), s.Len(), func(x, grad []float64) float64 {
		space := vec.NewSpace(s.Len())
		defer space.Release()
		if p, _, q := eq.orders(); p == 1 && q == 1 {
			return eq.firstOrderLogSensitivity(s, shape, space, x, grad)
		}
		k := eq.newKernel(space, shape)
		k.Run(x, demeaned(s, space))
		return k.logSensitivity(space, grad)
	})
}

// demeaned returns the returns less their average.
func demeaned(s mle.Sample, space *vec.Space) [][]float64 {
	e := space.Rows(1)
	vec.Affine(e[0], -s.Mean[onlyAsset], 1, s.Values[onlyAsset])
	return e
}

// firstOrderLogSensitivity is logSensitivity for one lag of each kind, by a generated kernel.
func (eq egarch) firstOrderLogSensitivity(s mle.Sample, shape law.Shape, space *vec.Space, x, grad []float64) float64 {
	const atMeanAbs = 4 // after omega, alpha, gamma and beta
	run := lanes.EGARCHSensitivity.New(space, []int{0, 1, 2, 3, atMeanAbs})
	run.Load(lanes.Data{Known: []float64{s.Mean[onlyAsset], s.Variance[onlyAsset]}, Shared: s.Values})

	shape = shape.With(x)
	var point, slopes [atMeanAbs + 1]float64
	copy(point[:], x[:atMeanAbs])
	point[atMeanAbs] = meanAbs(shape)
	logSize := run.Eval(point[:], slopes[:], nil)
	copy(grad, slopes[:atMeanAbs])
	shape.AddGradient(grad, slopes[atMeanAbs], meanAbs)
	return logSize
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
