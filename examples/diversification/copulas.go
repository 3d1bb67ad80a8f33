package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// showCopulas gives Table 2, and then the tests of the chosen copulas in full.
func (s *study) showCopulas(ctx context.Context) error {
	tested := s.testedFits()
	for _, f := range tested {
		if err := s.testFit(ctx, f); err != nil {
			return err
		}
	}
	s.Heading("Table 2: copulas of " + s.reported.margins[0].name + " margins")
	s.Tabulate("table-2", s.copulaTable())
	for _, f := range tested {
		s.showTests(f)
	}
	return nil
}

// copulaTable has a row for each parameter of each copula, and its fits under both distributions side by side.
func (s *study) copulaTable() *crudevol.Table {
	e := s.reported
	table := crudevol.NewTable("", "Parameter")
	for _, empirical := range []bool{false, true} {
		group := "With " + lawName(empirical) + " margins"
		for _, name := range []string{"Estimate", "Robust s.e.", "Bootstrap s.e."} {
			table.Columns = append(table.Columns, crudevol.Column{Name: name, Group: group})
		}
	}
	table.Notes = []string{
		fmt.Sprintf("Fitted to %d returns. The standard errors include the error of the margins.", e.returns.Len()),
		"Bootstrap errors and p-values of fit are given for the copulas that were chosen for testing.",
	}

	for _, kind := range s.copulas() {
		fits := []*fitted{e.best(kind.key, false), e.best(kind.key, true)}
		if fits[0] == nil && fits[1] == nil {
			continue
		}
		table.AddPanel(kind.name)
		addCopulaRows(table, fits)
		for _, f := range fits {
			table.Notes = append(table.Notes, f.warnings()...)
		}
	}
	return table
}

// entry is what one fit has in one row of Table 2.
type entry struct {
	label                              string
	value, robustError, bootstrapError crudevol.Cell
}

// addCopulaRows adds the rows of one copula's fits, of which any that failed is nil.
func addCopulaRows(table *crudevol.Table, fits []*fitted) {
	var longest []entry // the shorter lack only its last rows
	columns := make([][]entry, len(fits))
	for i, f := range fits {
		if f != nil {
			columns[i] = f.entries()
		}
		if len(columns[i]) > len(longest) {
			longest = columns[i]
		}
	}

	for row, first := range longest {
		var cells []crudevol.Cell
		for _, entries := range columns {
			var e entry
			if row < len(entries) {
				e = entries[row]
			}
			cells = append(cells, e.value, e.robustError, e.bootstrapError)
		}
		table.AddRow(first.label, cells...)
	}
}

// entries returns the parameters, the log-likelihood, and the p-values of fit if there are any.
func (f *fitted) entries() []entry {
	var entries []entry
	for _, p := range f.estimate.Params {
		var draws []float64
		if f.bootstrap != nil {
			resampled, _ := f.bootstrap.Param(p.Name)
			draws = resampled.Draws
		}
		entries = append(entries, paramEntry(p, draws))
		if p.Name == "nu" {
			entries = append(entries, reciprocalEntry(p, draws))
		}
	}

	entries = append(entries, entry{label: "Log-likelihood", value: crudevol.NumberCell(f.estimate.LogLik, 2)})
	if f.goodness != nil {
		entries = append(entries,
			entry{label: "p of KS", value: crudevol.NumberCell(f.goodness.Copula.KSP, 3)},
			entry{label: "p of CvM", value: crudevol.NumberCell(f.goodness.Copula.CvMP, 3)})
	}
	return entries
}

// paramEntry returns a parameter with its standard errors. Without a bootstrap it has no draws.
func paramEntry(p crudevol.Param, draws []float64) entry {
	const decimals = 4
	cell := func(x float64) crudevol.Cell { return crudevol.NumberCell(x, decimals) }
	e := entry{label: p.Name, value: cell(p.Value), robustError: crudevol.MissingCell()}
	if p.HasStdErr {
		e.robustError = cell(p.StdErr)
	}
	if len(draws) > 0 {
		e.bootstrapError = cell(stat.StdDev(draws, nil))
	}
	return e
}

// reciprocalEntry returns 1/ν, which the paper reports: it is zero for the normal copula, where ν has no bound.
func reciprocalEntry(nu crudevol.Param, draws []float64) entry {
	reciprocal := crudevol.Param{
		Name:      "1/" + nu.Name,
		Value:     1 / nu.Value,
		HasStdErr: nu.HasStdErr,
		StdErr:    nu.StdErr / (nu.Value * nu.Value), // by the delta method
	}
	var reciprocals []float64
	for _, draw := range draws {
		reciprocals = append(reciprocals, 1/draw)
	}
	return paramEntry(reciprocal, reciprocals)
}

// warnings returns a note for each doubt about the copula's estimate. A nil fit has none.
func (f *fitted) warnings() []string {
	const nearNormalNu = 1000
	if f == nil {
		return nil
	}
	prefix := f.copula.name + ", " + lawName(f.model.Empirical) + ": "
	var notes []string
	for _, warning := range f.estimate.Warnings {
		notes = append(notes, prefix+text.Printable(warning.Message)+".")
	}
	if nu, ok := f.estimate.Param("nu"); ok && nu.Value > nearNormalNu {
		notes = append(notes, prefix+"nu is so high that it is the normal copula, and its error means nothing.")
	}
	return notes
}
