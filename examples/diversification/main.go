// Diversification runs the study of Avdulaj and Barunik (2015) on two assets: it joins
// realized GARCH margins by constant and moving copulas, tests their forecasts on the last
// quarter of the sample, and follows the benefit of holding both.
package main

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
)

const help = `
Usage: diversification [flags]                                 a simulated sample
       diversification [flags] -daily FILE                     returns and realized variances
       diversification [flags] -intraday -zone ZONE FILE FILE  intraday bars or ticks
       diversification [flags] FILE[:COLUMN] FILE[:COLUMN]     daily, weekly or monthly prices

Studies the dependence of two assets, the risk of holding half of each, and the benefit
of that. A daily file has two columns of returns in percent, then their realized
variances in percent squared if there are any. Without those the margins are GJR. A
fifth column, with "corr" in its name, is the realized correlation. With -out, -intraday
writes such a file, realized.csv, however few the days.

The paper's own specification, which is slow, is
       -whole -arma 5 -gjr-errors t -copula all -margins both -replicates 1000 -dq-simulations 1000`

// equalWeights is the portfolio that the study follows.
var equalWeights = []float64{0.5, 0.5}

// The fewest returns that -split may leave on each side.
const (
	minInSample    = 100
	minOutOfSample = 30
)

func main() { cli.Main(run) }

// study holds the choices, and what one step leaves for the next.
type study struct {
	*cli.Program
	choices
	sample

	inSample    crudevol.Returns // the early part, to which the forecasting models are fitted
	outOfSample crudevol.Returns // the rest, on which they are tested

	forecasting *estimation // of inSample
	reported    *estimation // in Tables 1 and 2: the same, or that of all the returns under -whole
}

func run(ctx context.Context, p *cli.Program) error {
	s := &study{Program: p}
	in := newInput(p)
	s.addFlags(p)
	sources, err := p.Parse(help)
	if err != nil {
		return err
	}
	if err := s.check(); err != nil {
		return err
	}
	s.sample, err = in.load(ctx, sources)
	if err != nil {
		return err
	}

	err = s.splitSample()
	if err != nil && in.intraday {
		return s.endWithoutModels(ctx, err)
	}
	if err != nil {
		return err
	}
	return s.runSteps(ctx)
}

// splitSample keeps the first share of the returns to fit to, and the rest to test on.
func (s *study) splitSample() error {
	toFit := int(s.split * float64(s.all.Len()))
	toTest := s.all.Len() - toFit
	if toFit < minInSample || toTest < minOutOfSample {
		return fmt.Errorf("there are %d returns to fit and %d to test on, and the study needs %d and %d",
			toFit, toTest, minInSample, minOutOfSample)
	}
	s.inSample = s.all.Slice(0, toFit)
	s.outOfSample = s.all.Slice(toFit, s.all.Len())
	s.Printf("\nThe models are fitted to the %d returns up to %s, and tested on the %d after.",
		toFit, cli.Day(s.all, toFit-1), toTest)
	if s.whole {
		s.Printf("Those of Tables 1 and 2, and their tests, are fitted to all %d.", s.all.Len())
	}
	return nil
}

// endWithoutModels describes intraday prices of too few days to fit. That is an error unless their
// realized measures were written.
func (s *study) endWithoutModels(ctx context.Context, tooFew error) error {
	if err := s.describe(ctx); err != nil {
		return err
	}
	if s.Flags.Lookup("out").Value.String() == "" {
		return fmt.Errorf("%w\nHere, add -out DIR to keep the realized measures", tooFew)
	}
	s.Caution(fmt.Sprintf("no model is fitted: %v. The realized measures are in %s.", tooFew, realizedFile))
	return nil
}

// runSteps goes through the paper in its own order, until a step fails or ctx ends.
func (s *study) runSteps(ctx context.Context) error {
	steps := []func(context.Context) error{
		s.describe,
		s.fitModels,
		s.showMargins,
		s.testDependence,
		s.showCopulas,
		s.compareDensities,
		s.followDependence,
		s.testQuantiles,
		s.followBenefit,
	}
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
