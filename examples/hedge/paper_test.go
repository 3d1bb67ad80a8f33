package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestThePapersSpecification(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-paper", "-to", "2015-12-31", "-out", dir, "-image", "svg")
	if !strings.HasPrefix(report, "The next day's hedge ratio") {
		t.Errorf("the answer does not lead:\n%s", report)
	}
	clitest.Mentions(t, report, "Joint CCC", "ARMA(1,1) mean", "with negative spillovers", "minimize the AIC",
		"spot log price", "alpha + beta", "substituted coefficients",
		"from asset i to asset j", "from asset j to asset i")
	clitest.Wrote(t, dir, "squared-residuals.svg")
	for _, table := range []string{"equations-ccc", "substituted", "spillovers", "estimates", "next"} {
		for _, format := range []string{".txt", ".csv", ".md", ".tex"} {
			clitest.Wrote(t, dir, filepath.Join("tables", table+format))
		}
	}
	svg := testkit.Try(os.ReadFile(filepath.Join(dir, "ratios.svg"))).Must(t)
	clitest.Mentions(t, string(svg), "simulated_spot hedged with simulated_futures", "1:1", "OLS")
}

// twoMarkets returns the flags for two spot prices and one futures price. The second spot price's
// log returns are twice the first's.
func twoMarkets(t *testing.T) []string {
	t.Helper()
	sample := dataset.Sample()
	var content strings.Builder
	content.WriteString("date,calm,wild,futures\n")
	for row, date := range sample.Dates[:200] {
		price := sample.Values[spot][row]
		fmt.Fprintf(&content, "%s,%v,%v,%v\n", date.Format("2006-01-02"),
			price, price*price/sample.Values[spot][0], sample.Values[futures][row])
	}
	file := filepath.Join(t.TempDir(), "prices.csv")
	if err := os.WriteFile(file, []byte(content.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return []string{"-spot", file + ":calm", "-spot", file + ":wild", "-futures", file + ":futures"}
}

func TestMarketsSideBySide(t *testing.T) {
	args, dir := twoMarkets(t), t.TempDir()
	report := clitest.Report(t, run, slices.Concat(args, []string{"-out", dir, "-image", "svg"})...)
	answer, _, _ := strings.Cut(report, "\n\n")
	clitest.Mentions(t, answer, "calm hedged with futures", "wild hedged with futures")
	calm, wild := clitest.Number(t, report, "OLS", 2), clitest.Number(t, report, "OLS", 3)
	testkit.Near(t, "the second market's ratio", wild, 2*calm, 0.002)
	clitest.Wrote(t, dir, "ratios-1.csv", "ratios-2.svg", "summary-2.json", "tables/cointegration.tex")

	warning, printed, _ := strings.Cut(clitest.Report(t, run, append(args, "-format", "json")...), "\n")
	clitest.Mentions(t, warning, "only the last of the 2")
	var s summary
	if err := json.NewDecoder(strings.NewReader(printed)).Decode(&s); err != nil || s.Spot != "wild" {
		t.Errorf("the summary is of %q, with the error %v", s.Spot, err)
	}

	clitest.Fails(t, run, "-spot is given 3 times and -futures 2",
		"-spot", "a", "-spot", "b", "-spot", "c", "-futures", "d", "-futures", "e")
}

func TestMonthsAreCalledMonths(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-period", "month", "-backtest", "-refit", "50", "-out", dir, "-image", "svg")
	clitest.Mentions(t, report, "One-month hedges", "holdings of 1 month", "VaR and ES are thin")
	svg := testkit.Try(os.ReadFile(filepath.Join(dir, "volatility.svg"))).Must(t)
	clitest.Mentions(t, string(svg), "% a month")
}
