package main

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestOnTheSample(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-out", dir, "-image", "svg", "-horizon", "5",
		"-backtest", "-refit", "500", "-cost", "0.02", "-quantity", "100000")
	clitest.Mentions(t, report, "SIMULATED", "In-sample", "Out-of-sample", "Naive (1:1)",
		"Johansen", "for the next 5 days", "sell ")
	clitest.Wrote(t, dir, "report.txt", "summary.json", "ratios.csv", "backtest.csv",
		"ratios.svg", "backtest.svg", "volatility.svg")
}

func TestFormats(t *testing.T) {
	printed := clitest.Report(t, run, "-to", "2016-06-30", "-format", "json")
	var s summary
	err := json.Unmarshal([]byte(printed), &s)
	if err != nil || !s.Simulated || len(s.Next) != 6 || len(s.InSample) != 7 {
		t.Fatalf("the summary is %+v, with the error %v", s, err)
	}

	printed = clitest.Report(t, run, "-to", "2016-06-30", "-format", "csv")
	rows := testkit.Try(csv.NewReader(strings.NewReader(printed)).ReadAll()).Must(t)
	if len(rows) != s.Returns+1 || len(rows[0]) != 8 || rows[s.Returns][0] != s.Last {
		t.Errorf("%d rows run from %q to %q", len(rows), rows[0], rows[len(rows)-1])
	}
}

func TestAHorizonTooLongForOneHedge(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-to", "2015-04-01", "-horizon", "20",
		"-differences", "-out", dir, "-image", "svg")
	clitest.Mentions(t, report, "Recommended is left out", "for the next 20 days")
	svg := testkit.Try(os.ReadFile(filepath.Join(dir, "returns.svg"))).Must(t)
	clitest.Mentions(t, string(svg), "Change in price")
}

func TestBadFlags(t *testing.T) {
	clitest.Fails(t, run, "both -spot and -futures", "-spot", "a.csv")
	clitest.Fails(t, run, "need -backtest", "-cost", "1")
	clitest.Fails(t, run, "absent.csv", "-spot", "absent.csv", "-futures", "absent.csv")
	clitest.Fails(t, run, "they run from 2015", "-to", "2001-01-01")
}

func TestThePapersStudy(t *testing.T) {
	report := clitest.Report(t, run, "-spot", clitest.Market(t, "wti"), "-futures", clitest.Market(t, "cl1"),
		"-from", "1997-11-04", "-to", "2009-11-04")
	_, table, _ := strings.Cut(report, "== One-day hedges")
	for _, model := range []string{"CCC", "VARMA-GARCH", "DCC", "BEKK", "Diagonal BEKK"} {
		testkit.Near(t, model+"'s mean ratio", clitest.Number(t, table, model, 1), 0.945, 0.015)
		testkit.Near(t, model+"'s effectiveness", clitest.Number(t, table, model, 3), 78.5, 1.5)
	}
}

func TestTheNegativePrice(t *testing.T) {
	args := []string{"-spot", clitest.Market(t, "wti"), "-futures", clitest.Market(t, "cl1"), "-from", "2019-01-01"}
	clitest.Fails(t, run, "-36.98 on 2020-04-20", args...)
	report := clitest.Report(t, run, append(args, "-differences")...)
	clitest.Mentions(t, report, "price differences", "for each unit of spot")
}
