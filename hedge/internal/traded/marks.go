package traded

import "math"

// mark is a month's value at the close of a row.
type mark struct {
	price  float64 // its own, or an estimate
	earned float64 // its gain since it was first followed

	// anchored says that the month has had a price of its own, so that the step to its next one is
	// a gain. Until then it has only borrowed a neighbour's.
	anchored bool
}

var noMark = mark{price: math.NaN(), earned: math.NaN()}

func (c *ContractChain) mark(month, t int) mark {
	rank := month - c.rows[t].nearest
	if t < c.Start || rank < 0 || rank >= c.ranks {
		return noMark
	}
	return c.marks[t*c.ranks+rank]
}

// Price returns a month's price on a row, and false if it has never had one of its own.
func (c *ContractChain) Price(month, t int) (price float64, known bool) {
	m := c.mark(month, t)
	return m.price, m.anchored
}

// markToMarket values each month on each row. A month without a price moves as the nearest one
// with a price does.
func (c *ContractChain) markToMarket(h *History, q Quotes) {
	c.marks = make([]mark, len(h.Spot)*c.ranks)
	for t := c.Start; t <= h.Today(); t++ {
		c.markRow(q, t, c.move(q, t))
	}
}

// move returns the change of the nearest month that has a price on row t and had one before.
//
// With the front month alone there is none on the day after an expiry, and no gain is claimed for
// that day. To estimate it from spot would flatter the record, as spot often jumps with the front month.
func (c *ContractChain) move(q Quotes, t int) float64 {
	if t == c.Start {
		return 0
	}
	for rank, prices := range q.Prices {
		before := c.mark(c.rows[t].nearest+rank, t-1)
		if before.anchored && Known(prices[t]) {
			return prices[t] - before.price
		}
	}
	return 0
}

func (c *ContractChain) markRow(q Quotes, t int, move float64) {
	neighbour := c.firstPrice(q, t)
	for rank := range c.ranks {
		quote := math.NaN()
		if rank < len(q.Prices) {
			quote = q.Prices[rank][t]
		}
		before := noMark
		if t > c.Start {
			before = c.mark(c.rows[t].nearest+rank, t-1)
		}
		now := before.next(quote, neighbour, move)
		c.marks[t*c.ranks+rank] = now
		neighbour = now.price
	}
}

// firstPrice returns the nearest price of a row, or failing that the last one before it.
func (c *ContractChain) firstPrice(q Quotes, t int) float64 {
	for _, prices := range q.Prices {
		if Known(prices[t]) {
			return prices[t]
		}
	}
	return c.nearestPrice(t - 1)
}

// next returns the month's mark a row later, given its price there or NaN, the price of its
// neighbour, and the move of the curve.
func (m mark) next(quote, neighbour, move float64) mark {
	earned := m.earned + move
	if !Known(m.earned) {
		earned = 0 // it has just come within reach
	}
	switch {
	case Known(quote) && m.anchored:
		return mark{price: quote, earned: m.earned + (quote - m.price), anchored: true}
	case Known(quote):
		return mark{price: quote, earned: earned, anchored: true}
	case m.anchored:
		return mark{price: m.price + move, earned: earned, anchored: true}
	default:
		return mark{price: neighbour, earned: earned}
	}
}

// rankGain returns what the month that has a rank on row t earned since the row before.
func (c *ContractChain) rankGain(rank, t int) float64 {
	for ; rank >= 0; rank-- { // a month that has just come within reach takes its neighbour's
		gain := c.stretchGain(Stretch{Month: c.rows[t].nearest + rank, From: t - 1, To: t})
		if Known(gain) {
			return gain
		}
	}
	return 0
}
