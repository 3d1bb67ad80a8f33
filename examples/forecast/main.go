// Forecast finds which models forecast a price's volatility best out of sample, backtests their value at
// risk, and gives the volatility of the days to come.
package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

func main() { cli.Main(run) }

// study holds the choices, the data and the results.
type study struct {
	*cli.Program
	choices
	input *cli.Prices

	returns   crudevol.Returns
	simulated bool
	plan      hedge.Plan
	proxy     []float64 // of the variance, in each period out of sample

	trials  []*trial // with the benchmark first
	leftOut []omission
	set     *stattest.ConfidenceSet
	spa     *stattest.PredictiveAbility
	risk    nextRisk // by the best model
}

func run(ctx context.Context, p *cli.Program) error {
	s := &study{Program: p}
	sources, err := s.parseFlags()
	if err != nil {
		return err
	}
	aboutData := s.Capture(func() { err = s.load(sources) })
	if err == nil {
		err = s.compute(ctx)
	}
	if err != nil {
		if aboutData != "" {
			s.Print(aboutData)
		}
		return err
	}

	s.printAnswer()
	s.printNext()
	s.printComparison()
	s.printBacktests()
	s.printTroubles()
	s.Heading("Input")
	s.Print(aboutData)
	s.draw()

	result := s.summary()
	s.File("forecast.json", result.write)
	if s.format == formatJSON {
		return result.write(s.Out)
	}
	return nil
}

// load reads the prices and any realized variances, and plans the way through them.
func (s *study) load(sources []string) error {
	_, r, err := s.input.Load(sources...)
	if err != nil {
		return err
	}
	s.returns = r.Select(0) // of the simulated prices, the spot
	s.simulated = len(sources) == 0
	if s.realized != "" {
		if err := s.attachRealized(); err != nil {
			return fmt.Errorf("-realized: %w", err)
		}
	}
	return s.setPlan()
}

func (s *study) attachRealized() error {
	variances, err := cli.ReadColumn(s.realized)
	if err != nil {
		return err
	}
	for t := range variances.Values[0] {
		variances.Values[0][t] *= s.realizedScale
	}
	r, report, err := dataset.AttachRealized(s.returns, variances)
	if err != nil {
		return err
	}
	s.printRealizedNotes(report)
	for t, x := range r.Realized[0] {
		if !(x > 0) {
			return fmt.Errorf("the variance is %v %s: it must be positive; leave that day out with -skip", x, r.When(t))
		}
	}
	s.returns = r
	return nil
}

// printRealizedNotes adds to the notes on the prices, and like them is seen even if the report is not.
func (s *study) printRealizedNotes(report dataset.Report) {
	if len(report) == 0 {
		return
	}
	s.Result("realized-notes")(report, nil)
	if s.Quiet {
		s.Warn(strings.TrimSpace(report.String()))
	}
}

const (
	defaultWindow = 1000
	minWindow     = 200 // the fewest errors that give a 1% tail
	minForecasts  = 50
)

// setPlan fits the window to the sample, unless the user gave one.
func (s *study) setPlan() error {
	n := s.returns.Len()
	if n < minWindow+minForecasts {
		return fmt.Errorf("there are %d returns, and a comparison needs %d: %d to fit and %d to forecast",
			n, minWindow+minForecasts, minWindow, minForecasts)
	}
	s.plan = hedge.Plan{Window: s.window, Refit: s.refit, Expanding: s.expanding}
	if !s.IsSet("window") {
		s.plan.Window = max(min(defaultWindow, n/2), minWindow)
	}
	if s.plan.Window < minWindow || s.plan.Window > n-minForecasts {
		return fmt.Errorf("-window is %d: with %d returns it must be from %d to %d",
			s.plan.Window, n, minWindow, n-minForecasts)
	}
	return nil
}

// compute tries each model, compares them, and measures the risk to come.
func (s *study) compute(ctx context.Context) error {
	if err := s.setProxy(); err != nil {
		return err
	}
	if err := s.tryAll(ctx); err != nil {
		return err
	}
	if len(s.trials) < 2 {
		err := errors.New("fewer than two models could be fitted, which leaves nothing to compare")
		for _, o := range s.leftOut {
			err = fmt.Errorf("%w\n%s: %s", err, o.Model, o.Reason)
		}
		return err
	}
	if err := s.compare(ctx); err != nil {
		return err
	}
	return s.measureNextRisk(ctx)
}

// outOfSample returns the periods that are forecast.
func (s *study) outOfSample() crudevol.Returns {
	return s.returns.Slice(s.plan.Window, s.returns.Len())
}
