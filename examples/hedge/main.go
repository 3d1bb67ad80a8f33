// Hedge runs the study of Chang, McAleer and Tansuchat (2011) on a spot and a
// futures price: it fits five multivariate GARCH models, compares their hedges
// with the naive and the least-squares one, and gives the next day's ratio.
package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/text"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
)

const help = `
Usage: hedge [-spot FILE[:COLUMN] -futures FILE[:COLUMN]] [flags]

Compares hedges of a spot price with futures, and gives the next day's hedge
ratio. Without files it runs on simulated prices.`

const spot, futures = 0, 1

func main() { cli.Main(run) }

func run(ctx context.Context, args []string) error {
	flags := cli.NewFlags("hedge", help)
	spotFile := flags.String("spot", "", "the spot prices, as `FILE[:COLUMN]`")
	futuresFile := flags.String("futures", "", "the futures prices, as `FILE[:COLUMN]`")
	var s study
	flags.BoolVar(&s.arma, "arma", false, "give each return the paper's ARMA(1,1) mean instead of a constant")
	flags.BoolVar(&s.joint, "joint", false, "fit CCC and DCC jointly, as the paper does, instead of in two steps")
	flags.BoolVar(&s.estimates, "estimates", false, "print each model's estimates")
	input := cli.NewPrices(flags)
	rest, err := cli.Parse(flags, args)
	var sources []string
	switch {
	case err != nil:
		return err
	case len(rest) > 0:
		return fmt.Errorf("unexpected argument %q: name the files with -spot and -futures", rest[0])
	case *spotFile != "" && *futuresFile != "":
		sources = []string{*spotFile, *futuresFile}
	case *spotFile != "" || *futuresFile != "":
		return errors.New("give both -spot and -futures, or neither")
	}
	prices, r, err := input.Load(sources...)
	if err != nil {
		return err
	}
	fits, err := s.fit(ctx, r)
	if err != nil {
		return err
	}

	cli.Heading("Prices")
	cli.Show(stattest.Describe(cli.Complete(prices)))
	cli.Heading("Returns")
	cli.Show(stattest.Describe(r))
	cli.UnitRoots(r)
	cli.Heading("Cointegration")
	cli.Show(stattest.Johansen(r, stattest.None))
	s.printFits(fits)
	return printHedges(r, fits, input.Differences)
}

// study holds the choices of model.
type study struct{ arma, joint, estimates bool }

// fitted is one model of the study. If err is set it has no parameters.
type fitted struct {
	name     string
	model    crudevol.Model
	estimate *crudevol.Estimate
	err      error
}

// fit fits the paper's models. One that fails is left out of the comparison,
// unless all do.
func (s study) fit(ctx context.Context, r crudevol.Returns) ([]fitted, error) {
	var mean multivariate.Mean
	if s.arma {
		mean = multivariate.ARMA(1, 1)
	}
	fits := []fitted{
		{name: "CCC", model: &multivariate.CCC{Mean: mean, Joint: s.joint}},
		{name: "VARMA-GARCH", model: &multivariate.VARMAGARCH{Mean: mean}},
		{name: "DCC", model: &multivariate.DCC{Mean: mean, Joint: s.joint}},
		{name: "BEKK", model: &multivariate.BEKK{Mean: mean}},
		{name: "Diagonal BEKK", model: &multivariate.BEKK{Mean: mean, Form: multivariate.Diagonal}},
	}
	failures := 0
	for i := range fits {
		f := &fits[i]
		if f.estimate, f.err = f.model.Fit(ctx, r); f.err != nil {
			failures++
		}
	}
	if failures == len(fits) {
		return nil, fits[0].err
	}
	return fits, ctx.Err()
}

func (s study) printFits(fits []fitted) {
	cli.Heading("Models")
	var rows [][]string
	var notes string
	for _, f := range fits {
		switch e := f.estimate; {
		case f.err != nil:
			notes += fmt.Sprintf("%s is left out: %v\n", f.name, f.err)
		case s.estimates:
			fmt.Println(e)
			fallthrough
		default:
			rows = append(rows, []string{f.name, fmt.Sprintf("%.2f", e.LogLik), fmt.Sprintf("%.2f", e.AIC), fmt.Sprintf("%.6f", e.Persistence)})
			for _, w := range e.Warnings {
				notes += fmt.Sprintf("%s: %v.\n", f.name, w)
			}
		}
	}
	fmt.Print(text.Table([]string{"Model", "Log-likelihood", "AIC", "Persistence"}, rows), notes)
}

func printHedges(r crudevol.Returns, fits []fitted, differences bool) error {
	var candidates []hedge.Candidate
	var next [][]string
	for _, f := range fits {
		if f.err != nil {
			continue
		}
		path, err := f.model.Filter(r)
		if err != nil {
			return err
		}
		forecast, err := f.model.Forecast(r, 1)
		if err != nil {
			return err
		}
		ratio, err := hedge.OptimalRatio(forecast, spot, futures)
		if err != nil {
			return err
		}
		candidates = append(candidates, hedge.Candidate{Name: f.name, Path: path})
		next = append(next, []string{f.name, fmt.Sprintf("%.3f", ratio[0])})
	}
	comparison, err := hedge.Compare(r, spot, futures, candidates...)
	if err != nil {
		return err
	}
	cli.Heading("Hedges")
	fmt.Print(comparison)

	cli.Heading("The next day's hedge ratio, after " + comparison.Last.Format(time.DateOnly))
	ols := comparison.Hedges[1]
	fmt.Print(text.Table([]string{"Hedge", "Ratio"}, append([][]string{{ols.Name, fmt.Sprintf("%.3f", ols.MeanRatio)}}, next...)))
	if differences {
		fmt.Println("Sell that many units of futures for each unit of spot held.")
	} else {
		fmt.Println("Sell futures worth that much for each 1 that the spot position is worth.")
	}
	return nil
}
