package traded

import "slices"

// benchmarkRows is the rows within which a holding must begin and end to count in the
// benchmarks' regressions.
const benchmarkRows = 1000

// Benchmark is the orders of a customary rule.
type Benchmark struct {
	Policy    RollPolicy
	Estimates []Estimate // for each row
	Gain      []float64
}

// Benchmarks are the four rules that an order is judged beside.
type Benchmarks struct {
	// RolledOneForOne and RolledOLS announce the spot price. The second is the textbook's: its ratio
	// is the slope of the change in spot on the rolled gain.
	RolledOneForOne, RolledOLS Benchmark

	// MatchedOneForOne announces the matched price plus spot less the nearest.
	MatchedOneForOne Benchmark

	// MatchedRegression regresses the change in spot on the matched gain, the matched less the
	// nearest price, and spot less the nearest.
	MatchedRegression Benchmark
}

// Benchmarks walks through the history with one curve.
func (h *History) Benchmarks(c *ContractChain) Benchmarks {
	rolled, matched := h.benchmarkSamples(c, Rolled), h.benchmarkSamples(c, Matched)
	b := Benchmarks{
		RolledOneForOne:   newBenchmark(Rolled, rolled),
		RolledOLS:         newBenchmark(Rolled, rolled),
		MatchedOneForOne:  newBenchmark(Matched, matched),
		MatchedRegression: newBenchmark(Matched, matched),
	}
	for t, textbook := range h.rollingOLS(rolled, termGain, termConstant) {
		b.RolledOLS.Estimates[t].Ratio = textbook.Ratio
		b.MatchedOneForOne.Estimates[t].Drift = matched[t][termSlope]
	}
	b.MatchedRegression.Estimates = h.rollingOLS(matched, termGain, termSlope, termBasis, termConstant)
	return b
}

// newBenchmark returns the rule that hedges one for one, and announces the spot price.
func newBenchmark(policy RollPolicy, samples []sample) Benchmark {
	b := Benchmark{Policy: policy, Estimates: slices.Repeat([]Estimate{{Ratio: 1}}, len(samples))}
	for t := range samples {
		b.Gain = append(b.Gain, samples[t][termGain])
	}
	return b
}

func (h *History) benchmarkSamples(c *ContractChain, policy RollPolicy) []sample {
	samples := slices.Repeat([]sample{sample(nanSlice(int(termCount)))}, len(h.Spot))
	for t, spotChange := range h.SpotChanges() {
		if t < c.Start || !Known(spotChange) {
			continue
		}
		samples[t] = sample{
			termGain:       c.windowGain(policy, t, h.Window),
			termSlope:      c.matchedPrice(t, h.Window) - c.nearestPrice(t),
			termBasis:      h.Spot[t] - c.nearestPrice(t),
			termConstant:   1,
			termSpotChange: spotChange,
		}
	}
	return samples
}

// rollingOLS returns the estimates of ordinary least squares on the last benchmarkRows, or on twice
// the holding period if that is longer.
func (h *History) rollingOLS(samples []sample, terms ...term) []Estimate {
	estimates := slices.Repeat([]Estimate{noEstimate}, len(samples))
	rows := max(benchmarkRows, 2*h.Window.Last)
	var m moments
	var equations normalEquations
	holdings := 0
	count := func(t, weight int) {
		if t >= 0 && Known(samples[t][:]...) {
			m.update(1, float64(weight), &samples[t])
			holdings += weight
		}
	}
	for t := range samples {
		count(t-h.Window.Last, 1)
		count(t-rows-1, -1)
		if holdings >= minHoldings {
			equations.factorize(&m, terms, &ridge{})
			coefficients := equations.coefficients(len(terms))
			estimates[t] = estimateAt(&coefficients, &samples[t])
		}
	}
	return estimates
}
