package hedge

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge/internal/traded"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// OrderPlan says which past orders [BacktestOrders] judges. The zero value gives each day an
// exposure that lies as far ahead as the real one does today, and trades at no cost.
type OrderPlan struct {
	// Days, if positive, is the trading days from each order to its last pricing day, and takes the
	// place of the exposure's From and To. PricingDays is then how many days are averaged: one by default.
	Days, PricingDays int

	// Start is the first day on which to set an order. Earlier prices serve only to learn from.
	Start time.Time

	// Cost is the money paid each time that one contract is bought or sold: commission, fees and half
	// the bid-ask spread. A roll pays it twice.
	Cost float64
}

// BacktestOrders sets the order of [Advise] on every past day, from the prices up to that day, and
// follows it in whole contracts and in money to its end. Changing a later price changes no earlier order.
//
// Beside it run four customary rules, which use the first curve:
//
//   - Rolled one for one, with today's spot as the budget price.
//   - Rolled by the OLS ratio of the change in spot to the gain, with the same budget. This is the textbook's.
//   - Matched one for one. The budget is the matched price, plus spot less the nearest.
//   - Matched by a regression on the gain, the matched less the nearest price, and spot less the
//     nearest, whose other terms give the budget.
//
// Their regressions have a constant, and use the holdings that began and ended in the last 1,000
// days. Only days on which every rule has an order are judged.
func BacktestOrders(
	ctx context.Context, e Exposure, curves []futures.Curve, plan OrderPlan, opts ...OrderOption,
) (*OrderRecord, error) {
	record, err := backtestOrders(ctx, e, curves, plan, opts)
	return record, withPackageName(err)
}

func backtestOrders(
	ctx context.Context, e Exposure, curves []futures.Curve, plan OrderPlan, opts []OrderOption,
) (*OrderRecord, error) {
	settings, err := newOrderSettings(ctx, opts)
	if err != nil {
		return nil, err
	}
	m, err := newMarket(e, curves)
	if err != nil {
		return nil, err
	}
	window, err := plan.window(m)
	if err != nil {
		return nil, err
	}
	history, err := m.history(nil, window)
	if err != nil {
		return nil, err
	}
	w, err := m.walk(ctx, history, settings)
	if err != nil {
		return nil, err
	}
	plan.Days, plan.PricingDays = window.Last, window.Days()
	b := orderBacktester{market: m, walk: w, plan: plan, benchmarks: namedBenchmarks(history)}
	return b.run(ctx)
}

// window returns the pricing days of each order.
func (p OrderPlan) window(m *market) (traded.Window, error) {
	if !(p.Cost >= 0) || !vec.IsFinite(p.Cost) {
		return traded.Window{}, fmt.Errorf("%w: the Cost is %v: it must be finite and not negative",
			crudevol.ErrArgument, p.Cost)
	}
	if p.Days == 0 && p.PricingDays == 0 {
		probe := *m // today's notes do not concern past orders
		pricing, err := probe.pricing()
		return pricing.window, err
	}
	pricingDays := cmp.Or(p.PricingDays, 1)
	if pricingDays < 1 || pricingDays > p.Days || p.Days > maxHorizon {
		return traded.Window{}, fmt.Errorf("%w: Days is %d and PricingDays %d: Days must be from 1 to %d, "+
			"and PricingDays no more", crudevol.ErrArgument, p.Days, p.PricingDays, maxHorizon)
	}
	return traded.Window{First: p.Days - pricingDays + 1, Last: p.Days}, nil
}

// namedBenchmark is a customary rule.
type namedBenchmark struct {
	name string
	traded.Benchmark
}

// namedBenchmarks returns the rules in the order of an OrderRecord.
func namedBenchmarks(h *traded.History) []namedBenchmark {
	b := h.Benchmarks(h.Chains[0])
	return []namedBenchmark{
		{name: "Rolled, 1:1", Benchmark: b.RolledOneForOne},
		{name: "Rolled, OLS (textbook)", Benchmark: b.RolledOLS},
		{name: "Matched, 1:1", Benchmark: b.MatchedOneForOne},
		{name: "Matched, regression", Benchmark: b.MatchedRegression},
	}
}

// orderBacktester is one call of BacktestOrders.
type orderBacktester struct {
	*market
	walk       walk
	plan       OrderPlan
	benchmarks []namedBenchmark
}

// minBacktestOrders is the fewest orders that are worth a table.
const minBacktestOrders = 20

func (b orderBacktester) run(ctx context.Context) (*OrderRecord, error) {
	e, h := b.exposure, b.walk.History
	r := &OrderRecord{
		Name: e.Name, Side: sideOf(e.Quantity), Quantity: math.Abs(e.Quantity), Unit: e.Unit,
		Plan: b.plan, Contract: h.Chains[0].Contract, Notes: b.notes,
		Advised: RuleRecord{Name: "Advise"},
	}
	for _, benchmark := range b.benchmarks {
		r.Benchmarks = append(r.Benchmarks, RuleRecord{Name: benchmark.name})
	}
	for t, spotChange := range h.SpotChanges() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !b.canJudge(t) {
			continue
		}
		if err := b.addOrder(r, t, h.Spot[t]+spotChange); err != nil {
			return nil, err
		}
	}
	if len(r.Orders) < minBacktestOrders {
		return nil, fmt.Errorf("%w: only %d past orders of %s can be judged; give a longer history or an earlier Start",
			crudevol.ErrData, len(r.Orders), text.Count(b.plan.Days, "trading day"))
	}
	r.summarize()
	if h.Chains[0].Depth(h.Today()) == 1 {
		r.Notes = append(r.Notes, Note{Kind: FrontMonthOnly, Message: fmt.Sprintf(
			"only the front month of %v is given, so the unknown gain of each day after an expiry counts as zero",
			r.Contract)})
	}
	return r, nil
}

// canJudge reports whether every rule has an order on row t, and it has ended.
func (b orderBacktester) canJudge(t int) bool {
	h := b.walk.History
	if h.Dates[t].Before(calendarDay(b.plan.Start)) || !b.walk.hasOrder(t) || !traded.Known(b.walk.Miss[t]) {
		return false
	}
	for _, benchmark := range b.benchmarks {
		estimate := benchmark.Estimates[t]
		if !traded.Known(estimate.Ratio, estimate.Drift, benchmark.Gain[t]) {
			return false
		}
	}
	return true
}

// addOrder adds every rule's order of row t. priced is the spot price over its pricing days.
func (b orderBacktester) addOrder(r *OrderRecord, t int, priced float64) error {
	h, quantity := b.walk.History, b.exposure.Quantity
	spot := h.Spot[t]
	budget := spot + b.walk.Drift[t]
	r.Orders = append(r.Orders, PastOrder{
		Set: h.Dates[t], End: h.Dates[t+h.Window.Last], Spot: spot, Unhedged: priced,
		Low: budget + b.walk.ranges.Low[t], High: budget + b.walk.ranges.High[t],
	})
	outcome, err := b.settle(b.walk.Lots(t, quantity), budget, priced)
	if err != nil {
		return err
	}
	r.Advised.Outcomes = append(r.Advised.Outcomes, outcome)
	for i, benchmark := range b.benchmarks {
		estimate := benchmark.Estimates[t]
		lots := h.Lots(h.Chains[0], benchmark.Policy, t, estimate.Ratio*quantity)
		outcome, err := b.settle(lots, spot+estimate.Drift, priced)
		if err != nil {
			return err
		}
		r.Benchmarks[i].Outcomes = append(r.Benchmarks[i].Outcomes, outcome)
	}
	return nil
}

// settle trades some lots in whole contracts.
func (b orderBacktester) settle(lots []*traded.Lot, budget, priced float64) (Outcome, error) {
	if err := checkLots(lots); err != nil {
		return Outcome{}, err
	}
	o := Outcome{Budget: budget}
	for _, group := range traded.Round(lots) {
		o.Legs = append(o.Legs, newLeg(group))
	}
	for _, lot := range lots {
		o.Futures += lot.Result()
		o.Cost += b.plan.Cost * float64(lot.Traded())
	}
	o.Effective = priced + (o.Futures-o.Cost)/b.exposure.Quantity
	return o, nil
}
