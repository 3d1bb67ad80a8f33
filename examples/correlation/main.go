// Correlation runs the study of Tansuchat, Chang and McAleer on two or more prices: how
// volatile each is, how their correlations move, and whether volatility spills over.
package main

import (
	"context"
	"errors"
	"io"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
)

const help = `
Usage: correlation [flags] [FILE[:COLUMN] FILE[:COLUMN] ...]

Studies the volatilities, correlations and spillovers of two or more prices.
Without files it runs on simulated prices.`

func main() { cli.Main(run) }

func run(ctx context.Context, p *cli.Program) error {
	input := cli.NewPrices(p)
	sources, err := p.Parse(help)
	if err != nil {
		return err
	}
	if len(sources) == 1 {
		return errors.New("give two or more prices, each as FILE or FILE:COLUMN")
	}
	prices, r, err := input.Load(sources...)
	if err != nil {
		return err
	}

	// Fit first, so that unusable returns end the study before it prints a table.
	ccc := &multivariate.CCC{}
	cccEstimate, err := ccc.Fit(ctx, r)
	if err != nil {
		return err
	}

	p.Describe(prices, r)
	for i := range r.Dim() {
		if err := compareVolatilityModels(ctx, p, r.Select(i), i+1); err != nil {
			return err
		}
	}
	if err := constantCorrelations(p, r, ccc, cccEstimate); err != nil {
		return err
	}
	if err := dynamicCorrelations(ctx, p, r); err != nil {
		return err
	}
	return spillovers(ctx, p, r)
}

// constantCorrelations prints the correlations of a fitted CCC model, and tests its residuals.
func constantCorrelations(p *cli.Program, r crudevol.Returns, m *multivariate.CCC, est *crudevol.Estimate) error {
	p.Heading("Constant correlations (CCC)")
	table := crudevol.NewTable("", "Pair", "Correlation", "Robust s.e.")
	pairs := len(sym.OffDiagonalPairs(r.Dim()))
	correlations := est.Params[len(est.Params)-pairs:] // they follow the parameters of the margins
	for _, rho := range correlations {
		table.AddRow(rho.Name, crudevol.NumberCell(rho.Value, 4), crudevol.NumberCell(rho.StdErr, 4))
	}
	p.Tabulate("ccc", table)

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

// dynamicCorrelations fits a DCC model, and describes and draws its correlations.
func dynamicCorrelations(ctx context.Context, p *cli.Program, r crudevol.Returns) error {
	p.Heading("Dynamic correlations (DCC)")
	m := &multivariate.DCC{}
	est, err := m.Fit(ctx, r)
	p.Result("dcc")(est, err)
	if err != nil {
		return ctx.Err() // the study goes on without this model, unless it was interrupted
	}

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

	p.Chart("volatility")(chart.Volatility(path))
	p.Chart("correlation")(chart.Correlation(path))
	p.File("dcc.csv", func(w io.Writer) error { return dataset.WritePathCSV(w, path) })
	return nil
}

// spillovers studies one pair of assets at a time, as the parameters of the models grow with the
// square of the number of assets.
func spillovers(ctx context.Context, p *cli.Program, r crudevol.Returns) error {
	for _, pair := range sym.OffDiagonalPairs(r.Dim()) {
		if err := pairSpillovers(ctx, p, r.Select(pair.J, pair.I)); err != nil {
			return err
		}
	}
	return nil
}

// pairSpillovers fits VARMA-GARCH to two assets, with and without asymmetry.
func pairSpillovers(ctx context.Context, p *cli.Program, r crudevol.Returns) error {
	outcomes, err := crudevol.FitAll(ctx, []crudevol.Job{
		{Model: &multivariate.VARMAGARCH{}, Returns: r},
		{Model: &multivariate.VARMAGARCH{Asymmetric: true}, Returns: r},
	})
	if err != nil {
		return err
	}
	symmetric, asymmetric := outcomes[0], outcomes[1]

	pair := r.Name(0) + "-" + r.Name(1)
	p.Heading("Spillovers between " + r.Name(0) + " and " + r.Name(1))
	p.Estimates("spillovers-"+pair, []cli.Fit{
		{Name: "VARMA-GARCH", Outcome: symmetric, Extra: spilloverTests(r, symmetric)},
		{Name: "VARMA-AGARCH", Outcome: asymmetric, Extra: spilloverTests(r, asymmetric)},
	})
	if symmetric.Err == nil && asymmetric.Err == nil {
		p.Print("")
		p.Result("asymmetry-" + pair)(stattest.LikelihoodRatio(symmetric.Estimate, asymmetric.Estimate))
	}
	return nil
}

// spilloverTests returns the p-value of no spillover in each direction between two assets.
func spilloverTests(r crudevol.Returns, fit crudevol.Outcome) []cli.Cell {
	if fit.Err != nil {
		return nil
	}
	var cells []cli.Cell
	for from := range r.Dim() {
		to := 1 - from
		test, err := stattest.Spillover(fit.Estimate, from, to)
		cells = append(cells, cli.Cell{Row: "p of none from " + r.Name(from), Value: cli.NumberOrMissing(test.P, err)})
	}
	return cells
}
