// Speed times each model's fit on one thread and on two, times the fastest other library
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
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
)

func main() {
	log.SetFlags(0)
	only := flag.String("run", "", "time only the benchmarks that match this regular `expression`")
	python := flag.String("python", "python3", "the Python `interpreter` that has scivol and arch")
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

	fmt.Println("| Fit | 1 thread, ms | 2 threads, ms | Fastest peer | Its ms | Times as fast | Also |")
	fmt.Println("|---|--:|--:|---|--:|--:|---|")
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

// printRow times the peers and the library, and prints the contest's row of the table.
func printRow(ctx context.Context, p peers, c contest) error {
	oneThread, err := benchmark(ctx, c, 1)
	if err != nil {
		return err
	}
	twoThreads, err := benchmark(ctx, c, 2)
	if err != nil {
		return err
	}
	fastest, err := p.time(ctx, c.fastest, c)
	if err != nil {
		return err
	}
	familiar, err := p.time(ctx, c.familiar, c)
	if err != nil {
		return err
	}

	var peerTime, ratio, also string
	if fastest.name != "" {
		peerTime = milliseconds(fastest.seconds)
		ratio = threeDigits(fastest.seconds / twoThreads)
	}
	if familiar.name != "" {
		also = familiar.name + ": " + threeDigits(familiar.seconds/twoThreads)
	}
	fmt.Printf("| %s | %s | %s | %s | %s | %s | %s |\n",
		c.title, milliseconds(oneThread), milliseconds(twoThreads), fastest.name, peerTime, ratio, also)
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
