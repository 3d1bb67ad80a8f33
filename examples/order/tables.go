package main

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// saveTrades writes today's trades and the later ones as one table, for a broker or a spreadsheet.
func (j *job) saveTrades() {
	table := crudevol.NewTable(j.labelled("Trades"), "Date", "Action", "Contracts", "Futures", "Delivery")
	for _, t := range j.allTrades() {
		verb, contracts := action(t.Sell)
		table.AddRow(text.Date(t.Date), crudevol.TextCell(verb), crudevol.IntCell(contracts),
			crudevol.TextCell(t.Contract.Symbol), crudevol.TextCell(t.Delivery.String()))
	}
	j.SaveTable("trades", table)
}

// saveRecord writes how each rule did for a deal.
func (j *job) saveRecord(d deal, r *hedge.OrderRecord) {
	table := crudevol.NewTable(j.labelled("Past orders like that to "+d.String()+", in dollars"),
		"Rule", "Score", "Typical miss", "VaR 5%", "ES 5%", "Worst", "Cost")
	rules := append([]hedge.RuleRecord{r.Unhedged}, r.Benchmarks...)
	for _, rule := range append(rules, r.Advised) {
		cells := []crudevol.Cell{crudevol.NumberCell(rule.Score, 3)}
		for _, amount := range []float64{rule.Miss, rule.Loss.VaR, rule.Loss.ES, rule.Worst, rule.Cost} {
			cells = append(cells, crudevol.NumberCell(amount, 0))
		}
		table.AddRow(rule.Name, cells...)
	}
	j.SaveTable("record", table)
}

// labelled marks a title if the prices are simulated.
func (j *job) labelled(title string) string {
	if j.isSimulated() {
		return title + ", SIMULATED"
	}
	return title
}
