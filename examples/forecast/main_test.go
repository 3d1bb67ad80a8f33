package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

// runJSON returns what a run prints for programs, which must be all that it prints on standard output.
func runJSON(t *testing.T, args ...string) (result summary) {
	t.Helper()
	var out, errs strings.Builder
	if err := cli.Start(t.Context(), run, append(args, "-format", "json"), nil, &out, &errs); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(out.String()), &result); err != nil {
		t.Fatalf("%v in\n%s", err, &out)
	}
	if strings.Contains(errs.String(), "\r") {
		t.Errorf("a progress bar was drawn where there is no terminal: %q", &errs)
	}
	return result
}

func TestOnTheSample(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-out", dir, "-image", "svg", "-window", "2100", "-refit", "400")
	answer, _, _ := strings.Cut(report, "==")
	clitest.Mentions(t, answer, "SIMULATED", "The volatility of simulated_spot", "confidence set", "1% VaR")
	for _, c := range catalog(nil) {
		if !c.needsRealized {
			clitest.Row(t, report, c.name)
		}
	}
	clitest.Wrote(t, dir, "report.txt", "forecast.json", "forecasts.csv", "volatility.svg", "losses.svg", "next.svg",
		"value-at-risk.svg", "tables/next.csv", "tables/confidence-set.tex", "tables/spa.md", "tables/backtests.txt")
}

func TestTheForecastIsTheLibrarys(t *testing.T) {
	got := runJSON(t, "-models", "ewma,garch", "-errors", "normal", "-window", "2300", "-horizon", "3", "-var", "model")
	r := testkit.Try(dataset.Sample().LogReturns()).Must(t).Select(0).Slice(200, 2500)
	m := map[string]crudevol.Model{"EWMA": &univariate.EWMA{}, "GARCH": &univariate.GARCH{}}[got.Best]
	testkit.Fit(t, m, r)
	want := testkit.Try(m.Forecast(r, 3)).Must(t)
	for k := range 3 {
		testkit.Near(t, "the volatility", got.Models[0].Volatility[k], want.StdDev(k, 0), 1e-9)
	}
	testkit.Near(t, "the VaR", got.Risk.VaR, 2.3263478740*want.StdDev(0, 0)-want.Mean(0, 0), 1e-8)
	if got.Forecasts != 200 || got.SPA.Benchmark != "EWMA" || got.Set[0] != got.Best {
		t.Errorf("got %+v", got)
	}
}

// realizedFile writes prices from a model whose realized variances tell much, with those in decimals.
func realizedFile(t *testing.T) string {
	truth := &univariate.RealizedGARCH{Omega: 0.1, Gamma: []float64{0.6}, Beta: []float64{0.3}, Phi: 1, SigmaU: 0.5}
	r := testkit.Simulate(t, truth, 700, 1)
	rows := []string{"date,price,rv"}
	for k, level := range r.Levels[0] {
		date := time.Date(2020, 1, 1+k, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		rows = append(rows, fmt.Sprintf("%s,%.6f,%.8f", date, 60*math.Exp(level/100), r.Realized[0][k]/1e4))
	}
	file := filepath.Join(t.TempDir(), "oil.csv")
	if err := os.WriteFile(file, []byte(strings.Join(rows, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

func TestRealizedVariancesWinWhereTheyDriveTheVariance(t *testing.T) {
	file := realizedFile(t)
	got := runJSON(t, file+":price", "-realized", file+":rv", "-realized-scale", "10000", "-refit", "400",
		"-models", "garch,realized,har", "-side", "buy", "-horizon", "1")
	last := got.Models[len(got.Models)-1]
	if last.Name != "GARCH" || last.P > 0.01 || got.SPA.Consistent > 0.01 || got.Proxy != "realized variance" {
		t.Errorf("got %+v", got)
	}
}

func TestBadFlags(t *testing.T) {
	clitest.Fails(t, run, "one price", "a.csv", "b.csv")
	clitest.Fails(t, run, `no model "arch"`, "-models", "garch,arch")
	clitest.Fails(t, run, "two or more", "-models", "garch")
	clitest.Fails(t, run, "give them with -realized", "-models", "garch,har")
	clitest.Fails(t, run, "needs the file of prices", "-realized", "rv.csv")
	clitest.Fails(t, run, "from 200 to 2450", "-window", "2490")
	clitest.Fails(t, run, "a comparison needs 250", "-from", "2024-01-01")
	clitest.Fails(t, run, "-horizon must be", "-horizon", "0")
	clitest.Fails(t, run, "-confidence must be", "-confidence", "90")
}

func TestOneBarRunsThroughAllTheModels(t *testing.T) {
	var shares []float64
	draw := func(p crudevol.Progress) { shares = append(shares, float64(p.Done)/float64(p.Total)) }
	bar := testkit.Try(newProgress(crudevol.WithProgress(draw), 2)).Must(t)
	for i := range 2 {
		advance := testkit.Try(crudevol.NewSettings(bar.option(i, "model"))).Must(t).Counter("fits", 1)
		advance()
	}
	bar.clear()
	if fmt.Sprint(shares) != "[0.25 0.75 1]" {
		t.Errorf("the bar stood at %v", shares)
	}
}
