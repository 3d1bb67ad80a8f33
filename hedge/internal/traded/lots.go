package traded

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/futures"
)

// Lot is the contracts of one curve that hedge one pricing day.
type Lot struct {
	Chain *ContractChain

	// Exact is how many to sell, and Sell that as a whole number. They are negative for a purchase.
	Exact float64
	Sell  int

	// Stretches lists the months that they are held in, from the order to the pricing day.
	Stretches []Stretch

	dates []time.Time
}

// Lots returns those of a position that is set on row t to sell a quantity, in units of the exposure.
// [Round] gives them their whole numbers.
func (h *History) Lots(c *ContractChain, policy RollPolicy, t int, quantity float64) []*Lot {
	w := h.Window
	lots := make([]*Lot, w.Days())
	for i := range lots {
		lot := &Lot{Chain: c, Exact: quantity / c.Size / float64(w.Days()), dates: h.Dates}
		end := t + w.First + i
		for from := t; from < end; {
			s := c.firstStretch(policy, from, end)
			lot.Stretches = append(lot.Stretches, s)
			from = s.To
		}
		lots[i] = lot
	}
	return lots
}

// Lots returns those of the rule's order on row t, for an exposure of the given quantity.
func (p *Path) Lots(t int, quantity float64) []*Lot {
	var lots []*Lot
	for _, share := range p.Choices[t] {
		curve := p.Curves[share.Curve]
		ratio := share.Weight * curve.Estimates[t].Ratio
		lots = append(lots, p.History.Lots(curve.Chain, Matched, t, ratio*quantity)...)
	}
	return lots
}

// Expiry returns the month of one of the lot's stretches.
func (l *Lot) Expiry(s Stretch) futures.Expiry { return l.Chain.Expiries[s.Month] }

// Date returns the day of a row, or the contract's last trading day before it.
func (l *Lot) Date(row int) time.Time {
	date := l.dates[row]
	if l.Chain.Contract.IsTradingDay(date) {
		return date
	}
	return l.Chain.Contract.AddTradingDays(date, -1)
}

// Result returns the money that the lot made, once it is closed.
func (l *Lot) Result() float64 {
	var gain float64
	for _, s := range l.Stretches {
		gain += l.Chain.stretchGain(s)
	}
	return -float64(l.Sell) * l.Chain.Size * gain
}

// Traded returns how many contracts the lot buys and sells in all, rolls included.
func (l *Lot) Traded() int { return 2 * len(l.Stretches) * max(l.Sell, -l.Sell) }

// compareOpening orders lots by the contract and the month in which they are opened.
func compareOpening(a, b *Lot) int {
	return cmp.Or(
		cmp.Compare(a.Chain.Contract.Symbol, b.Chain.Contract.Symbol),
		a.Expiry(a.Stretches[0]).Delivery.Compare(b.Expiry(b.Stretches[0]).Delivery),
	)
}

func (l *Lot) closingDate() time.Time { return l.dates[l.Stretches[len(l.Stretches)-1].To] }

// Round gives the lots whole numbers, and returns them grouped by the month in which they are
// opened. Each group's sum is rounded to the nearest contract, and so is what has been closed of it
// by each pricing day.
func Round(lots []*Lot) [][]*Lot {
	sorted := slices.SortedStableFunc(slices.Values(lots), func(a, b *Lot) int {
		return cmp.Or(compareOpening(a, b), a.closingDate().Compare(b.closingDate()))
	})
	var groups [][]*Lot
	for len(sorted) > 0 {
		size := 1
		for size < len(sorted) && compareOpening(sorted[0], sorted[size]) == 0 {
			size++
		}
		roundCumulatively(sorted[:size])
		groups = append(groups, sorted[:size])
		sorted = sorted[size:]
	}
	return groups
}

func roundCumulatively(lots []*Lot) {
	var exact float64
	whole := 0
	for _, lot := range lots {
		exact += lot.Exact
		lot.Sell = int(math.Round(exact)) - whole
		whole += lot.Sell
	}
}
