package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"

	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/multivariate"
)

// ewmaDecay is the weight that the EWMA strategy keeps on the covariance of the period before.
const ewmaDecay = 0.97

// runBacktest tests the hedges out of sample, and prints, draws and writes the record.
func (m *market) runBacktest(ctx context.Context) error {
	plan := m.plan
	if plan.Window == 0 {
		plan.Window = max(min(defaultWindow, m.returns.Len()/2), minDefaultWindow)
	}
	strategies := []hedge.Strategy{
		hedge.Recommended(),
		hedge.EWMA(ewmaDecay),
		hedge.FromModel("DCC", &multivariate.DCC{}),
		hedge.FromModel("Diagonal BEKK", &multivariate.BEKK{Form: multivariate.Diagonal}),
		hedge.FromModel(vecmName, &multivariate.DCC{Mean: multivariate.VECM(1)}),
	}
	if plan.Horizon > 1 {
		strategies = append(strategies, hedge.OneStep(hedge.OLS()))
	}

	record, err := hedge.Backtest(ctx, m.returns, spot, futures, plan, strategies, m.Progress())
	if err != nil {
		return fmt.Errorf("%w\nHere, the Window is -window and the Horizon -horizon, both in %ss",
			err, m.summary.Period)
	}
	record.Period = m.summary.Period
	m.Heading(m.titled("Backtest"))
	m.Tabulate(m.fileName("backtest"), record.Table())
	m.summary.Holdings = len(record.Holdings)
	m.summary.Backtest = summarizeBacktest(record)
	m.drawBacktest(record)
	m.writeRatios = func(w io.Writer) error { return writeHoldings(w, record) }
	m.File(m.fileName("backtest")+".csv", m.writeRatios)
	return nil
}

func summarizeBacktest(record *hedge.Record) []outOfSample {
	var results []outOfSample
	for _, strategy := range record.Strategies {
		results = append(results, outOfSample{
			Name:          strategy.Name,
			Effectiveness: strategy.Effectiveness,
			VaR:           strategy.VaR,
			ES:            strategy.ES,
			Turnover:      strategy.Turnover,
			Cost:          strategy.Cost,
			AgainstNaive:  strategy.AgainstNaive.P,
			AgainstOLS:    strategy.AgainstOLS.P,
			Failures:      len(strategy.Failures),
		})
	}
	return results
}

func (m *market) drawBacktest(record *hedge.Record) {
	unhedged := chart.Series{Values: record.Unhedged}
	for _, h := range record.Holdings {
		if !h.Last.IsZero() {
			unhedged.Dates = append(unhedged.Dates, h.Last)
		}
	}
	var hedged []chart.Series
	for _, strategy := range record.Strategies {
		hedged = append(hedged, chart.Series{Name: strategy.Name, Values: strategy.Hedged})
	}
	panels, err := chart.Backtest(unhedged, hedged...)
	chart.Subtitle(panels, fmt.Sprintf("%s: %s of %s",
		m.name(), text.Count(len(record.Holdings), "holding"), m.input.Periods(record.Plan.Horizon)))
	m.Chart(m.fileName("backtest"))(panels, err)
}

// writeHoldings writes a row for each holding, with every strategy's ratio and result.
func writeHoldings(w io.Writer, record *hedge.Record) error {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	header := []string{"set", "first", "last", "unhedged"}
	for _, strategy := range record.Strategies {
		header = append(header, strategy.Name+" ratio", strategy.Name+" return")
	}

	rows := [][]string{header}
	for k, holding := range record.Holdings {
		row := holdingDays(holding, record.Plan.Horizon)
		row = append(row, number(record.Unhedged[k]))
		for _, strategy := range record.Strategies {
			row = append(row, number(strategy.Ratios[k]), number(strategy.Hedged[k]))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// holdingDays returns the day on which a holding's ratio was set, and its first and last days:
// as dates, or as rows if the returns have none.
func holdingDays(h hedge.Holding, horizon int) []string {
	if h.Last.IsZero() {
		return []string{strconv.Itoa(h.Row - 1), strconv.Itoa(h.Row), strconv.Itoa(h.Row + horizon - 1)}
	}
	return []string{text.Date(h.Set), text.Date(h.First), text.Date(h.Last)}
}
