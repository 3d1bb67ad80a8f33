// Speed times each model's fit on one thread and on two, times another library's
// beside it, and prints the figures of the table in docs/performance.md:
//
//	go run ./internal/cmd/speed [-run regexp]
//
// It needs the real market data (see CRUDEVOL_SHARED in the README) and R with
// tseries, whose fit is the yardstick. A peer that is not installed is taken at
// its recorded multiple of the yardstick.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
)

// contest is one row of the table.
type contest struct {
	title     string
	pkg       string // the package that holds the benchmark
	benchmark string // its name, without the prefix Benchmark

	peer       string  // the other library that is timed, if there is one
	yardsticks float64 // the peer's recorded time
	target     float64 // how many times as fast as the peer to be, on two threads
}

// yardstickCase is the fit whose time in tseries is the unit of the recorded times.
const yardstickCase = "GARCHZeroMean"

var contests = []contest{
	{
		title: "GARCH(1,1)", pkg: "univariate", benchmark: "Fit/GARCH",
		peer: "arch", yardsticks: 3.1, target: 60,
	},
	{
		title: "GARCH(1,1), no mean", pkg: "univariate", benchmark: "Fit/" + yardstickCase,
		peer: "tseries", yardsticks: 1, target: 20,
	},
	{
		title: "GJR, skewed t", pkg: "univariate", benchmark: "Fit/GJRSkewT",
		peer: "arch", yardsticks: 12, target: 50,
	},
	{
		title: "EGARCH", pkg: "univariate", benchmark: "Fit/EGARCH",
		peer: "arch", yardsticks: 7.2, target: 15,
	},
	{
		title: "ARMA(1,1)-GJR, t", pkg: "univariate", benchmark: "Fit/ARMAGJRStudentT",
		peer: "rugarch", yardsticks: 215, target: 150,
	},
	{
		title: "Realized GARCH", pkg: "univariate", benchmark: "Fit/RealizedGARCH",
		peer: "rugarch", yardsticks: 102, target: 300,
	},
	{
		title: "DCC, 2 assets", pkg: "multivariate", benchmark: "Fit/DCC2",
		peer: "rmgarch", yardsticks: 350, target: 500,
	},
	{
		title: "DCC, 29 assets", pkg: "multivariate", benchmark: "Fit/DCC29",
		peer: "rmgarch", yardsticks: 21000, target: 200,
	},
	{
		title: "Diagonal BEKK", pkg: "multivariate", benchmark: "Fit/DiagonalBEKK",
		peer: "BEKKs", yardsticks: 183, target: 100,
	},
	{
		title: "Full BEKK", pkg: "multivariate", benchmark: "Fit/FullBEKK",
		peer: "BEKKs", yardsticks: 365, target: 15,
	},
	{
		title: "VARMA-GARCH", pkg: "multivariate", benchmark: "Fit/VARMAGARCH",
		peer: "ccgarch", yardsticks: 400, target: 60,
	},
	{
		title: "t copula", pkg: "copula", benchmark: "Fit/TCopula",
		peer: "VineCopula", yardsticks: 190, target: 100,
	},

	// These have no peer, only a budget of yardsticks.
	{
		title: "CBP-GARCH, 4,200 days", pkg: "jump", benchmark: "Fit/CBPDiagonalBEKK",
		yardsticks: 350, target: 1,
	},
	{
		title: "Realized margins with a t GAS copula", pkg: "copula", benchmark: "Fit/RealizedTGAS",
		yardsticks: 15, target: 1,
	},
	{
		title: "DCC refitted on each of 2,000 days", pkg: "hedge", benchmark: "Backtest/DailyDCC",
		yardsticks: 700, target: 1,
	},
	{
		title: "Composite DCC, 500 assets, with a forecast", pkg: "multivariate", benchmark: "Composite",
		yardsticks: 3000, target: 1,
	},
}

func main() {
	log.SetFlags(0)
	only := flag.String("run", "", "time only the benchmarks that match this regular `expression`")
	python := flag.String("python", "python3", "the Python `interpreter` that has arch")
	flag.Parse()
	if err := run(context.Background(), *only, *python); err != nil {
		log.Fatal("speed: ", err)
	}
}

func run(ctx context.Context, only, python string) error {
	pattern, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	shared := cmp.Or(os.Getenv("CRUDEVOL_SHARED"), "../shared")
	p := peers{python: python, dataDir: filepath.Join(shared, "data")}
	if _, err := os.Stat(p.dataDir); err != nil {
		return fmt.Errorf("run this in the module's folder, with CRUDEVOL_SHARED set to the market data: %w", err)
	}

	fmt.Println("| Fit | Peer | Peer, ms | 1 thread, ms | 2 threads, ms | " +
		"Ratio, 1 thread | Ratio, 2 threads | Target |")
	fmt.Println("|---|---|--:|--:|--:|--:|--:|--:|")
	for _, c := range contests {
		if !pattern.MatchString(c.benchmark) {
			continue
		}
		if err := printRow(ctx, p, c); err != nil {
			return fmt.Errorf("%s: %w", c.title, err)
		}
	}
	return nil
}

// printRow times the peer and the library, and prints the contest's row of the table.
func printRow(ctx context.Context, p peers, c contest) error {
	peerName, peerSeconds, err := p.time(ctx, c)
	if err != nil {
		return err
	}
	oneThread, err := benchmark(ctx, c, 1)
	if err != nil {
		return err
	}
	twoThreads, err := benchmark(ctx, c, 2)
	if err != nil {
		return err
	}

	verdict := ""
	if peerSeconds/twoThreads < c.target {
		verdict = ", missed"
	}
	fmt.Printf("| %s | %s | %s | %s | %s | %s | %s | %g%s |\n", c.title, peerName,
		milliseconds(peerSeconds), milliseconds(oneThread), milliseconds(twoThreads),
		threeDigits(peerSeconds/oneThread), threeDigits(peerSeconds/twoThreads), c.target, verdict)
	return nil
}

func milliseconds(seconds float64) string { return threeDigits(1e3 * seconds) }

// threeDigits formats x with three significant digits, without an exponent.
func threeDigits(x float64) string {
	decimals := 0
	for limit := 100.0; x < limit && decimals < 3; limit /= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f", decimals, x)
}
