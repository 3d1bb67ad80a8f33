package main

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/stattest"
)

// printCovariances prints the paper's Table 3, with its test of ρ = 1.
func (s *study) printCovariances() {
	s.Heading("Covariances of the returns")
	table, err := stattest.CovarianceTable(s.returns)
	if err != nil {
		s.Unavailable(err)
		return
	}
	s.Tabulate("covariances", table)
	s.Print("")
	s.Result("perfect-correlation")(stattest.PerfectCorrelation(s.returns.Values[0], s.returns.Values[1]))
}

// printPapersUnitRoots prints the paper's Table 4: ADF and KSS, about a constant and about a trend.
func (s *study) printPapersUnitRoots() {
	s.Print("")
	results, err := stattest.UnitRoots(s.LevelsAndReturns(s.returns))
	if err != nil {
		s.Unavailable(err)
		return
	}
	results = slices.DeleteFunc(results, func(r stattest.Result) bool {
		isPapersTest := r.Test == "ADF" || r.Test == "KSS"
		return !isPapersTest || r.Case == stattest.None.String()
	})
	table := results.Table()
	table.Title = "ADF and KSS tests, with lags by the BIC"
	s.Tabulate("adf-and-kss", table)
}

// printEstimates prints the paper's Table 5, and the intensities that its text adds up.
func (s *study) printEstimates() {
	s.Heading("Estimates")
	starred, err := crudevol.SideBySide(crudevol.StdErrors, []*crudevol.Estimate{s.estimate}, "CBP-GARCH")
	if s.paper && err == nil {
		s.SaveTable("estimates", s.estimate.Table())
		s.Tabulate("estimates-with-stars", starred)
	} else {
		s.Tabulate("estimates", s.estimate.Table())
	}
	s.Print("")
	s.Tabulate("intensities", s.intensityTable())
}

// intensityTable returns how often each price jumps, alone and with the other.
func (s *study) intensityTable() *crudevol.Table {
	const commonKind = 2 // of Lambda, after each price's own

	table := crudevol.NewTable("Expected jumps a "+s.input.Frequency.Period(), "Price")
	for _, group := range []string{"After returns of zero", "Mean over the sample"} {
		for _, name := range []string{"Alone", "Common", "In all", "Share common"} {
			table.Columns = append(table.Columns, crudevol.Column{Name: name, Group: group})
		}
	}
	cells := func(own, common float64) []crudevol.Cell {
		return []crudevol.Cell{
			crudevol.NumberCell(own, 3),
			crudevol.NumberCell(common, 3),
			crudevol.NumberCell(own+common, 3),
			crudevol.PercentCell(common/(own+common), 0),
		}
	}
	for i, own := range s.jumps.Own {
		base := cells(s.model.Lambda[i], s.model.Lambda[commonKind])
		mean := cells(stat.Mean(own.Intensity, nil), stat.Mean(s.jumps.Common.Intensity, nil))
		table.AddRow(s.returns.Name(i), slices.Concat(base, mean)...)
	}
	return table
}

// printLikeliest lists the periods in which a common jump is likeliest.
func (s *study) printLikeliest() {
	r, common := s.returns, s.jumps.Common
	table := crudevol.NewTable("", "Date", r.Name(0), r.Name(1), "Probability", "Expected before", "Expected after")
	for _, t := range common.Likeliest(int(min(s.top, uint(r.Len())))) {
		table.AddRow(cli.Day(r, t),
			crudevol.NumberCell(r.Values[0][t], 2),
			crudevol.NumberCell(r.Values[1][t], 2),
			crudevol.NumberCell(common.Prob[t], 3),
			crudevol.NumberCell(common.Intensity[t], 2),
			crudevol.NumberCell(common.Expected[t], 2),
		)
	}
	table.Notes = []string{"The expected numbers of common jumps are before and after the " +
		s.input.Frequency.Period() + "'s returns are seen."}
	s.Heading("The likeliest common jumps")
	s.Tabulate("likeliest-jumps", table)
}
