// Jumps runs the study of Hu, Hung and Lee on two prices: it fits the correlated bivariate
// Poisson GARCH model, and shows when the two jump together. It also fits the ARJI model of
// Chan and Maheu (2002) to each price alone.
package main

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/jump"
)

const help = `
Usage: jumps [flags] [FILE[:COLUMN] FILE[:COLUMN]]

Studies the jumps of two prices, alone and together. Without files it runs on
simulated prices.`

// formNames gives the word of -form for each form of the diffusion.
var formNames = []string{
	jump.DiagonalBEKK: "diagonal",
	jump.FullBEKK:     "full",
	jump.DiagonalVECH: "vech",
}

func main() { cli.Main(run) }

// study holds the choices, the data and the fitted model.
type study struct {
	*cli.Program
	input *cli.Prices

	paper    bool
	form     string
	constant bool
	arji     bool
	breaks   []time.Time
	top      uint

	returns  crudevol.Returns
	model    *jump.CBPGARCH
	estimate *crudevol.Estimate
	jumps    *jump.PairJumps
	periods  jump.SubPeriods // the whole sample, and then its parts
}

func run(ctx context.Context, p *cli.Program) error {
	s := &study{Program: p}
	sources, err := s.parseFlags()
	if err != nil {
		return err
	}
	prices, r, err := s.input.Load(sources...)
	if err != nil {
		return err
	}
	s.returns = r
	if err := s.fit(ctx); err != nil {
		return err
	}

	s.Describe(prices, r)
	if s.paper {
		s.printPapersUnitRoots()
	}
	s.printCovariances()
	s.printEstimates()
	s.printPeriods()
	s.printLikeliest()
	s.drawJumps()
	if s.arji {
		s.studyEachAlone(ctx)
	}
	return ctx.Err()
}

// parseFlags fills in the choices, and returns the price files.
func (s *study) parseFlags() (sources []string, err error) {
	s.Flags.BoolVar(&s.paper, "paper", false,
		"insist on the paper's model, which is the default, and print its Tables 4 and 5 in its own layout")
	s.form = formNames[jump.DiagonalVECH]
	s.Choice("form", "the `FORM` of the diffusion, as a BEKK or the paper's diagonal VECH", &s.form, formNames...)
	s.Flags.BoolVar(&s.constant, "constant", false, "hold the jump intensities constant")
	s.Flags.BoolVar(&s.arji, "arji", true, "also fit ARJI to each price alone; -arji=false leaves it out")
	breaks := s.Flags.String("breaks", crisisDates(),
		"the `DATES` that begin sub-periods; if none lies in the sample it is cut in four")
	s.Flags.UintVar(&s.top, "top", 15, "list this `NUMBER` of the likeliest common jumps")
	s.input = cli.NewPrices(s.Program)

	sources, err = s.Parse(help)
	if err != nil {
		return nil, err
	}
	if len(sources) != 0 && len(sources) != 2 {
		return nil, errors.New("give two prices, each as FILE or FILE:COLUMN")
	}
	departs := s.constant || s.form != formNames[jump.DiagonalVECH]
	if s.paper && departs {
		return nil, errors.New("-paper means -form vech with moving intensities: drop it, or -form and -constant")
	}
	s.breaks, err = parseBreaks(*breaks)
	return sources, err
}

// fit fits the model of both prices, and finds its jumps.
func (s *study) fit(ctx context.Context) (err error) {
	s.model = &jump.CBPGARCH{
		Form:              jump.Form(slices.Index(formNames, s.form)),
		ConstantIntensity: s.constant,
	}
	s.estimate, err = s.model.Fit(ctx, s.returns, s.Progress())
	if err != nil {
		return err
	}
	s.jumps, err = s.model.Jumps(s.returns)
	if err != nil {
		return err
	}
	s.periods, err = s.jumps.SubPeriods(s.returns, breaksOrQuarters(s.returns, s.breaks)...)
	return err
}
