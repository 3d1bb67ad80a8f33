// Package traded works out hedges in the contracts that are really held, for package hedge.
//
// It walks through a history one day at a time, and sets an order on each day from the prices up
// to it. Today's order is the last step of that walk and a backtest is all of them, so the record
// that calibrates an order's range is always out of sample.
//
//	History → WalkForward, for each curve → Choose among the curves → Calibrate the range → Lots
//
// All prices here are in money per unit of the exposure, and days are rows of the history. NaN
// marks what is not known on a row; package hedge lets none out.
package traded

import (
	"math"
	"time"
)

// History is a spot price beside some futures curves.
type History struct {
	// Dates holds the days that have prices, and then the trading days still to come.
	Dates []time.Time

	Spot   []float64
	Chains []*ContractChain
	Window Window
}

// Window is the days over which an exposure is priced, counted from the day of its order.
type Window struct{ First, Last int }

// Days returns how many days are averaged.
func (w Window) Days() int { return w.Last - w.First + 1 }

// Span returns how many days the hedge is held on average.
func (w Window) Span() float64 { return float64(w.First+w.Last) / 2 }

// Today returns the last row that has prices.
func (h *History) Today() int { return len(h.Spot) - 1 }

// canOrder reports whether the dates reach to the end of a hedge set on row t.
func (h *History) canOrder(t int) bool { return t+h.Window.Last < len(h.Dates) }

// maxGap is the longest time between two rows that counts as a holiday and not as a hole.
const maxGap = 10 * 24 * time.Hour

// SpotChanges returns, for an order on each row, the average spot price over its window less the
// spot price of that row. It is NaN if the window has not ended, or if the history has a hole.
func (h *History) SpotChanges() []float64 {
	changes := nanSlice(len(h.Spot))
	sums := runningSums(h.Spot)
	lastHole := 0 // the last row so far that follows a hole
	for end := 1; end < len(h.Spot); end++ {
		if h.Dates[end].Sub(h.Dates[end-1]) > maxGap {
			lastHole = end
		}
		t := end - h.Window.Last
		if t >= lastHole {
			changes[t] = h.Window.average(sums, t) - h.Spot[t]
		}
	}
	return changes
}

// runningSums returns the sums of the first 0, 1, 2 and so on values.
func runningSums(values []float64) []float64 {
	sums := make([]float64, len(values)+1)
	for t, v := range values {
		sums[t+1] = sums[t] + v
	}
	return sums
}

// average returns a series' mean over the window of row t, given its running sums.
func (w Window) average(sums []float64, t int) float64 {
	return (sums[t+w.Last+1] - sums[t+w.First]) / float64(w.Days())
}

// nanSlice returns n NaNs.
func nanSlice(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.NaN()
	}
	return values
}

// Known reports whether none of the values is NaN.
func Known(values ...float64) bool {
	for _, v := range values {
		if math.IsNaN(v) {
			return false
		}
	}
	return true
}
