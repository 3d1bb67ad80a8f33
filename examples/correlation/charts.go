package main

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/univariate"
)

// newsImpactChart draws the news impact curve of each model that could be fitted to one asset.
func newsImpactChart(input *cli.Prices, r crudevol.Returns, models ...namedModel) (chart.Figure, error) {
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
	figure, err := chart.NewsImpact(residuals, curves...)
	if err != nil {
		return nil, err
	}
	figure.Title.Text = "News impact on " + r.Name(0)
	figure.Y.Label.Text = fmt.Sprintf("Next %s's variance, %s squared", input.Frequency.Period(), unit(input))
	return figure, nil
}

// forecastChart draws one asset's last returns and a fan chart of those to come.
func forecastChart(input *cli.Prices, r crudevol.Returns, m namedModel) (chart.Figure, error) {
	const (
		periodsBefore = 60
		periodsAhead  = 40
	)
	forecast, err := m.model.Forecast(r, periodsAhead)
	if err != nil {
		return nil, err
	}
	recent := r.Values[0][max(r.Len()-periodsBefore, 0):]
	figure, err := chart.Fan(recent, forecast, 0)
	if err != nil {
		return nil, err
	}
	figure.Title.Text = fmt.Sprintf("%s forecast of %s, for %s", m.name, r.Name(0), input.Periods(periodsAhead))
	figure.X.Label.Text = fmt.Sprintf("Time from %s, in %ss", cli.Day(r, r.Len()-1), input.Frequency.Period())
	return figure, nil
}

// volatilityChart draws each asset's volatility in a panel of its own, as those of one market would
// hide each other.
func volatilityChart(input *cli.Prices, path *crudevol.Path) (chart.Figure, error) {
	panels, err := chart.VolatilityPanels(path)
	if err != nil {
		return nil, err
	}
	for _, panel := range panels {
		panel.Y.Label.Text = "SD, " + unit(input)
	}
	chart.Subtitle(panels, "Over one "+input.Frequency.Period()+", by GARCH(1,1) with a constant mean")
	return panels, nil
}

// correlationChart draws the correlation of each pair under a DCC model.
func correlationChart(path *crudevol.Path) (chart.Figure, error) {
	panels, err := chart.Correlation(path)
	if err != nil {
		return nil, err
	}
	chart.Subtitle(panels, "DCC with GARCH(1,1) margins")
	return panels, nil
}

// unit returns that of the returns.
func unit(input *cli.Prices) string {
	if input.Differences {
		return "price units"
	}
	return "%"
}
