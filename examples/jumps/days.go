package main

import (
	"cmp"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/jump"
)

// printLikeliest lists the days on which a common jump is likeliest.
func printLikeliest(p *cli.Program, r crudevol.Returns, jumps *jump.PairJumps, top int) {
	common := jumps.Common
	table := crudevol.NewTable("", "Date", r.Name(0), r.Name(1), "Probability", "Expected before", "Expected after")
	for _, t := range likeliestFirst(common)[:top] {
		table.AddRow(cli.Day(r, t),
			crudevol.NumberCell(r.Values[0][t], 2),
			crudevol.NumberCell(r.Values[1][t], 2),
			crudevol.NumberCell(common.Prob[t], 3),
			crudevol.NumberCell(common.Intensity[t], 2),
			crudevol.NumberCell(common.Expected[t], 2),
		)
	}
	p.Heading("The likeliest common jumps")
	p.Tabulate("likeliest-jumps", table)
}

// likeliestFirst sorts the days by the probability of a jump. Many probabilities are 1 to the
// three decimals shown, so the expected number of jumps breaks ties.
func likeliestFirst(counts jump.Counts) []int {
	days := make([]int, len(counts.Prob))
	for t := range days {
		days[t] = t
	}
	thousandths := func(t int) float64 { return math.Round(1000 * counts.Prob[t]) }
	slices.SortStableFunc(days, func(s, t int) int {
		byProbability := cmp.Compare(thousandths(t), thousandths(s))
		byExpectedCount := cmp.Compare(counts.Expected[t], counts.Expected[s])
		return cmp.Or(byProbability, byExpectedCount)
	})
	return days
}

// drawJumps draws the jumps and their part in the covariance day by day, and writes the same series as CSV.
func drawJumps(p *cli.Program, r crudevol.Returns, jumps *jump.PairJumps) {
	series := func(name string, values []float64) chart.Series {
		return chart.Series{Name: name, Dates: r.Dates, Values: values}
	}
	kinds := []struct {
		name   string
		counts jump.Counts
	}{
		{name: "common", counts: jumps.Common},
		{name: r.Name(0) + " alone", counts: jumps.Own[0]},
		{name: r.Name(1) + " alone", counts: jumps.Own[1]},
	}
	var intensities, probabilities, columns []chart.Series
	for _, kind := range kinds {
		intensities = append(intensities, series(kind.name, kind.counts.Intensity))
		probabilities = append(probabilities, series(kind.name, kind.counts.Prob))
		columns = append(columns, series(kind.name+" intensity", kind.counts.Intensity))
		columns = append(columns, series(kind.name+" probability", kind.counts.Prob))
	}
	p.Chart("jumps")(chart.Jumps(intensities, probabilities))

	jumpCov := series("jump covariance", nil)
	diffusionCov := series("diffusion covariance", nil)
	for t := range jumps.JumpCov {
		jumpCov.Values = append(jumpCov.Values, jumps.JumpCov[t][0][1])
		diffusionCov.Values = append(diffusionCov.Values, jumps.DiffusionCov[t][0][1])
	}
	panels, err := chart.Stack("The parts of the covariance", "Covariance", jumpCov, diffusionCov)
	chart.LogScale(panels...)
	p.Chart("covariance")(panels, err)

	countCorr := series("count correlation", jumps.CountCorr)
	p.Chart("count-correlation")(chart.Lines("Correlation of the numbers of jumps", "Correlation", countCorr))

	columns = append(columns, jumpCov, diffusionCov, countCorr)
	p.File("jumps.csv", cli.CSV(columns...))
}
