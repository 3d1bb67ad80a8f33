package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestInputThatDoesNotFit(t *testing.T) {
	clitest.Fails(t, run, "seem not to be returns", "-daily", filepath.Join("..", "..", "dataset", "sample.csv"))
	clitest.Fails(t, run, "-period is for prices", "-period", "week")
	clitest.Fails(t, run, "is monthly", clitest.Pair("pair_monthly_spot.csv"), clitest.Pair("pair_daily_futures.csv"))
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// barFile writes three days of five-minute bars, whose log price in percent is the minute after
// midnight in New York, squared, times scale.
func barFile(t *testing.T, name string, scale float64) string {
	price := func(minute int) float64 { return 50 * math.Exp(scale*float64(minute*minute)/100) }
	var rows strings.Builder
	rows.WriteString("Datetime,Open,Close\n")
	for day := 5; day <= 7; day++ {
		for minute := 9 * 60; minute < 17*60; minute += 5 {
			stamp := time.Date(2021, time.January, day, 0, minute, 0, 0, time.UTC).Format(time.DateTime)
			fmt.Fprintf(&rows, "%s,%.10f,%.10f\n", stamp, price(minute), price(minute+5))
		}
	}
	return writeFile(t, name, rows.String())
}

func TestTooFewDaysOfIntradayPrices(t *testing.T) {
	const scale = 1e-6
	oil, stocks := barFile(t, "oil.csv", scale), barFile(t, "stocks.csv", -scale)
	args := []string{"-intraday", "-zone", "America/New_York", oil, stocks}
	clitest.Fails(t, run, "2 returns to fit and 1 to test on", args...)
	clitest.Fails(t, run, "give start, end or ticks", append(args, "-stamps", "middle")...)

	dir := t.TempDir()
	report := quickReport(t, append(args, "-stamps", "start,end", "-from", "2021-01-06", "-out", dir)...)
	clitest.Mentions(t, report, "2 open-to-close returns", "no model is fitted")
	clitest.Mentions(t, quickReport(t, append(args, "-out", t.TempDir())...), "set -stamps")
	clitest.Wrote(t, dir, "realized-robust.csv", "realized-correlation.png")

	file := filepath.Join(dir, realizedFile)
	measures := testkit.Try(dataset.ReadFile(file)).Must(t)
	const opens, closes = 570, 960 // 09:30 and 16:00
	testkit.Near(t, "the return of bars stamped at their start",
		measures.Values[0][0], scale*(closes*closes-opens*opens), 1e-7)
	testkit.Near(t, "the return of bars stamped at their end",
		measures.Values[1][0], -scale*((closes+5)*(closes+5)-(opens+5)*(opens+5)), 1e-7)
	testkit.Near(t, "the realized correlation", measures.Values[4][1], -1, 1e-4)
}

func TestRealizedCorrelationInADailyFile(t *testing.T) {
	lines := strings.Split(simulated, "\n")[:161]
	withColumn := func(value string) string {
		rows := strings.Join(lines[1:], ","+value+"\n") + "," + value + "\n"
		return writeFile(t, "daily.csv", lines[0]+",realized_correlation\n"+rows)
	}
	clitest.Fails(t, run, "values from -1 to 1", "-daily", withColumn("25"))

	dir := t.TempDir()
	quickReport(t, "-daily", withColumn("0.25"), "-split", "0.8", "-replicates", "0", "-out", dir, "-image", "svg")
	figure := testkit.Try(os.ReadFile(filepath.Join(dir, "correlation.svg"))).Must(t)
	clitest.Mentions(t, string(figure), "Realized correlation", "Normal GAS copula", "t GAS copula", "Out of sample")
}

func TestNotesOnADailyFileAreOfTheDaysUsed(t *testing.T) {
	lines := strings.Split(simulated, "\n")[:171]
	date := func(line int) string { return strings.Split(lines[line], ",")[0] }
	lines[3] = date(3) + ",,1,1,1"
	file := writeFile(t, "daily.csv", strings.Join(lines, "\n"))
	args := []string{"-daily", file, "-split", "0.8", "-replicates", "0"}
	clitest.Mentions(t, quickReport(t, args...), date(3))
	if report := quickReport(t, append(args, "-from", date(10))...); strings.Contains(report, date(3)) {
		t.Errorf("a day before -from is in:\n%s", report)
	}
}
