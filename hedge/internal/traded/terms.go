package traded

import (
	"math"
	"time"
)

const (
	// recentHalfLife is how many rows "the last few days" look back.
	recentHalfLife = 2

	// weightHalfLife is that of the variance by which holdings are weighted, and usualWeightShare the
	// share of its usual level in it.
	weightHalfLife   = 30
	usualWeightShare = 0.2

	year = time.Duration(365.25 * 24 * float64(time.Hour))
)

// seasons holds the running sums of a wave of one year over the dates of a history.
type seasons struct{ sine, cosine []float64 }

func newSeasons(dates []time.Time) seasons {
	sine, cosine := make([]float64, len(dates)), make([]float64, len(dates))
	for t, date := range dates {
		sine[t], cosine[t] = math.Sincos(2 * math.Pi * float64(date.Unix()) / year.Seconds())
	}
	return seasons{sine: runningSums(sine), cosine: runningSums(cosine)}
}

// change returns a wave's mean over the window of row t, less its value on that row.
func (w Window) change(sums []float64, t int) float64 {
	return w.average(sums, t) - (sums[t+1] - sums[t])
}

// samples returns the terms of the holding that begins on each row. The gain and the change in
// spot are NaN for a holding that has not ended, or that lacks prices.
func (h *History) samples(c *ContractChain, d Daily) []sample {
	samples := make([]sample, len(h.Spot))
	spotChanges := h.SpotChanges()
	waves := newSeasons(h.Dates)
	usualSpot, usualFutures := newEWMA(usualHalfLife), newEWMA(usualHalfLife)
	spotSize, futuresSize := newEWMA(usualHalfLife), newEWMA(usualHalfLife)
	recentSpot, recentFutures := newEWMA(recentHalfLife), newEWMA(recentHalfLife)
	for t := c.Start; t < len(h.Spot) && h.canOrder(t); t++ {
		x := &samples[t]
		spot, futures, ratio := h.Spot[t], d.Price[t], d.Ratio[t]

		x[termSpotChange] = spotChanges[t]
		x[termGain] = math.NaN()
		if Known(spotChanges[t]) {
			x[termGain] = c.windowGain(Matched, t, h.Window)
		}
		x[termSlope] = ratio * (c.matchedPrice(t, h.Window) - futures)
		x[termExpiring] = ratio * (futures - c.nearestPrice(t))
		x[termRecent] = spot - recentSpot.add(spot) - ratio*(futures-recentFutures.add(futures))
		x[termBasis] = spot - futures
		x[termConstant] = 1

		meanSpot, meanFutures := usualSpot.add(spot), usualFutures.add(futures)
		proportion := ratio // for a futures price near zero, as that of a spread may be
		if math.Abs(meanFutures) > futuresSize.add(math.Abs(futures))/2 {
			proportion = meanSpot / meanFutures
		}
		x[termLevel] = spot - meanSpot - proportion*(futures-meanFutures)

		size := spotSize.add(math.Abs(spot))
		x[termSine] = size * h.Window.change(waves.sine, t)
		x[termCosine] = size * h.Window.change(waves.cosine, t)
	}
	return samples
}

// hedgedVariances returns the variance of the daily hedged change around each holding that has ended: the
// mean of what was expected when it began and what came about.
func (h *History) hedgedVariances(c *ContractChain, d Daily) []float64 {
	variance := nanSlice(len(h.Spot))
	squares := make([]float64, len(h.Spot))
	for t := c.Start; t < len(squares); t++ {
		squares[t] = d.Hedged[t] * d.Hedged[t]
	}
	sums := runningSums(squares)
	held := Window{First: 1, Last: h.Window.Last}
	current, usual := newEWMA(weightHalfLife), newEWMA(usualHalfLife)
	for t := c.Start; t+held.Last <= h.Today(); t++ {
		expected := (1-usualWeightShare)*current.add(squares[t]) + usualWeightShare*usual.add(squares[t])
		variance[t] = (expected+held.average(sums, t))/2 + d.floor[t]
	}
	return variance
}
