package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// record is how past orders for one deal did. Either part is nil if the prices are too few for it.
type record struct {
	orders     *hedge.OrderRecord
	accounting *hedge.Accounting
}

const recordLegend = `
Each past order used only the prices up to its own day. Advise is this program's rule. Rolled holds the nearest
month, and matched one that outlives the deal. The typical miss is the root mean square of the result against the
budget; VaR, ES and Worst are losses against it.`

// printRecords sets each deal's order on every past day, and prints and draws how they did.
func (j *job) printRecords(ctx context.Context) error {
	j.records = make([]record, len(j.deals))
	for i, d := range j.deals {
		j.Heading(j.titleFor("Record", d))
		plan := hedge.OrderPlan{Cost: j.cost}
		orders, err := hedge.BacktestOrders(ctx, j.exposures[i], j.chosenFirst(i), plan, j.orderOptions()...)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			j.Unavailable(inFlags(err))
			continue
		}
		j.records[i].orders = orders
		j.tabulate("record", "Past orders like that to "+d.String()+", in dollars", orders.Table())
		if i == 0 {
			j.explainRecords()
		}
		j.drawRecord(i)

		j.Heading(j.titleFor("Hedge accounting tests", d))
		j.records[i].accounting, err = orders.Accounting()
		if err != nil {
			j.Print("Not available: too few past orders follow each other without overlap.")
			continue
		}
		j.tabulate("accounting", "Hedge accounting tests", j.records[i].accounting.Table())
	}
	return nil
}

func (j *job) titleFor(title string, d deal) string {
	if len(j.deals) == 1 {
		return title
	}
	return fmt.Sprintf("%s: %s", title, capitalize(d.String()))
}

func (j *job) explainRecords() {
	j.Print(recordLegend)
	if len(j.deals) > 1 {
		j.Print("Here each deal is judged alone. The range and the risk at the top are of all together.")
	}
	if !j.IsSet("out") {
		j.Print("Add -out DIR for a chart of these budgets against the effective prices.")
	}
}

// chosenFirst returns the curves, led by the one that was chosen for a deal. The customary rules trade
// the first, and would lose for no fault of theirs with a worse one.
func (j *job) chosenFirst(deal int) []futures.Curve {
	curves := j.curves()
	symbol := j.order.Parts[deal].Curves[0].Contract.Symbol
	best := slices.IndexFunc(curves, func(c futures.Curve) bool { return c.Contract.Symbol == symbol })
	curves[0], curves[best] = curves[best], curves[0]
	return curves
}

// drawRecord saves the chart of a deal's past orders, and its data.
func (j *job) drawRecord(deal int) {
	r := j.records[deal].orders
	var b chart.Budgets
	for k, past := range r.Orders {
		outcome := r.Advised.Outcomes[k]
		b.Dates = append(b.Dates, past.Set)
		b.Budget = append(b.Budget, outcome.Budget)
		b.Low = append(b.Low, past.Low)
		b.High = append(b.High, past.High)
		b.Effective = append(b.Effective, outcome.Effective)
		b.Unhedged = append(b.Unhedged, past.Unhedged)
	}

	name := "budget"
	if len(j.deals) > 1 {
		name = fmt.Sprint(name, deal+1)
	}
	unit := j.labelled("Dollars per " + r.Unit.String())
	figure, err := chart.Budget(unit, b)
	chart.Subtitle(figure, fmt.Sprintf("Orders to %v %s, %s ahead, with their 90%% range",
		r.Side, r.Name, text.Count(r.Plan.Days, "trading day")))
	j.Chart(name)(figure, err)
	j.File(name+".csv", cli.CSV(
		chart.Series{Name: "budget", Dates: b.Dates, Values: b.Budget},
		chart.Series{Name: "low", Values: b.Low},
		chart.Series{Name: "high", Values: b.High},
		chart.Series{Name: "effective", Values: b.Effective},
		chart.Series{Name: "unhedged", Values: b.Unhedged},
	))
}
