package main

import (
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestOnTheSample(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-out", dir, "-image", "svg")
	clitest.Mentions(t, report, "SIMULATED", "Unit roots", "ARMA(1,1) GJR", "Log-moment",
		"Engle-Sheppard", "Dynamic correlations", "VARMA-AGARCH")
	clitest.Wrote(t, dir, "report.txt", "dcc.csv", "correlation.svg", "news-impact-2.svg", "forecast-1.svg")
	clitest.Fails(t, run, "two or more", "a.csv")
}

func TestThePapersStudy(t *testing.T) {
	report := clitest.Report(t, run, clitest.Market(t, "wti"), clitest.Market(t, "cl1"), clitest.Market(t, "cl2"),
		"-from", "1991-01-02", "-to", "2008-11-10")
	testkit.Near(t, "the constant correlation", clitest.Number(t, report, "rho[wti,cl1]", 0), 0.883, 0.02)
	clitest.Mentions(t, report, "Spillovers between cl1 and cl2")
}
