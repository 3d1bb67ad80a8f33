package main

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

// quantileLevels are the probabilities of the quantiles that are tested.
var quantileLevels = []float64{0.01, 0.05, 0.1, 0.9, 0.95, 0.99}

// quantileCopulas are those of Table 4, each with every kind of margin under both distributions.
var quantileCopulas = []string{benchmarkKey, normalGASKey, gumbelGASKey, normalKey}

// fewInTail is the number of observations below which a tail is called thin.
const fewInTail = 10

// testQuantiles gives Table 4, which judges the forecasts of the portfolio's quantiles out of sample.
func (s *study) testQuantiles(ctx context.Context) error {
	forecasts, err := s.forecastQuantiles(ctx)
	if err != nil {
		return err
	}
	portfolio := equallyWeighted(s.outOfSample)
	scores, err := stattest.CompareVaR(ctx, portfolio.Values, forecasts, stattest.WithSimulations(s.dqSimulations))
	if err != nil {
		return err
	}

	table := scores.Table()
	inTail := quantileLevels[0] * float64(s.inSample.Len())
	if inTail < fewInTail {
		table.Notes = append(table.Notes, fmt.Sprintf(
			"Thin: an empirical margin has only %.1f of its %d residuals beyond its %v quantile.",
			inTail, s.inSample.Len(), quantileLevels[0]))
	}
	s.Heading("Table 4: quantiles of the portfolio out of sample, one " + s.frequency.Period() + " ahead")
	s.Tabulate("table-4", table)

	columns := []chart.Series{portfolio}
	for _, f := range forecasts {
		name := fmt.Sprintf("%s, %s, %v", f.Model, f.Group, f.Alpha)
		columns = append(columns, chart.Series{Name: name, Values: f.VaR})
	}
	s.File("value-at-risk.csv", cli.CSV(columns...))
	s.drawValueAtRisk(portfolio, forecasts)
	return nil
}

// quantileModels returns the models of Table 4, with the benchmark first.
func (s *study) quantileModels() []*fitted {
	e := s.forecasting
	models := []*fitted{e.benchmark()}
	for _, kind := range e.margins {
		for _, key := range quantileCopulas {
			for _, empirical := range []bool{false, true} {
				if f := e.find(key, kind, empirical); f != nil && !slices.Contains(models, f) {
					models = append(models, f)
				}
			}
		}
	}
	return models
}

// forecastQuantiles returns each model's value at risk at each level.
func (s *study) forecastQuantiles(ctx context.Context) ([]stattest.VaRForecast, error) {
	settings, err := crudevol.NewSettings(s.Progress())
	if err != nil {
		return nil, err
	}
	models := s.quantileModels()
	advance := settings.Counter("quantiles", len(models)*len(quantileLevels))

	var forecasts []stattest.VaRForecast
	for _, f := range models {
		path, err := s.outOfSamplePath(f)
		if err != nil {
			return nil, err
		}
		for _, alpha := range quantileLevels {
			valueAtRisk, err := hedge.ValueAtRisk(path, equalWeights, alpha)
			if err != nil {
				return nil, err
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			forecasts = append(forecasts, stattest.VaRForecast{
				Model: f.marginName + ", " + f.copula.name,
				Group: lawName(f.model.Empirical) + " margins",
				Alpha: alpha,
				VaR:   valueAtRisk,
			})
			advance()
		}
	}
	return forecasts, nil
}

// equallyWeighted returns the returns of holding half of each of two assets.
func equallyWeighted(r crudevol.Returns) chart.Series {
	values := make([]float64, r.Len())
	floats.AddTo(values, r.Values[0], r.Values[1])
	floats.Scale(0.5, values)
	return chart.Series{Name: "Half of each", Dates: r.Dates, Values: values}
}

// outOfSamplePath returns a model's path over the returns that it was not fitted to.
func (s *study) outOfSamplePath(f *fitted) (*crudevol.Path, error) {
	whole, err := f.model.Filter(s.all)
	if err != nil {
		return nil, err
	}
	var laws []crudevol.Law
	for t := s.inSample.Len(); t < whole.Len(); t++ {
		laws = append(laws, whole.Law(t))
	}
	return crudevol.NewPath(laws, nil, nil)
}
