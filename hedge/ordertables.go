package hedge

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

const scoreLegend = "A score is the share of the squared change in spot that the last orders removed, out of sample."

func moneyCell(amount float64) crudevol.Cell {
	return crudevol.FormattedCell(amount, formatMoney(amount))
}

// tradeOf returns "Buy" or "Sell" and the number of contracts, for a number to sell.
func tradeOf(sell int) (verb string, contracts int) {
	if sell < 0 {
		return "Buy", -sell
	}
	return "Sell", sell
}

// Table returns a row for each of the Legs. [Order.ScheduleTable] has the later trades, and
// [Part.Table] the reasons.
func (o *Order) Table() *crudevol.Table {
	if o == nil {
		return emptyTable(o.String())
	}
	t := crudevol.NewTable("", "Now", "Contracts", "Futures", "Delivery",
		"Before rounding", "Covers", "Unit", "Last price", "Last trading day")
	for _, leg := range o.Legs {
		verb, contracts := tradeOf(leg.Sell)
		if contracts == 0 {
			verb = "None"
		}
		covered := float64(contracts) * leg.Contract.Size
		price := crudevol.MissingCell()
		if leg.Quoted {
			price = crudevol.FormattedCell(leg.Price, formatPrice(leg.Price))
		}
		t.AddRow(verb,
			crudevol.IntCell(contracts),
			crudevol.TextCell(leg.Contract.Symbol),
			crudevol.TextCell(leg.Delivery.String()),
			crudevol.NumberCell(math.Abs(leg.Exact), 2),
			crudevol.FormattedCell(covered, text.Grouped(covered, 0)),
			crudevol.TextCell(leg.Contract.Unit.String()),
			price,
			crudevol.TextCell(text.Date(leg.LastTrade)))
	}
	return t
}

// ScheduleTable returns a row for each of the Later trades.
func (o *Order) ScheduleTable() *crudevol.Table {
	if o == nil || len(o.Later) == 0 {
		return emptyTable("There is nothing to trade later.")
	}
	t := crudevol.NewTable("", "At the close of", "Trade", "Contracts", "Futures", "Delivery", "To")
	for _, trade := range o.Later {
		verb, contracts := tradeOf(trade.Sell)
		purpose := "close"
		if trade.Roll {
			purpose = "roll"
		}
		t.AddRow(text.Date(trade.Date),
			crudevol.TextCell(verb),
			crudevol.IntCell(contracts),
			crudevol.TextCell(trade.Contract.Symbol),
			crudevol.TextCell(trade.Delivery.String()),
			crudevol.TextCell(purpose))
	}
	return t
}

// Table returns the record of each of the Curves, under the exposure as it was understood.
func (p Part) Table() *crudevol.Table {
	t := p.curvesTable()
	t.Title = p.description()
	t.Notes = []string{scoreLegend}
	return t
}

func (p Part) curvesTable() *crudevol.Table {
	t := crudevol.NewTable("", "Futures", "Ratio", "Score", "Past orders")
	for _, c := range p.Curves {
		ratio := crudevol.MissingCell()
		if c.Ratio != 0 {
			ratio = crudevol.NumberCell(c.Ratio, 3)
		}
		t.AddRow(c.Contract.Symbol, ratio, crudevol.PercentCell(c.Score, 1), crudevol.IntCell(c.Orders))
	}
	return t
}

// Table returns a row for each rule.
func (r *OrderRecord) Table() *crudevol.Table {
	if r == nil || len(r.Orders) == 0 {
		return emptyTable(r.String())
	}
	title := fmt.Sprintf("%d orders to %v %s %s, one a day from %s to %s, each priced %s",
		len(r.Orders), r.Side, text.Grouped(r.Quantity, 0), r.Unit.Plural(),
		text.Date(r.Orders[0].Set), text.Date(r.Orders[len(r.Orders)-1].Set), r.Plan.pricingWords())
	t := crudevol.NewTable(title, "Rule", "Score", "Typical miss", "VaR 5%", "ES 5%", "Worst", "Cost")
	for _, rule := range r.rules() {
		t.AddRow(rule.Name,
			crudevol.PercentCell(rule.Score, 1),
			moneyCell(rule.Miss),
			moneyCell(rule.Loss.VaR),
			moneyCell(rule.Loss.ES),
			moneyCell(rule.Worst),
			moneyCell(rule.Cost))
	}

	t.Notes = []string{
		fmt.Sprintf("Amounts are money against each rule's own budget, for a %ver. The customary rules trade %v.",
			r.Side, r.Contract),
		fmt.Sprintf("The 90%% range of Advise held %.1f%% of its effective prices. "+
			"The orders overlap, and amount to about %d independent ones.",
			100*r.Coverage, 1+len(r.Orders)/max(r.Plan.Days, 1)),
	}
	for _, note := range r.Notes {
		t.Notes = append(t.Notes, fmt.Sprintf("Note: %s.", text.Printable(note.Message)))
	}
	return t
}
