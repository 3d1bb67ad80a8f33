package hedge_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// worstMiss returns the most by which a side did worse than the budget, in thousands, and the day of that order.
func worstMiss(r *hedge.OrderRecord, rule hedge.RuleRecord, side hedge.Side) (thousands string, set time.Time) {
	var worst float64
	for k, outcome := range rule.Outcomes {
		loss := r.Quantity * (outcome.Effective - outcome.Budget)
		if side == hedge.Sell {
			loss = -loss
		}
		if loss > worst {
			worst, set = loss, r.Orders[k].Set
		}
	}
	return text.Grouped(worst/1000, 0), set
}

// TestWorstMissesOfAdvise checks the table of losses in docs/hedging.md.
func TestWorstMissesOfAdvise(t *testing.T) {
	m := loadRealMarkets(t)
	page := string(testkit.Try(os.ReadFile("../docs/hedging.md")).Must(t))
	hundredContracts := map[futures.Unit]float64{futures.Barrel: 1e5, futures.Gallon: 4.2e6, futures.MMBtu: 1e6}
	plan := hedge.OrderPlan{Days: 40, Start: time.Date(2011, time.January, 1, 0, 0, 0, 0, time.UTC)}
	for _, c := range testkit.Cases[tradedCase](t, testkit.Shared(t, "reference", "traded.json")) {
		if c.Days != plan.Days {
			continue
		}
		curve := m.curve(c.Futures)
		e := m.exposure(c.Spot, curve)
		e.Quantity = -hundredContracts[e.Unit]
		r := testkit.Try(hedge.BacktestOrders(t.Context(), e, []futures.Curve{curve}, plan)).Must(t)

		row := fmt.Sprintf("| %s | %s |", c.Spot, c.Futures)
		for _, side := range []hedge.Side{hedge.Buy, hedge.Sell} {
			hedged, set := worstMiss(r, r.Advised, side)
			unhedged, _ := worstMiss(r, r.Unhedged, side)
			row += fmt.Sprintf(" %s | %s | %s |", hedged, text.Date(set), unhedged)
		}
		if !strings.Contains(page, row) {
			t.Errorf("the page lacks the row\n%s", row)
		}
	}
}
