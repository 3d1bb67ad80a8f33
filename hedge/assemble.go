package hedge

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge/internal/traded"
	"github.com/crudevol/crudevol/internal/support/text"
)

// newOrder joins the hedges of some exposures.
func newOrder(hedges []*partHedge, alpha float64) (*Order, error) {
	first := hedges[0]
	o := &Order{Date: first.today(), Unit: first.exposure.Unit, Alpha: alpha}
	var lots []*traded.Lot
	for i, h := range hedges {
		if !h.today().Equal(o.Date) {
			return nil, fmt.Errorf("%w: the prices of exposure 0 end on %s and those of exposure %d on %s; "+
				"end them on one day", crudevol.ErrData, text.Date(o.Date), i, text.Date(h.today()))
		}
		lots = append(lots, h.lots...)
		o.Parts = append(o.Parts, h.part())
	}
	if err := o.setBudget(hedges); err != nil {
		return nil, err
	}
	for _, group := range traded.Round(lots) {
		o.Legs = append(o.Legs, newLeg(group))
	}
	o.Later = laterTrades(lots)

	scenarios, err := jointScenarios(hedges)
	if err != nil {
		return nil, err
	}
	o.setRisk(scenarios)
	o.addNotes(hedges, len(scenarios))
	return o, nil
}

// setBudget sets the side, the quantity and the budget price.
func (o *Order) setBudget(hedges []*partHedge) error {
	o.Side = o.Parts[0].Side
	var receipts float64
	for i, h := range hedges {
		receipts += h.exposure.Quantity * o.Parts[i].Price
		if o.Parts[i].Side != o.Parts[0].Side {
			o.Side = Spread
		}
	}
	o.Quantity = o.Parts[0].Quantity
	for i, h := range hedges[1:] {
		if o.Side == Spread {
			break
		}
		quantity, err := futures.Convert(math.Abs(h.exposure.Quantity), h.exposure.Unit, o.Unit, h.exposure.Fuel)
		if err != nil {
			return fmt.Errorf("adding exposure %d to the first: %w", i+1, err)
		}
		o.Quantity += quantity
	}
	o.Budget = o.Side.sign() * receipts
	o.Price = o.Budget / o.Quantity
	return nil
}

// sign turns money received into the amount that a side speaks of, which for a buyer is money paid.
func (s Side) sign() float64 {
	if s == Buy {
		return -1
	}
	return 1
}

// newLeg returns the leg of lots that are opened in one month.
func newLeg(lots []*traded.Lot) Leg {
	chain, opening := lots[0].Chain, lots[0].Stretches[0]
	expiry := lots[0].Expiry(opening)
	leg := Leg{Contract: chain.Contract, Delivery: expiry.Delivery, LastTrade: expiry.LastTrade}
	leg.Price, leg.Quoted = chain.Price(opening.Month, opening.From)
	leg.Price *= chain.Size / chain.Contract.Size
	for _, lot := range lots {
		leg.Sell += lot.Sell
		leg.Exact += lot.Exact
	}
	return leg
}

// laterTrades returns the rolls and the closing trades of rounded lots, netted by day and month.
func laterTrades(lots []*traded.Lot) []Trade {
	var trades []Trade
	for _, lot := range lots {
		for i, s := range lot.Stretches {
			trade := Trade{Contract: lot.Chain.Contract, Delivery: lot.Expiry(s).Delivery}
			if i > 0 {
				trade.Date, trade.Sell, trade.Roll = lot.Date(s.From), lot.Sell, true
				trades = append(trades, trade)
			}
			trade.Date, trade.Sell = lot.Date(s.To), -lot.Sell
			trade.Roll = i < len(lot.Stretches)-1
			trades = append(trades, trade)
		}
	}
	slices.SortFunc(trades, compareTrades)

	var netted []Trade
	for _, trade := range trades {
		last := len(netted) - 1
		if last >= 0 && compareTrades(netted[last], trade) == 0 {
			netted[last].Sell += trade.Sell
		} else {
			netted = append(netted, trade)
		}
	}
	return slices.DeleteFunc(netted, func(t Trade) bool { return t.Sell == 0 })
}

// compareTrades orders trades by day, a closing before a roll, and then by contract and month.
func compareTrades(a, b Trade) int {
	kind := func(t Trade) int {
		if t.Roll {
			return 1
		}
		return 0
	}
	return cmp.Or(
		a.Date.Compare(b.Date),
		cmp.Compare(kind(a), kind(b)),
		cmp.Compare(a.Contract.Symbol, b.Contract.Symbol),
		a.Delivery.Compare(b.Delivery),
	)
}
