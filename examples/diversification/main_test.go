package main

import (
	"strings"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// quickReport runs a study with the fewest simulations of the dynamic quantile test.
func quickReport(t *testing.T, args ...string) string {
	t.Helper()
	return clitest.Report(t, run, append(args, "-dq-simulations", "99")...)
}

// section returns the part of a report under the first heading that begins with title.
func section(t *testing.T, report, title string) string {
	t.Helper()
	_, rest, found := strings.Cut(report, "== "+title)
	if !found {
		t.Fatalf("no section %q in:\n%s", title, report)
	}
	body, _, _ := strings.Cut(rest, "\n== ")
	return body
}

func TestOnTheSample(t *testing.T) {
	dir := t.TempDir()
	report := quickReport(t, "-out", dir, "-image", "svg", "-to", "2016-06-30", "-split", "0.9",
		"-replicates", "5", "-copula", "t-gas,frank", "-margins", "both")
	clitest.Mentions(t, report, "SIMULATED", "390 returns of", "Realized GARCH", "Breaks in the benefit",
		"Does the Frank copula of empirical", "stationary bootstrap", "i.i.d. bootstrap", "A constant benefit")
	clitest.Wrote(t, dir, "report.txt", "benefit.csv", "benefit.svg", "value-at-risk.svg", "correlation.svg",
		"prices.svg", "qq-1.svg", "realized-volatility.svg")
	for _, table := range []string{
		"table-b5", "table-1", "table-2", "table-3-parametric", "table-3-empirical", "table-3-margins", "table-4",
		"benefit-breaks", "constant-benefit", "goodness-of-fit-frank-empirical", "bootstrap-t-gas-parametric",
	} {
		clitest.Wrote(t, dir, "tables/"+table+".csv", "tables/"+table+".md", "tables/"+table+".tex")
	}

	quantiles := section(t, report, "Table 4")
	clitest.Mentions(t, quantiles, "one day ahead", "only 0.4 of the 39 returns")
	var statistics int
	for line := range strings.Lines(quantiles) {
		if rest, ok := strings.CutPrefix(line, "  DQ "); ok {
			statistics += len(strings.Fields(rest))
		}
	}
	if want := 16 * len(quantileLevels); statistics != want {
		t.Errorf("Table 4 has %d DQ statistics, want %d", statistics, want)
	}
}

func TestBadChoices(t *testing.T) {
	clitest.Fails(t, run, "-split must be", "-split", "2")
	clitest.Fails(t, run, "-replicates is -5", "-replicates", "-5")
	clitest.Fails(t, run, "give all, or some of normal", "-copula", "t,plackett")
	clitest.Fails(t, run, "an order from 0 to 5", "-arma", "-1")
}

func TestThePapersStudy(t *testing.T) {
	report := quickReport(t, clitest.Market(t, "cl1"), clitest.Market(t, "sp500"),
		"-from", "2003-01-03", "-to", "2012-12-11", "-replicates", "0")
	densities := section(t, report, "Table 3")
	moving := clitest.Number(t, densities, "t GAS", 0)
	constant := clitest.Number(t, densities, "t", 0)
	if moving < constant+30 {
		t.Errorf("out of sample the moving copula scores %v and the constant one %v", moving, constant)
	}
	benefits := section(t, report, "The diversification benefit")
	before := clitest.Number(t, benefits, "2008 Q3", 2)
	after := clitest.Number(t, benefits, "2009 Q1", 2)
	if after > before-0.15 {
		t.Errorf("the benefit goes from %v to %v over late 2008", before, after)
	}
	_, breaks, _ := strings.Cut(section(t, report, "Breaks in the benefit"), "-\n")
	firstDate := strings.Fields(breaks)[0]
	if mean := clitest.Number(t, breaks, firstDate, 0); mean < 0.4 { // the correlation is then near zero
		t.Errorf("the mean before the first break is %v, which is not the benefit's", mean)
	}
}

func TestMonthlyPricesOverTheWholeSample(t *testing.T) {
	report := quickReport(t, clitest.Market(t, "wti"), clitest.Market(t, "sp500"), "-period", "month",
		"-from", "2003-01-01", "-to", "2016-12-31", "-whole", "-arma", "1", "-gjr-errors", "t", "-replicates", "0")
	clitest.Mentions(t, report, "one month ahead", "fitted to the 125 returns", "Fitted to 167 returns")
	if strings.Contains(section(t, report, "Table 1"), "lambda") {
		t.Errorf("the GJR margins are skewed:\n%s", report)
	}
}

func TestRealizedVariancesThroughApril2020(t *testing.T) {
	report := quickReport(t, "-daily", testkit.Shared(t, "data", "wti_sp500_realized.csv"),
		"-from", "2018-07-01", "-to", "2020-08-31", "-split", "0.93", "-replicates", "0")
	clitest.Mentions(t, report, "copulas of Realized GARCH margins", "2020 Q2")
}
