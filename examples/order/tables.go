package main

import (
	"strings"

	"github.com/crudevol/crudevol"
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

// tabulate prints a table, and saves it under a title that says if the prices are simulated.
func (j *job) tabulate(name, title string, table *crudevol.Table) {
	j.Print(table.String())
	table.Title = strings.TrimSpace(j.labelled(title) + "\n" + table.Title)
	j.SaveTable(name, table)
}

// labelled marks a title if the prices are simulated.
func (j *job) labelled(title string) string {
	if j.isSimulated() {
		return title + ", SIMULATED"
	}
	return title
}
