package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/support/text"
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
	header := []string{
		"Period", "Days", "Correlation", "Covariance", "Jump covariance", "Common intensity", "Count correlation",
	}
	rows := [][]string{periodRow(r, jumps, 0, r.Len())}
	for _, period := range periods {
		rows = append(rows, periodRow(r, jumps, period.start, period.end))
	}
	p.Heading("Sub-periods")
	p.Table(header, rows)
	p.Print("The first two figures are of the returns, and the others are the model's means.")
}

func periodRow(r crudevol.Returns, jumps *jump.PairJumps, start, end int) []string {
	days := end - start
	x := r.Values[0][start:end]
	y := r.Values[1][start:end]
	var meanJumpCov float64
	for _, cov := range jumps.JumpCov[start:end] {
		meanJumpCov += cov[0][1] / float64(days)
	}
	return []string{
		cli.Day(r, start) + " to " + cli.Day(r, end-1),
		fmt.Sprint(days),
		formatFigure(stat.Correlation(x, y, nil)),
		formatFigure(stat.Covariance(x, y, nil)),
		formatFigure(meanJumpCov),
		formatFigure(stat.Mean(jumps.Common.Intensity[start:end], nil)),
		formatFigure(stat.Mean(jumps.CountCorr[start:end], nil)),
	}
}

// formatFigure marks a NaN as missing. A period of one day has no correlation, for example.
func formatFigure(x float64) string {
	if math.IsNaN(x) {
		return text.Missing
	}
	return fmt.Sprintf("%.3f", x)
}
