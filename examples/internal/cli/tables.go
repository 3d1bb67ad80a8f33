package cli

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/stattest"
)

// Complete returns the prices, as series to describe, on the dates that have them all.
func Complete(prices *dataset.Table) crudevol.Returns {
	series := crudevol.Returns{Names: prices.Names, Values: make([][]float64, len(prices.Values))}
	for t := range prices.Len() {
		if slices.ContainsFunc(prices.Values, func(column []float64) bool { return math.IsNaN(column[t]) }) {
			continue
		}
		if len(prices.Dates) > 0 {
			series.Dates = append(series.Dates, prices.Dates[t])
		}
		for i, column := range prices.Values {
			series.Values[i] = append(series.Values[i], column[t])
		}
	}
	return series
}

// Series returns each asset of r, to draw.
func Series(r crudevol.Returns) (series []chart.Series) {
	for i, values := range r.Values {
		series = append(series, chart.Series{Name: r.Name(i), Dates: r.Dates, Values: values})
	}
	return series
}

// Describe prints and draws what every study of prices begins with: their statistics and
// their returns', and the unit-root tests of both.
func (p *Program) Describe(prices *dataset.Table, r crudevol.Returns) {
	complete := Complete(prices)
	p.Heading("Prices")
	p.Show(stattest.Describe(complete))
	p.Heading("Returns")
	p.Show(stattest.Describe(r))
	p.Chart("prices")(chart.Prices(Series(complete)...))
	p.Chart("returns")(chart.Returns(r))

	both := crudevol.Returns{Dates: r.Dates}
	for i := range r.Dim() {
		both.Names = append(both.Names, r.Name(i)+" level", r.Name(i)+" return")
		both.Values = append(both.Values, r.Levels[i], r.Values[i])
	}
	p.Heading("Unit roots")
	if results, err := stattest.UnitRoots(both); err != nil {
		p.Show(nil, err)
	} else {
		p.Print(results.Grid())
	}
}

// Estimates prints fits side by side, a column each, with the t ratio beside each estimate.
// extra adds rows for fit i, named by its first result.
func (p *Program) Estimates(names []string, fits []crudevol.Outcome, extra func(i int) [][2]string) {
	rows, notes, next := [][]string{}, "", 0
	set := func(name string, column int, cell string) {
		k := slices.IndexFunc(rows, func(row []string) bool { return row[0] == name })
		if k < 0 { // a new row follows the one set before it
			k, rows = next, slices.Insert(rows, next, append([]string{name}, make([]string, len(fits))...))
		}
		rows[k][1+column], next = cell, k+1
	}
	for i, f := range fits {
		if f.Err != nil {
			notes += fmt.Sprintf("%s is left out: %v\n", names[i], f.Err)
			continue
		}
		next = 0
		for _, param := range f.Estimate.Params {
			ratio := text.Missing
			if param.HasStdErr {
				ratio = fmt.Sprintf("%.1f", param.T)
			}
			set(param.Name, i, fmt.Sprintf("%.4f %7s", param.Value, "("+ratio+")"))
		}
		for _, w := range f.Estimate.Warnings {
			notes += fmt.Sprintf("%s: %s.\n", names[i], text.Printable(w.Message))
		}
	}
	for i, f := range fits {
		if f.Err != nil {
			continue
		}
		figures := [][2]string{{"Log-likelihood", fmt.Sprintf("%.2f", f.Estimate.LogLik)}, {"AIC", fmt.Sprintf("%.2f", f.Estimate.AIC)}, {"BIC", fmt.Sprintf("%.2f", f.Estimate.BIC)}}
		if extra != nil {
			figures = append(figures, extra(i)...)
		}
		next = len(rows)
		for _, figure := range figures {
			set(figure[0], i, figure[1])
		}
	}
	p.Table(append([]string{"Estimate (robust t)"}, names...), rows)
	if notes != "" {
		p.Print(notes)
	}
}

// Figure formats a number that may not exist.
func Figure(x float64, err error) string {
	if err != nil {
		return text.Missing
	}
	return fmt.Sprintf("%.4f", x)
}

// Day returns the date of a period, or its row if there are none.
func Day(r crudevol.Returns, t int) string {
	if len(r.Dates) == 0 {
		return fmt.Sprint("row ", t)
	}
	return text.Date(r.Dates[t])
}
