package main

import (
	"math"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestOnTheSample(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-out", dir, "-image", "svg")
	clitest.Mentions(t, report, "SIMULATED", "Unit roots", "ARMA(1,1) GJR", "Log-moment", "AIC / T",
		"Engle-Sheppard", "Dynamic correlations", "VARMA-AGARCH", "simulated_spot to simulated_futures", "Robust Wald")
	clitest.Wrote(t, dir, "report.txt", "dcc.csv", "correlation.svg", "news-impact-2.svg", "forecast-1.svg",
		"tables/ccc-matrix.tex", "tables/dcc-parameters.md", "tables/varma-agarch-simulated-spot-simulated-futures.csv")
	clitest.Fails(t, run, "two or more", "a.csv")
}

// study runs the program on real prices over the paper's years.
func study(t *testing.T, markets []string, flags ...string) string {
	t.Helper()
	args := append([]string{"-from", "1991-01-02", "-to", "2008-11-10"}, flags...)
	for _, market := range markets {
		args = append(args, clitest.Market(t, market))
	}
	return clitest.Report(t, run, args...)
}

func TestThePapersStudy(t *testing.T) {
	report := study(t, []string{"wti", "cl1", "cl2"})
	testkit.Near(t, "the constant correlation", clitest.Number(t, report, "rho[wti,cl1]", 0), 0.883, 0.02)
	clitest.Mentions(t, report, "Spillovers between cl1 and cl2")

	const correlation, stdErr, tRatio = 0, 1, 2
	want := clitest.Number(t, report, "rho[wti,cl2]", correlation) / clitest.Number(t, report, "rho[wti,cl2]", stdErr)
	testkit.Near(t, "its t-ratio", clitest.Number(t, report, "rho[wti,cl2]", tRatio), want, 0.01*want)

	_, matrix, _ := strings.Cut(report, "== Constant correlations")
	lastRow := clitest.Row(t, matrix, "cl2")
	for column, pair := range []string{"rho[wti,cl2]", "rho[cl1,cl2]"} {
		if want := clitest.Row(t, report, pair)[correlation] + "***"; lastRow[column] != want {
			t.Errorf("the matrix has %s for %s, want %s", lastRow[column], pair, want)
		}
	}
}

func TestTheSignOfTheSpillovers(t *testing.T) {
	const pValue = 2
	pair := []string{"wti", "cl1"}
	testkit.Near(t, "p", clitest.Number(t, study(t, pair), "wti to cl1", pValue), 0.03, 0.01)
	p := clitest.Number(t, study(t, pair, "-negative"), "wti to cl1", pValue)
	testkit.Near(t, "log p with either sign", math.Log10(p), math.Log10(2e-24), 0.2)
}

func TestThePapersSpecification(t *testing.T) {
	report := clitest.Report(t, run, "-paper", "-from", "2010-01-01", "-to", "2014-01-01",
		clitest.Market(t, "brent"), clitest.Market(t, "wti"))
	clitest.Mentions(t, report, "VARMA-AGARCH(1,1) with negative spillovers, VARMA(1,1) mean",
		"ma[wti,brent]: brent to wti")
}

func TestFlagsOverrideThePaper(t *testing.T) {
	report := study(t, []string{"wti", "cl1", "cl2"},
		"-paper", "-negative=false", "-mean", "constant", "-period", "week")
	clitest.Mentions(t, report, "Spillovers between wti, cl1 and cl2", "VARMA-GARCH(1,1), constant mean", "cl2 to wti")
}
