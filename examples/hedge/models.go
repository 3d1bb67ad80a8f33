package main

import (
	"context"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/multivariate"
)

// vecmName names the one model that the paper lacks. Only it knows that spot and futures
// drift back together, which is what counts over a longer horizon.
const vecmName = "DCC with VECM mean"

// fitted is one model of the study. If Err is set it has no parameters.
type fitted struct {
	name  string
	model crudevol.Model
	crudevol.Outcome
}

// fitModels fits the models. One that fails is left out of the comparison, unless all do.
func (s *study) fitModels(ctx context.Context) ([]fitted, error) {
	var mean multivariate.Mean
	if s.arma {
		mean = multivariate.ARMA(1, 1)
	}
	fits := []fitted{
		{name: "CCC", model: &multivariate.CCC{Mean: mean, Joint: s.joint}},
		{name: "VARMA-GARCH", model: &multivariate.VARMAGARCH{Mean: mean}},
		{name: "DCC", model: &multivariate.DCC{Mean: mean, Joint: s.joint}},
		{name: "BEKK", model: &multivariate.BEKK{Mean: mean}},
		{name: "Diagonal BEKK", model: &multivariate.BEKK{Mean: mean, Form: multivariate.Diagonal}},
	}
	if s.plan.Horizon > 1 {
		fits = append(fits, fitted{name: vecmName, model: &multivariate.DCC{Mean: multivariate.VECM(1)}})
	}

	for i := range fits {
		f := &fits[i]
		f.Estimate, f.Err = f.model.Fit(ctx, s.returns)
	}
	succeeded := func(f fitted) bool { return f.Err == nil }
	if !slices.ContainsFunc(fits, succeeded) {
		return nil, fits[0].Err
	}
	return fits, ctx.Err()
}

// printFits prints a row for each model, after its estimates if -estimates asks for them.
func (s *study) printFits(fits []fitted) {
	s.Heading("Models")
	table := crudevol.NewTable("", "Model", "Log-likelihood", "AIC", "Persistence")
	for _, f := range fits {
		notes := cli.Fit{Name: f.name, Outcome: f.Outcome}.Notes()
		table.Notes = slices.AppendSeq(table.Notes, strings.Lines(notes))
		if f.Err != nil {
			continue
		}
		s.SaveTable("estimates-"+f.name, f.Estimate.Table())
		if s.printEstimates {
			s.Print(f.Estimate.String())
			s.Print("")
		}
		table.AddRow(f.name,
			crudevol.NumberCell(f.Estimate.LogLik, 2),
			crudevol.NumberCell(f.Estimate.AIC, 2),
			crudevol.NumberCell(f.Estimate.Persistence, 6))
	}
	s.Tabulate("models", table)
}

// compareInSample prints and draws the one-day hedges in the sample.
func (s *study) compareInSample(fits []fitted) error {
	var candidates []hedge.Candidate
	for _, f := range fits {
		if f.Err != nil {
			continue
		}
		path, err := f.model.Filter(s.returns)
		if err != nil {
			return err
		}
		candidates = append(candidates, hedge.Candidate{Name: f.name, Path: path})
		if f.name == "DCC" {
			s.Chart("volatility")(chart.Volatility(path))
			s.Chart("correlation")(chart.Correlation(path))
		}
	}

	comparison, err := hedge.Compare(s.returns, spot, futures, candidates...)
	if err != nil {
		return err
	}
	s.Heading("One-" + s.input.Frequency.Period() + " hedges")
	s.Tabulate("in-sample", comparison.Table())
	s.saveComparison(comparison)
	return nil
}

// A comparison lists the naive hedge, the least-squares hedge, and then the models.
const (
	leastSquaresHedge = 1
	firstModelHedge   = 2
)

// saveComparison adds the hedges to the summary, and draws and writes their ratios and weights.
func (s *study) saveComparison(comparison *hedge.Comparison) {
	var ratios, weights []chart.Series
	for _, h := range comparison.Hedges {
		ratios = append(ratios, chart.Series{Name: h.Name, Dates: s.returns.Dates, Values: h.Ratios})
		weights = append(weights, chart.Series{Name: h.Name, Dates: s.returns.Dates, Values: h.Weights})
		s.summary.InSample = append(s.summary.InSample, inSample{
			Name:          h.Name,
			MeanRatio:     h.MeanRatio,
			Effectiveness: h.Effectiveness,
		})
	}

	s.Chart("ratios")(chart.HedgeRatios(ratios[firstModelHedge:]...))
	s.Chart("weights")(chart.Weights(weights[firstModelHedge:]...))
	s.writeRatios = cli.CSV(ratios...)
	s.File("ratios.csv", s.writeRatios)
	s.File("weights.csv", cli.CSV(weights[leastSquaresHedge:]...))
}
