package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// findNextHedges adds the ratios to hold from the end of the sample to the summary, the best first.
func (m *market) findNextHedges() error {
	hedges := m.nextHedges()
	if len(hedges) == 0 {
		return errors.New(strings.Join(m.leftOut, "\n"))
	}
	if m.position.Quantity != 0 {
		if err := m.addContracts(hedges); err != nil {
			return err
		}
	}
	m.summary.Next = hedges
	if dates := m.returns.Dates; len(dates) > 0 {
		m.summary.Last = text.Date(dates[len(dates)-1])
	}
	return nil
}

// printAnswers prints each market's answer.
func (s *study) printAnswers() {
	for _, m := range s.markets {
		m.printAnswer()
	}
	if s.position.Quantity == 0 {
		s.Print(s.ratioMeaning())
		s.Print("A buyer buys as much instead. Add -buy UNITS or -sell UNITS for the number of contracts.")
	}
	s.Print("For the delivery months, the price that is locked and the risk in dollars, run examples/order.")
	s.Print("")
}

// printAnswer prints one ratio and one order.
func (m *market) printAnswer() {
	best := m.summary.Next[0]
	simulated := ""
	if m.summary.Simulated {
		simulated = ", on SIMULATED prices"
	}
	m.Printf("%s: %.3f (%s%s)", m.nextTitle(), best.Ratio, best.Name, simulated)
	if best.Sell != nil {
		m.Printf("The order: %s contracts of %s units of %s, as you will %v %s units of %s.",
			best.order(), formatUnits(m.position.ContractSize), text.Printable(m.summary.Futures),
			m.plan.Side, formatUnits(m.position.Quantity), text.Printable(m.summary.Spot))
	}
}

func formatUnits(quantity float64) string {
	return strings.TrimSuffix(text.Grouped(math.Abs(quantity), 2), ".00")
}

// printNextHedges prints the answer's ratio beside those of the models.
func (m *market) printNextHedges() {
	table := crudevol.NewTable("", "Hedge", "Ratio", "Returns used")
	if m.position.Quantity != 0 {
		table.Columns = slices.Insert(table.Columns, 2, crudevol.Column{Name: "Contracts"})
	}
	for _, h := range m.summary.Next {
		table.AddRow(h.Name, h.cells()...)
	}
	table.Notes = []string{m.ratioMeaning()}
	if m.plan.Horizon > 1 {
		table.Notes = append(table.Notes,
			"Only Recommended and the VECM allow for spot and futures drifting back together.")
	}
	table.Notes = append(table.Notes, m.leftOut...)
	m.Heading(m.nextTitle())
	m.Tabulate(m.fileName("next"), table)
}

// nextHedges returns the recommended ratio and each model's, and notes any that fails.
func (m *market) nextHedges() (hedges []nextHedge) {
	add := func(h nextHedge, err error) {
		if err != nil {
			m.leftOut = append(m.leftOut, strings.TrimSpace(cli.LeftOut(h.Name, err)))
			return
		}
		hedges = append(hedges, h)
	}

	n := m.returns.Len()
	window := cmp.Or(m.plan.Window, defaultWindow)
	recent := m.returns.Slice(max(n-window, 0), n)
	ratio, err := hedge.RecommendedRatio(recent, m.plan.Horizon, spot, futures)
	add(nextHedge{Name: "Recommended", Ratio: ratio, returnsUsed: recent.Len()}, err)

	for _, f := range m.successes() {
		ratio, err := hedge.HorizonRatio(f.model, m.returns, m.plan.Horizon, spot, futures)
		add(nextHedge{Name: f.name, Ratio: ratio, returnsUsed: n}, err)
	}
	return hedges
}

// addContracts gives each hedge the number of contracts to sell against the position.
func (m *market) addContracts(hedges []nextHedge) error {
	for i, h := range hedges {
		contracts, _, err := hedge.Contracts(h.Ratio, m.valued, m.units())
		if err != nil {
			return err
		}
		hedges[i].Sell = &contracts
	}
	return nil
}

// cells returns the hedge's ratio, the order to place if there is a position, and the returns behind them.
func (h nextHedge) cells() []crudevol.Cell {
	cells := []crudevol.Cell{crudevol.NumberCell(h.Ratio, 3)}
	if h.Sell != nil {
		cells = append(cells, crudevol.TextCell(h.order()))
	}
	return append(cells, crudevol.IntCell(h.returnsUsed))
}

// order returns such as "buy 97". There must be a position.
func (h nextHedge) order() string {
	switch {
	case *h.Sell < 0:
		return fmt.Sprint("buy ", -*h.Sell)
	case *h.Sell > 0:
		return fmt.Sprint("sell ", *h.Sell)
	}
	return "trade 0"
}

func (m *market) nextTitle() string {
	title := "The next " + m.input.Frequency.Period() + "'s hedge ratio"
	if m.plan.Horizon > 1 {
		title = "The hedge ratio for the next " + m.input.Periods(m.plan.Horizon)
	}
	if m.summary.Last != "" {
		title += ", after " + m.summary.Last
	}
	return m.titled(title)
}

// ratioMeaning says what to do with a ratio, on the user's side.
func (s *study) ratioMeaning() string {
	isBuyer, isQuantity := s.plan.Side == hedge.Buy, s.units() == hedge.Absolute
	switch {
	case isBuyer && isQuantity:
		return "Buy that many units of futures for each unit of spot that you will buy."
	case isBuyer:
		return "Buy futures worth that much for each 1 that the purchase is worth."
	case isQuantity:
		return "Sell that many units of futures for each unit of spot held."
	}
	return "Sell futures worth that much for each 1 that the spot position is worth."
}
