package main

import (
	"context"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/stattest"
)

// describe gives Table B.5 and Figure 1: the returns, and their realized volatilities if there are any.
func (s *study) describe(context.Context) error {
	s.Heading("Table B.5: descriptive statistics")
	s.tabulate("table-b5")(s.descriptiveTable())
	s.drawSample()
	return nil
}

// realizedVolatility returns the square root of each asset's realized variance over so many periods.
func (s sample) realizedVolatility(periods float64) crudevol.Returns {
	volatility := crudevol.Returns{Dates: s.all.Dates, Names: s.all.Names}
	for _, variances := range s.all.Realized {
		values := make([]float64, len(variances))
		for t, variance := range variances {
			values[t] = math.Sqrt(periods * variance)
		}
		volatility.Values = append(volatility.Values, values)
	}
	return volatility
}

// descriptiveTable has a column for each asset's returns, and one for its realized volatility.
func (s sample) descriptiveTable() (*crudevol.Table, error) {
	const normalKurtosis = 3
	summaries, err := stattest.Describe(s.all)
	if err != nil {
		return nil, err
	}
	if len(s.all.Realized) > 0 {
		volatilities, err := stattest.Describe(s.realizedVolatility(1))
		if err != nil {
			return nil, err
		}
		summaries = append(summaries, volatilities...)
	}

	table := crudevol.NewTable("", "Statistic")
	for i, summary := range summaries {
		group := "Returns"
		if i >= s.all.Dim() {
			group = "Realized volatility"
		}
		table.Columns = append(table.Columns, crudevol.Column{Name: summary.Name, Group: group})
	}
	addRow := func(label string, decimals int, statistic func(stattest.Summary) float64) {
		var cells []crudevol.Cell
		for _, summary := range summaries {
			cells = append(cells, crudevol.NumberCell(statistic(summary), decimals))
		}
		table.AddRow(label, cells...)
	}
	addRow("Mean", 4, func(d stattest.Summary) float64 { return d.Mean })
	addRow("Standard deviation", 4, func(d stattest.Summary) float64 { return d.StdDev })
	addRow("Skewness", 3, func(d stattest.Summary) float64 { return d.Skewness })
	addRow("Excess kurtosis", 3, func(d stattest.Summary) float64 { return d.Kurtosis - normalKurtosis })
	addRow("Minimum", 4, func(d stattest.Summary) float64 { return d.Min })
	addRow("Maximum", 4, func(d stattest.Summary) float64 { return d.Max })
	addRow("Jarque-Bera", 1, func(d stattest.Summary) float64 { return d.JarqueBera.Statistic })
	addRow("p of Jarque-Bera", 4, func(d stattest.Summary) float64 { return d.JarqueBera.P })
	addRow("Observations", 0, func(d stattest.Summary) float64 { return float64(d.Observations) })
	table.Notes = []string{"Each observation is of one " + s.frequency.Period() + ", in " + s.unit + "."}
	return table, nil
}

// periodsPerYear is for annual volatilities. It lacks the frequencies that have no such number.
var periodsPerYear = map[dataset.Frequency]float64{
	dataset.Daily:     250,
	dataset.Weekly:    52,
	dataset.Monthly:   12,
	dataset.Quarterly: 4,
	dataset.Yearly:    1,
}

// cumulatedReturns returns the prices that the log returns imply, in percent of that before the first.
func (s sample) cumulatedReturns() []chart.Series {
	var prices []chart.Series
	for i, returns := range s.all.Values {
		values := make([]float64, len(returns))
		var sum float64
		for t, r := range returns {
			sum += r
			values[t] = 100 * math.Exp(sum/100)
		}
		prices = append(prices, s.series(s.all.Name(i), values))
	}
	return prices
}
