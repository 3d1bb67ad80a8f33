package main

import (
	"fmt"
	"strings"

	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// printInputs echoes all that the order rests on, with its units.
func (j *job) printInputs() {
	j.Heading("Your inputs")
	line := func(label, words string) { j.Printf("%-10s%s", label, words) }
	for _, d := range j.deals {
		line("Deal", d.String())
	}
	for _, s := range j.spots {
		n := s.rowsTo(j.today)
		line("Spot", fmt.Sprintf("%s, from %v: %s from %s to %s",
			text.Printable(s.name), s.source, text.Count(n, "price"), text.Date(s.dates[0]), text.Date(j.today)))
		line("", s.describeLast(s.prices[n-1]))
	}
	for _, c := range j.contracts {
		contract, dates := c.curve.Contract, c.curve.Dates
		line("Futures", fmt.Sprintf("%v, from %v: %s from %s to %s", contract, c.source,
			text.Count(len(c.curve.Prices), "nearest month"), text.Date(dates[0]), text.Date(dates[len(dates)-1])))
		line("", fmt.Sprintf("in %s; a contract is %s %s",
			c.quote, formatQuantity(contract.Size), contract.Unit.Plural()))
	}
	if !j.asOf.IsZero() {
		line("As of", text.Date(j.asOf)+": no later price enters the order or its record")
	}
	line("Cost", dollars(j.cost, 2)+" to buy or to sell one contract (-cost)")
	line("Method", fmt.Sprintf("the %s ratio (-strategy), and the %s volatility (-model)", j.strategy, j.model))
	line("Money", "US dollars throughout")
}

// describeLast gives the last price as it is quoted, and what converts it.
func (s *spotPrices) describeLast(price float64) string {
	words := fmt.Sprintf("last at %.6g %s", price, s.quote)
	if s.quoteBasis != "" {
		words += " (unit " + s.quoteBasis + ")"
	}
	if s.fuel.Density != 0 {
		words += fmt.Sprintf("; density %v kilograms a litre", s.fuel.Density)
	}
	if s.fuel.HeatContent != 0 {
		words += fmt.Sprintf("; heat content %v MMBtu a barrel", s.fuel.HeatContent)
	}
	return words
}

func (j *job) printReasons() {
	j.Heading("Reasons")
	j.Print(j.order.Reasons())
	for _, part := range j.order.Parts {
		table := part.Table()
		table.Title = j.labelled(table.Title)
		j.SaveTable("reasons", table)
	}
	j.Print("The ratio is the futures to hold for each unit of fuel. The budget price differs from spot by what is\n" +
		"known today: the slope of the futures curve, the season, and a basis that returns to its usual level.")
}

// printSchedule prints today's trades in full, and the later ones.
func (j *job) printSchedule() {
	j.Heading("Schedule")
	j.tabulate("legs", "Trades today", j.order.Table())
	j.Print("")
	j.tabulate("schedule", "Later trades", j.order.ScheduleTable())
	j.saveTrades()
}

// action returns "buy" or "sell" and the number of contracts, for a number to sell.
func action(sell int) (verb string, contracts int) {
	if sell < 0 {
		return hedge.Buy.String(), -sell
	}
	return hedge.Sell.String(), sell
}

// capitalize is for words that begin with a letter of ASCII.
func capitalize(words string) string { return strings.ToUpper(words[:1]) + words[1:] }
