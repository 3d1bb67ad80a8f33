package main

import (
	"fmt"

	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
)

// A comparison lists the naive hedge, the least-squares hedge, and then the models.
const (
	leastSquaresHedge = 1
	firstModelHedge   = 2
)

// compare measures the one-period hedges in the sample, and adds them to the summary.
func (m *market) compare() (err error) {
	var candidates []hedge.Candidate
	for _, f := range m.successes() {
		candidates = append(candidates, hedge.Candidate{Name: f.name, Path: f.path})
	}
	m.comparison, err = hedge.Compare(m.returns, spot, futures, candidates...)
	if err != nil {
		return err
	}
	for _, h := range m.comparison.Hedges {
		m.summary.InSample = append(m.summary.InSample, inSample{
			Name:          h.Name,
			MeanRatio:     h.MeanRatio,
			Effectiveness: h.Effectiveness,
		})
	}
	return nil
}

// printComparisons prints the paper's Table 9, and draws its Figures 3 to 5.
func (s *study) printComparisons() {
	s.Heading("One-" + s.input.Frequency.Period() + " hedges")
	var comparisons []*hedge.Comparison
	for _, m := range s.markets {
		comparisons = append(comparisons, m.comparison)
		m.saveHedges()
		for _, f := range m.successes() {
			if f.name == dccName {
				m.drawModel(f)
			}
		}
	}
	if len(comparisons) == 1 {
		s.Tabulate("in-sample", comparisons[0].Table())
		return
	}
	table, err := hedge.MarketsTable(comparisons...)
	if err != nil {
		s.Unavailable(err)
		return
	}
	s.Tabulate("in-sample", table)
}

// saveHedges draws and writes the ratios and the weights.
func (m *market) saveHedges() {
	var ratios, weights []chart.Series
	for _, h := range m.comparison.Hedges {
		ratios = append(ratios, chart.Series{Name: h.Name, Dates: m.returns.Dates, Values: h.Ratios})
		weights = append(weights, chart.Series{Name: h.Name, Dates: m.returns.Dates, Values: h.Weights})
	}
	m.writeRatios = cli.CSV(ratios...)
	m.File(m.fileName("ratios")+".csv", m.writeRatios)
	m.File(m.fileName("weights")+".csv", cli.CSV(weights[leastSquaresHedge:]...))

	ols := m.comparison.Hedges[leastSquaresHedge]
	panels, err := chart.HedgeRatios(ratios[firstModelHedge:]...)
	chart.Subtitle(panels, fmt.Sprintf("%s for one %s, in sample: %s",
		m.name(), m.summary.Period, m.ratioUnit()))
	chart.AddLevels(panels,
		chart.Level{Name: "1:1", Value: 1},
		chart.Level{Name: fmt.Sprintf("OLS, %.3f", ols.MeanRatio), Value: ols.MeanRatio})
	m.Chart(m.fileName("ratios"))(panels, err)

	panels, err = chart.Weights(weights[firstModelHedge:]...)
	chart.Subtitle(panels, fmt.Sprintf("The share of %s in the minimum-variance portfolio with %s, in sample",
		m.summary.Spot, m.summary.Futures))
	chart.AddLevels(panels, chart.Level{Name: fmt.Sprintf("Constant, %.3f", ols.MeanWeight), Value: ols.MeanWeight})
	m.Chart(m.fileName("weights"))(panels, err)
}

func (m *market) ratioUnit() string {
	if m.units() == hedge.Absolute {
		return "units of futures for each unit of spot"
	}
	return "value of futures for each 1 of spot"
}

// drawModel draws a model's squared residuals, volatilities and correlation.
func (m *market) drawModel(f fitted) {
	draw := func(name string, panels chart.Panels, err error) {
		chart.Subtitle(panels, f.Estimate.Model)
		m.Chart(m.fileName(name))(panels, err)
	}

	unit := "Squared residual, %²"
	if m.input.Differences {
		unit = "Squared residual of price"
	}
	panels, err := chart.Separate("Squared residuals of the mean equation", unit, m.squaredResiduals(f)...)
	draw("squared-residuals", panels, err)

	panels, err = chart.VolatilityPanels(f.path)
	draw("volatility", panels, err)

	panels, err = chart.Correlation(f.path)
	draw("correlation", panels, err)
}

func (m *market) squaredResiduals(f fitted) []chart.Series {
	series := cli.Series(m.returns)
	for i, returns := range m.returns.Values {
		squares := make([]float64, len(returns))
		for t, r := range returns {
			residual := r - f.path.Mean(t, i)
			squares[t] = residual * residual
		}
		series[i].Values = squares
	}
	return series
}
