package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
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
func compareVolatilityModels(ctx context.Context, p *cli.Program, r crudevol.Returns, number int) error {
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
			fit.Extra = momentConditions(m.model)
		}
		fits = append(fits, fit)
	}
	p.Heading("Volatility of " + r.Name(0))
	p.Estimates(fmt.Sprint("volatility-", number), fits)

	drawNewsImpact(p, r, number, garch, gjr)
	drawForecast(p, r, number, gjr.model)
	return nil
}

// momentConditions returns the paper's two conditions for a fitted model to be stationary.
func momentConditions(m univariate.Model) []cli.Cell {
	return []cli.Cell{
		{Row: "Second moment (< 1)", Value: cli.NumberOrMissing(m.Persistence())},
		{Row: "Log-moment (< 0)", Value: cli.NumberOrMissing(univariate.LogMoment(m))},
	}
}

// drawNewsImpact draws the news impact curve of each model that could be fitted.
func drawNewsImpact(p *cli.Program, r crudevol.Returns, number int, models ...namedModel) {
	const (
		points     = 81
		maxStdDevs = 4 // to either side of zero
	)
	limit := maxStdDevs * stat.StdDev(r.Values[0], nil)
	residuals := floats.Span(make([]float64, points), -limit, limit)

	var curves []chart.Series
	for _, m := range models {
		curve, err := univariate.NewsImpact(m.model, residuals)
		if err != nil {
			continue // the table has said why
		}
		curves = append(curves, chart.Series{Name: m.name, Values: curve})
	}
	p.Chart(fmt.Sprint("news-impact-", number))(chart.NewsImpact(residuals, curves...))
}

// drawForecast draws the last returns and a fan chart of those to come, if the model could be fitted.
func drawForecast(p *cli.Program, r crudevol.Returns, number int, m univariate.Model) {
	const (
		daysBefore = 60
		daysAhead  = 40
	)
	forecast, err := m.Forecast(r, daysAhead)
	if err != nil {
		return
	}
	recent := r.Values[0][max(r.Len()-daysBefore, 0):]
	p.Chart(fmt.Sprint("forecast-", number))(chart.Fan(recent, forecast, 0))
}
