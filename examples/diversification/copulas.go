package main

import (
	"context"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/stattest"
)

// namedCopula is a copula with its name in the tables.
type namedCopula struct {
	name   string
	copula copula.Copula
}

// newCopulas returns the paper's copulas, to be fitted, with its benchmark last.
func newCopulas() []namedCopula {
	return []namedCopula{
		{name: "Normal", copula: &copula.Normal{}},
		{name: "Clayton", copula: &copula.Clayton{}},
		{name: "R. Gumbel", copula: &copula.Rotated{Family: &copula.Gumbel{}}},
		{name: "t", copula: &copula.StudentT{}},
		{name: "SJC", copula: &copula.SymmetrizedJoeClayton{}},
		{name: "R. Gumbel GAS", copula: &copula.GAS{Family: &copula.Rotated{Family: &copula.Gumbel{}}}},
		{name: "Normal GAS", copula: &copula.GAS{}},
		{name: "t GAS", copula: &copula.GAS{Family: &copula.StudentT{}}},
	}
}

// fitted is a joint model that was fitted in the sample and run through all the returns.
type fitted struct {
	copulaName string
	marginName string
	model      *copula.Joint
	estimate   *crudevol.Estimate
	dependence *copula.Dependence
}

// isTimeVarying reports whether the copula's parameter moves.
func (f fitted) isTimeVarying() bool {
	_, ok := f.model.Copula.(*copula.GAS)
	return ok
}

// withBestMargins returns the fits with the best kind of margin, under its empirical or its
// skewed t distribution.
func (s *study) withBestMargins(empirical bool) []fitted {
	var fits []fitted
	for _, f := range s.fits {
		if f.marginName == s.margins[0].name && f.model.Empirical == empirical {
			fits = append(fits, f)
		}
	}
	return fits
}

// benchmark returns the t GAS copula of the best margins, or the last that could be fitted.
func (s *study) benchmark() fitted {
	fits := s.withBestMargins(false)
	return fits[len(fits)-1]
}

// lawName names the distribution of the margins' errors.
func lawName(empirical bool) string {
	if empirical {
		return "empirical"
	}
	return "skewed t"
}

// newJointModels returns every copula with every kind of margin under both distributions, to be fitted.
func (s *study) newJointModels() []fitted {
	var models []fitted
	for _, kind := range s.margins {
		for _, empirical := range []bool{false, true} {
			for _, c := range newCopulas() {
				model := &copula.Joint{Margins: kind.newMargins(), Copula: c.copula, Empirical: empirical}
				models = append(models, fitted{copulaName: c.name, marginName: kind.name, model: model})
			}
		}
	}
	return models
}

// fitCopulas fits the joint models and prints their copulas. One that fails is left out, unless
// it is the first and simplest.
func (s *study) fitCopulas(ctx context.Context) error {
	models := s.newJointModels()
	var jobs []crudevol.Job
	for _, f := range models {
		jobs = append(jobs, crudevol.Job{Model: f.model, Returns: s.inSample})
	}
	outcomes, err := crudevol.FitAll(ctx, jobs, s.Progress())
	if err != nil {
		return err
	}

	var notes string
	for i, f := range models {
		err := s.keepFit(f, outcomes[i])
		if err == nil {
			continue
		}
		if i == 0 {
			return err
		}
		name := fmt.Sprintf("%s of %s margins with %s laws", f.copulaName, f.marginName, lawName(f.model.Empirical))
		notes += cli.LeftOut(name, err)
	}

	s.printCopulas(false)
	s.printCopulas(true)
	s.Print("The standard errors include the error of the margins.\n" + notes + s.nearNormalNotes())
	return nil
}

// keepFit runs a model through all the returns and adds it to the fits, unless it fails.
func (s *study) keepFit(f fitted, outcome crudevol.Outcome) error {
	if outcome.Err != nil {
		return outcome.Err
	}
	dependence, err := f.model.Dependence(s.all)
	if err != nil {
		return err
	}
	f.estimate = outcome.Estimate
	f.dependence = dependence
	s.fits = append(s.fits, f)
	return nil
}

// printCopulas prints a row for each parameter of each copula.
func (s *study) printCopulas(empirical bool) {
	var rows [][]string
	for _, f := range s.withBestMargins(empirical) {
		name := f.copulaName
		logLik := fmt.Sprintf("%.2f", floats.Sum(f.dependence.LogProb[:s.inSample.Len()]))
		for _, p := range f.estimate.Params {
			belongsToMargin := strings.HasSuffix(p.Name, "]") // as omega[wti] does
			if belongsToMargin {
				continue
			}
			stdErr := text.Missing
			if p.HasStdErr {
				stdErr = fmt.Sprintf("%.4f", p.StdErr)
			}
			rows = append(rows, []string{name, logLik, p.Name, fmt.Sprintf("%.4f", p.Value), stdErr})
			name, logLik = "", "" // they stand only in the copula's first row
		}
	}
	s.Heading(fmt.Sprintf("Table 2: copulas of %s margins with %s laws", s.margins[0].name, lawName(empirical)))
	s.Table([]string{"Copula", "Log-likelihood", "Parameter", "Estimate", "Robust s.e."}, rows)
}

// nearNormalNotes returns a line for each t copula that cannot be told from the normal one.
func (s *study) nearNormalNotes() string {
	const nearNormalNu = 1000
	var notes string
	for _, f := range s.withBestMargins(false) {
		nu, ok := f.estimate.Param("nu")
		if ok && nu.Value > nearNormalNu {
			notes += fmt.Sprintf("The nu of %s is so high that it is the normal copula, and its error means nothing.\n",
				f.copulaName)
		}
	}
	return notes
}

// testBenchmark tests whether the dependence moves and whether the benchmark fits, and bootstraps it.
func (s *study) testBenchmark(ctx context.Context) error {
	const (
		lags         = 10
		maxMeanBlock = 250 // a year of days
		minBlocks    = 4   // in a short sample
	)
	f := s.benchmark()
	u, err := f.model.Uniforms(s.inSample)
	if err != nil {
		return err
	}
	s.Heading("Does the dependence change?")
	s.Result("constant-dependence-test")(stattest.ConstantDependence(u[0], u[1], stattest.WithLags(lags)))
	if s.replicates == 0 {
		return nil
	}

	s.Heading("Does the " + f.copulaName + " model fit?")
	s.Result("goodness-of-fit")(f.model.GoodnessOfFit(ctx, s.inSample, s.replicates, s.Progress()))

	meanBlock := min(maxMeanBlock, float64(s.inSample.Len())/minBlocks)
	s.Heading("Its bootstrap")
	s.Result("bootstrap")(stattest.Bootstrap(ctx, f.model, s.inSample, s.replicates, meanBlock, s.Progress()))
	s.Print("Each joint between two blocks cuts the memory, so persistence comes out somewhat low.")
	return nil
}
