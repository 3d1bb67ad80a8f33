// Live keeps a hedge up to date as a service would. It fits a model once, saves its state,
// loads that again, and then takes in one day's prices at a time without refitting.
package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/crudevol/crudevol/examples/internal/cli"
)

const help = `
Usage: live [-state FILE] [-spot FILE[:COLUMN] -futures FILE[:COLUMN]] [flags] < PRICES

Reads lines such as "2025-01-02,61.20,61.45" (date, spot, futures) and prints the hedge
ratio after each. If the state file exists it carries on from there. Otherwise it first
fits a model to the history, or without files to simulated prices.

An implausible line is held back. The line "confirm" then takes it in, as does ",confirm"
at its own end. The line "undo" takes back the last day. The assets, the horizon and the
earlier states are kept beside the state, in FILE.live.`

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

	simulated, confirm, undo bool
}

func parseFlags(p *cli.Program) (options, error) {
	o := options{input: cli.NewPrices(p)}
	p.Flags.StringVar(&o.stateFile, "state", "",
		"keep the state in this `FILE` (default: one that is removed at the end)")
	spotFile := p.Flags.String("spot", "", "the history of spot prices, as `FILE[:COLUMN]`")
	futuresFile := p.Flags.String("futures", "", "the history of futures prices, as `FILE[:COLUMN]`")
	p.Flags.IntVar(&o.horizon, "horizon", 1, "hold the hedge for this many `DAYS`; it is remembered")
	p.Flags.BoolVar(&o.simulated, "simulated", false, "start a new state file from simulated prices, without a warning")
	p.Flags.BoolVar(&o.confirm, "confirm", false, "first take in the line that was last held back")
	p.Flags.BoolVar(&o.undo, "undo", false, "first take back the last day")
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
	if o.confirm && o.undo {
		return o, errors.New("give -confirm or -undo, not both")
	}
	if o.simulated && *spotFile != "" {
		return o, errors.New("give -simulated or a history, not both")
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

	st, err := start(ctx, p, o)
	if err != nil {
		return err
	}
	s := &service{Program: p, store: st}
	if err := s.applyFlags(o); err != nil {
		return err
	}
	return s.serve(ctx)
}
