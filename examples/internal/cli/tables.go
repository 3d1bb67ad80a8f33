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
	p.Chart("prices")(drawPrices(prices))
	p.askForUnits(prices)
	panels, err := chart.Returns(r)
	chart.Subtitle(panels, "Changes in the "+p.Level()+" over one "+p.period)
	p.Chart("returns")(panels, err)
	p.printUnitRoots(r)
}

// drawPrices gives each price a panel and a scale of its own, as they may be in different units.
func drawPrices(prices *dataset.Table) (chart.Panels, error) {
	panels, err := chart.Separate("Prices", "Price, as quoted", Series(Complete(prices))...)
	for i, panel := range panels {
		if unit, ok := prices.PriceUnit(prices.Names[i]); ok {
			panel.Y.Label.Text = fmt.Sprint("Price, ", unit)
		}
	}
	return panels, err
}

// askForUnits tells how to give the chart of the prices the units that their files leave out.
func (p *Program) askForUnits(prices *dataset.Table) {
	hasUnit := func(name string) bool {
		unit, _ := prices.PriceUnit(name)
		return unit.Per != 0
	}
	unknown := slices.DeleteFunc(slices.Clone(prices.Names), hasUnit)
	if p.outDir != "" && !p.simulated && len(unknown) > 0 {
		p.Printf("\nNo heading gives the unit of %q. To name it in the chart, add -unit FILE=UNIT, as -unit 1=USD/bbl.",
			unknown)
	}
}

// Level returns what the Levels of the loaded returns are: "log price" or "price".
func (p *Program) Level() string {
	if p.differences {
		return "price"
	}
	return "log price"
}

// LevelsAndReturns returns two series for each asset, named for what they are.
func (p *Program) LevelsAndReturns(r crudevol.Returns) crudevol.Returns {
	change := "return"
	if p.differences {
		change = "difference"
	}
	both := crudevol.Returns{Dates: r.Dates}
	for i := range r.Dim() {
		both.Names = append(both.Names, r.Name(i)+" "+p.Level(), r.Name(i)+" "+change)
		both.Values = append(both.Values, r.Levels[i], r.Values[i])
	}
	return both
}

// printUnitRoots tests the level and the return of each asset.
func (p *Program) printUnitRoots(r crudevol.Returns) {
	p.Heading("Unit roots")
	results, err := stattest.UnitRoots(p.LevelsAndReturns(r))
	if err != nil {
		p.Unavailable(err)
		return
	}
	table := results.LagTable()
	table.Title = "Unit roots of the " + p.Level() + "s and of their changes"
	table.Notes = append(table.Notes, "The lags of ADF and KSS minimize the BIC.")
	p.Tabulate("unit-roots", table)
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
