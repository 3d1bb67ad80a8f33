// Hedge runs the study of Chang, McAleer and Tansuchat (2011) on a spot and a
// futures price: it fits five multivariate GARCH models, compares their hedges
// with the naive and the least-squares one, and gives the ratio to hold next. It
// can also test them out of sample, and turn a ratio into contracts. For an order
// in named months, with its price and its risk in money, see examples/order.
package main

import (
	"bytes"
	"context"
	"io"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

const help = `
Usage: hedge [-spot FILE[:COLUMN] -futures FILE[:COLUMN]] [flags]

Compares hedges of a spot price with futures, and gives the hedge ratio to hold
next. Without files it runs on simulated prices. For an order in named months,
with its price and its risk in dollars, run examples/order instead.`

// The indices of the two assets.
const (
	spot    = 0
	futures = 1
)

func main() { cli.Main(run) }

// study holds the choices, and gathers the results.
type study struct {
	*cli.Program
	options

	returns     crudevol.Returns
	summary     summary
	writeRatios func(io.Writer) error // as CSV by date: the backtest's if there is one, or else those in the sample
}

func run(ctx context.Context, p *cli.Program) error {
	s := &study{Program: p}
	if err := s.parseFlags(p); err != nil {
		return err
	}
	p.Quiet = s.format != formatText

	// The answer comes first, so what loading says of the data waits for it.
	var aboutData bytes.Buffer
	out := p.Out
	p.Out = &aboutData
	prices, err := s.load()
	p.Out = out
	if err != nil {
		return err
	}
	// Fit first, so that unusable returns end the study before it prints a table.
	fits, err := s.fitModels(ctx)
	if err != nil {
		return err
	}

	leftOut, err := s.findNextHedges(fits)
	if err != nil {
		return err
	}
	s.printAnswer()
	if _, err := aboutData.WriteTo(out); err != nil {
		return err
	}

	p.Describe(prices, s.returns)
	p.Heading("Cointegration")
	p.Result("cointegration")(stattest.Johansen(s.returns, stattest.None))
	s.printFits(fits)
	if err := s.compareInSample(fits); err != nil {
		return err
	}
	if s.backtest {
		if err := s.runBacktest(ctx); err != nil {
			return err
		}
	}
	s.printNextHedges(leftOut)
	return s.writeResults()
}

// load reads the prices, takes their returns, and values the position at the last of them.
func (s *study) load() (*dataset.Table, error) {
	sources := s.sources()
	s.input.ComparesLevels = s.input.Differences || s.position.Quantity != 0
	prices, r, err := s.input.Load(sources...)
	if err != nil {
		return nil, err
	}
	s.returns = r

	last := cli.Complete(prices).Observation(r.Len()) // there is one price more than returns
	s.position.SpotPrice = last.Values[spot]
	s.position.FuturesPrice = last.Values[futures]
	s.summary = summary{
		Spot:      r.Name(spot),
		Futures:   r.Name(futures),
		Simulated: len(sources) == 0,
		Returns:   r.Len(),
		Horizon:   s.plan.Horizon,
		Side:      s.plan.Side.String(),
	}
	return prices, nil
}

// units returns the units of the hedge ratios, which follow those of the returns.
func (s *study) units() hedge.Units {
	if s.input.Differences {
		return hedge.Absolute
	}
	return hedge.Relative
}

// writeResults saves the summary, and prints what -format asks for in place of the report.
func (s *study) writeResults() error {
	s.File("summary.json", s.summary.write)
	switch s.format {
	case formatCSV:
		return s.writeRatios(s.Out)
	case formatJSON:
		return s.summary.write(s.Out)
	}
	return nil
}
