// Live keeps a hedge up to date as a service would. It fits a model once, saves its state,
// loads that again, and then takes in one day's prices at a time without refitting.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/multivariate"
)

const help = `
Usage: live [-state FILE] [-spot FILE[:COLUMN] -futures FILE[:COLUMN]] [flags] < PRICES

Reads lines such as "2025-01-02,61.20,61.45" (date, spot, futures) and prints the hedge
ratio after each. If the state file exists it carries on from there. Otherwise it first
fits a model to the history, or without files to simulated prices.`

// The indices of the two assets, and their number.
const (
	spot = iota
	futures
	assets
)

func main() { cli.Main(run) }

// options holds what the flags say.
type options struct {
	stateFile string
	history   []string // the files of spot and futures prices, or none for the simulated prices
	input     *cli.Prices
	horizon   int
}

func parseFlags(p *cli.Program) (options, error) {
	o := options{input: cli.NewPrices(p)}
	p.Flags.StringVar(&o.stateFile, "state", "",
		"keep the state in this `FILE` (default: one that is removed at the end)")
	spotFile := p.Flags.String("spot", "", "the history of spot prices, as `FILE[:COLUMN]`")
	futuresFile := p.Flags.String("futures", "", "the history of futures prices, as `FILE[:COLUMN]`")
	p.Flags.IntVar(&o.horizon, "horizon", 1, "hold the hedge for this many `DAYS`")
	rest, err := p.Parse(help)
	if err != nil {
		return o, err
	}

	onlyOneFile := (*spotFile == "") != (*futuresFile == "")
	if len(rest) > 0 || onlyOneFile {
		return o, errors.New("name the history with both -spot and -futures, and give new prices on standard input")
	}
	if o.input.Differences {
		return o, errors.New("this example keeps log returns, so it takes no -differences")
	}
	if *spotFile != "" {
		o.history = []string{*spotFile, *futuresFile}
	}
	return o, nil
}

func run(ctx context.Context, p *cli.Program) error {
	o, err := parseFlags(p)
	if err != nil {
		return err
	}
	if o.stateFile == "" {
		dir, err := os.MkdirTemp("", "live")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(dir) }()
		o.stateFile = filepath.Join(dir, "state.json")
	}

	_, err = os.Stat(o.stateFile)
	if errors.Is(err, os.ErrNotExist) {
		if err := fitAndSave(ctx, o); err != nil {
			return err
		}
	} else {
		p.Print("Carrying on from " + o.stateFile + ", without a new fit.")
	}

	state, err := crudevol.LoadStateFile(o.stateFile)
	if err != nil {
		return err
	}
	if len(state.Last().Levels) != assets {
		return fmt.Errorf("%s does not hold the last prices of a spot and a futures", o.stateFile)
	}
	s := &service{Program: p, options: o, state: state}
	return s.serve(ctx)
}

// fitAndSave fits the model to the history, and saves its state.
func fitAndSave(ctx context.Context, o options) error {
	_, r, err := o.input.Load(o.history...)
	if err != nil {
		return err
	}
	m := &multivariate.DCC{Mean: multivariate.VECM(1)}
	if _, err := m.Fit(ctx, r); err != nil {
		return err
	}
	state, err := crudevol.StateAfter(m, r)
	if err != nil {
		return err
	}
	return crudevol.SaveStateFile(o.stateFile, state)
}
