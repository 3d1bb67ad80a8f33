// Diversification runs the study of Avdulaj and Barunik (2015) on two assets: it joins
// realized GARCH margins by constant and moving copulas, tests their forecasts on the last
// quarter of the sample, and follows the benefit of holding both.
package main

import (
	"cmp"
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

var halves = []float64{0.5, 0.5}

func main() { cli.Main(run) }

// study holds the choices, and what one step leaves for the next.
type study struct {
	*cli.Program
	ctx        context.Context
	replicates int
	alpha      float64

	all, early crudevol.Returns // the models see only the early part
	margins    []marginKind     // the best first
	fits       []fitted
}

func run(ctx context.Context, p *cli.Program) error {
	s, in := &study{Program: p, ctx: ctx}, newInput(p)
	split := p.Flags.Float64("split", 0.75, "fit the models to this `SHARE` of the sample, and test them on the rest")
	p.Flags.IntVar(&s.replicates, "replicates", 99, "the `NUMBER` of replicates of the bootstrap and of the tests of fit; 0 skips them")
	p.Flags.Float64Var(&s.alpha, "alpha", 0.05, "the `PROBABILITY` of the tail in the diversification benefit")
	sources, err := p.Parse(help)
	switch {
	case err != nil:
		return err
	case !(*split >= 0.1 && *split <= 0.99 && s.alpha > 0 && s.alpha < 1):
		return errors.New("-split must be from 0.1 to 0.99, and -alpha between 0 and 1")
	}
	if s.all, err = in.load(ctx, sources); err != nil {
		return err
	}
	n := int(*split * float64(s.all.Len()))
	if s.early = s.all.Slice(0, n); n < 100 || s.all.Len()-n < 30 {
		return fmt.Errorf("there are %d returns to fit and %d to test on, and the study needs 100 and 30", n, s.all.Len()-n)
	}
	p.Print(fmt.Sprintf("\nThe models are fitted to the %d returns up to %s, and tested on the %d after.", n, cli.Day(s.all, n-1), s.all.Len()-n))
	for _, step := range []func() error{s.describe, s.fitMargins, s.fitCopulas, s.infer, s.compareForecasts, s.testQuantiles, s.follow} {
		if err := cmp.Or(step(), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}
