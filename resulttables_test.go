package crudevol_test

import (
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

func TestResultsKeepTheirDigitsInCSV(t *testing.T) {
	const x, digits = 0.123456789012, "0.123456789012"
	test := stattest.Result{Test: "ADF", Series: "wti", Statistic: x, P: 2e-24}
	order := &hedge.Order{
		Legs:  []hedge.Leg{{Contract: futures.Contract{Size: 1000}, Sell: -3, Exact: -x}},
		Later: []hedge.Trade{{Date: time.Date(2026, 2, 2, 0, 0, 0, 0, time.UTC), Sell: 3}},
	}
	record := &hedge.Record{
		Holdings: make([]hedge.Holding, 2),
		Unhedged: []float64{1, -1},
		Strategies: []hedge.Performance{
			{Name: "Naive", Ratios: []float64{1, 1}, AgainstOLS: hedge.Contest{Statistic: 1, P: x}},
		},
	}
	estimate := &crudevol.Estimate{Params: []crudevol.Param{{Name: "mu", Value: x, Fixed: true}}}
	bootstrap := &crudevol.Bootstrap{Params: []crudevol.BootstrapParam{{Name: "mu", StdErr: x}}}
	comparison := &hedge.Comparison{Hedges: []hedge.Result{{Name: "OLS", Effectiveness: x}}}
	orders := &hedge.OrderRecord{Orders: make([]hedge.PastOrder, 1), Advised: hedge.RuleRecord{Name: "Advise", Miss: x}}
	goodness := &copula.Goodness{Copula: copula.Distance{Name: "Copula", CvMP: x}}
	report := dataset.Report{{Text: "=a", Dates: make([]time.Time, 2)}}

	cases := []struct {
		table             *crudevol.Table
		row, column, want string
	}{
		{table: estimate.Table(), row: "mu", column: "Estimate", want: digits},
		{table: estimate.Table(), row: "mu", column: "Robust s.e.", want: ""},
		{table: bootstrap.Table(), row: "mu", column: "Bootstrap s.e.", want: digits},
		{table: test.Table(), row: "wti", column: "p", want: "2e-24"},
		{table: stattest.Results{test}.GridTable(), row: "ADF", column: "wti", want: digits},
		{table: stattest.Summaries{{Name: "wti", Mean: x}}.Table(), row: "wti", column: "Mean", want: digits},
		{table: stattest.Break{Result: test, Row: 7}.Table(), row: "row 7", column: "sup-F", want: digits},
		{table: goodness.Table(), row: "Copula", column: "p 2", want: digits},
		{table: comparison.Table(), row: "OLS", column: "Effectiveness", want: digits},
		{table: record.Table(), row: "Naive", column: "vs OLS (p)", want: digits},
		{table: orders.Table(), row: "Advise", column: "Typical miss", want: digits},
		{table: (&hedge.Accounting{P: x}).Table(), row: "Regression F (p)", column: "Value (p)", want: digits},
		{table: order.Table(), row: "Buy", column: "Before rounding", want: digits},
		{table: order.Table(), row: "Buy", column: "Covers", want: "3000"},
		{table: order.ScheduleTable(), row: "2026-02-02", column: "Trade", want: "Sell"},
		{table: report.Table(), row: "'=a", column: "Dates", want: "2"},
	}
	for _, c := range cases {
		if got := csvField(t, c.table, c.row, c.column); got != c.want {
			t.Errorf("row %q, column %q has %q, want %q", c.row, c.column, got, c.want)
		}
	}
}

func TestEmptyResultsHaveTablesThatSaySo(t *testing.T) {
	results := []interface{ Table() *crudevol.Table }{
		(*crudevol.Estimate)(nil), (*crudevol.Bootstrap)(nil), (*crudevol.Selection[int])(nil), (*copula.Goodness)(nil),
		stattest.Result{}, stattest.Results{}, stattest.Summaries{}, stattest.Break{}, stattest.Breaks{},
		(*stattest.Cointegration)(nil), (*hedge.Comparison)(nil), (*hedge.Record)(nil), (*hedge.Order)(nil),
		(*hedge.OrderRecord)(nil), (*hedge.Accounting)(nil),
	}
	for _, result := range results {
		if got := result.Table().String(); !strings.HasPrefix(strings.ToLower(got), "no ") {
			t.Errorf("an empty %T gives %q", result, got)
		}
	}
}
