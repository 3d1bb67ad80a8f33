package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/multivariate"
)

// correcting names the one model that the paper lacks. Only it knows that spot and futures
// drift back together, which is what counts over a longer horizon.
const correcting = "DCC with VECM mean"

// fitted is one model of the study. If Err is set it has no parameters.
type fitted struct {
	name  string
	model crudevol.Model
	crudevol.Outcome
}

// fit fits the models. One that fails is left out of the comparison, unless all do.
func (s *study) fit(ctx context.Context) ([]fitted, error) {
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
		fits = append(fits, fitted{name: correcting, model: &multivariate.DCC{Mean: multivariate.VECM(1)}})
	}
	for i := range fits {
		fits[i].Estimate, fits[i].Err = fits[i].model.Fit(ctx, s.r)
	}
	if !slices.ContainsFunc(fits, func(f fitted) bool { return f.Err == nil }) {
		return nil, fits[0].Err
	}
	return fits, ctx.Err()
}

func (s *study) printFits(fits []fitted) {
	s.Heading("Models")
	var rows [][]string
	var notes string
	for _, f := range fits {
		switch e := f.Estimate; {
		case f.Err != nil:
			notes += fmt.Sprintf("%s is left out: %v\n", f.name, f.Err)
		case s.estimates:
			s.Print(e.String())
			s.Print("")
			fallthrough
		default:
			rows = append(rows, []string{f.name, fmt.Sprintf("%.2f", e.LogLik), fmt.Sprintf("%.2f", e.AIC), fmt.Sprintf("%.6f", e.Persistence)})
			for _, w := range e.Warnings {
				notes += fmt.Sprintf("%s: %s.\n", f.name, text.Printable(w.Message))
			}
		}
	}
	s.Print(text.Table([]string{"Model", "Log-likelihood", "AIC", "Persistence"}, rows) + notes)
}

// compare prints and draws the one-day hedges in the sample.
func (s *study) compare(fits []fitted) error {
	var candidates []hedge.Candidate
	for _, f := range fits {
		if f.Err != nil {
			continue
		}
		path, err := f.model.Filter(s.r)
		if err != nil {
			return err
		}
		if candidates = append(candidates, hedge.Candidate{Name: f.name, Path: path}); f.name == "DCC" {
			s.Chart("volatility")(chart.Volatility(path))
			s.Chart("correlation")(chart.Correlation(path))
		}
	}
	comparison, err := hedge.Compare(s.r, spot, futures, candidates...)
	if err != nil {
		return err
	}
	s.Heading("One-day hedges")
	s.Print(comparison.String())
	var ratios, weights []chart.Series
	for _, h := range comparison.Hedges {
		ratios = append(ratios, chart.Series{Name: h.Name, Dates: s.r.Dates, Values: h.Ratios})
		weights = append(weights, chart.Series{Name: h.Name, Dates: s.r.Dates, Values: h.Weights})
		s.summary.InSample = append(s.summary.InSample, inSample{h.Name, h.MeanRatio, h.Effectiveness})
	}
	s.Chart("ratios")(chart.HedgeRatios(ratios[2:]...))
	s.Chart("weights")(chart.Weights(weights[2:]...))
	s.table = cli.CSV(ratios...)
	s.File("ratios.csv", s.table)
	s.File("weights.csv", cli.CSV(weights[1:]...))
	return nil
}

// next prints the ratios to hold from the end of the sample.
func (s *study) next(fits []fitted) error {
	horizon, n, title := s.plan.Horizon, s.r.Len(), "The next day's hedge ratio"
	if horizon > 1 {
		title = fmt.Sprintf("The hedge ratio for the next %d days", horizon)
	}
	if len(s.r.Dates) > 0 {
		s.summary.Last = text.Date(s.r.Dates[n-1])
		title += ", after " + s.summary.Last
	}
	recommended, err := hedge.RecommendedRatio(s.r.Slice(max(n-cmp.Or(s.plan.Window, 1000), 0), n), horizon, spot, futures)
	var notes string
	add := func(name string, ratio float64, err error) {
		if err != nil {
			notes += fmt.Sprintf("%s is left out: %v\n", name, err)
		} else {
			s.summary.Next = append(s.summary.Next, nextHedge{Name: name, Ratio: ratio})
		}
	}
	add("Recommended", recommended, err)
	for _, f := range fits {
		if f.Err == nil {
			ratio, err := hedge.HorizonRatio(f.model, s.r, horizon, spot, futures)
			add(f.name, ratio, err)
		}
	}
	if len(s.summary.Next) == 0 {
		return errors.New(strings.TrimSpace(notes))
	}
	header, rows := []string{"Hedge", "Ratio"}, [][]string{}
	for i, h := range s.summary.Next {
		if rows = append(rows, []string{h.Name, fmt.Sprintf("%.3f", h.Ratio)}); s.position.Quantity == 0 {
			continue
		}
		contracts, _, err := hedge.Contracts(h.Ratio, s.position, s.units)
		if err != nil {
			return err
		}
		order := fmt.Sprint("sell ", contracts)
		if contracts < 0 {
			order = fmt.Sprint("buy ", -contracts)
		}
		header, rows[i], s.summary.Next[i].Sell = append(header[:2], "Contracts"), append(rows[i], order), &contracts
	}
	s.Heading(title)
	if s.Table(header, rows); s.units == hedge.Absolute {
		s.Print("Sell that many units of futures for each unit of spot held.")
	} else {
		s.Print("Sell futures worth that much for each 1 that the spot position is worth.")
	}
	if horizon > 1 {
		s.Print("Only Recommended and the VECM allow for spot and futures drifting back together.")
	}
	if notes != "" {
		s.Print(notes)
	}
	return nil
}
