package cli

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/stattest"
)

// Complete returns the prices, as series to describe, on the dates that have them all.
func Complete(prices *dataset.Table) crudevol.Returns {
	series := crudevol.Returns{Names: prices.Names, Values: make([][]float64, len(prices.Values))}
	for t := range prices.Len() {
		if slices.ContainsFunc(prices.Values, func(column []float64) bool { return math.IsNaN(column[t]) }) {
			continue
		}
		for i, column := range prices.Values {
			series.Values[i] = append(series.Values[i], column[t])
		}
	}
	return series
}

// UnitRoots prints the unit-root tests of each asset's level and return.
func UnitRoots(r crudevol.Returns) {
	both := crudevol.Returns{Dates: r.Dates}
	for i := range r.Dim() {
		both.Names = append(both.Names, r.Name(i)+" level", r.Name(i)+" return")
		both.Values = append(both.Values, r.Levels[i], r.Values[i])
	}
	Heading("Unit roots")
	results, err := stattest.UnitRoots(both)
	if err != nil {
		Show(nil, err)
		return
	}
	fmt.Print(results.Grid())
}
