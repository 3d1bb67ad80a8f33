package traded

import "math"

const (
	// ratioHalfLife is how many rows the running ratio of spot to futures changes looks back.
	ratioHalfLife = 750

	// ratioDays is how many days' changes that ratio sums, so that it does not matter at which hour
	// each market closes.
	ratioDays = 5

	// leastVolatility, as a share of the price, keeps a spot price that copies the futures' from
	// dividing by zero.
	leastVolatility = 1e-6
)

// Daily holds the one-day changes of a spot price and a curve. They are NaN before the curve begins.
type Daily struct {
	SpotChange []float64
	Gain       []float64 // of a rolled position
	Price      []float64 // of the month that it holds

	// Ratio is the running hedge ratio, and Hedged the change in spot less the gain at the day
	// before's ratio.
	Ratio, Hedged []float64

	floor []float64 // the least variance
}

// Daily returns the changes beside one chain. Those across a hole count as zero.
func (h *History) Daily(c *ContractChain) Daily {
	n := len(h.Spot)
	d := Daily{
		SpotChange: nanSlice(n), Gain: nanSlice(n), Price: nanSlice(n),
		Ratio: nanSlice(n), Hedged: nanSlice(n), floor: make([]float64, n),
	}
	ratio := newSlope(ratioHalfLife)
	size := newEWMA(usualHalfLife)
	for t := c.Start; t < n; t++ {
		d.SpotChange[t], d.Gain[t] = h.changes(c, t)
		d.Price[t] = c.rolledPrice(t)
		if !Known(d.Price[t]) { // a hole follows
			d.Price[t] = c.nearestPrice(t)
		}
		d.Hedged[t] = d.SpotChange[t] - ratio.value()*d.Gain[t]

		var spotSum, gainSum float64
		for s := max(t-ratioDays+1, c.Start); s <= t; s++ {
			spotSum += d.SpotChange[s]
			gainSum += d.Gain[s]
		}
		ratio.add(gainSum, spotSum)
		d.Ratio[t] = ratio.value()

		least := leastVolatility * size.add(math.Abs(h.Spot[t])+math.Abs(d.Price[t]))
		d.floor[t] = max(least*least, 1e-200)
	}
	return d
}

func (h *History) changes(c *ContractChain, t int) (spot, gain float64) {
	if t == c.Start || !c.IsRecent(t-1) || h.Dates[t].Sub(h.Dates[t-1]) > maxGap {
		return 0, 0
	}
	gain = c.gain(Rolled, t-1, t)
	if !Known(gain) {
		return 0, 0
	}
	return h.Spot[t] - h.Spot[t-1], gain
}
