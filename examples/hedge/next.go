package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// findNextHedges adds the ratios to hold from the end of the sample to the summary, the best first.
// It returns a line for each hedge that has none.
func (s *study) findNextHedges(fits []fitted) (leftOut string, err error) {
	hedges, leftOut := s.nextHedges(fits)
	if len(hedges) == 0 {
		return "", errors.New(strings.TrimSpace(leftOut))
	}
	if s.position.Quantity != 0 {
		if err := s.addContracts(hedges); err != nil {
			return "", err
		}
	}
	s.summary.Next = hedges
	if dates := s.returns.Dates; len(dates) > 0 {
		s.summary.Last = text.Date(dates[len(dates)-1])
	}
	return leftOut, nil
}

// printAnswer prints one ratio and one order.
func (s *study) printAnswer() {
	best := s.summary.Next[0]
	simulated := ""
	if s.summary.Simulated {
		simulated = ", on SIMULATED prices"
	}
	s.Printf("%s: %.3f (%s%s)", s.nextTitle(), best.Ratio, best.Name, simulated)
	if best.Sell == nil {
		s.Print(s.ratioMeaning())
		s.Print("A buyer buys as much instead. Add -buy UNITS or -sell UNITS for the number of contracts.")
	} else {
		s.Printf("The order: %s contracts of %s units of %s, as you will %v %s units of %s.",
			best.order(), formatUnits(s.position.ContractSize), text.Printable(s.summary.Futures),
			s.plan.Side, formatUnits(s.position.Quantity), text.Printable(s.summary.Spot))
	}
	s.Print("For the delivery months, the price that is locked and the risk in dollars, run examples/order.")
	s.Print("")
}

func formatUnits(quantity float64) string {
	return strings.TrimSuffix(text.Grouped(math.Abs(quantity), 2), ".00")
}

// printNextHedges prints the answer's ratio beside those of the models.
func (s *study) printNextHedges(leftOut string) {
	header := []string{"Hedge", "Ratio"}
	if s.position.Quantity != 0 {
		header = append(header, "Contracts")
	}
	var rows [][]string
	for _, h := range s.summary.Next {
		rows = append(rows, h.row())
	}
	s.Heading(s.nextTitle())
	s.Table(header, rows)
	s.Print(s.ratioMeaning())
	if s.plan.Horizon > 1 {
		s.Print("Only Recommended and the VECM allow for spot and futures drifting back together.")
	}
	if leftOut != "" {
		s.Print(leftOut)
	}
}

// nextHedges returns the recommended ratio and each model's, with a note for any that fails.
func (s *study) nextHedges(fits []fitted) (hedges []nextHedge, notes string) {
	add := func(name string, ratio float64, err error) {
		if err != nil {
			notes += cli.LeftOut(name, err)
			return
		}
		hedges = append(hedges, nextHedge{Name: name, Ratio: ratio})
	}

	n := s.returns.Len()
	window := cmp.Or(s.plan.Window, defaultWindow)
	recent := s.returns.Slice(max(n-window, 0), n)
	ratio, err := hedge.RecommendedRatio(recent, s.plan.Horizon, spot, futures)
	add("Recommended", ratio, err)

	for _, f := range fits {
		if f.Err != nil {
			continue
		}
		ratio, err := hedge.HorizonRatio(f.model, s.returns, s.plan.Horizon, spot, futures)
		add(f.name, ratio, err)
	}
	return hedges, notes
}

// addContracts gives each hedge the number of contracts to sell against the position.
func (s *study) addContracts(hedges []nextHedge) error {
	for i, h := range hedges {
		contracts, _, err := hedge.Contracts(h.Ratio, s.position, s.units())
		if err != nil {
			return err
		}
		hedges[i].Sell = &contracts
	}
	return nil
}

// row returns the hedge's name and ratio, and the order to place if there is a position.
func (h nextHedge) row() []string {
	row := []string{h.Name, fmt.Sprintf("%.3f", h.Ratio)}
	if h.Sell == nil {
		return row
	}
	return append(row, h.order())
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

func (s *study) nextTitle() string {
	title := "The next " + s.input.Frequency.Period() + "'s hedge ratio"
	if s.plan.Horizon > 1 {
		title = "The hedge ratio for the next " + s.input.Periods(s.plan.Horizon)
	}
	if s.summary.Last != "" {
		title += ", after " + s.summary.Last
	}
	return title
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
