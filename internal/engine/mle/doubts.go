package mle

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Diagnostic looks at an estimate x, and returns a warning if there is cause for one.
type Diagnostic func(x []float64) (w crudevol.Warning, found bool)

// WarnOfDecay adds the diagnostic that an asset's forecast variance decays to a small part of the
// sample's. longRun returns the level that it tends to, or +Inf if it has none.
func (l *Layout) WarnOfDecay(s Sample, asset int, longRun func(x []float64) float64) {
	const minShare = 0.02 // outliers alone can make the sample's variance several times the usual one
	subject, variance := s.Describe("the variance", asset), s.Variance[asset]
	l.Diagnostics = append(l.Diagnostics, func(x []float64) (crudevol.Warning, bool) {
		level := longRun(x)
		if !(level < minShare*variance) {
			return crudevol.Warning{}, false
		}
		message := fmt.Sprintf("forecasts of %s decay towards %.2g, against the sample's %.3g, so long horizons "+
			"understate the risk; use a longer sample, or a constant variance", subject, level, variance)
		return crudevol.Warning{Kind: crudevol.DegenerateVariance, Message: message}, true
	})
}

// WarnOfGrowth adds the diagnostic that an asset's forecast variance grows to many times the sample's.
// forecast returns it some periods after it equalled the sample's.
func (l *Layout) WarnOfGrowth(s Sample, asset int, forecast func(x []float64, periods int) float64) {
	const periods, maxFactor = 100, 10
	subject, variance := s.Describe("the variance", asset), s.Variance[asset]
	l.Diagnostics = append(l.Diagnostics, func(x []float64) (crudevol.Warning, bool) {
		factor := forecast(x, periods) / variance
		if !(factor > maxFactor) {
			return crudevol.Warning{}, false
		}
		message := fmt.Sprintf("forecasts of %s may grow to %.3g times the sample's in %d periods, so long "+
			"horizons overstate the risk; use a longer sample, or a simpler model", subject, factor, periods)
		return crudevol.Warning{Kind: crudevol.DegenerateVariance, Message: message}, true
	})
}

// The limits beyond which returns are in doubt.
const (
	// manyZerosShare is well above what rounding to a tick gives the daily prices of a liquid market.
	manyZerosShare = 0.1

	// The shortest runs of zeros that count as frozen prices. One at the end weighs most in forecasts.
	frozenRun      = 10
	frozenFinalRun = 5

	// Values look like prices if their first autocorrelation exceeds wanderingCorrelation or, when
	// nearly all are positive, positiveCorrelation.
	wanderingCorrelation = 0.95
	positiveCorrelation  = 0.5
	nearlyAll            = 0.98
)

// Zeros returns how many of an asset's returns are exactly zero.
func (s Sample) Zeros(asset int) int {
	const signBit = 1 << 63
	zeros := 0
	for _, y := range s.Values[asset] {
		if math.Float64bits(y)&^signBit == 0 { // unlike y == 0, this needs no branch
			zeros++
		}
	}
	return zeros
}

// HasManyZeros reports whether so many of an asset's returns are zero that a density gains by
// putting a spike there.
func (s Sample) HasManyZeros(asset int) bool {
	return float64(s.Zeros(asset)) >= manyZerosShare*float64(s.Len())
}

// doubts returns the warnings that the returns earn, whatever the model.
func (s Sample) doubts() []crudevol.Warning {
	var warnings []crudevol.Warning
	warn := func(kind crudevol.WarningKind, message string) {
		if message != "" {
			warnings = append(warnings, crudevol.Warning{Kind: kind, Message: message})
		}
	}
	for i := range s.Dim() {
		warn(crudevol.LooksLikePrices, s.describePrices(i))
		warn(crudevol.ManyZeros, s.describeZeros(i))
		warn(crudevol.FrozenPrices, s.describeFrozen(i))
	}
	return warnings
}

// describeZeros returns the message for many zero returns, or "" if there are few.
func (s Sample) describeZeros(asset int) string {
	if !s.HasManyZeros(asset) {
		return ""
	}
	return fmt.Sprintf("%d of the %d returns of %s are exact zeros, which distort the fitted tails and any "+
		"ranking by likelihood; drop stale quotes, or use longer periods", s.Zeros(asset), s.Len(), s.Name(asset))
}

// describeFrozen returns the message for a run of zeros at the end, or else for the longest run,
// or "" if both are short.
func (s Sample) describeFrozen(asset int) string {
	// Only every few periods need be looked at, as any run that matters has one of them.
	y := s.Values[asset]
	var run, longest, last int
	for t := len(y) - 1; t >= 0; t -= frozenRun {
		from, to := zerosAround(y, t)
		if to == len(y) {
			run = to - from
		}
		if to-from >= longest {
			longest, last = to-from, to-1
		}
		t = min(t, from+frozenRun-1)
	}
	switch {
	case run >= frozenFinalRun:
		longest, last = run, s.Len()-1
	case longest < frozenRun:
		return ""
	}
	return fmt.Sprintf("the price of %s is frozen for %d periods, the first %s and the last %s: those zeros "+
		"make the variance after them too low; drop them if the quotes are stale",
		s.Name(asset), longest, s.When(last-longest+1), s.When(last))
}

// zerosAround returns the bounds of the run of zeros that period t is in, which is empty if y[t] is not zero.
func zerosAround(y []float64, t int) (from, to int) {
	if y[t] != 0 {
		return t, t
	}
	from, to = t, t+1
	for from > 0 && y[from-1] == 0 {
		from--
	}
	for to < len(y) && y[to] == 0 {
		to++
	}
	return from, to
}

// describePrices returns the message for values that look like prices, or "" if they do not.
func (s Sample) describePrices(asset int) string {
	y := s.Values[asset]
	n := float64(len(y))

	// Half the mean squared change is the variance times one less the autocorrelation.
	earlier, later := y[:len(y)-1], y[1:]
	squares := 2*n*(s.Variance[asset]+s.Mean[asset]*s.Mean[asset]) - y[0]*y[0] - y[len(y)-1]*y[len(y)-1]
	squaredChanges := squares - 2*vec.Dot(earlier, later)
	correlation := math.Min(1-squaredChanges/(2*(n-1)*s.Variance[asset]), 1)
	if correlation < positiveCorrelation {
		return ""
	}

	var positive float64
	for _, v := range y {
		if v > 0 {
			positive++
		}
	}
	if correlation < wanderingCorrelation && positive < nearlyAll*n {
		return ""
	}
	return fmt.Sprintf("the values of %s look like prices, not returns: they average %.4g, and each has a "+
		"correlation of %.2f with the last; fit their log returns or differences",
		s.Name(asset), s.Mean[asset], correlation)
}
