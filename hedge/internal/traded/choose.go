package traded

import "math"

const (
	// choiceHalfLife is how many holdings the comparison of two curves looks back.
	choiceHalfLife = 500

	// A second curve takes at most half of the hedge. The share that would have been best is shrunk
	// by secondShrinkage, and is taken only if it would have cut the squared miss by minSecondGain.
	maxSecondShare  = 0.5
	secondShrinkage = 0.7
	minSecondGain   = 0.03
)

// Share is the part of a hedge that one curve takes.
type Share struct {
	Curve  int
	Weight float64
}

// Choice is the curves of one order, the best first. It is empty if no order can be set.
type Choice []Share

// Path is the orders that the rule set with the curves that it chose on each row.
type Path struct {
	History *History
	Curves  []*CurveOrders

	Choices []Choice
	Drift   []float64 // the budget price less the spot price
	Miss    []float64 // the effective price less the budget price
}

// pairedMisses is the record of two curves over the holdings that both had: the sums of the squares and
// the product of their misses, each over the daily hedged variance.
type pairedMisses struct {
	own, other, product float64
	holdings            int
}

// Choose walks through the history, and on each row takes the curve with the least miss so far,
// perhaps with some of a second.
func (h *History) Choose(curves []*CurveOrders) *Path {
	n := len(h.Spot)
	p := &Path{History: h, Curves: curves, Choices: make([]Choice, n), Drift: nanSlice(n), Miss: nanSlice(n)}
	records := make([][]pairedMisses, len(curves))
	for a := range records {
		records[a] = make([]pairedMisses, len(curves))
	}
	decay := decayOf(choiceHalfLife)
	shares := make([]Share, 0, 2*n)
	for t := range n {
		if begun := t - h.Window.Last; begun >= 0 {
			p.score(records, decay, begun)
		}
		from := len(shares)
		shares = p.appendChoice(shares, records, t)
		p.Choices[t] = shares[from:]
		p.Drift[t] = p.Choices[t].blend(func(i int) float64 { return curves[i].Estimates[t].Drift })
		p.Miss[t] = p.Choices[t].blend(func(i int) float64 { return curves[i].Miss[t] })
	}
	return p
}

// blend returns the weighted mean of a figure of each chosen curve, or NaN if there is none.
func (c Choice) blend(figure func(curve int) float64) float64 {
	if len(c) == 0 {
		return math.NaN()
	}
	var sum float64
	for _, share := range c {
		sum += share.Weight * figure(share.Curve)
	}
	return sum
}

// score adds the holding that began on a row to the records.
func (p *Path) score(records [][]pairedMisses, decay float64, begun int) {
	for a, own := range p.Curves {
		for b, other := range p.Curves {
			if !Known(own.Miss[begun], other.Miss[begun]) {
				continue
			}
			weight := 2 / (own.hedgedVariance[begun] + other.hedgedVariance[begun])
			d := &records[a][b]
			d.own = decay*d.own + weight*own.Miss[begun]*own.Miss[begun]
			d.other = decay*d.other + weight*other.Miss[begun]*other.Miss[begun]
			d.product = decay*d.product + weight*own.Miss[begun]*other.Miss[begun]
			d.holdings++
		}
	}
}

// appendChoice adds the shares of row t.
func (p *Path) appendChoice(shares []Share, records [][]pairedMisses, t int) []Share {
	best := p.best(records, t)
	if best < 0 {
		return shares
	}
	var second Share
	bestGain := minSecondGain
	for i, d := range records[best] {
		if i == best || !p.Curves[i].HasOrder(t) || d.holdings < minHoldings {
			continue
		}
		weight, gain := d.bestBlend()
		if gain > bestGain {
			second = Share{Curve: i, Weight: secondShrinkage * weight}
			bestGain = gain
		}
	}
	shares = append(shares, Share{Curve: best, Weight: 1 - second.Weight})
	if second.Weight > 0 {
		shares = append(shares, second)
	}
	return shares
}

// HasOrder reports whether the rule set an order with this curve on a row.
func (curve *CurveOrders) HasOrder(t int) bool {
	return Known(curve.Estimates[t].Ratio, curve.Estimates[t].Drift)
}

// best returns the curve that has missed least by row t, or -1 if none has an order.
func (p *Path) best(records [][]pairedMisses, t int) int {
	best := -1
	for i, curve := range p.Curves {
		if !curve.HasOrder(t) {
			continue
		}
		if best < 0 || challengerWins(records, best, i) {
			best = i
		}
	}
	return best
}

// challengerWins compares two curves by their misses or, until they have a record in common, by
// the lengths of their own.
func challengerWins(records [][]pairedMisses, holder, challenger int) bool {
	d := records[holder][challenger]
	if d.holdings < minHoldings {
		return records[challenger][challenger].holdings > records[holder][holder].holdings
	}
	return d.other < d.own
}

// bestBlend returns the weight w of the other curve that minimizes Σ((1 − w)·own + w·other)², and the
// share by which that is below Σ own² (Bates and Granger 1969).
func (d pairedMisses) bestBlend() (weight, gain float64) {
	apart := d.own - 2*d.product + d.other
	if !(apart > 0 && d.own > 0) {
		return 0, 0
	}
	weight = min(max((d.own-d.product)/apart, 0), maxSecondShare)
	return weight, weight * (2*(d.own-d.product) - weight*apart) / d.own
}

// Daily returns the one-day changes of the spot price and of the hedge that had been chosen the
// day before, at its running ratios. Before the first choice they are those of the first curve to begin.
func (p *Path) Daily() (spot, hedge []float64) {
	n := len(p.Choices)
	spot, hedge = nanSlice(n), nanSlice(n)
	oldest := 0
	for i, curve := range p.Curves {
		if curve.Chain.Start < p.Curves[oldest].Chain.Start {
			oldest = i
		}
	}
	choice := Choice{{Curve: oldest, Weight: 1}}
	for t := range n {
		spot[t] = p.Curves[choice[0].Curve].Daily.SpotChange[t]
		hedge[t] = spot[t] - choice.blend(func(i int) float64 { return p.Curves[i].Daily.Hedged[t] })
		if len(p.Choices[t]) > 0 {
			choice = p.Choices[t]
		}
	}
	return spot, hedge
}
