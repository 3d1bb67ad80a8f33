package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/stattest"
)

// dieboldMarianoCell formats the test of Diebold and Mariano, starred if it rejects at 5%.
func dieboldMarianoCell(first, second []float64) string {
	const (
		significance    = 0.05
		quadratureError = 1e-4 // the relative distance within which two series count as the same
	)
	if floats.Distance(first, second, 1) < quadratureError*floats.Norm(first, 1) {
		return "same "
	}
	test, err := stattest.DieboldMariano(first, second)
	if err != nil {
		return text.Missing
	}
	if test.Rejects(significance) {
		return fmt.Sprintf("%.2f*", test.Statistic)
	}
	return fmt.Sprintf("%.2f ", test.Statistic)
}

// compareForecasts compares the copulas by their log densities out of sample.
func (s *study) compareForecasts(context.Context) error {
	s.printLogScores(false)
	s.printLogScores(true)
	s.Print("A positive t statistic favours the row over the column; * marks one significant at 5%.")
	return nil
}

// printLogScores tests each copula against those before it, which gives a triangle.
func (s *study) printLogScores(empirical bool) {
	logScores := func(f fitted) []float64 { return f.dependence.LogProb[s.inSample.Len():] }
	fits := s.withBestMargins(empirical)
	header := []string{"Copula", "Log-likelihood"}
	var rows [][]string
	for i, f := range fits {
		row := []string{f.copulaName, fmt.Sprintf("%.2f", floats.Sum(logScores(f)))}
		for _, earlier := range fits[:i] {
			row = append(row, dieboldMarianoCell(logScores(f), logScores(earlier)))
		}
		rows = append(rows, row)
		if i < len(fits)-1 {
			header = append(header, f.copulaName)
		}
	}
	s.Heading("Table 3: the copulas out of sample, with " + lawName(empirical) + " laws")
	s.Table(header, rows)
}
