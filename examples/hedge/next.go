package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// printNextHedges prints the ratios to hold from the end of the sample.
func (s *study) printNextHedges(fits []fitted) error {
	hedges, notes := s.nextHedges(fits)
	if len(hedges) == 0 {
		return errors.New(strings.TrimSpace(notes))
	}

	header := []string{"Hedge", "Ratio"}
	if s.position.Quantity != 0 {
		header = append(header, "Contracts")
		if err := s.addContracts(hedges); err != nil {
			return err
		}
	}
	s.summary.Next = hedges
	if dates := s.returns.Dates; len(dates) > 0 {
		s.summary.Last = text.Date(dates[len(dates)-1])
	}

	var rows [][]string
	for _, h := range hedges {
		rows = append(rows, h.row())
	}
	s.Heading(s.nextTitle())
	s.Table(header, rows)
	s.explainRatios()
	if notes != "" {
		s.Print(notes)
	}
	return nil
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
	switch {
	case h.Sell == nil:
		return row
	case *h.Sell < 0:
		return append(row, fmt.Sprint("buy ", -*h.Sell))
	default:
		return append(row, fmt.Sprint("sell ", *h.Sell))
	}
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

func (s *study) explainRatios() {
	if s.units() == hedge.Absolute {
		s.Print("Sell that many units of futures for each unit of spot held.")
	} else {
		s.Print("Sell futures worth that much for each 1 that the spot position is worth.")
	}
	if s.plan.Horizon > 1 {
		s.Print("Only Recommended and the VECM allow for spot and futures drifting back together.")
	}
}
