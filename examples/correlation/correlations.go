package main

import (
	"context"
	"io"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
)

const tRatioLegend = "Robust t-ratios are in brackets. Significant at *** 1%, ** 5%, * 10%."

// constantCorrelations prints the correlations of a fitted CCC model, and tests its residuals.
func constantCorrelations(p *cli.Program, r crudevol.Returns, m *multivariate.CCC, est *crudevol.Estimate) error {
	pairs := len(sym.OffDiagonalPairs(r.Dim()))
	correlations := est.Params[len(est.Params)-pairs:] // they follow the parameters of the margins
	p.Heading("Constant correlations (CCC)")
	p.Tabulate("ccc-matrix", correlationMatrix(r, correlations))
	p.Print("")
	p.Tabulate("ccc", correlationList(correlations))

	path, err := m.Filter(r)
	if err != nil {
		return err
	}
	z, err := path.Standardize(r)
	if err != nil {
		return err
	}
	p.Print("")
	p.Result("constant-correlation-test")(stattest.EngleSheppard(z))
	p.Heading("What GARCH(1,1) leaves in the residuals")
	p.Result("residual-tests")(stattest.Diagnose(z))
	return nil
}

// correlationMatrix returns the lower triangle, given the correlations below the diagonal row by row.
func correlationMatrix(r crudevol.Returns, correlations []crudevol.Param) *crudevol.Table {
	t := crudevol.NewTable("", "Returns")
	for i := range r.Dim() {
		t.Columns = append(t.Columns, crudevol.Column{Name: r.Name(i), Bracket: "t"})
		var row []crudevol.Cell
		for _, rho := range correlations[:i] {
			row = append(row, withTRatio(rho))
		}
		correlations = correlations[i:]
		t.AddRow(r.Name(i), append(row, crudevol.NumberCell(1, 4))...)
	}
	t.Notes = []string{tRatioLegend, "From GARCH(1,1) margins with constant means, on " + countReturns(r) + "."}
	return t
}

// correlationList returns a row for each correlation, with its standard error.
func correlationList(correlations []crudevol.Param) *crudevol.Table {
	t := crudevol.NewTable("", "Pair", "Correlation", "Robust s.e.", "t")
	for _, rho := range correlations {
		stdErr, tRatio := crudevol.MissingCell(), crudevol.MissingCell()
		if rho.HasStdErr {
			stdErr, tRatio = crudevol.NumberCell(rho.StdErr, 4), crudevol.NumberCell(rho.T, 2)
		}
		t.AddRow(rho.Name, crudevol.NumberCell(rho.Value, 4), stdErr, tRatio)
	}
	return t
}

// withTRatio returns an estimate with its stars, and its t-ratio beneath.
func withTRatio(p crudevol.Param) crudevol.Cell {
	estimate := crudevol.NumberCell(p.Value, 4)
	if !p.HasStdErr {
		return estimate.WithBeneath(crudevol.MissingCell())
	}
	return estimate.WithStars(p.P).WithBeneath(crudevol.NumberCell(p.T, 2))
}

func countReturns(r crudevol.Returns) string { return text.Count(r.Len(), "return") }

// dynamicCorrelations fits a DCC model, and describes and draws its correlations.
func dynamicCorrelations(ctx context.Context, p *cli.Program, input *cli.Prices, r crudevol.Returns) error {
	p.Heading("Dynamic correlations (DCC)")
	m := &multivariate.DCC{}
	est, err := m.Fit(ctx, r)
	p.Result("dcc")(est, err)
	if err != nil {
		return ctx.Err() // the study goes on without this model, unless it was interrupted
	}
	p.Print("")
	p.Tabulate("dcc-parameters", dccParameters(r, est))

	path, err := m.Filter(r)
	if err != nil {
		return err
	}
	correlations, err := stattest.Correlations(path)
	if err != nil {
		return err
	}
	p.Print("")
	if m.A == 0 {
		p.Print("As a is zero, the correlations do not move.")
	} else {
		p.Result("dcc-correlations")(stattest.Describe(correlations))
	}

	p.Chart("volatility")(volatilityChart(input, path))
	p.Chart("correlation")(correlationChart(path))
	p.File("dcc.csv", func(w io.Writer) error { return dataset.WritePathCSV(w, path) })
	return nil
}

// dccParameters returns the two parameters that move the correlations, and their persistence.
func dccParameters(r crudevol.Returns, est *crudevol.Estimate) *crudevol.Table {
	a, _ := est.Param("a")
	b, _ := est.Param("b")
	t := crudevol.NewTable("", "Returns")
	t.Columns = append(t.Columns,
		crudevol.Column{Name: "a (theta 1)", Bracket: "t"},
		crudevol.Column{Name: "b (theta 2)", Bracket: "t"},
		crudevol.Column{Name: "a + b"},
	)
	t.AddRow(listAssets(r), withTRatio(a), withTRatio(b), crudevol.NumberCell(a.Value+b.Value, 4))
	t.Notes = []string{tRatioLegend}
	return t
}
