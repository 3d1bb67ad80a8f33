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
		isMissing := func(column []float64) bool { return math.IsNaN(column[t]) }
		if slices.ContainsFunc(prices.Values, isMissing) {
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
	p.Result("prices")(stattest.Describe(complete))
	p.Heading("Returns")
	p.Result("returns")(stattest.Describe(r))
	p.Chart("prices")(chart.Prices(Series(complete)...))
	p.Chart("returns")(chart.Returns(r))
	p.printUnitRoots(r)
}

// printUnitRoots tests the level and the return of each asset.
func (p *Program) printUnitRoots(r crudevol.Returns) {
	both := crudevol.Returns{Dates: r.Dates}
	for i := range r.Dim() {
		both.Names = append(both.Names, r.Name(i)+" level", r.Name(i)+" return")
		both.Values = append(both.Values, r.Levels[i], r.Values[i])
	}
	p.Heading("Unit roots")
	results, err := stattest.UnitRoots(both)
	if err != nil {
		p.Unavailable(err)
		return
	}
	p.Tabulate("unit-roots", results.GridTable())
}

// NumberOrMissing returns a number with four decimals, or a missing value if it came with an error.
func NumberOrMissing(x float64, err error) crudevol.Cell {
	if err != nil {
		return crudevol.MissingCell()
	}
	return crudevol.NumberCell(x, 4)
}

// Day returns the date of a period, or its row if there are none.
func Day(r crudevol.Returns, t int) string {
	if len(r.Dates) == 0 {
		return fmt.Sprint("row ", t)
	}
	return text.Date(r.Dates[t])
}
