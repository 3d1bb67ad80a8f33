package main

import (
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestOnTheSample(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-out", dir, "-image", "svg", "-form", "diagonal", "-constant")
	clitest.Mentions(t, report, "SIMULATED", "KSS", "lambda_common", "Sub-periods", "The likeliest common jumps")
	clitest.Wrote(t, dir, "report.txt", "jumps.csv", "jumps.svg", "covariance.svg")
	clitest.Fails(t, run, "write dates as", "-breaks", "tomorrow")
}

func TestThePapersStudy(t *testing.T) {
	report := clitest.Report(t, run, clitest.Market(t, "cl1"), clitest.Market(t, "brent1"),
		"-from", "1988-06-27", "-to", "2005-06-28")
	testkit.Near(t, "the probability of a common jump", clitest.Number(t, report, "1991-01-17", 2), 1, 0.001)
	clitest.Mentions(t, report, "1990-08-02 to 1991-02-28")
}

// On these prices climbs run into spikes of the likelihood, where the sums grow without end.
func TestStalePrices(t *testing.T) {
	report := clitest.Report(t, run, clitest.Market(t, "henry_hub"), clitest.Market(t, "ng1"),
		"-from", "2016-01-01", "-to", "2016-04-01")
	clitest.Mentions(t, report, "The likeliest common jumps")
}
