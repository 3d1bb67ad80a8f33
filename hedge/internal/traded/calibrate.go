package traded

import (
	"math"
	"slices"
)

const (
	// Coverage is the share of effective prices that a range is to hold.
	Coverage = 0.9

	// RecordRows is how many past orders give the distribution of the miss.
	RecordRows = 1500

	// adaptationRate is by how much the logarithm of a range's width grows after a whole holding
	// period of orders that fell outside it.
	adaptationRate = 0.25

	// maxAdaptation bounds that logarithm, so that one long spell does not set the width for years.
	maxAdaptation = 1.0

	// thinRecordWidening, over the number of independent holdings, is by how much a prediction
	// interval from so few exceeds that of a known distribution.
	thinRecordWidening = 1.5
)

// MinRows returns the fewest rows from which an order can be set.
func (w Window) MinRows() int { return warmUpRows + 2*(w.Last+minHoldings) - 1 }

// Ranges is how far the order of each row may miss.
type Ranges struct {
	// Low and High bound the miss with probability Coverage.
	Low, High []float64

	volatility []float64 // of the daily hedged change
	widening   []float64 // by which the past misses, at today's volatility, are multiplied
}

// Calibrate walks through the history, and gives each order the quantiles of the misses before it,
// each rescaled from its own day's volatility to today's (Hull and White 1998). Ranges that have
// been too narrow then widen, and those too wide narrow, which brings the share that they hold
// to Coverage whatever the distribution (Gibbs and Candès 2021).
//
// modelled is nil, or a model's variance of the hedged change after each row.
func (p *Path) Calibrate(modelled []float64) *Ranges {
	n, w := len(p.Miss), p.History.Window
	r := &Ranges{Low: nanSlice(n), High: nanSlice(n), volatility: p.volatility(modelled), widening: nanSlice(n)}
	var record sortedValues
	var adaptation float64
	for t := w.Last; t < n; t++ {
		begun := t - w.Last
		oldest := math.NaN()
		if dropped := begun - RecordRows; dropped >= 0 {
			oldest = p.Miss[dropped] / r.volatility[dropped]
		}
		record.replace(oldest, p.Miss[begun]/r.volatility[begun])
		if Known(p.Miss[begun], r.Low[begun]) {
			adaptation += adaptationRate / w.Span() * (r.outside(begun, p.Miss[begun]) - (1 - Coverage))
			adaptation = min(max(adaptation, -maxAdaptation), maxAdaptation)
		}
		if len(record) < minHoldings || !Known(p.Drift[t]) {
			continue
		}
		independent := 1 + float64(len(record))/w.Span()
		r.widening[t] = math.Exp(adaptation) * (1 + thinRecordWidening/independent)
		scale := r.widening[t] * r.volatility[t]
		r.Low[t] = scale * min(Quantile(record, (1-Coverage)/2), 0)
		r.High[t] = scale * max(Quantile(record, (1+Coverage)/2), 0)
	}
	return r
}

// outside returns 1 if a miss lies outside the range of a row, and otherwise 0.
func (r *Ranges) outside(t int, miss float64) float64 {
	if miss < r.Low[t] || miss > r.High[t] {
		return 1
	}
	return 0
}

// volatility returns that of the daily hedged change of each row's choice.
func (p *Path) volatility(modelled []float64) []float64 {
	own := make([][]float64, len(p.Curves))
	for i, curve := range p.Curves {
		own[i] = volatilities(curve.Daily.Hedged, modelled, curve.Daily.floor)
	}
	sigma := make([]float64, len(p.Choices))
	for t, choice := range p.Choices {
		sigma[t] = choice.blend(func(i int) float64 { return own[i][t] })
	}
	return sigma
}

// sortedValues is numbers in ascending order. It ignores NaN.
type sortedValues []float64

// replace takes out one value, if it is there, and puts in another.
func (s *sortedValues) replace(old, x float64) {
	values := *s
	from, found := slices.BinarySearch(values, old)
	to, _ := slices.BinarySearch(values, x)
	switch {
	case !found && Known(x):
		*s = slices.Insert(values, to, x)
	case !found:
	case !Known(x):
		*s = slices.Delete(values, from, from+1)
	case to > from:
		copy(values[from:], values[from+1:to])
		values[to-1] = x
	default:
		copy(values[to+1:], values[to:from])
		values[to] = x
	}
}

// Quantile returns that of sorted values, of which the k'th of n stands at k/(n + 1).
func Quantile(sorted []float64, probability float64) float64 {
	last := len(sorted) - 1
	position := min(max(probability*float64(len(sorted)+1)-1, 0), float64(last))
	below := int(position)
	above := min(below+1, last)
	return sorted[below] + (position-float64(below))*(sorted[above]-sorted[below])
}
