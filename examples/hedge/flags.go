package main

import (
	"errors"
	"flag"
	"fmt"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
)

// The values of -format.
const (
	formatText = "text"
	formatCSV  = "csv"
	formatJSON = "json"
)

// The values of -johansen.
const (
	lagsByBIC = "bic"
	lagsByAIC = "aic"
)

// The numbers of returns from which ratios are estimated.
const (
	defaultWindow    = 1000
	minDefaultWindow = 60 // in a short sample, unless -window asks for fewer
	minWindow        = 30
)

// options holds what the flags say.
type options struct {
	spotFiles    []string // one for each market, or one for all
	futuresFiles []string
	input        *cli.Prices

	paper          bool
	arma           bool
	joint          bool
	negative       bool
	johansenLags   string
	printEstimates bool
	format         string

	backtest bool
	plan     hedge.Plan
	position hedge.Position

	buy, sell float64 // each stands for the position's quantity, with its side
}

// parseFlags fills the options from the command line, and checks them.
func (o *options) parseFlags(p *cli.Program) error {
	flags := p.Flags
	p.Repeatable("spot", "the spot prices, as `FILE[:COLUMN]`; again for another market", appendTo(&o.spotFiles))
	p.Repeatable("futures", "the futures prices, as `FILE[:COLUMN]`; again for another market",
		appendTo(&o.futuresFiles))
	o.input = cli.NewPrices(p)

	o.addModelFlags(p)
	flags.BoolVar(&o.printEstimates, "estimates", false, "print each model's estimates")
	o.format = formatText
	p.Choice("format", "print the report, the ratios by date or a summary, by `FORMAT`", &o.format,
		formatText, formatCSV, formatJSON)

	flags.IntVar(&o.plan.Horizon, "horizon", 1,
		"hold the hedge for this many `PERIODS`: months, if the prices are monthly")
	flags.Float64Var(&o.buy, "buy", 0, "give the contracts and the risk for a purchase to come of this many `UNITS`")
	flags.Float64Var(&o.sell, "sell", 0, "the same for this many `UNITS` that you hold or will sell")
	flags.Float64Var(&o.position.Quantity, "quantity", 0, "as -sell for this many `UNITS`, or as -buy if negative")
	flags.Float64Var(&o.position.ContractSize, "contract-size", 1000, "the `UNITS` in one contract")
	o.addBacktestFlags(flags)

	rest, err := p.Parse(help)
	if err != nil {
		return err
	}
	if len(rest) > 0 {
		return fmt.Errorf("unexpected argument %q: name the files with -spot and -futures", rest[0])
	}
	if err := o.setSide(p); err != nil {
		return err
	}
	o.applyPaper(p)
	return o.check()
}

// appendTo returns the handler of a flag that names a file each time. An empty value names none.
func appendTo(files *[]string) func(string) error {
	return func(file string) error {
		if file != "" {
			*files = append(*files, file)
		}
		return nil
	}
}

func (o *options) addModelFlags(p *cli.Program) {
	flags := p.Flags
	flags.BoolVar(&o.paper, "paper", false,
		"use the paper's specification, -arma -joint -negative -johansen aic, and print all its tables")
	flags.BoolVar(&o.arma, "arma", false, "give each return the paper's ARMA(1,1) mean instead of a constant")
	flags.BoolVar(&o.joint, "joint", false, "fit CCC and DCC jointly, as the paper does, instead of in two steps")
	flags.BoolVar(&o.negative, "negative", false, "let VARMA-GARCH's spillovers have either sign, as the paper does")
	o.johansenLags = lagsByBIC
	p.Choice("johansen", "choose the lags of Johansen's test by this `CRITERION`", &o.johansenLags,
		lagsByBIC, lagsByAIC)
}

// applyPaper gives the paper's values, under -paper, to the flags that were not given.
func (o *options) applyPaper(p *cli.Program) {
	if !o.paper {
		return
	}
	o.arma = o.arma || !p.IsSet("arma")
	o.joint = o.joint || !p.IsSet("joint")
	o.negative = o.negative || !p.IsSet("negative")
	if !p.IsSet("johansen") {
		o.johansenLags = lagsByAIC
	}
}

// setSide takes the quantity from the one flag that gives it, and the side from its sign.
func (o *options) setSide(p *cli.Program) error {
	given := 0
	for _, name := range []string{"buy", "sell", "quantity"} {
		if p.IsSet(name) {
			given++
		}
	}
	switch {
	case given > 1:
		return errors.New("give only one of -buy, -sell and -quantity")
	case p.IsSet("buy") && o.buy > 0:
		o.position.Quantity = -o.buy
	case p.IsSet("sell") && o.sell > 0:
		o.position.Quantity = o.sell
	case p.IsSet("buy") || p.IsSet("sell"):
		return errors.New("-buy and -sell take a quantity above zero")
	}
	o.plan.Side = hedge.Sell
	if o.position.Quantity < 0 {
		o.plan.Side = hedge.Buy
	}
	return nil
}

func (o *options) addBacktestFlags(flags *flag.FlagSet) {
	flags.BoolVar(&o.backtest, "backtest", false, "test the hedges out of sample")
	flags.IntVar(&o.plan.Window, "window", 0,
		"estimate the backtest's and the recommended ratios from this many `RETURNS` "+
			"(default 1000, or half the sample)")
	flags.BoolVar(&o.plan.Expanding, "expanding", false, "let the backtest's window grow")
	flags.BoolVar(&o.plan.Overlap, "overlap", false,
		"begin a holding of the backtest every period, so that the result does not hang on the first")
	flags.IntVar(&o.plan.Refit, "refit", 20, "refit the backtest's models after this many `PERIODS`")
	flags.Float64Var(&o.plan.Cost, "cost", 0,
		"the backtest's `COST` of a trade, in percent of its value, or with -differences for each unit")
	flags.Float64Var(&o.plan.Band, "band", 0, "let the backtest ignore a `CHANGE` of the ratio up to this size")
}

func (o *options) check() error {
	windowTooShort := o.plan.Window != 0 && o.plan.Window < minWindow
	if o.plan.Horizon < 1 || windowTooShort {
		return fmt.Errorf("-horizon must be at least 1, and -window at least %d", minWindow)
	}
	needsBacktest := o.plan.Cost != 0 || o.plan.Band != 0 || o.plan.Expanding || o.plan.Overlap
	if needsBacktest && !o.backtest {
		return errors.New("-cost, -band, -expanding and -overlap need -backtest")
	}
	spots, futures := len(o.spotFiles), len(o.futuresFiles)
	if (spots == 0) != (futures == 0) {
		return errors.New("give both -spot and -futures, or neither")
	}
	if spots != futures && min(spots, futures) > 1 {
		return fmt.Errorf("-spot is given %d times and -futures %d: give both for each market, or one of them once",
			spots, futures)
	}
	return nil
}
