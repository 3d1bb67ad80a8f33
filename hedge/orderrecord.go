package hedge

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// OrderRecord is the outcome of [BacktestOrders]. Printing it gives a table.
type OrderRecord struct {
	Name     string
	Side     Side
	Quantity float64 // positive
	Unit     futures.Unit
	Plan     OrderPlan // with its days filled in

	Orders []PastOrder

	// Unhedged has no futures, and today's spot as its budget price.
	Unhedged RuleRecord

	// Advised is the orders of Advise, and Coverage the share of them whose effective price lay in their range.
	Advised  RuleRecord
	Coverage float64

	// Benchmarks holds the four customary rules in the order that [BacktestOrders] lists them, and
	// Contract is the one that they trade.
	Benchmarks []RuleRecord
	Contract   futures.Contract

	Notes []Note
}

// PastOrder is one day's exposure. Its prices are per unit.
type PastOrder struct {
	Set, End time.Time // the day of the order, and its last pricing day
	Spot     float64   // on the day of the order
	Unhedged float64   // the average spot price of the pricing days

	Low, High float64 // the range that Advise announced for the exact hedge
}

// RuleRecord is how one rule did.
type RuleRecord struct {
	Name     string
	Outcomes []Outcome // one for each of the Orders

	// Score is 1 − mean(effective − budget)² / mean(change in spot)².
	Score float64

	// The rest is in money. Miss is the root mean square of the result against the budget. Loss is how much
	// worse than the budget the worst 5% of the orders did for the exposure's side, and Worst the worst of all.
	Miss  float64
	Loss  Loss
	Worst float64
	Cost  float64 // the mean of an order
}

// Outcome is how one order of one rule ended.
type Outcome struct {
	Legs []Leg

	// Budget is the price that was announced, and Effective what a buyer paid or a seller got after
	// the futures and their costs. Both are per unit.
	Budget, Effective float64

	Futures, Cost float64 // the money that the futures made, and that trading them cost
}

// summarize fills in all that follows from the outcomes.
func (r *OrderRecord) summarize() {
	r.Unhedged.Name = "Unhedged"
	inRange := 0
	for k, order := range r.Orders {
		r.Unhedged.Outcomes = append(r.Unhedged.Outcomes, Outcome{Budget: order.Spot, Effective: order.Unhedged})
		effective := r.Advised.Outcomes[k].Effective
		if effective >= order.Low && effective <= order.High {
			inRange++
		}
	}
	r.Coverage = float64(inRange) / float64(len(r.Orders))
	for _, rule := range r.rules() {
		r.measure(rule)
	}
}

// rules returns them all, in the order of the table.
func (r *OrderRecord) rules() []*RuleRecord {
	rules := []*RuleRecord{&r.Unhedged}
	for i := range r.Benchmarks {
		rules = append(rules, &r.Benchmarks[i])
	}
	return append(rules, &r.Advised)
}

func (r *OrderRecord) measure(rule *RuleRecord) {
	var misses, spotChanges, results, costs []float64
	for k, o := range rule.Outcomes {
		miss := o.Effective - o.Budget
		misses = append(misses, miss)
		spotChanges = append(spotChanges, r.Orders[k].Unhedged-r.Orders[k].Spot)
		results = append(results, r.Side.sign()*r.Quantity*miss)
		costs = append(costs, o.Cost)
	}
	rule.Score, _ = score(misses, spotChanges)
	rule.Miss = math.Sqrt(vec.Dot(results, results) / float64(len(results)))
	rule.Worst = -slices.Min(results)
	rule.Loss = tailLoss(results, defaultOrderAlpha)
	rule.Cost = vec.Mean(costs)
}

// Accounting tests the advised hedges as [AccountingTest] does. It takes orders that follow each
// other without overlap, from the first. The item's change is that of its expected cash flow: from the
// budget price to the spot price at which it was priced.
func (r *OrderRecord) Accounting() (*Accounting, error) {
	if r == nil || len(r.Advised.Outcomes) != len(r.Orders) {
		return AccountingTest(nil, nil)
	}
	var item, instrument []float64
	var free time.Time // when the last order that was taken ended
	for k, order := range r.Orders {
		if order.Set.Before(free) {
			continue
		}
		outcome := r.Advised.Outcomes[k]
		item = append(item, r.Side.sign()*r.Quantity*(order.Unhedged-outcome.Budget))
		instrument = append(instrument, outcome.Futures)
		free = order.End
	}
	return AccountingTest(item, instrument)
}

// String returns the table.
func (r *OrderRecord) String() string {
	if r == nil || len(r.Orders) == 0 {
		return "no backtest"
	}
	return r.Table().String()
}

func (p OrderPlan) pricingWords() string {
	if p.PricingDays > 1 {
		return fmt.Sprintf("at the average of trading days %d to %d after it", p.Days-p.PricingDays+1, p.Days)
	}
	return text.Count(p.Days, "trading day") + " later"
}
