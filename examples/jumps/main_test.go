package main

import (
	"strings"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestOnTheSample(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-out", dir, "-image", "svg", "-form", "diagonal", "-constant")
	clitest.Mentions(t, report, "SIMULATED", "KSS", "lambda_common", "Sub-periods", "The likeliest common jumps")
	clitest.Mentions(t, report, "spot log price", "a correlation of 1", "Each price alone: ARJI", "Mean jumps a day")
	clitest.Wrote(t, dir, "report.txt", "jumps.csv", "jumps.svg", "covariance.svg", "arji.csv", "arji.svg",
		"tables/arji.tex", "tables/covariances.csv", "tables/perfect-correlation.md", "tables/sub-periods.tex")
	clitest.Fails(t, run, "-paper means", "-paper", "-constant")
	clitest.Fails(t, run, "write dates as", "-breaks", "tomorrow")
}

func TestThePapersStudy(t *testing.T) {
	report := clitest.Report(t, run, clitest.Market(t, "cl1"), clitest.Market(t, "brent1"),
		"-from", "1988-06-27", "-to", "2005-06-28", "-paper", "-arji=false")
	testkit.Near(t, "the probability of a common jump", clitest.Number(t, report, "1991-01-17", 2), 1, 0.001)
	clitest.Mentions(t, report, "1990-08-02 to 1991-02-28", "Gulf War")

	// The paper has 3 lags for WTI, and a t ratio of −21.86 from a correlation of 0.822.
	_, table, _ := strings.Cut(report, "ADF and KSS tests")
	testkit.Near(t, "WTI's lags", clitest.Number(t, table, "  ADF, constant", 0), 3, 0)
	clitest.Mentions(t, report, "Statistic -20.7")
}

// On these prices climbs run into spikes of the likelihood, where the sums grow without end.
func TestStalePrices(t *testing.T) {
	report := clitest.Report(t, run, clitest.Market(t, "henry_hub"), clitest.Market(t, "ng1"),
		"-from", "2016-01-01", "-to", "2016-04-01")
	clitest.Mentions(t, report, "The likeliest common jumps")
}
