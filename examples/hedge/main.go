// Hedge runs the study of Chang, McAleer and Tansuchat (2011) on a spot and a
// futures price: it fits five multivariate GARCH models, compares their hedges
// with the naive and the least-squares one, and gives the ratio to hold next. It
// can also test them out of sample, and turn a ratio into contracts. For an order
// in named months, with its price and its risk in money, see examples/order.
package main

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
)

const help = `
Usage: hedge [-spot FILE[:COLUMN] -futures FILE[:COLUMN]]... [flags]

Compares hedges of a spot price with futures, and gives the hedge ratio to hold
next. Without files it runs on simulated prices. Give -spot and -futures again
to set another market beside the first, on the dates that all have. A period is
one step of the prices: a day, a week or a month. For an order in named months,
with its price and its risk in dollars, run examples/order instead.`

// The indices of a market's two assets.
const (
	spot    = 0
	futures = 1
)

func main() { cli.Main(run) }

// study holds the choices, the data and the markets.
type study struct {
	*cli.Program
	options

	prices     *dataset.Table   // of all the markets
	allReturns crudevol.Returns // of those prices
	markets    []*market
}

func run(ctx context.Context, p *cli.Program) error {
	s := &study{Program: p}
	if err := s.parseFlags(p); err != nil {
		return err
	}
	p.Quiet = s.format != formatText

	// The answer comes first, so what loading says of the data waits for it.
	var err error
	aboutData := p.Capture(func() { err = s.load() })
	if err != nil {
		return err
	}
	// Fit first, so that unusable returns end the study before it prints a table.
	for _, m := range s.markets {
		if err := m.solve(ctx); err != nil {
			return err
		}
	}

	s.printAnswers()
	p.Print(aboutData)
	if err := s.printEvidence(ctx); err != nil {
		return err
	}
	return s.writeResults()
}

// load reads the prices, takes their returns, and divides them into markets.
func (s *study) load() (err error) {
	sources, columns := s.sources(s.Program)
	s.input.ComparesLevels = s.input.Differences || s.position.Quantity != 0
	s.prices, s.allReturns, err = s.input.Load(sources...)
	if err != nil {
		return err
	}
	for i, pair := range columns {
		s.markets = append(s.markets, s.newMarket(i+1, pair))
	}
	return nil
}

// printEvidence prints what lies behind the answers, in the order of the paper's tables.
func (s *study) printEvidence(ctx context.Context) error {
	s.describe()
	s.printCointegration()
	for _, m := range s.markets {
		m.printFits()
	}
	s.printComparisons()
	for _, m := range s.markets {
		if s.backtest {
			if err := m.runBacktest(ctx); err != nil {
				return err
			}
		}
		m.printNextHedges()
	}
	return nil
}

// units returns the units of the hedge ratios, which follow those of the returns.
func (s *study) units() hedge.Units {
	if s.input.Differences {
		return hedge.Absolute
	}
	return hedge.Relative
}

// writeResults saves the summaries, and prints what -format asks for in place of the report.
func (s *study) writeResults() error {
	for _, m := range s.markets {
		s.File(m.fileName("summary")+".json", m.summary.write)
	}
	only := s.markets[0] // as these formats take one market
	switch s.format {
	case formatCSV:
		return only.writeRatios(s.Out)
	case formatJSON:
		return only.summary.write(s.Out)
	}
	return nil
}
