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

func (s *study) runBacktest(ctx context.Context) error {
	plan := s.plan
	if plan.Window == 0 {
		plan.Window = max(min(1000, s.r.Len()/2), 60)
	}
	strategies := []hedge.Strategy{
		hedge.Recommended(), hedge.EWMA(0.97),
		hedge.FromModel("DCC", &multivariate.DCC{}),
		hedge.FromModel("Diagonal BEKK", &multivariate.BEKK{Form: multivariate.Diagonal}),
		hedge.FromModel(correcting, &multivariate.DCC{Mean: multivariate.VECM(1)}),
	}
	if plan.Horizon > 1 {
		strategies = append(strategies, hedge.OneStep(hedge.OLS()))
	}
	record, err := hedge.Backtest(ctx, s.r, spot, futures, plan, strategies, s.Progress())
	if err != nil {
		return fmt.Errorf("%w\nHere, the Window is -window and the Horizon -horizon", err)
	}
	s.Heading("Backtest")
	s.Print(record.String())

	unhedged := chart.Series{Values: record.Unhedged}
	for _, h := range record.Holdings {
		if !h.Last.IsZero() {
			unhedged.Dates = append(unhedged.Dates, h.Last)
		}
	}
	var hedged []chart.Series
	for _, p := range record.Strategies {
		hedged = append(hedged, chart.Series{Name: p.Name, Values: p.Hedged})
		s.summary.Backtest = append(s.summary.Backtest, outOfSample{
			p.Name, p.Effectiveness, p.VaR, p.ES, p.Turnover, p.Cost, p.AgainstNaive.P, p.AgainstOLS.P, len(p.Failures),
		})
	}
	s.Chart("backtest")(chart.Backtest(unhedged, hedged...))
	s.table = func(w io.Writer) error { return writeHoldings(w, record) }
	s.File("backtest.csv", s.table)
	return nil
}

// writeHoldings writes a row for each holding, with every strategy's ratio and result.
func writeHoldings(w io.Writer, record *hedge.Record) error {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	rows := [][]string{{"set", "first", "last", "unhedged"}}
	for _, p := range record.Strategies {
		rows[0] = append(rows[0], p.Name+" ratio", p.Name+" return")
	}
	for k, h := range record.Holdings {
		row := []string{text.Date(h.Set), text.Date(h.First), text.Date(h.Last), number(record.Unhedged[k])}
		if h.Last.IsZero() {
			copy(row, []string{strconv.Itoa(h.Row - 1), strconv.Itoa(h.Row), strconv.Itoa(h.Row + record.Plan.Horizon - 1)})
		}
		for _, p := range record.Strategies {
			row = append(row, number(p.Ratios[k]), number(p.Hedged[k]))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}
