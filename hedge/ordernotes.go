package hedge

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol/hedge/internal/traded"
	"github.com/crudevol/crudevol/internal/support/text"
)

// The thresholds of the notes.
const (
	// minIndependentHoldings give a 5% tail one holding.
	minIndependentHoldings = 20

	// weakScore is the share of the squared change in spot below which a hedge is weak.
	weakScore = 0.5

	// roundingShare is by how much whole contracts may differ from the exact hedge without a word.
	roundingShare = 0.1

	// unusualDrift is how far the budget price may lie from spot, as a share of it, without a word.
	unusualDrift = 0.2
)

// addNotes gives the order each exposure's notes, and those on the whole.
func (o *Order) addNotes(hedges []*partHedge, scenarios int) {
	longest := 0.0
	for i, h := range hedges {
		h.noteCurves()
		h.noteBudget(o.Parts[i])
		for _, note := range h.notes {
			if len(hedges) > 1 {
				note.Message = o.Parts[i].label(i) + ": " + note.Message
			}
			if !slices.Contains(o.Notes, note) { // as the months of a strip share theirs
				o.Notes = append(o.Notes, note)
			}
		}
		longest = max(longest, h.pricing.window.Span())
	}

	independent := float64(scenarios) / longest
	if independent < max(minIndependentHoldings, 1/o.Alpha) {
		o.Notes = append(o.Notes, Note{Kind: ThinRecord, Message: fmt.Sprintf(
			"the range and the risk rest on %d past orders, which overlap and amount to about %.0f independent ones",
			scenarios, math.Ceil(independent))})
	}

	var exact, rounding float64
	for _, leg := range o.Legs {
		exact += math.Abs(leg.Exact)
		rounding += math.Abs(leg.Exact - float64(leg.Sell))
	}
	if rounding > roundingShare*exact {
		o.Notes = append(o.Notes, Note{Kind: Rounded, Message: fmt.Sprintf(
			"the exact hedge is %.2f contracts, so whole ones fit it poorly; the range and the risk allow for that, "+
				"and a smaller contract would do better", exact)})
	}
}

// noteCurves tells what limits each curve.
func (p *partHedge) noteCurves() {
	today := p.row()
	for _, curve := range p.walk.Curves {
		switch {
		case !curve.Chain.IsRecent(today):
			p.note(CurveLeftOut, "%v is left out: it has no price on or just before %s",
				curve.Chain.Contract, text.Date(p.today()))
		case !curve.HasOrder(today):
			p.note(CurveLeftOut, "%v is left out: its history is too short", curve.Chain.Contract)
		}
	}
	for _, share := range p.walk.Choices[today] {
		chain := p.walk.Curves[share.Curve].Chain
		p.noteScale(p.quotes[share.Curve])
		if !chain.IsQuoted(today) {
			p.note(DateMoved, "%v has no price on %s, so its last before that stands in",
				chain.Contract, text.Date(p.today()))
		}
		p.noteReach(chain)
	}
}

// noteReach tells what a longer curve would add.
func (p *partHedge) noteReach(chain *traded.ContractChain) {
	today := p.row()
	if chain.Depth(today) == 1 {
		p.note(FrontMonthOnly, "only the front month of %v is given, so the budget price leaves out the slope of the "+
			"curve, and the range errs on the wide side, as each day after an expiry counts as unhedged; "+
			"with the next three months too, the order would lock that slope and narrow the range", chain.Contract)
	}
	isRolled := func(lot *traded.Lot) bool { return lot.Chain == chain && len(lot.Stretches) > 1 }
	if i := slices.IndexFunc(p.lots, isRolled); i >= 0 {
		lot := p.lots[i]
		p.note(ShortCurve, "the %v curve is too short for pricing up to %s, so the hedge must be rolled, first on %s, "+
			"at prices not known yet; a curve out to %v would need no roll",
			chain.Contract, text.Date(p.pricing.to), text.Date(lot.Date(lot.Stretches[0].To)),
			chain.OutlivingMonth(today+p.pricing.window.Last))
	}
}

// noteBudget warns of a budget price that deserves a second look.
func (p *partHedge) noteBudget(part Part) {
	if best := part.Curves[0]; best.Score < weakScore {
		p.note(WeakHedge, "past orders with %v removed only %.0f%% of the squared change in spot; "+
			"futures on a more similar product would do better%s", best.Contract, 100*best.Score, p.spreadWords())
	}
	drift := p.walk.Drift[p.row()]
	if math.Abs(drift) > unusualDrift*math.Abs(part.Spot) {
		p.note(UnusualBasis, "the price expected, %s, is far from today's spot of %s, as the curve is steep or spot "+
			"is far from the futures; check the last prices, and if they are right, trust the budget price and its "+
			"range less than usual%s", formatPrice(part.Spot+drift), formatPrice(part.Spot), p.futuresPriceWords())
	}
}

// spreadWords tells how to hedge a spread, if several curves were given. They are blended, and never
// set against each other.
func (p *partHedge) spreadWords() string {
	if len(p.quotes) < 2 {
		return ""
	}
	return ", and if this price is a spread, give its purchase and its sale apart, each with its own price"
}

// futuresPriceWords gives the price of the first month that is traded, per unit of the exposure. In a
// spike it is a better guide than the budget price.
func (p *partHedge) futuresPriceWords() string {
	if len(p.lots) == 0 {
		return ""
	}
	lot := p.lots[0]
	opening := lot.Stretches[0]
	price, isQuoted := lot.Chain.Price(opening.Month, opening.From)
	if !isQuoted {
		return ""
	}
	return fmt.Sprintf("; %v %v itself is at %s per %v",
		lot.Chain.Contract, lot.Expiry(opening).Delivery, formatPrice(price), p.exposure.Unit)
}
