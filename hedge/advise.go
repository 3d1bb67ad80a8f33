package hedge

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge/internal/traded"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Advise returns the futures to trade for an exposure, and the price that they lock.
//
// Each pricing day is hedged in the first month that outlives it, or in the furthest that the curve
// has, which is then rolled. So a month's average is unwound day by day, and a period of several
// months is a strip. The ratio and the budget price come from regressions of past changes in spot on
// the gains of such positions, and on what was known when they began: the slope of the curve, the
// basis and the season. The range comes from the misses of the same rule on earlier days, rescaled to
// today's volatility.
//
// Given several curves it takes the one that has missed least, and some of a second if that has
// clearly helped. A curve whose unit cannot be converted to the exposure's is left out, with a note.
// It never buys one curve against another, so give the sides of a spread to [AdviseAll].
//
// It needs daily prices of about 140 days and twice the days to the end of the exposure, and is
// at its best with several years. Prices may be negative.
func Advise(ctx context.Context, e Exposure, curves []futures.Curve, opts ...OrderOption) (*Order, error) {
	return AdviseAll(ctx, []Exposure{e}, curves, opts...)
}

// AdviseAll is [Advise] for exposures that are judged together. Each is hedged with the curves that
// suit it, the contracts of one month are netted before they are rounded, and the risk is that of the sum.
// Their spot prices must end on the same day.
//
// If all are on one side, as in a strip with a quantity for each month, the order's price is their
// average per unit of the first. If not they are a spread, and the price is the sales less the
// purchases, per unit of the first exposure's quantity: a refiner's crack spread is per barrel of
// crude if the crude comes first.
func AdviseAll(ctx context.Context, exposures []Exposure, curves []futures.Curve, opts ...OrderOption) (*Order, error) {
	settings, err := newOrderSettings(ctx, opts)
	if err != nil {
		return nil, withPackageName(err)
	}
	if len(exposures) == 0 {
		return nil, withPackageName(fmt.Errorf("%w: there is no exposure to hedge", crudevol.ErrArgument))
	}
	hedges := make([]*partHedge, len(exposures))
	for i, e := range exposures {
		hedges[i], err = newPartHedge(ctx, e, curves, settings)
		if err != nil && len(exposures) > 1 {
			err = fmt.Errorf("exposure %d: %w", i, err)
		}
		if err != nil {
			return nil, withPackageName(err)
		}
	}
	order, err := newOrder(hedges, settings.alpha)
	return order, withPackageName(err)
}

// partHedge is today's hedge of one exposure.
type partHedge struct {
	*market
	pricing pricing
	walk    walk
	lots    []*traded.Lot
}

func newPartHedge(ctx context.Context, e Exposure, curves []futures.Curve, s orderSettings) (*partHedge, error) {
	m, err := newMarket(e, curves)
	if err != nil {
		return nil, err
	}
	p := &partHedge{market: m}
	if p.pricing, err = m.pricing(); err != nil {
		return nil, err
	}
	history, err := m.history(p.pricing.toCome, p.pricing.window)
	if err != nil {
		return nil, err
	}
	if p.walk, err = m.walk(ctx, history, s); err != nil {
		return nil, err
	}
	if !p.walk.hasOrder(p.row()) {
		return nil, fmt.Errorf("%w: too few past hedges of %s have prices from their first day to their last; "+
			"give a longer history without gaps, beyond the Window of any strategy",
			crudevol.ErrData, text.Count(p.pricing.window.Last, "trading day"))
	}
	p.lots = p.walk.Lots(p.row(), p.openQuantity())
	return p, checkLots(p.lots)
}

// maxContracts is more than the open interest of any energy future.
const maxContracts = 1e9

func checkLots(lots []*traded.Lot) error {
	var total float64
	for _, lot := range lots {
		total += math.Abs(lot.Exact)
	}
	if !(total < maxContracts) {
		return fmt.Errorf("%w: the Quantity comes to %.3g contracts; check it, its Unit and the contract's Size",
			crudevol.ErrArgument, total)
	}
	return nil
}

// row returns today's.
func (p *partHedge) row() int { return len(p.spot) - 1 }

// openQuantity returns the part of the quantity whose price is not fixed yet.
func (p *partHedge) openQuantity() float64 { return p.exposure.Quantity * p.pricing.openShare() }

func (p *partHedge) budgetPrice() float64 {
	return p.pricing.average(p.spot[p.row()] + p.walk.Drift[p.row()])
}

func (p *partHedge) part() Part {
	e := p.exposure
	return Part{
		Name: e.Name, Side: sideOf(e.Quantity), Quantity: math.Abs(e.Quantity), Unit: e.Unit,
		From: p.pricing.from, To: p.pricing.to,
		PricingDays: p.pricing.fixedDays + p.pricing.window.Days(),
		Horizon:     p.pricing.window.Last,
		Spot:        p.spot[p.row()],
		Price:       p.budgetPrice(),
		Curves:      p.curveRecords(),
	}
}

// curveRecords ranks the curves that have an order today.
func (p *partHedge) curveRecords() []CurveRecord {
	today := p.row()
	spotChanges := p.walk.History.SpotChanges()
	record := func(curve *traded.CurveOrders, weight float64) CurveRecord {
		first := max(today-p.pricing.window.Last-traded.RecordRows+1, 0)
		r := CurveRecord{Contract: curve.Chain.Contract, Ratio: weight * curve.Estimates[today].Ratio}
		r.Score, r.Orders = score(curve.Miss[first:], spotChanges[first:])
		return r
	}
	var chosen, others []CurveRecord
	choice := p.walk.Choices[today]
	for _, share := range choice {
		chosen = append(chosen, record(p.walk.Curves[share.Curve], share.Weight))
	}
	for i, curve := range p.walk.Curves {
		isChosen := slices.ContainsFunc(choice, func(s traded.Share) bool { return s.Curve == i })
		if !isChosen && curve.HasOrder(today) {
			others = append(others, record(curve, 0))
		}
	}
	slices.SortStableFunc(others, func(a, b CurveRecord) int { return cmp.Compare(b.Score, a.Score) })
	return append(chosen, others...)
}

// score returns 1 − Σ miss² / Σ (change in spot)² over the orders that have both, and their number.
// It is zero if the spot price never changed.
func score(misses, spotChanges []float64) (value float64, orders int) {
	var missed, changed float64
	for t, miss := range misses {
		if traded.Known(miss, spotChanges[t]) {
			missed += miss * miss
			changed += spotChanges[t] * spotChanges[t]
			orders++
		}
	}
	if changed == 0 {
		return 0, orders
	}
	return 1 - missed/changed, orders
}
