// Order tells a buyer or a seller of fuel which futures to trade: how many contracts of which
// months, the price that they lock, and how much may still be lost. It then gives the reasons, the
// later trades, and how such orders did in the past.
package main

import (
	"context"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
)

const help = `
Usage: order -buy AMOUNT -when PERIOD -spot FILE[:COLUMN] -futures SYMBOL=PATH [flags]

Says which futures to trade for fuel that you will buy or sell, and the price that
they lock. It needs a few years of daily prices: of your fuel (-spot), and of the
futures (-futures). Without files it runs on simulated prices.

Jet fuel at March's average price, with the better of diesel and crude futures:
  order -buy 4,200,000gal -when 2026-03 -spot jet.csv -futures HO=ho.csv -futures CL=cl.csv

A strip, with a quantity for each month, in tonnes, from prices in cents:
  order -buy "9000 t in 2026-03" -buy "11000 t in 2026-04" -density 0.8 \
    -spot jet.csv -spot-unit cents/gal -futures HO=ho.csv

A refiner's crack spread on one day, per barrel of the first amount:
  order -buy "30000 bbl of crude" -sell "840000 gal of gasoline" -sell "420000 gal of diesel" \
    -when 2026-03-10 -spot crude=wti.csv -spot gasoline=ny.csv -spot diesel=ulsd.csv \
    -futures CL,RB,HO=curves.csv

A contract that is not built in, with its last trading days in a file:
  order -buy 5000t -when 2026-03 -spot gasoil.csv -spot-unit USD/tonne \
    -futures G=ice.csv -size G=100t -expiries G=dates.csv`

func main() { cli.Main(run) }

// job holds the choices, and gathers the results.
type job struct {
	*cli.Program
	options
	market

	exposures []hedge.Exposure // one for each of the deals
	order     *hedge.Order
	records   []record // one for each exposure
	ending    *ending  // of an order of the past, if the files reach that far
}

func run(ctx context.Context, p *cli.Program) error {
	j := &job{Program: p}
	if err := j.parseFlags(p); err != nil {
		return err
	}
	p.Quiet = j.format == formatJSON

	var err error
	warnings := p.Capture(func() { err = j.load() }) // the answer comes first
	if err != nil {
		return inFlags(err)
	}
	if err := j.advise(ctx); err != nil {
		return inFlags(err)
	}
	j.printAnswer()
	if warnings != "" {
		p.Print(warnings)
	}
	j.warnOfLags()
	j.printInputs()
	j.printReasons()
	j.printSchedule()
	j.printEnding()
	if err := j.printRecords(ctx); err != nil {
		return err
	}
	p.Notes(j.dataNotes)

	result := j.summarize()
	p.File("order.json", result.write)
	if j.format == formatJSON {
		return result.write(p.Out)
	}
	return nil
}

// advise finds the order, and refuses one whose units are in doubt.
func (j *job) advise(ctx context.Context) (err error) {
	for _, d := range j.deals {
		exposure, err := j.exposure(d)
		if err != nil {
			return err
		}
		j.exposures = append(j.exposures, exposure)
	}
	j.order, err = hedge.AdviseAll(ctx, j.exposures, j.curves(), j.orderOptions()...)
	if err != nil {
		return j.nameDeal(err)
	}
	return j.checkUnits()
}
