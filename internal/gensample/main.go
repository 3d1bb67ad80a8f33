// Gensample writes the simulated prices that package dataset embeds.
//
// Usage:
//
//	gensample FILE
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

const (
	days = 2500

	// The seed is one whose prices stay in the range that crude oil has traded in.
	seed = 4
)

// crude has what daily oil prices are known for: a volatility near 35% a year
// that clusters and rises after falls, fat tails, a high but moving correlation,
// and a spot price that is pulled back to the futures price.
func crude() crudevol.Stepper {
	mean := multivariate.VECM(0)
	mean.Mu, mean.Loadings = []float64{0.01, 0.01}, multivariate.Matrix{{-0.15}, {0.02}}
	mean.StartLevels = []float64{100 * math.Log(60), 100 * math.Log(60)}
	return &multivariate.DCC{
		Mean: mean,
		Margins: []univariate.Model{
			&univariate.GJR{Omega: 0.09, Alpha: []float64{0.045}, Gamma: []float64{0.05}, Beta: []float64{0.912}},
			&univariate.GJR{Omega: 0.07, Alpha: []float64{0.04}, Gamma: []float64{0.05}, Beta: []float64{0.92}},
		},
		A: 0.06, B: 0.9, QBar: multivariate.Matrix{{1, 0.9}, {0.9, 1}},
		Dist: &dist.StudentT{Nu: 7},
	}
}

// generate returns the prices, in cents on weekdays, as a CSV file.
func generate(ctx context.Context) ([]byte, error) {
	r, err := crudevol.Simulate(ctx, crude(), days+1, crudevol.WithSeed(seed))
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	b.WriteString("date,simulated_spot,simulated_futures\n")
	day := time.Date(2015, time.January, 1, 0, 0, 0, 0, time.UTC)
	for t := range r.Len() {
		for day = day.AddDate(0, 0, 1); day.Weekday() == time.Saturday || day.Weekday() == time.Sunday; {
			day = day.AddDate(0, 0, 1)
		}
		fmt.Fprintf(&b, "%s,%.2f,%.2f\n", day.Format(time.DateOnly), math.Exp(r.Levels[0][t]/100), math.Exp(r.Levels[1][t]/100))
	}
	return b.Bytes(), nil
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: gensample FILE")
	}
	file, err := generate(context.Background())
	if err == nil {
		err = os.WriteFile(os.Args[1], file, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}
