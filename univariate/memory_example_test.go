package univariate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/univariate"
)

// simulated returns 3,000 returns drawn from a model.
func simulated(truth crudevol.Model) crudevol.Returns {
	r, err := crudevol.Simulate(context.Background(), truth, 3000, crudevol.WithSeed(1))
	if err != nil {
		log.Fatal(err)
	}
	return r
}

func ExampleFIGARCH() {
	r := simulated(&univariate.FIGARCH{Omega: 0.1, Phi: 0.2, D: 0.45, Beta: 0.55})
	m := &univariate.FIGARCH{}
	est, err := m.Fit(context.Background(), r)
	if err != nil {
		log.Fatal(err)
	}
	d, _ := est.Param("d")
	fmt.Printf("d = %.2f (%.2f)\n", d.Value, d.StdErr)
	// Output:
	// d = 0.47 (0.07)
}

func ExampleComponentGARCH() {
	r := simulated(&univariate.ComponentGARCH{Omega: 0.04, Rho: 0.99, Phi: 0.04, Alpha: 0.12, Beta: 0.55})
	m := &univariate.ComponentGARCH{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	longRun, err := m.LongRun(r)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("persistence %.3f in the long run, %.3f in the short\n", m.Rho, m.Alpha+m.Beta)
	fmt.Printf("the last long-run variance is %.2f\n", longRun[r.Len()-1])
	// Output:
	// persistence 0.993 in the long run, 0.793 in the short
	// the last long-run variance is 2.75
}

func ExampleSwitchingGARCH() {
	r := simulated(&univariate.SwitchingGARCH{
		Omega: []float64{0.05, 1.5}, Alpha: []float64{0.04, 0.15}, Beta: []float64{0.85, 0.7},
		Transition: [][]float64{{0.97, 0.03}, {0.06, 0.94}},
	})
	m := &univariate.SwitchingGARCH{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	p, err := m.Probabilities(r)
	if err != nil {
		log.Fatal(err)
	}
	const turbulent, day = 1, 100
	fmt.Printf("turbulence lasts %.0f days on average\n", 1/(1-m.Transition[turbulent][turbulent]))
	fmt.Printf("its probability on day %d was %.2f, or %.2f with hindsight\n",
		day, p.Filtered[turbulent][day], p.Smoothed[turbulent][day])
	// Output:
	// turbulence lasts 16 days on average
	// its probability on day 100 was 0.42, or 0.14 with hindsight
}

func ExampleHAR() {
	// These returns have Realized variances, as package dataset computes from intraday prices.
	r := simulated(&univariate.HAR{Log: true, Omega: 0.1, Beta: []float64{0.3, 0.35, 0.25}, SigmaU: 0.5, Scale: 1.3})
	m := &univariate.HAR{Log: true}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	path, err := m.Forecast(r, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("day, week and month weigh %.2f\n", m.Beta)
	variance := path.Cov(0, 0, 0)
	fmt.Printf("tomorrow's variance is %.2f for the return, %.2f realized\n", variance, variance/m.Scale)
	// Output:
	// day, week and month weigh [0.28 0.34 0.29]
	// tomorrow's variance is 5.01 for the return, 3.90 realized
}

func ExampleGARCHMIDAS() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	r, err = univariate.AddMonthlyVolatility(r.Select(0), 0, "rv") // or attach a monthly series of your own
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.GARCHMIDAS{Regressor: "rv", Lags: 6}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	longRun, err := m.LongRun(r)
	if err != nil {
		log.Fatal(err)
	}
	path, err := m.Forecast(r, 5, crudevol.WithRegressors(r.HeldRegressors(5)...))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the variance is %.2f in five days, and its long run %.2f\n", path.Cov(4, 0, 0), longRun[r.Len()-1])
	// Output:
	// the variance is 3.15 in five days, and its long run 3.88
}
