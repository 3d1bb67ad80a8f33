// Speed times each model's fit on one thread and on two, times the fastest peer
// beside it, and prints the table of docs/performance.md:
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
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
)

// contest is one row of the table.
type contest struct {
	title, pkg, benchmark string

	peer       string
	yardsticks float64 // the peer's recorded time
	target     float64 // how many times as fast as the peer to be, on two threads
}

const yardstickCase = "GARCHZeroMean"

var contests = []contest{
	{"GARCH(1,1)", "univariate", "Fit/GARCH", "arch", 3.1, 60},
	{"GARCH(1,1), no mean", "univariate", "Fit/" + yardstickCase, "tseries", 1, 20},
	{"GJR, skewed t", "univariate", "Fit/GJRSkewT", "arch", 12, 50},
	{"EGARCH", "univariate", "Fit/EGARCH", "arch", 7.2, 15},
	{"ARMA(1,1)-GJR, t", "univariate", "Fit/ARMAGJRStudentT", "rugarch", 215, 150},
	{"Realized GARCH", "univariate", "Fit/RealizedGARCH", "rugarch", 102, 300},
	{"DCC, 2 assets", "multivariate", "Fit/DCC2", "rmgarch", 350, 500},
	{"DCC, 29 assets", "multivariate", "Fit/DCC29", "rmgarch", 21000, 200},
	{"Diagonal BEKK", "multivariate", "Fit/DiagonalBEKK", "BEKKs", 183, 100},
	{"Full BEKK", "multivariate", "Fit/FullBEKK", "BEKKs", 365, 15},
	{"VARMA-GARCH", "multivariate", "Fit/VARMAGARCH", "ccgarch", 400, 60},
	{"t copula", "copula", "Fit/TCopula", "VineCopula", 190, 100},

	// These have no peer, only a budget of yardsticks.
	{"CBP-GARCH, 4,200 days", "jump", "Fit/CBPDiagonalBEKK", "", 350, 1},
	{"Realized margins with a t GAS copula", "copula", "Fit/RealizedTGAS", "", 15, 1},
	{"DCC refitted on each of 2,000 days", "hedge", "Backtest/DailyDCC", "", 700, 1},
	{"Composite DCC, 500 assets, with a forecast", "multivariate", "Composite", "", 3000, 1},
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
	p := peers{python: python, data: filepath.Join(cmp.Or(os.Getenv("CRUDEVOL_SHARED"), "../shared"), "data")}
	if _, err := os.Stat(p.data); err != nil {
		return fmt.Errorf("run this in the module's folder, with CRUDEVOL_SHARED set to the market data: %w", err)
	}
	fmt.Println("| Fit | Peer | Peer, ms | 1 thread, ms | 2 threads, ms | Ratio, 1 thread | Ratio, 2 threads | Target |")
	fmt.Println("|---|---|--:|--:|--:|--:|--:|--:|")
	for _, c := range contests {
		if !pattern.MatchString(c.benchmark) {
			continue
		}
		name, peer, err := p.time(ctx, c)
		one, errOne := benchmark(ctx, c, 1)
		two, errTwo := benchmark(ctx, c, 2)
		if err := errors.Join(err, errOne, errTwo); err != nil {
			return fmt.Errorf("%s: %w", c.title, err)
		}
		verdict := ""
		if peer/two < c.target {
			verdict = ", missed"
		}
		fmt.Printf("| %s | %s | %s | %s | %s | %s | %s | %g%s |\n", c.title, name,
			short(1e3*peer), short(1e3*one), short(1e3*two), short(peer/one), short(peer/two), c.target, verdict)
	}
	return nil
}

// short prints three significant digits, without an exponent.
func short(x float64) string {
	decimals := 0
	for limit := 100.0; x < limit && decimals < 3; limit /= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f", decimals, x)
}
