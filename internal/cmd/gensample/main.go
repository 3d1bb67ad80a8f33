// Gensample writes the simulated samples that the library embeds: the prices of package
// dataset, or the returns and realized variances of the diversification example.
//
// Usage:
//
//	gensample prices|realized FILE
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
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

const (
	days = 2500

	// The seed is one whose prices stay in the range that crude oil has traded in.
	seed = 4
)

// crudeOilModel has what daily oil prices are known for: a volatility near 35% a year
// that clusters and rises after falls, fat tails, a high but moving correlation,
// and a spot price that is pulled back to the futures price.
func crudeOilModel() crudevol.Stepper {
	mean := multivariate.VECM(0)
	mean.Mu = []float64{0.01, 0.01}
	mean.Loadings = multivariate.Matrix{{-0.15}, {0.02}}
	mean.StartLevels = []float64{100 * math.Log(60), 100 * math.Log(60)}
	return &multivariate.DCC{
		Mean: mean,
		Margins: []univariate.Model{
			&univariate.GJR{Omega: 0.09, Alpha: []float64{0.045}, Gamma: []float64{0.05}, Beta: []float64{0.912}},
			&univariate.GJR{Omega: 0.07, Alpha: []float64{0.04}, Gamma: []float64{0.05}, Beta: []float64{0.92}},
		},
		A:    0.06,
		B:    0.9,
		QBar: multivariate.Matrix{{1, 0.9}, {0.9, 1}},
		Dist: &dist.StudentT{Nu: 7},
	}
}

// prices returns the prices, in cents on weekdays, as a CSV file.
func prices(ctx context.Context) ([]byte, error) {
	r, err := crudevol.Simulate(ctx, crudeOilModel(), days+1, crudevol.WithSeed(seed))
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	b.WriteString("date,simulated_spot,simulated_futures\n")
	for t, day := range weekdays(r.Len()) {
		spot := math.Exp(r.Levels[0][t] / 100)
		futures := math.Exp(r.Levels[1][t] / 100)
		fmt.Fprintf(&b, "%s,%.2f,%.2f\n", day, spot, futures)
	}
	return b.Bytes(), nil
}

// oilAndStocksModel is like the model of Avdulaj and Barunik (2015).
func oilAndStocksModel() crudevol.Stepper {
	return &copula.Joint{
		Margins: []univariate.Model{
			&univariate.RealizedGARCH{
				Omega: 0.06, Gamma: []float64{0.22}, Beta: []float64{0.76},
				Xi: -0.17, Phi: 1, Tau1: -0.04, Tau2: 0.09, SigmaU: 0.4,
				Dist: dist.SkewT{Nu: 13, Lambda: -0.09},
			},
			&univariate.RealizedGARCH{
				Omega: 0.06, Gamma: []float64{0.4}, Beta: []float64{0.57},
				Xi: -0.17, Phi: 1, Tau1: -0.1, Tau2: 0.09, SigmaU: 0.4,
				Dist: dist.SkewT{Nu: 12, Lambda: -0.15},
			},
		},
		Copula: &copula.GAS{Family: &copula.StudentT{Rho: 0.2, Nu: 12}, Omega: 0.002, Alpha: 0.05, Beta: 0.996},
	}
}

// realized returns percent returns of oil and stocks, with their realized variances, as a CSV file.
func realized(ctx context.Context) ([]byte, error) {
	r, err := crudevol.Simulate(ctx, oilAndStocksModel(), days, crudevol.WithSeed(seed))
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	b.WriteString("date,simulated_oil,simulated_stocks,simulated_oil_rv,simulated_stocks_rv\n")
	for t, day := range weekdays(r.Len()) {
		fmt.Fprintf(&b, "%s,%.4f,%.4f,%.4g,%.4g\n",
			day, r.Values[0][t], r.Values[1][t], r.Realized[0][t], r.Realized[1][t])
	}
	return b.Bytes(), nil
}

// weekdays returns the first n dates of a sample.
func weekdays(n int) []string {
	var dates []string
	day := time.Date(2015, time.January, 2, 0, 0, 0, 0, time.UTC)
	for len(dates) < n {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			dates = append(dates, day.Format(time.DateOnly))
		}
		day = day.AddDate(0, 0, 1)
	}
	return dates
}

const usage = "usage: gensample prices|realized FILE"

func main() {
	if len(os.Args) != 3 {
		log.Fatal(usage)
	}
	kind, name := os.Args[1], os.Args[2]

	var generate func(context.Context) ([]byte, error)
	switch kind {
	case "prices":
		generate = prices
	case "realized":
		generate = realized
	default:
		log.Fatalf("there is no sample %q; %s", kind, usage)
	}
	file, err := generate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile(name, file, 0o644); err != nil {
		log.Fatal(err)
	}
}
