// Correlation runs the study of Tansuchat, Chang and McAleer on two or more prices: how
// volatile each is, how their correlations move, and whether volatility spills over.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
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
	constant := &multivariate.CCC{}
	est, err := constant.Fit(ctx, r)
	if err != nil {
		return err
	}
	p.Describe(prices, r)
	for i := range r.Dim() {
		if err := volatility(ctx, p, r.Select(i), i+1); err != nil {
			return err
		}
	}
	if err := constantCorrelations(p, r, constant, est); err != nil {
		return err
	}
	if err := dynamicCorrelations(ctx, p, r); err != nil {
		return err
	}
	return spillovers(ctx, p, r)
}

// volatility fits the four models of one asset, and draws the last.
func volatility(ctx context.Context, p *cli.Program, r crudevol.Returns, number int) error {
	names := []string{"AR(1) GARCH", "ARMA(1,1) GARCH", "AR(1) GJR", "ARMA(1,1) GJR"}
	ar, arma := univariate.ARMA(1, 0), univariate.ARMA(1, 1)
	models := []univariate.Model{&univariate.GARCH{Mean: ar}, &univariate.GARCH{Mean: arma}, &univariate.GJR{Mean: ar}, &univariate.GJR{Mean: arma}}
	var jobs []crudevol.Job
	for _, m := range models {
		jobs = append(jobs, crudevol.Job{Model: m, Returns: r})
	}
	fits, err := crudevol.FitAll(ctx, jobs)
	if err != nil {
		return err
	}
	p.Heading("Volatility of " + r.Name(0))
	p.Estimates(names, fits, func(i int) [][2]string {
		return [][2]string{
			{"Second moment (< 1)", cli.Figure(models[i].Persistence())},
			{"Log-moment (< 0)", cli.Figure(univariate.LogMoment(models[i]))},
		}
	})

	sd := stat.StdDev(r.Values[0], nil)
	residuals := floats.Span(make([]float64, 81), -4*sd, 4*sd)
	var curves []chart.Series
	for _, i := range []int{0, 2} {
		if curve, err := univariate.NewsImpact(models[i], residuals); err == nil {
			curves = append(curves, chart.Series{Name: names[i], Values: curve})
		}
	}
	p.Chart(fmt.Sprint("news-impact-", number))(chart.NewsImpact(residuals, curves...))
	if forecast, err := models[2].Forecast(r, 40); err == nil {
		p.Chart(fmt.Sprint("forecast-", number))(chart.Fan(r.Values[0][max(r.Len()-60, 0):], forecast, 0))
	}
	return nil
}

func constantCorrelations(p *cli.Program, r crudevol.Returns, m *multivariate.CCC, est *crudevol.Estimate) error {
	p.Heading("Constant correlations (CCC)")
	var rows [][]string
	pairs := sym.Below(r.Dim())
	for _, rho := range est.Params[len(est.Params)-len(pairs):] {
		rows = append(rows, []string{rho.Name, fmt.Sprintf("%.4f", rho.Value), fmt.Sprintf("%.4f", rho.StdErr)})
	}
	p.Table([]string{"Pair", "Correlation", "Robust s.e."}, rows)
	path, err := m.Filter(r)
	if err != nil {
		return err
	}
	z, err := path.Standardize(r)
	if err != nil {
		return err
	}
	p.Print("")
	p.Show(stattest.EngleSheppard(z))
	p.Heading("What GARCH(1,1) leaves in the residuals")
	p.Show(stattest.Diagnose(z))
	return nil
}

func dynamicCorrelations(ctx context.Context, p *cli.Program, r crudevol.Returns) error {
	p.Heading("Dynamic correlations (DCC)")
	m := &multivariate.DCC{}
	est, err := m.Fit(ctx, r)
	if p.Show(est, err); err != nil {
		return ctx.Err()
	}
	path, err := m.Filter(r)
	if err != nil {
		return err
	}
	correlations, err := stattest.Correlations(path)
	if err != nil {
		return err
	}
	if p.Print(""); m.A == 0 {
		p.Print("As a is zero, the correlations do not move.")
	} else {
		p.Show(stattest.Describe(correlations))
	}
	p.Chart("volatility")(chart.Volatility(path))
	p.Chart("correlation")(chart.Correlation(path))
	p.File("dcc.csv", func(w io.Writer) error { return dataset.WritePathCSV(w, path) })
	return nil
}

// spillovers fits the two models to each pair, as their parameters grow with the square of
// the number of assets.
func spillovers(ctx context.Context, p *cli.Program, all crudevol.Returns) error {
	for _, at := range sym.Below(all.Dim()) {
		r := all.Select(at.J, at.I)
		fits, err := crudevol.FitAll(ctx, []crudevol.Job{
			{Model: &multivariate.VARMAGARCH{}, Returns: r}, {Model: &multivariate.VARMAGARCH{Asymmetric: true}, Returns: r},
		})
		if err != nil {
			return err
		}
		p.Heading("Spillovers between " + r.Name(0) + " and " + r.Name(1))
		p.Estimates([]string{"VARMA-GARCH", "VARMA-AGARCH"}, fits, func(i int) (rows [][2]string) {
			for from := range 2 {
				test, err := stattest.Spillover(fits[i].Estimate, from, 1-from)
				rows = append(rows, [2]string{"p of none from " + r.Name(from), cli.Figure(test.P, err)})
			}
			return rows
		})
		if p.Print("In A[i,j] and B[i,j], asset j spills over into asset i."); fits[0].Err == nil && fits[1].Err == nil {
			p.Print("")
			p.Show(stattest.LikelihoodRatio(fits[0].Estimate, fits[1].Estimate))
		}
	}
	return nil
}
