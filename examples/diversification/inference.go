package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/stattest"
)

// testDependence gives the tests of the paper's text: whether the returns are correlated, whether their
// dependence changes, and whether it differs between the tails.
func (s *study) testDependence(context.Context) error {
	const lags = 10
	e := s.reported
	u, err := e.benchmark().model.Uniforms(e.returns)
	if err != nil {
		return err
	}

	s.Heading("Are the returns correlated?")
	s.Result("correlation-tests")(correlationTests(e.returns))
	s.Heading("Does the dependence change?")
	s.Result("constant-dependence-test")(stattest.ConstantDependence(u[0], u[1], stattest.WithLags(lags)))
	if f := e.best(sjcKey, false); f != nil {
		s.Heading("Are the tails of the SJC copula alike?")
		s.Result("tail-symmetry-test")(stattest.WaldLinear(f.estimate, equalTails))
	}
	return nil
}

// equalTails is the hypothesis that a Joe-Clayton copula has the same dependence in both tails.
var equalTails = stattest.Restriction{Params: []string{"upper", "lower"}, Weights: []float64{1, -1}}

func correlationTests(r crudevol.Returns) (stattest.Results, error) {
	linear, err := stattest.Pearson(r.Values[0], r.Values[1])
	if err != nil {
		return nil, err
	}
	rank, err := stattest.Spearman(r.Values[0], r.Values[1])
	return stattest.Results{linear, rank}, err
}

// testedFits returns those that -copula, -margins and -replicates choose.
func (s *study) testedFits() []*fitted {
	if s.replicates == 0 {
		return nil
	}
	e := s.reported
	keys := s.testedCopulas
	if len(keys) == 0 {
		keys = []string{e.benchmark().copula.key}
	}

	var fits []*fitted
	for _, f := range e.fits {
		chosenCopula := slices.Contains(keys, f.copula.key) && f.marginName == e.margins[0].name
		chosenLaw := s.testedMargins == bothMargins || s.testedMargins == lawName(f.model.Empirical)
		if chosenCopula && chosenLaw {
			fits = append(fits, f)
		}
	}
	return fits
}

// testFit bootstraps a model and tests its fit. It says why either cannot be done.
func (s *study) testFit(ctx context.Context, f *fitted) error {
	var err error
	f.goodness, err = f.model.GoodnessOfFit(ctx, s.reported.returns, s.replicates, s.Progress())
	if err != nil && ctx.Err() == nil {
		s.Unavailable(fmt.Errorf("the goodness of fit of the %v: %w", f, err))
	}
	f.bootstrap, err = s.bootstrap(ctx, f)
	if err != nil && ctx.Err() == nil {
		s.Unavailable(fmt.Errorf("the bootstrap of the %v: %w", f, err))
	}
	return ctx.Err()
}

// bootstrap resamples as section 2.4 of the paper does: single residuals for a constant copula of
// empirical margins, and blocks of returns for any other.
func (s *study) bootstrap(ctx context.Context, f *fitted) (*crudevol.Bootstrap, error) {
	const (
		maxMeanBlock = 250 // periods: well above the memory of a volatility
		minBlocks    = 4   // in a short sample
	)
	r := s.reported.returns
	if f.model.Empirical && !f.model.TimeVarying() {
		return f.model.Bootstrap(ctx, r, s.replicates, s.Progress())
	}
	meanBlock := min(maxMeanBlock, float64(r.Len())/minBlocks)
	return stattest.Bootstrap(ctx, f.model, r, s.replicates, meanBlock, s.Progress())
}

// showTests prints a model's goodness of fit and its whole bootstrap.
func (s *study) showTests(f *fitted) {
	name := f.copula.key + "-" + lawName(f.model.Empirical)
	if f.goodness != nil {
		s.Heading(fmt.Sprintf("Does the %v fit?", f))
		s.Tabulate("goodness-of-fit-"+name, f.goodness.Table())
	}
	if f.bootstrap == nil {
		return
	}
	s.Heading(fmt.Sprintf("Bootstrap of the %v", f))
	table := f.bootstrap.Table()
	if f.model.TimeVarying() {
		table.Notes = append(table.Notes,
			"Each joint between two blocks cuts the memory, so persistence comes out somewhat low.")
	}
	s.Tabulate("bootstrap-"+name, table)
}
