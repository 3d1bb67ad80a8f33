package main

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"time"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
)

// The values of -format.
const (
	formatText = "text"
	formatJSON = "json"
)

// options holds what the flags say.
type options struct {
	deals []deal
	when  period

	spotFlags    []string
	futuresFlags []string
	spotUnits    namedValues
	futuresUnits namedValues
	sizes        namedValues
	expiries     namedValues
	densities    namedValues
	heatContents namedValues
	trustUnits   bool
	files        *cli.Prices // only for the flags on a file's layout and dates

	asOf        time.Time
	historyFrom time.Time
	cost        float64
	alpha       float64
	model       string
	strategy    string
	format      string
}

// parseFlags fills the options from the command line, and checks them.
func (o *options) parseFlags(p *cli.Program) error {
	o.addDealFlags(p)
	o.addPriceFlags(p)
	o.addContractFlags(p)
	o.addLayoutFlags(p)
	o.addMethodFlags(p)

	rest, err := p.Parse(help)
	if err != nil {
		return err
	}
	if len(rest) > 0 {
		return fmt.Errorf(`unexpected argument %q: put an amount in quotes, as -buy "9000 tonnes", `+
			"and name the files with -spot and -futures", rest[0])
	}
	for _, name := range []string{"spot-unit", "futures-unit", "size", "expiries", "shift", "skip"} {
		if o.isSimulated() && p.IsSet(name) {
			return fmt.Errorf("-%s is for files of your own", name)
		}
	}
	return o.check()
}

func (o *options) addDealFlags(p *cli.Program) {
	add := func(side hedge.Side) func(string) error {
		return func(value string) error {
			d, err := parseDeal(side, value)
			o.deals = append(o.deals, d)
			return err
		}
	}
	p.Repeatable("buy", "the `AMOUNT` of fuel that you will buy, as 4200000gal, \"9,000 tonnes\" or\n"+
		"\"30000 bbl of NAME in PERIOD\". Repeat it for several months or fuels", add(hedge.Buy))
	p.Repeatable("sell", "the `AMOUNT` of fuel that you will sell, written as for -buy", add(hedge.Sell))
	p.Flags.Func("when", "the `PERIOD` whose average spot price you pay or get: a day (2026-03-10), a month\n"+
		"(2026-03), or a range of either (2026-03..2026-06), over which the amount is spread evenly",
		func(value string) (err error) {
			o.when, err = parsePeriod(value)
			return err
		})
}

func (o *options) addPriceFlags(p *cli.Program) {
	p.Repeatable("spot", "the daily prices of your fuel, as `[NAME=]FILE[:COLUMN]`. Repeat it for several fuels",
		appendTo(&o.spotFlags))
	p.Repeatable("futures",
		"the daily prices of CL, HO, RB, NG, BRN or a contract of -size, as `SYMBOL=PATH[:COLUMN,...]`:\n"+
			"a file, folder or pattern with the nearest contracts, the delivery months, or the front month alone.\n"+
			"Repeat it, or write HO,CL=PATH, and the best is chosen", appendTo(&o.futuresFlags))
	p.Repeatable("spot-unit", "how the spot prices are quoted, as `[NAME=]UNIT`: USD/bbl, cents/gal, USD/tonne",
		o.spotUnits.add)
	p.Repeatable("futures-unit", "how the futures are quoted, if not in dollars, as `[SYMBOL=]UNIT`: cents, cents/gal",
		o.futuresUnits.add)
	p.Repeatable("density", "kilograms a litre, for tonnes, as `[NAME=]KG`: about 0.8 for jet fuel", o.densities.add)
	p.Repeatable("heat-content", "MMBtu a barrel, to hedge a liquid with gas or the reverse, as `[NAME=]MMBTU`",
		o.heatContents.add)
	p.Flags.BoolVar(&o.trustUnits, "trust-units", false, "go on though spot and futures prices lie unusually far apart")
	p.Flags.Func("as-of", "give the order of this past `DATE`, from the prices up to it", setDate(&o.asOf))
	p.Flags.Func("history-from", "leave out the prices before this `DATE`", setDate(&o.historyFrom))
}

// addLayoutFlags adds those of the other programs' flags that say how a file is laid out and dated.
// The rest concern returns, which an order does not use.
func (o *options) addLayoutFlags(p *cli.Program) {
	own, all := p.Flags, flag.NewFlagSet("", flag.ContinueOnError)
	p.Flags = all
	o.files = cli.NewPrices(p)
	p.Flags = own
	names := []string{"sheet", "date-column", "encoding", "missing", "date-order", "decimal", "shift", "skip"}
	for _, name := range names {
		f := all.Lookup(name)
		own.Var(f.Value, f.Name, f.Usage)
	}
}

func (o *options) addMethodFlags(p *cli.Program) {
	p.Flags.Float64Var(&o.cost, "cost", 0, "the `DOLLARS` that it costs to buy or to sell one contract")
	p.Flags.Float64Var(&o.alpha, "alpha", 0.05, "the `CHANCE` of the losses that are shown, from 0.01 to 0.5")
	o.model, o.strategy, o.format = builtIn, builtIn, formatText
	p.Choice("model", "the `MODEL` of volatility that sets the range", &o.model, choices(models)...)
	p.Choice("strategy", "the `STRATEGY` that sets the hedge ratio", &o.strategy, choices(strategies)...)
	p.Choice("format", "print a report or a summary for programs, by `FORMAT`", &o.format, formatText, formatJSON)
}

func appendTo(values *[]string) func(string) error {
	return func(value string) error {
		*values = append(*values, value)
		return nil
	}
}

func setDate(dst *time.Time) func(string) error {
	return func(value string) (err error) {
		*dst, err = time.Parse(time.DateOnly, value)
		if err != nil {
			return errors.New("write a date as 2026-01-15")
		}
		return nil
	}
}

func (o *options) isSimulated() bool { return len(o.spotFlags) == 0 }

func (o *options) check() error {
	switch {
	case (len(o.spotFlags) == 0) != (len(o.futuresFlags) == 0):
		return errors.New("give both -spot and -futures, or neither for simulated prices")
	case !o.isSimulated() && len(o.deals) == 0:
		return errors.New("say what you will buy or sell, as -buy 4200000gal or -sell 250000bbl")
	case !(o.cost >= 0) || math.IsInf(o.cost, 0):
		return fmt.Errorf("-cost is %v: give the dollars that one contract costs to trade, such as 10", o.cost)
	case !(o.alpha >= 0.01 && o.alpha <= 0.5):
		return fmt.Errorf("-alpha is %v: give a chance from 0.01 to 0.5, such as 0.05 for 5%%", o.alpha)
	case !o.asOf.IsZero() && !o.historyFrom.Before(o.asOf):
		return errors.New("-history-from must be before -as-of")
	}
	return nil
}
