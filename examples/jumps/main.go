// Jumps runs the study of Hu, Hung and Lee on two prices: it fits the correlated bivariate
// Poisson GARCH model, and shows when the two jump together.
package main

import (
	"context"
	"errors"
	"slices"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/jump"
)

const help = `
Usage: jumps [flags] [FILE[:COLUMN] FILE[:COLUMN]]

Studies the jumps of two prices, alone and together. Without files it runs on
simulated prices.`

// crises begin the paper's sub-periods: the invasion of Kuwait and the end of that war, the
// attacks of September 2001, and the start and the end of the invasion of Iraq.
const crises = "1990-08-02,1991-03-01,2001-09-11,2003-03-20,2003-05-02"

// formNames gives the word of -form for each form of the diffusion.
var formNames = []string{
	jump.DiagonalBEKK: "diagonal",
	jump.FullBEKK:     "full",
	jump.DiagonalVECH: "vech",
}

func main() { cli.Main(run) }

func run(ctx context.Context, p *cli.Program) error {
	form := formNames[jump.DiagonalVECH]
	p.Choice("form", "the `FORM` of the diffusion, as a BEKK or the paper's diagonal VECH", &form, formNames...)
	constant := p.Flags.Bool("constant", false, "hold the jump intensities constant")
	breaks := p.Flags.String("breaks", crises,
		"the `DATES` that begin sub-periods; if none lies in the sample it is cut in four")
	top := p.Flags.Uint("top", 15, "list this `NUMBER` of the likeliest common jumps")
	input := cli.NewPrices(p)
	sources, err := p.Parse(help)
	if err != nil {
		return err
	}
	if len(sources) != 0 && len(sources) != 2 {
		return errors.New("give two prices, each as FILE or FILE:COLUMN")
	}

	prices, r, err := input.Load(sources...)
	if err != nil {
		return err
	}
	periods, err := subPeriods(r, *breaks)
	if err != nil {
		return err
	}

	m := &jump.CBPGARCH{
		Form:              jump.Form(slices.Index(formNames, form)),
		ConstantIntensity: *constant,
	}
	est, err := m.Fit(ctx, r, p.Progress())
	if err != nil {
		return err
	}
	jumps, err := m.Jumps(r)
	if err != nil {
		return err
	}

	p.Describe(prices, r)
	p.Heading("Estimates")
	p.Tabulate("estimates", est.Table())
	printPeriods(p, r, jumps, periods)
	printLikeliest(p, r, jumps, int(min(*top, uint(r.Len()))))
	drawJumps(p, r, jumps)
	return nil
}
