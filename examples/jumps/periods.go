package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/jump"
)

// period is the rows from start to end-1.
type period struct{ start, end int }

// subPeriods cuts the sample at a list of dates, or in four if none of them lies within it.
func subPeriods(r crudevol.Returns, dates string) ([]period, error) {
	starts := []int{0}
	for word := range strings.SplitSeq(dates, ",") {
		date, err := time.Parse(time.DateOnly, strings.TrimSpace(word))
		if err != nil && dates != "" {
			return nil, fmt.Errorf("-breaks has %q: write dates as 2001-09-11, with commas between", word)
		}
		row, _ := slices.BinarySearchFunc(r.Dates, date, time.Time.Compare)
		if row < r.Len() {
			starts = append(starts, row)
		}
	}
	slices.Sort(starts)
	starts = slices.Compact(starts)
	if len(starts) == 1 {
		starts = []int{0, r.Len() / 4, r.Len() / 2, 3 * r.Len() / 4}
	}

	periods := make([]period, len(starts))
	for k, start := range starts {
		periods[k] = period{start: start, end: r.Len()}
		if k+1 < len(starts) {
			periods[k].end = starts[k+1]
		}
	}
	return periods, nil
}

// printPeriods prints how the two prices move and jump together, in the whole sample and in each sub-period.
func printPeriods(p *cli.Program, r crudevol.Returns, jumps *jump.PairJumps, periods []period) {
	table := crudevol.NewTable("",
		"Period", "Days", "Correlation", "Covariance", "Jump covariance", "Common intensity", "Count correlation")
	addPeriod(table, r, jumps, 0, r.Len())
	for _, period := range periods {
		addPeriod(table, r, jumps, period.start, period.end)
	}
	p.Heading("Sub-periods")
	table.Notes = []string{"The first two figures are of the returns, and the others are the model's means."}
	p.Tabulate("sub-periods", table)
}

// addPeriod adds a period's row. One of a single day has no correlation, which shows as missing.
func addPeriod(table *crudevol.Table, r crudevol.Returns, jumps *jump.PairJumps, start, end int) {
	const decimals = 3
	days := end - start
	x := r.Values[0][start:end]
	y := r.Values[1][start:end]
	var meanJumpCov float64
	for _, cov := range jumps.JumpCov[start:end] {
		meanJumpCov += cov[0][1] / float64(days)
	}
	table.AddRow(cli.Day(r, start)+" to "+cli.Day(r, end-1),
		crudevol.IntCell(days),
		crudevol.NumberCell(stat.Correlation(x, y, nil), decimals),
		crudevol.NumberCell(stat.Covariance(x, y, nil), decimals),
		crudevol.NumberCell(meanJumpCov, decimals),
		crudevol.NumberCell(stat.Mean(jumps.Common.Intensity[start:end], nil), decimals),
		crudevol.NumberCell(stat.Mean(jumps.CountCorr[start:end], nil), decimals),
	)
}
