// Correlation runs the study of Tansuchat, Chang and McAleer on two or more prices: how
// volatile each is, how their correlations move, and whether volatility spills over.
package main

import (
	"context"
	"errors"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/multivariate"
)

const help = `
Usage: correlation [flags] [FILE[:COLUMN] FILE[:COLUMN] ...]

Studies the volatilities, correlations and spillovers of two or more prices.
Without files it runs on simulated prices.

The spillovers are fitted pair by pair, with constant means, and cannot be negative.
With -paper they are fitted as Tansuchat, Chang and McAleer do, which is much slower.
Give it the prices of one market, such as its spot, forward and futures prices.`

func main() { cli.Main(run) }

func run(ctx context.Context, p *cli.Program) error {
	input := cli.NewPrices(p)
	spec := newSpecification(p)
	sources, err := p.Parse(help)
	if err != nil {
		return err
	}
	if len(sources) == 1 {
		return errors.New("give two or more prices, each as FILE or FILE:COLUMN")
	}
	spec.applyPaper(p)
	prices, r, err := input.Load(sources...)
	if err != nil {
		return err
	}

	// Fit first, so that unusable returns end the study before it prints a table.
	ccc := &multivariate.CCC{}
	cccEstimate, err := ccc.Fit(ctx, r)
	if err != nil {
		return err
	}

	p.Describe(prices, r)
	for i := range r.Dim() {
		if err := compareVolatilityModels(ctx, p, input, r.Select(i), i+1); err != nil {
			return err
		}
	}
	if err := constantCorrelations(p, r, ccc, cccEstimate); err != nil {
		return err
	}
	if err := dynamicCorrelations(ctx, p, input, r); err != nil {
		return err
	}
	for _, group := range spec.groups(r) {
		if err := spillovers(ctx, p, spec, group); err != nil {
			return err
		}
	}
	return nil
}
