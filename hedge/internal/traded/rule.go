package traded

import (
	"math"
	"slices"
)

// The rule averages five regressions of a holding's change in spot on its gain. They differ in what
// they take to be foreseeable. None suits every pair: a basis falls back to its level only between
// like goods, and between unlike ones even the slope of the curve can mislead for years.
var regressions = [...][]term{
	{termGain}, // nothing is foreseen, so the budget price is today's spot
	{termGain, termSlope, termExpiring},
	{termGain, termSlope, termExpiring, termBasis, termConstant},
	{termGain, termSlope, termExpiring, termLevel, termRecent},
	{termGain, termSlope, termExpiring, termLevel, termRecent, termSine, termCosine},
}

// The rule's constants. Its results change little over a wide range of each.
const (
	// warmUpRows pass before the running ratio means anything, and minHoldings must then have ended.
	warmUpRows  = 20
	minHoldings = 60

	// A holding's weight in the regressions halves in this many rows, and its weight in their record
	// in recordHalfLife.
	regressionHalfLife = 1500
	recordHalfLife     = 250

	// The priors count for this many holdings that do not overlap. That of the ratio is the running
	// ratio, and that of the other terms is zero.
	ratioPriorHoldings = 5
	termPriorHoldings  = 1

	// forecastHandicap is by how much a regression that foresees something must have beaten the one
	// that does not, to get the same weight.
	forecastHandicap = 1.15
)

// CurveOrders is the orders that the rule set with one curve.
type CurveOrders struct {
	Chain *ContractChain
	Daily Daily

	// Each has an element for the order of each row.
	Estimates []Estimate
	Gain      []float64 // of the matched position
	Miss      []float64 // the effective price less the budget price

	hedgedVariance []float64
}

// WalkForward walks through the history with one curve. If ratios is not nil it takes the place of the
// rule's own. A futures price is expected to gain nothing, so the budget price stays as it is.
func (h *History) WalkForward(c *ContractChain, d Daily, ratios []float64) *CurveOrders {
	n := len(h.Spot)
	curve := &CurveOrders{
		Chain: c, Daily: d, hedgedVariance: h.hedgedVariances(c, d),
		Estimates: slices.Repeat([]Estimate{noEstimate}, n), Gain: nanSlice(n), Miss: nanSlice(n),
	}
	samples := h.samples(c, d)
	l := newRollingRegressions(h.Window)
	past := make([]regressionEstimates, n)
	for t := c.Start + warmUpRows; t < n; t++ {
		begun := t - h.Window.Last // the row of the holding that ends today
		if begun >= c.Start+warmUpRows && Known(samples[begun][:]...) {
			x := &samples[begun]
			l.learn(x, curve.hedgedVariance[begun], &past[begun])
			curve.Gain[begun] = x[termGain]
			curve.Miss[begun] = curve.Estimates[begun].miss(x[termSpotChange], x[termGain])
		}
		if l.holdings < minHoldings || !c.IsRecent(t) || !h.canOrder(t) {
			continue
		}
		past[t] = l.estimateEach(&samples[t], d.Ratio[t])
		curve.Estimates[t] = l.combine(&past[t])
		if ratios != nil {
			curve.Estimates[t].Ratio = ratios[t]
		}
	}
	return curve
}

// regressionEstimates holds each regression's estimate for one order.
type regressionEstimates struct {
	given bool
	each  [len(regressions)]Estimate
}

// rollingRegressions is the regressions and their records, over the holdings that have ended.
type rollingRegressions struct {
	span                         float64
	regressionDecay, recordDecay float64

	moments  moments
	holdings int
	weighted float64 // the number of holdings, less what has decayed
	losses   [len(regressions)]float64
}

func newRollingRegressions(w Window) *rollingRegressions {
	return &rollingRegressions{
		span: w.Span(), regressionDecay: decayOf(regressionHalfLife), recordDecay: decayOf(recordHalfLife),
	}
}

// learn takes in a holding that has ended. Its weight is variance^−¾: one crisis must not decide the
// coefficients, but crises are also when a hedge matters.
func (l *rollingRegressions) learn(x *sample, variance float64, estimates *regressionEstimates) {
	root := math.Sqrt(variance)
	l.moments.update(l.regressionDecay, 1/(root*math.Sqrt(root)), x)
	l.holdings++
	l.weighted = l.regressionDecay*l.weighted + 1
	if !estimates.given {
		return
	}
	for i, e := range estimates.each {
		miss := e.miss(x[termSpotChange], x[termGain])
		l.losses[i] = l.recordDecay*l.losses[i] + miss*miss/variance
	}
}

// estimateEach returns what each regression makes of a holding that begins now.
func (l *rollingRegressions) estimateEach(x *sample, runningRatio float64) regressionEstimates {
	independent := l.weighted / l.span
	var r ridge
	for k := range r.strength {
		r.strength[k] = termPriorHoldings / independent
	}
	r.strength[termConstant] = 0
	r.strength[termBasis] *= l.moments.varyingShare(termBasis) // a lasting premium is the constant's
	r.strength[termGain] = ratioPriorHoldings / independent
	r.prior[termGain] = runningRatio

	var estimates regressionEstimates
	var equations normalEquations
	for i, terms := range slices.Backward(regressions[:]) { // the longer first, as they serve the shorter
		if !equations.serves(terms) {
			equations.factorize(&l.moments, terms, &r)
		}
		coefficients := equations.coefficients(len(terms))
		estimates.each[i] = estimateAt(&coefficients, x)
	}
	estimates.given = Known(estimates.each[0].Drift)
	return estimates
}

// combine averages the regressions, each in proportion to its past squared miss to the power −3.
func (l *rollingRegressions) combine(estimates *regressionEstimates) Estimate {
	const noRecord = 1e-12
	losses := l.losses
	losses[0] /= forecastHandicap
	least := slices.Min(losses[:]) + noRecord

	var sum Estimate
	var total float64
	for i, e := range estimates.each {
		relative := least / (losses[i] + noRecord)
		weight := relative * relative * relative
		sum.Ratio += weight * e.Ratio
		sum.Drift += weight * e.Drift
		total += weight
	}
	return Estimate{Ratio: sum.Ratio / total, Drift: sum.Drift / total}
}
