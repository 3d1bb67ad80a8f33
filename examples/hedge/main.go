// Hedge runs the study of Chang, McAleer and Tansuchat (2011) on a spot and a
// futures price: it fits five multivariate GARCH models, compares their hedges
// with the naive and the least-squares one, and gives the ratio to hold next. It
// can also test them out of sample, and turn a ratio into contracts.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

const help = `
Usage: hedge [-spot FILE[:COLUMN] -futures FILE[:COLUMN]] [flags]

Compares hedges of a spot price with futures, and gives the hedge ratio to hold
next. Without files it runs on simulated prices.`

const spot, futures = 0, 1

func main() { cli.Main(run) }

// study holds the choices, and gathers the results.
type study struct {
	*cli.Program
	arma, joint, estimates, backtest bool
	plan                             hedge.Plan
	position                         hedge.Position
	units                            hedge.Units

	r       crudevol.Returns
	summary summary
	table   func(io.Writer) error // the ratios by date, as CSV
}

func run(ctx context.Context, p *cli.Program) error {
	s, flags, format := &study{Program: p, units: hedge.Relative}, p.Flags, "text"
	spotFile := flags.String("spot", "", "the spot prices, as `FILE[:COLUMN]`")
	futuresFile := flags.String("futures", "", "the futures prices, as `FILE[:COLUMN]`")
	flags.BoolVar(&s.arma, "arma", false, "give each return the paper's ARMA(1,1) mean instead of a constant")
	flags.BoolVar(&s.joint, "joint", false, "fit CCC and DCC jointly, as the paper does, instead of in two steps")
	flags.BoolVar(&s.estimates, "estimates", false, "print each model's estimates")
	flags.IntVar(&s.plan.Horizon, "horizon", 1, "hold the hedge for this many `DAYS`")
	flags.BoolVar(&s.backtest, "backtest", false, "test the hedges out of sample")
	flags.IntVar(&s.plan.Window, "window", 0, "estimate the backtest's and the recommended ratios from this many `DAYS` (default 1000, or half the sample)")
	flags.BoolVar(&s.plan.Expanding, "expanding", false, "let the backtest's window grow")
	flags.BoolVar(&s.plan.Overlap, "overlap", false, "begin a holding of the backtest every day, so that the result does not hang on the first")
	flags.IntVar(&s.plan.Refit, "refit", 20, "refit the backtest's models after this many `DAYS`")
	flags.Float64Var(&s.plan.Cost, "cost", 0, "the backtest's `COST` of a trade, in percent of its value, or with -differences for each unit")
	flags.Float64Var(&s.plan.Band, "band", 0, "let the backtest ignore a `CHANGE` of the ratio up to this size")
	flags.Float64Var(&s.position.Quantity, "quantity", 0, "give the contracts for a position of this many `UNITS`, negative for a purchase to come")
	flags.Float64Var(&s.position.ContractSize, "contract-size", 1000, "the `UNITS` in one contract")
	p.Choice("format", "print the report, the ratios by date or a summary, by `FORMAT`", &format, "text", "csv", "json")
	input := cli.NewPrices(p)
	rest, err := p.Parse(help)
	var sources []string
	switch {
	case err != nil:
		return err
	case len(rest) > 0:
		return fmt.Errorf("unexpected argument %q: name the files with -spot and -futures", rest[0])
	case s.plan.Horizon < 1 || s.plan.Window != 0 && s.plan.Window < 30:
		return errors.New("-horizon must be at least 1, and -window at least 30")
	case !s.backtest && (s.plan.Cost != 0 || s.plan.Band != 0 || s.plan.Expanding || s.plan.Overlap):
		return errors.New("-cost, -band, -expanding and -overlap need -backtest")
	case *spotFile != "" && *futuresFile != "":
		sources = []string{*spotFile, *futuresFile}
	case *spotFile != "" || *futuresFile != "":
		return errors.New("give both -spot and -futures, or neither")
	}
	if p.Quiet = format != "text"; input.Differences {
		s.units = hedge.Absolute
	}

	prices, r, err := input.Load(sources...)
	if err != nil {
		return err
	}
	last := cli.Complete(prices).Observation(r.Len())
	s.r, s.position.SpotPrice, s.position.FuturesPrice = r, last.Values[spot], last.Values[futures]
	s.summary = summary{Spot: r.Name(spot), Futures: r.Name(futures), Simulated: sources == nil, Returns: r.Len(), Horizon: s.plan.Horizon}
	fits, err := s.fit(ctx)
	if err != nil {
		return err
	}
	p.Describe(prices, r)
	p.Heading("Cointegration")
	p.Show(stattest.Johansen(r, stattest.None))
	s.printFits(fits)
	if err = s.compare(fits); err == nil && s.backtest {
		err = s.runBacktest(ctx)
	}
	if err == nil {
		err = s.next(fits)
	}
	if err != nil {
		return err
	}
	switch p.File("summary.json", s.summary.write); format {
	case "csv":
		return s.table(p.Out)
	case "json":
		return s.summary.write(p.Out)
	}
	return nil
}
