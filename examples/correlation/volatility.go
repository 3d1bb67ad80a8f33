package main

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/univariate"
)

// namedModel is a model of one asset, with its heading in the table.
type namedModel struct {
	name  string
	model univariate.Model
}

// compareVolatilityModels fits the paper's four models to one asset, and draws those with an
// AR(1) mean. The asset's number goes in the names of its charts.
func compareVolatilityModels(
	ctx context.Context, p *cli.Program, input *cli.Prices, r crudevol.Returns, number int,
) error {
	ar := univariate.ARMA(1, 0)
	arma := univariate.ARMA(1, 1)
	garch := namedModel{name: "AR(1) GARCH", model: &univariate.GARCH{Mean: ar}}
	gjr := namedModel{name: "AR(1) GJR", model: &univariate.GJR{Mean: ar}}
	models := []namedModel{
		garch,
		{name: "ARMA(1,1) GARCH", model: &univariate.GARCH{Mean: arma}},
		gjr,
		{name: "ARMA(1,1) GJR", model: &univariate.GJR{Mean: arma}},
	}

	var jobs []crudevol.Job
	for _, m := range models {
		jobs = append(jobs, crudevol.Job{Model: m.model, Returns: r})
	}
	outcomes, err := crudevol.FitAll(ctx, jobs)
	if err != nil {
		return err
	}

	var fits []cli.Fit
	for i, m := range models {
		fit := cli.Fit{Name: m.name, Outcome: outcomes[i]}
		if fit.Err == nil {
			fit.Extra = append(momentConditions(m.model), criteriaPerReturn(fit.Estimate)...)
		}
		fits = append(fits, fit)
	}
	p.Heading("Volatility of " + r.Name(0))
	p.Estimates(fmt.Sprint("volatility-", number), fits)

	p.Chart(fmt.Sprint("news-impact-", number))(newsImpactChart(input, r, garch, gjr))
	p.Chart(fmt.Sprint("forecast-", number))(forecastChart(input, r, gjr))
	return nil
}

// momentConditions returns the paper's two conditions for a fitted model to be stationary.
func momentConditions(m univariate.Model) []cli.Cell {
	return []cli.Cell{
		{Row: "Second moment (< 1)", Value: cli.NumberOrMissing(m.Persistence())},
		{Row: "Log-moment (< 0)", Value: cli.NumberOrMissing(univariate.LogMoment(m))},
	}
}

// criteriaPerReturn returns the information criteria as the paper prints them, divided by the number of returns.
func criteriaPerReturn(est *crudevol.Estimate) []cli.Cell {
	returns := float64(est.Observations)
	return []cli.Cell{
		{Row: "AIC / T", Value: crudevol.NumberCell(est.AIC/returns, 3)},
		{Row: "BIC / T (SIC)", Value: crudevol.NumberCell(est.BIC/returns, 3)},
	}
}
