package univariate

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// APARCH's recursion gives the expected σ^δ. The variance is σ^δ to the power r = 2/δ, so its
// expectation is that to the power r, times E Yʳ for Y = σ^δ/E σ^δ. With one lag of each kind
//
//	Y′ = 1 − carry + Y·(carry + impact·(N − 1))
//
// where N is (|z| − gamma·z)^δ over its mean. E Y′ʳ is found by quadrature, with Y taken to be the
// lognormal variable that has the same mean and the same E Yʳ. With more lags the same equation
// stands in, with the impact that gives Y′ its variance to the first order.

// newsNodes is a quadrature for N.
type newsNodes struct{ surprise, weight []float64 } // N − 1, and its probability

// newsNodes returns the quadrature for the lag that has the largest alpha.
func (eq aparch) newsNodes(shape law.Shape) newsNodes {
	const step, negligible = 1.0 / 8, 1e-8
	lag := slices.Index(eq.alpha, slices.Max(eq.alpha))
	var news, weights []float64
	shape.Quadrature(step, func(z, weight float64) {
		if weight*(1+z*z) > negligible {
			news = append(news, eq.news(lag, z))
			weights = append(weights, weight)
		}
	})
	vec.Affine(weights, 0, 1/vec.Sum(weights), weights)
	vec.Affine(news, -1, 1/vec.Dot(weights, news), news)
	return newsNodes{surprise: news, weight: weights}
}

// The five-point Gauss-Hermite rule for a standard normal variable.
var (
	hermiteNodes   = [...]float64{-2.856970013872806, -1.355626179974266, 0, 1.355626179974266, 2.856970013872806}
	hermiteWeights = [...]float64{
		0.01125741132772069, 0.2220759220056126, 8.0 / 15, 0.2220759220056126, 0.01125741132772069,
	}
)

// maxSpread is the variance of ln Y beyond which the quadrature takes it to grow no more.
const maxSpread = 16

// powerMoment follows ln E Yʳ.
type powerMoment struct {
	newsNodes
	r       float64
	scratch []float64
}

func (s aparchStepper) newPowerMoment() powerMoment {
	nodes := s.nodes()
	return powerMoment{newsNodes: nodes, r: 2 / s.delta, scratch: make([]float64, len(nodes.weight))}
}

// logMomentAt returns ln E Yʳ for a lognormal Y of mean 1 whose logarithm has the given variance.
func (m powerMoment) logMomentAt(spread float64) float64 { return spread * m.r * (m.r - 1) / 2 }

// growth returns ln E Y′ʳ − ln E Yʳ. That is ln E (Y′/Y)ʳ under the lognormal distribution tilted by Yʳ.
func (m powerMoment) growth(logMoment, carry, impact float64) float64 {
	const tiny = 1e-300 // has a logarithm
	spread := min(max(logMoment/m.logMomentAt(1), 0), maxSpread)
	var sum float64
	for i, x := range hermiteNodes {
		logY := (m.r-0.5)*spread + math.Sqrt(spread)*x
		level := (1-carry)*math.Exp(-logY) + carry
		vec.Affine(m.scratch, level+tiny, min(impact, level), m.surprise)
		for j, ratio := range m.scratch {
			m.scratch[j] = max(ratio, tiny)
		}
		vec.Log(m.scratch, m.scratch)
		vec.Affine(m.scratch, 0, m.r, m.scratch)
		vec.Exp(m.scratch, m.scratch)
		sum += hermiteWeights[i] * vec.Dot(m.weight, m.scratch)
	}
	return math.Log(sum)
}

// isQuadratic reports whether σ^δ is as good as the variance itself.
func (eq aparch) isQuadratic() bool {
	const tolerance = 1e-6
	return math.Abs(eq.delta-garchDelta) < tolerance
}

// persistence returns Σ alpha·E(|z| − gamma·z)^δ + Σ beta.
func (s aparchStepper) persistence() float64 { return vec.Dot(s.alpha, s.meanNews) + vec.Sum(s.beta) }

// impulseResponse returns a function that gives in turn how far σ^δ moves 1, 2, … periods after
// a unit of σ^δ·(N − 1).
func (s aparchStepper) impulseResponse() func() float64 {
	s.omega = 0 // in this copy only: an impulse response has no constant
	memory := make([]float64, aparchHistoryStart+len(s.beta)+len(s.alpha))
	impulse := 1.0
	return func() float64 {
		s.advancePower(memory, func(lag int) float64 { return s.meanNews[lag] * (impulse + memory[aparchNextPower]) })
		impulse = 0
		return memory[aparchNextPower]
	}
}

// Anticipate returns the function that moves the memory to each next expected σ^δ and variance.
func (s aparchStepper) Anticipate(memory []float64) func() {
	if s.isQuadratic() {
		return func() { s.Expect(memory) }
	}
	moment := s.newPowerMoment()
	nextResponse := s.impulseResponse()
	persistence := s.persistence()

	var logMoment float64
	var variance float64 // of Y, to the first order and per unit of the variance of N
	var squaredResponses, squaredPowers []float64
	return func() {
		power := memory[aparchNextPower]
		s.Expect(memory)
		next := memory[aparchNextPower]

		response := nextResponse()
		squaredResponses = append(squaredResponses, response*response)
		squaredPowers = append(squaredPowers, power*power)
		nextVarianceOfY := convolveLast(squaredResponses, squaredPowers) / (next * next)

		carry := min(persistence*power/next, 1)
		impact := math.Sqrt(max(nextVarianceOfY-carry*carry*variance, 0))
		variance = nextVarianceOfY
		logMoment += moment.growth(logMoment, carry, impact)
		memory[nextVariance] *= math.Exp(logMoment)
	}
}

// convolveLast returns Σ response[j]·past[last − j], as far as the responses matter.
func convolveLast(response, past []float64) float64 {
	const (
		negligible = 1e-16
		minTerms   = 300 // beyond any lag, so that the responses have begun
	)
	var sum float64
	for j, weight := range response {
		term := weight * past[len(past)-1-j]
		sum += term
		if j > minTerms && term <= negligible*sum {
			break
		}
	}
	return sum
}

// unconditionalVariance returns the limit of the forecasts, which is +Inf if they grow without one.
func (eq aparch) unconditionalVariance(shape law.Shape) float64 {
	const timeConstants, maxTerms, bisections = 12, 1e7, 60
	ofMeanPower := math.Pow(eq.meanPower(shape), 2/eq.delta)
	if eq.isQuadratic() {
		return ofMeanPower
	}

	s := eq.newStepper(shape)
	carry := s.persistence()
	nextResponse := s.impulseResponse()
	var variance float64
	for range int(min(timeConstants*float64(eq.count())/(1-carry), maxTerms)) {
		response := nextResponse()
		variance += response * response
	}
	impact := math.Sqrt(variance * (1 - carry*carry))

	moment := s.newPowerMoment()
	widens := func(spread float64) bool {
		return moment.growth(moment.logMomentAt(spread), carry, impact)/moment.logMomentAt(1) > 0
	}
	low, high := 0.0, float64(maxSpread)
	if widens(high) {
		return math.Inf(1)
	}
	for range bisections {
		middle := (low + high) / 2
		if widens(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return ofMeanPower * math.Exp(moment.logMomentAt(low))
}
