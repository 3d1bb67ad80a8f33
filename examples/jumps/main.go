// Jumps runs the study of Hu, Hung and Lee on two prices: it fits the correlated bivariate
// Poisson GARCH model, and shows when the two jump together.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/jump"
)

const help = `
Usage: jumps [flags] [FILE[:COLUMN] FILE[:COLUMN]]

Studies the jumps of two prices, alone and together. Without files it runs on
simulated prices.`

// crises begin the paper's sub-periods: the invasion of Kuwait and the end of that war, the
// attacks of September 2001, and the start and the end of the invasion of Iraq.
const crises = "1990-08-02,1991-03-01,2001-09-11,2003-03-20,2003-05-02"

func main() { cli.Main(run) }

func run(ctx context.Context, p *cli.Program) error {
	m, form := new(jump.CBPGARCH), "vech"
	forms := []string{jump.DiagonalBEKK: "diagonal", jump.FullBEKK: "full", jump.DiagonalVECH: "vech"}
	p.Choice("form", "the `FORM` of the diffusion, as a BEKK or the paper's diagonal VECH", &form, forms...)
	p.Flags.BoolVar(&m.ConstantIntensity, "constant", false, "hold the jump intensities constant")
	breaks := p.Flags.String("breaks", crises, "the `DATES` that begin sub-periods; if none lies in the sample it is cut in four")
	top := p.Flags.Uint("top", 15, "list this `NUMBER` of the likeliest common jumps")
	input := cli.NewPrices(p)
	sources, err := p.Parse(help)
	if err != nil {
		return err
	}
	if len(sources) != 0 && len(sources) != 2 {
		return errors.New("give two prices, each as FILE or FILE:COLUMN")
	}
	prices, r, err := input.Load(sources...)
	if err != nil {
		return err
	}
	starts, err := subPeriods(r, *breaks)
	if err != nil {
		return err
	}
	m.Form = jump.Form(slices.Index(forms, form))
	est, err := m.Fit(ctx, r, p.Progress())
	if err != nil {
		return err
	}
	jumps, err := m.Jumps(r)
	if err != nil {
		return err
	}
	p.Describe(prices, r)
	p.Heading("Estimates")
	p.Print(est.String())
	printPeriods(p, r, jumps, starts)
	printLikeliest(p, r, jumps, int(min(*top, uint(r.Len()))))
	draw(p, r, jumps)
	return nil
}

// subPeriods returns the first row of each.
func subPeriods(r crudevol.Returns, list string) ([]int, error) {
	starts := []int{0}
	for word := range strings.SplitSeq(list, ",") {
		date, err := time.Parse(time.DateOnly, strings.TrimSpace(word))
		if err != nil && list != "" {
			return nil, fmt.Errorf("-breaks has %q: write dates as 2001-09-11, with commas between", word)
		}
		if row, _ := slices.BinarySearchFunc(r.Dates, date, time.Time.Compare); row < r.Len() {
			starts = append(starts, row)
		}
	}
	if slices.Sort(starts); starts[len(starts)-1] == 0 {
		return []int{0, r.Len() / 4, r.Len() / 2, 3 * r.Len() / 4}, nil
	}
	return slices.Compact(starts), nil
}

func printPeriods(p *cli.Program, r crudevol.Returns, jumps *jump.PairJumps, starts []int) {
	row := func(from, to int) []string {
		x, y, jumpCov := r.Values[0][from:to], r.Values[1][from:to], 0.0
		for _, cov := range jumps.JumpCov[from:to] {
			jumpCov += cov[0][1] / float64(to-from)
		}
		cells := []string{cli.Day(r, from) + " to " + cli.Day(r, to-1), fmt.Sprint(to - from)}
		for _, figure := range []float64{
			stat.Correlation(x, y, nil), stat.Covariance(x, y, nil), jumpCov,
			stat.Mean(jumps.Common.Intensity[from:to], nil), stat.Mean(jumps.CountCorr[from:to], nil),
		} {
			cells = append(cells, strings.Replace(fmt.Sprintf("%.3f", figure), fmt.Sprint(math.NaN()), "-", 1))
		}
		return cells
	}
	rows := [][]string{row(0, r.Len())}
	for k, to := range append(slices.Clone(starts[1:]), r.Len()) {
		rows = append(rows, row(starts[k], to))
	}
	p.Heading("Sub-periods")
	p.Table([]string{"Period", "Days", "Correlation", "Covariance", "Jump covariance", "Common intensity", "Count correlation"}, rows)
	p.Print("The first two figures are of the returns, and the others are the model's means.")
}

func printLikeliest(p *cli.Program, r crudevol.Returns, jumps *jump.PairJumps, top int) {
	days, common := make([]int, r.Len()), jumps.Common
	for t := range days {
		days[t] = t
	}
	// Many probabilities are 1 to the digits shown, so the expected count breaks ties.
	rounded := func(t int) float64 { return math.Round(1000 * common.Prob[t]) }
	slices.SortStableFunc(days, func(s, t int) int {
		return cmp.Or(cmp.Compare(rounded(t), rounded(s)), cmp.Compare(common.Expected[t], common.Expected[s]))
	})
	var rows [][]string
	for _, t := range days[:top] {
		rows = append(rows, []string{
			cli.Day(r, t), fmt.Sprintf("%.2f", r.Values[0][t]), fmt.Sprintf("%.2f", r.Values[1][t]),
			fmt.Sprintf("%.3f", common.Prob[t]), fmt.Sprintf("%.2f", common.Intensity[t]), fmt.Sprintf("%.2f", common.Expected[t]),
		})
	}
	p.Heading("The likeliest common jumps")
	p.Table([]string{"Date", r.Name(0), r.Name(1), "Probability", "Expected before", "Expected after"}, rows)
}

func draw(p *cli.Program, r crudevol.Returns, jumps *jump.PairJumps) {
	series := func(name string, values []float64) chart.Series {
		return chart.Series{Name: name, Dates: r.Dates, Values: values}
	}
	var intensities, probabilities, all []chart.Series
	for k, counts := range []jump.Counts{jumps.Common, jumps.Own[0], jumps.Own[1]} {
		name := []string{"common", r.Name(0) + " alone", r.Name(1) + " alone"}[k]
		intensities, probabilities = append(intensities, series(name, counts.Intensity)), append(probabilities, series(name, counts.Prob))
		all = append(all, series(name+" intensity", counts.Intensity), series(name+" probability", counts.Prob))
	}
	parts := []chart.Series{series("jump covariance", nil), series("diffusion covariance", nil)}
	for t, cov := range jumps.JumpCov {
		parts[0].Values, parts[1].Values = append(parts[0].Values, cov[0][1]), append(parts[1].Values, jumps.DiffusionCov[t][0][1])
	}
	counts := series("count correlation", jumps.CountCorr)
	p.Chart("jumps")(chart.Jumps(intensities, probabilities))
	panels, err := chart.Stack("The parts of the covariance", "Covariance", parts...)
	chart.LogScale(panels...)
	p.Chart("covariance")(panels, err)
	p.Chart("count-correlation")(chart.Lines("Correlation of the numbers of jumps", "Correlation", counts))
	p.File("jumps.csv", cli.CSV(append(append(all, parts...), counts)...))
}
