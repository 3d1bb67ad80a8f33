package hedge_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func backtestOrders(
	t *testing.T, e hedge.Exposure, curves []futures.Curve, plan hedge.OrderPlan, opts ...hedge.OrderOption,
) *hedge.OrderRecord {
	t.Helper()
	return testkit.Try(hedge.BacktestOrders(t.Context(), e, curves, plan, opts...)).Must(t)
}

func TestPastOrdersAreThoseThatAdviseGave(t *testing.T) {
	e, curves := sampleExposure(jet)
	e.Quantity = -1e12 // so that whole contracts do not widen the range
	const days, pricingDays = 45, 21
	r := backtestOrders(t, e, curves[:1], hedge.OrderPlan{Days: days, PricingDays: pricingDays})
	for k := 0; k < len(r.Orders); k += 97 {
		past, outcome := r.Orders[k], r.Advised.Outcomes[k]
		row := slices.IndexFunc(e.Dates, past.Set.Equal)
		then := endingOn(e, row)
		then.From, then.To = e.Dates[row+days-pricingDays+1], e.Dates[row+days]
		o := advise(t, then, curves[:1])
		if !slices.Equal(o.Legs, outcome.Legs) || !past.End.Equal(then.To) {
			t.Errorf("on %v Advise gave %v at %v, and the backtest %+v", past.Set, o.Legs, o.Price, outcome)
		}
		testkit.Near(t, "the budget price", o.Price, outcome.Budget, 1e-12)
		testkit.Near(t, "the range's low end", o.Low, past.Low, 1e-6)
		testkit.Near(t, "the range's high end", o.High, past.High, 1e-6)
	}
}

func TestALaterPriceChangesNoEarlierOrder(t *testing.T) {
	const changed = 1200
	for _, depth := range []int{1, 4} {
		run := func(factor float64) *hedge.OrderRecord {
			e, curves := sampleExposure(jet)
			for row := changed; row < len(e.Prices); row++ {
				e.Prices[row] *= factor
				curves[jet].Prices[0][row] /= factor
			}
			for i := range curves {
				curves[i].Prices = curves[i].Prices[:depth]
			}
			return backtestOrders(t, endingOn(e, 1400), curves, hedge.OrderPlan{Days: 20},
				hedge.WithStrategy(hedge.OLS(), hedge.Plan{Window: 250}),
				hedge.WithVolatilityModel(&univariate.GARCH{}))
		}
		before, after := run(1), run(1.1)
		e, _ := sampleExposure(jet)
		for k, order := range before.Orders {
			same := order.Low == after.Orders[k].Low && order.High == after.Orders[k].High
			rules := slices.Concat(before.Benchmarks, []hedge.RuleRecord{before.Advised})
			for i, rule := range slices.Concat(after.Benchmarks, []hedge.RuleRecord{after.Advised}) {
				a, b := rule.Outcomes[k], rules[i].Outcomes[k]
				same = same && a.Budget == b.Budget && reflect.DeepEqual(a.Legs, b.Legs)
			}
			if same != order.Set.Before(e.Dates[changed]) {
				t.Fatalf("with %d months, the order of %v is the same: %v", depth, order.Set, same)
			}
		}
	}
}

// Package futures follows a position by dates, and the backtest by rows.
func TestMoneyIsThatOfThePositionsHeld(t *testing.T) {
	e, curves := sampleExposure(crude)
	curve := curves[crude]
	const cost = 12.5
	const rolledRule, matchedRule = 0, 2
	r := backtestOrders(t, endingOn(e, 700), []futures.Curve{curve}, hedge.OrderPlan{Days: 90, Cost: cost})
	for k := 0; k < len(r.Orders); k += 7 {
		order := r.Orders[k]
		for rule, hold := range map[int]func() (futures.Position, error){
			rolledRule:  func() (futures.Position, error) { return curve.Rolled(order.Set, order.End) },
			matchedRule: func() (futures.Position, error) { return curve.Matched(order.Set, order.End) },
		} {
			position := testkit.Try(hold()).Must(t)
			o := r.Benchmarks[rule].Outcomes[k]
			wantCost := cost * 100 * 2 * float64(len(position))
			testkit.Near(t, "the gain of 100 contracts bought", o.Futures, 100*1000*position.Gain(), 1e-5)
			testkit.Near(t, "the cost", o.Cost, wantCost, 0)
			testkit.Near(t, "the price paid", o.Effective, order.Unhedged-position.Gain()+wantCost/100_000, 1e-9)
		}
	}
}

func TestTheRangeCoversSimulatedPrices(t *testing.T) {
	for product := range crude + 1 {
		e, curves := sampleExposure(product)
		r := backtestOrders(t, e, curves, hedge.OrderPlan{})
		testkit.Near(t, "the coverage", r.Coverage, 0.9, 0.03)
		if r.Plan.Days != 20 || r.Advised.Score < 0.8 {
			t.Errorf("the record is\n%v", r)
		}
		accounting := testkit.Try(r.Accounting()).Must(t)
		if !accounting.RegressionPasses || accounting.Periods != 1+(len(r.Orders)-1)/20 {
			t.Errorf("the accounting is\n%v", accounting)
		}
	}
}

func TestAccountingByHand(t *testing.T) {
	// Σxy = −8.5 and Σx² = 10 about the means, and Σy² = 7.8.
	item := []float64{-1, 0, 1, 2, 3}
	instrument := []float64{1, 0, -1.5, -2, -2.25}
	a := testkit.Try(hedge.AccountingTest(item, instrument)).Must(t)
	testkit.Near(t, "the slope", a.Slope, -0.85, 1e-12)
	testkit.Near(t, "the intercept", a.Intercept, -0.1, 1e-12)
	testkit.Near(t, "R²", a.R2, 8.5*8.5/(10*7.8), 1e-12)
	testkit.Near(t, "F", a.F, 3*7.225/0.575, 1e-9)
	testkit.Near(t, "p", a.P, 0.00869, 1e-5)
	testkit.Near(t, "the offset", a.Offset, 0.95, 1e-12)
	if !a.RegressionPasses || !a.OffsetPasses || a.PeriodsWithin != 2 {
		t.Errorf("the verdicts are\n%v", a)
	}

	sameWay := testkit.Try(hedge.AccountingTest(item, item)).Must(t)
	if sameWay.RegressionPasses || sameWay.OffsetPasses {
		t.Errorf("a position that doubles the risk passes:\n%v", sameWay)
	}
	_, err := hedge.AccountingTest(item, instrument[1:])
	testkit.Refused(t, err, crudevol.ErrData, "5 changes")
}
