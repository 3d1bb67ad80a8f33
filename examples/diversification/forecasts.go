package main

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/stattest"
)

// compareDensities gives Table 3, which compares the copulas by their log densities out of sample.
func (s *study) compareDensities(context.Context) error {
	for _, empirical := range []bool{false, true} {
		var fits []*fitted
		for _, kind := range s.copulas() {
			if f := s.forecasting.best(kind.key, empirical); f != nil {
				fits = append(fits, f)
			}
		}
		s.Heading("Table 3: the copulas out of sample, with " + lawName(empirical) + " margins")
		s.Result("table-3-" + lawName(empirical))(s.densityScores(fits...))
	}

	s.Heading("Table 3: parametric against empirical margins")
	s.tabulate("table-3-margins")(s.marginComparison())
	return nil
}

// tabulate returns a function that prints and saves a table, or prints why there is none.
func (s *study) tabulate(name string) func(*crudevol.Table, error) {
	return func(table *crudevol.Table, err error) {
		if err != nil {
			s.Unavailable(err)
			return
		}
		s.Tabulate(name, table)
	}
}

// densityScores tests each copula against those before it.
func (s *study) densityScores(fits ...*fitted) (stattest.DensityScores, error) {
	var logDensities crudevol.Returns
	for _, f := range fits {
		logDensities.Names = append(logDensities.Names, f.copula.name)
		logDensities.Values = append(logDensities.Values, f.dependence.LogProb[s.inSample.Len():])
	}
	return stattest.CompareDensities(logDensities)
}

// marginComparison tests each copula of parametric margins against the same of empirical ones.
func (s *study) marginComparison() (*crudevol.Table, error) {
	table := crudevol.NewTable("", "Copula", "Parametric", "Empirical", "t", "p")
	for _, kind := range s.copulas() {
		parametric, empirical := s.forecasting.best(kind.key, false), s.forecasting.best(kind.key, true)
		if parametric == nil || empirical == nil {
			continue
		}
		scores, err := s.densityScores(empirical, parametric)
		if err != nil {
			return nil, err
		}

		t, p := crudevol.MissingCell(), crudevol.MissingCell()
		if test := scores[1].Against[0]; test != (stattest.Result{}) {
			t, p = crudevol.NumberCell(test.Statistic, 2).WithStars(test.P), crudevol.NumberCell(test.P, 3)
		}
		table.AddRow(kind.name,
			crudevol.NumberCell(scores[1].LogLik, 2), crudevol.NumberCell(scores[0].LogLik, 2), t, p)
	}
	table.Notes = []string{
		"The log-likelihoods are the copula's alone, out of sample. A positive t favours parametric margins.",
		"Equal accuracy is rejected at *** 1%, ** 5%, * 10%.",
	}
	return table, nil
}
