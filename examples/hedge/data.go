package main

import (
	"fmt"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/stattest"
)

// describe prints the paper's Tables 1 and 2, and draws its Figures 1 and 2.
func (s *study) describe() {
	s.Describe(s.prices, s.allReturns)
	if !s.paper {
		return
	}
	prices := cli.Complete(s.prices)
	if !s.input.Differences {
		s.Print("")
		s.printPriceUnitRoots(prices)
	}
	s.Heading("Correlations")
	s.printCovariances("prices", prices)
	s.Print("")
	s.printCovariances("returns", s.allReturns)
}

// printPriceUnitRoots tests the prices as they are, without logarithms.
func (s *study) printPriceUnitRoots(prices crudevol.Returns) {
	results, err := stattest.UnitRoots(prices)
	if err != nil {
		s.Unavailable(err)
		return
	}
	table := results.LagTable()
	table.Title = "Unit roots of the prices themselves"
	s.Tabulate("unit-roots-of-prices", table)
}

func (s *study) printCovariances(kind string, series crudevol.Returns) {
	table, err := stattest.CovarianceTable(series)
	if err != nil {
		s.Unavailable(err)
		return
	}
	table.Title += " of the " + kind
	s.Tabulate("covariances-of-"+kind, table)
}

// printCointegration prints the paper's Table 3.
func (s *study) printCointegration() {
	criterion := crudevol.BIC
	if s.johansenLags == lagsByAIC {
		criterion = crudevol.AIC
	}
	method := fmt.Sprintf("The tests are of %ss, and their lags minimize the %s.",
		s.Level(), strings.ToUpper(s.johansenLags))

	var tests []*stattest.Cointegration
	for _, m := range s.markets {
		s.Heading(m.titled("Cointegration"))
		test, err := stattest.Johansen(m.returns, stattest.None, stattest.WithCriterion(criterion))
		if err != nil {
			s.Unavailable(err)
			continue
		}
		tests = append(tests, test)
		table := test.Table()
		table.Notes = append(table.Notes, method)
		s.Tabulate(m.fileName("cointegration"), table)
	}
	if len(tests) < 2 {
		return
	}

	s.Heading("Cointegration, by market")
	table, err := stattest.CointegrationTable(tests...)
	if err != nil {
		s.Unavailable(err)
		return
	}
	table.Notes = append(table.Notes, method)
	s.Tabulate("cointegration", table)
}
