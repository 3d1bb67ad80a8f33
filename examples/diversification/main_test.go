package main

import (
	"strings"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestOnTheSample(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-out", dir, "-image", "svg", "-to", "2017-06-30",
		"-split", "0.9", "-replicates", "19")
	clitest.Mentions(t, report, "SIMULATED", "Realized GARCH", "Table 2",
		"Goodness of fit", "stationary bootstrap", "Table 3", "Table 4", "A constant benefit")
	clitest.Wrote(t, dir, "report.txt", "benefit.csv", "benefit.svg", "value-at-risk.svg",
		"qq-1.svg", "realized-volatility.svg")
	clitest.Fails(t, run, "-split must be", "-split", "2")
}

func TestThePapersStudy(t *testing.T) {
	report := clitest.Report(t, run, clitest.Market(t, "cl1"), clitest.Market(t, "sp500"),
		"-from", "2003-01-03", "-to", "2012-12-11", "-replicates", "0")
	_, later, _ := strings.Cut(report, "== Table 3")
	moving := clitest.Number(t, later, "t GAS", 0)
	constant := clitest.Number(t, later, "t", 0)
	if moving < constant+30 {
		t.Errorf("out of sample the moving copula scores %v and the constant one %v", moving, constant)
	}
	before := clitest.Number(t, later, "2008 Q3", 2)
	after := clitest.Number(t, later, "2009 Q1", 2)
	if after > before-0.15 {
		t.Errorf("the benefit goes from %v to %v over late 2008", before, after)
	}
}

func TestRealizedVariancesThroughApril2020(t *testing.T) {
	report := clitest.Report(t, run,
		"-daily", testkit.Shared(t, "data", "wti_sp500_realized.csv"), "-split", "0.9", "-replicates", "0")
	clitest.Mentions(t, report, "copulas of Realized GARCH margins", "2020 Q2")
}

func TestTooFewDaysOfIntradayPrices(t *testing.T) {
	file := func(name string) string {
		return testkit.Shared(t, "data", "intraday", name+"_5m_2026-03-02_2026-03-13.csv")
	}
	clitest.Fails(t, run, "7 returns to fit and 3 to test on", "-intraday", "-zone", "UTC", file("USO"), file("SPY"))
}
