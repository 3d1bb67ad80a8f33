package main

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/stattest"
)

// spillovers fits VARMA-GARCH to the assets, with and without asymmetry, and tests both.
func spillovers(ctx context.Context, p *cli.Program, spec *specification, r crudevol.Returns) error {
	outcomes, err := crudevol.FitAll(ctx, []crudevol.Job{
		{Model: spec.model(false), Returns: r},
		{Model: spec.model(true), Returns: r},
	}, p.Progress())
	if err != nil {
		return err
	}
	symmetric := cli.Fit{Name: "VARMA-GARCH", Outcome: outcomes[0]}
	asymmetric := cli.Fit{Name: "VARMA-AGARCH", Outcome: outcomes[1]}
	fits := []cli.Fit{symmetric, asymmetric}

	group := "-" + strings.Join(assetNames(r), "-")
	p.Heading("Spillovers between " + listAssets(r))
	p.Estimates("spillovers"+group, fits)

	fitted := slices.DeleteFunc(fits, func(f cli.Fit) bool { return f.Err != nil })
	for _, fit := range fitted {
		table, err := varianceEquations(fit.Estimate)
		if err != nil {
			return err
		}
		p.Print("")
		p.Tabulate(fit.Name+group, table)
	}
	if len(fitted) > 0 {
		p.Print("")
		p.Tabulate("spillover-tests"+group, spilloverTests(r, fitted))
	}
	if asymmetric.Err == nil {
		p.Print("")
		testAsymmetry(p, "asymmetry"+group, symmetric, asymmetric)
	}
	return nil
}

func assetNames(r crudevol.Returns) []string {
	names := make([]string, r.Dim())
	for i := range names {
		names[i] = r.Name(i)
	}
	return names
}

// listAssets returns such as "spot, forward and futures".
func listAssets(r crudevol.Returns) string {
	names := assetNames(r)
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// paramsOf returns the elements of the named vectors and matrices.
func paramsOf(est *crudevol.Estimate, symbols ...string) []crudevol.Param {
	return slices.DeleteFunc(slices.Clone(est.Params), func(p crudevol.Param) bool {
		symbol, _, _ := strings.Cut(p.Name, "[")
		return !slices.Contains(symbols, symbol)
	})
}

// varianceEquations returns a row for each asset's variance equation, as the paper prints them.
func varianceEquations(est *crudevol.Estimate) (*crudevol.Table, error) {
	part := *est
	part.Params = paramsOf(est, "W", "A", "C", "B")
	return part.ByEquation(crudevol.TRatios)
}

// spilloverTests returns the test of no spillover in each direction, for each fit.
func spilloverTests(r crudevol.Returns, fits []cli.Fit) *crudevol.Table {
	t := crudevol.NewTable("Robust Wald tests of no spillover", "Direction")
	t.Notes = []string{"Rejected at *** 1%, ** 5%, * 10%."}
	for _, fit := range fits {
		for _, name := range []string{"Wald", "df", "p"} {
			t.Columns = append(t.Columns, crudevol.Column{Name: name, Group: fit.Name})
		}
	}
	for _, spillover := range fits[0].Estimate.Spillovers {
		direction := r.Name(spillover.From) + " to " + r.Name(spillover.To)
		var cells []crudevol.Cell
		for _, fit := range fits {
			test, err := stattest.Spillover(fit.Estimate, spillover.From, spillover.To)
			if err != nil {
				cells = append(cells, crudevol.MissingCell(), crudevol.MissingCell(), crudevol.MissingCell())
				t.Notes = append(t.Notes, fit.Name+", "+direction+": "+err.Error()+".")
				continue
			}
			cells = append(cells, testCells(test)...)
			note := fit.Name + ": a spillover on a bound is taken as given, and has no degree of freedom."
			if test.DF < len(spillover.Params) && !slices.Contains(t.Notes, note) {
				t.Notes = append(t.Notes, note)
			}
		}
		t.AddRow(direction, cells...)
	}
	return t
}

// testCells returns a test's statistic, degrees of freedom and p-value.
func testCells(test stattest.Result) []crudevol.Cell {
	return []crudevol.Cell{
		crudevol.NumberCell(test.Statistic, 2).WithStars(test.P),
		crudevol.IntCell(test.DF),
		crudevol.FormattedCell(test.P, strconv.FormatFloat(test.P, 'g', 2, 64)),
	}
}

// testAsymmetry tests that C is zero. The Wald test is robust to errors that are not normal, and the
// likelihood ratio is not.
func testAsymmetry(p *cli.Program, name string, symmetric, asymmetric cli.Fit) {
	t := crudevol.NewTable("Tests of no asymmetry, C = 0", "Test", "Statistic", "df", "p")
	t.Notes = []string{"Rejected at *** 1%, ** 5%, * 10%. The likelihood ratio holds only for normal errors."}
	add := func(label string, test stattest.Result, err error) {
		if err != nil {
			t.AddRow(label, crudevol.MissingCell(), crudevol.MissingCell(), crudevol.MissingCell())
			t.Notes = append(t.Notes, label+": "+err.Error()+".")
			return
		}
		t.AddRow(label, testCells(test)...)
	}

	var ofC []string
	for _, param := range paramsOf(asymmetric.Estimate, "C") {
		if param.HasStdErr {
			ofC = append(ofC, param.Name)
		} else {
			t.Notes = append(t.Notes, "The Wald test leaves out "+param.Name+", which has no standard error.")
		}
	}
	wald, err := stattest.Wald(asymmetric.Estimate, ofC...)
	add("Robust Wald", wald, err)
	if symmetric.Err == nil {
		ratio, err := stattest.LikelihoodRatio(symmetric.Estimate, asymmetric.Estimate)
		add("Likelihood ratio", ratio, err)
	}
	p.Tabulate(name, t)
}
