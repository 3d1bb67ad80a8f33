// Diversification runs the study of Avdulaj and Barunik (2015) on two assets: it joins
// realized GARCH margins by constant and moving copulas, tests their forecasts on the last
// quarter of the sample, and follows the benefit of holding both.
package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
)

const help = `
Usage: diversification [flags]                                 a simulated sample
       diversification [flags] -daily FILE                     returns and realized variances
       diversification [flags] -intraday -zone ZONE FILE FILE  intraday bars or ticks
       diversification [flags] FILE[:COLUMN] FILE[:COLUMN]     daily prices

Studies the dependence of two assets, the risk of holding half of each, and the benefit
of that. A daily file has two columns of returns in percent, then their realized
variances in percent squared if there are any. Without those the margins are GJR.`

// equalWeights is the portfolio that the study follows.
var equalWeights = []float64{0.5, 0.5}

// The range of -split, and the fewest returns that it may leave on each side.
const (
	minSplit       = 0.1
	maxSplit       = 0.99
	minInSample    = 100
	minOutOfSample = 30
)

func main() { cli.Main(run) }

// study holds the choices, and what one step leaves for the next.
type study struct {
	*cli.Program
	replicates int
	alpha      float64

	all         crudevol.Returns
	inSample    crudevol.Returns // the early part, to which the models are fitted
	outOfSample crudevol.Returns // the rest, on which they are tested

	margins []marginKind // the best first
	fits    []fitted
}

func run(ctx context.Context, p *cli.Program) error {
	s := &study{Program: p}
	in := newInput(p)
	split := p.Flags.Float64("split", 0.75, "fit the models to this `SHARE` of the sample, and test them on the rest")
	p.Flags.IntVar(&s.replicates, "replicates", 99,
		"the `NUMBER` of replicates of the bootstrap and of the tests of fit; 0 skips them")
	p.Flags.Float64Var(&s.alpha, "alpha", 0.05, "the `PROBABILITY` of the tail in the diversification benefit")
	sources, err := p.Parse(help)
	if err != nil {
		return err
	}
	splitInRange := *split >= minSplit && *split <= maxSplit
	alphaInRange := s.alpha > 0 && s.alpha < 1
	if !splitInRange || !alphaInRange {
		return errors.New("-split must be from 0.1 to 0.99, and -alpha between 0 and 1")
	}

	s.all, err = in.load(ctx, sources)
	if err != nil {
		return err
	}
	if err := s.splitSample(*split); err != nil {
		return err
	}
	return s.runSteps(ctx)
}

// splitSample keeps the first share of the returns to fit to, and the rest to test on.
func (s *study) splitSample(share float64) error {
	toFit := int(share * float64(s.all.Len()))
	toTest := s.all.Len() - toFit
	if toFit < minInSample || toTest < minOutOfSample {
		return fmt.Errorf("there are %d returns to fit and %d to test on, and the study needs %d and %d",
			toFit, toTest, minInSample, minOutOfSample)
	}
	s.inSample = s.all.Slice(0, toFit)
	s.outOfSample = s.all.Slice(toFit, s.all.Len())
	s.Printf("\nThe models are fitted to the %d returns up to %s, and tested on the %d after.",
		toFit, cli.Day(s.all, toFit-1), toTest)
	return nil
}

// runSteps goes through the paper in its own order, until a step fails or ctx ends.
func (s *study) runSteps(ctx context.Context) error {
	steps := []func(context.Context) error{
		s.describe,
		s.fitMargins,
		s.fitCopulas,
		s.testBenchmark,
		s.compareForecasts,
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
