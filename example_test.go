package crudevol_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

// Fit a model, and ask it for tomorrow's hedge.
func Example() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.DCC{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	path, err := m.Forecast(r, 1)
	if err != nil {
		log.Fatal(err)
	}
	ratios, err := hedge.OptimalRatio(path, 0, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("volatility %.2f%%, correlation %.2f, hedge ratio %.2f\n",
		path.StdDev(0, 0), path.Corr(0, 0, 1), ratios[0])
	// Output:
	// volatility 1.79%, correlation 0.92, hedge ratio 1.01
}

// A model that is set by hand needs no Fit.
func ExampleSimulate() {
	truth := &univariate.GARCH{Omega: 0.05, Alpha: []float64{0.1}, Beta: []float64{0.85}}
	r, err := crudevol.Simulate(context.Background(), truth, 20_000, crudevol.WithSeed(1))
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.GARCH{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("alpha %.2f, beta %.2f\n", m.Alpha[0], m.Beta[0])
	// Output:
	// alpha 0.10, beta 0.86
}

func ExampleWithFixed() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.GARCH{}
	est, err := m.Fit(context.Background(), r.Select(0), crudevol.WithFixed("beta", 0.8))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("alpha %.3f, beta %.3f, %d estimated\n", m.Alpha[0], m.Beta[0], est.Estimated)
	// Output:
	// alpha 0.112, beta 0.800, 3 estimated
}

func ExampleFitAll() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	r.Names = []string{"spot", "futures"}
	outcomes, err := crudevol.FitAll(context.Background(), []crudevol.Job{
		{Model: &univariate.GARCH{}, Returns: r.Select(0)},
		{Model: &univariate.GARCH{}, Returns: r.Select(1).Slice(0, 10)},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("persistence %.3f\n", outcomes[0].Estimate.Persistence)
	fmt.Println(outcomes[1].Err)
	// Output:
	// persistence 0.959
	// univariate: GARCH(1,1): bad data: the sample is too short: 10 returns of futures, and the model needs at least 30
}

func ExampleStateAfter() {
	m := &univariate.GARCH{Omega: 0.05, Alpha: []float64{0.1}, Beta: []float64{0.85}}
	state, err := crudevol.StateAfter(m, crudevol.NewReturns([]float64{0.5, -1, 0.2}))
	if err != nil {
		log.Fatal(err)
	}
	for _, y := range []float64{-4, 0.1} {
		if err := state.Update(crudevol.Observation{Values: []float64{y}}); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("after %+.1f the next variance is %.3f\n", y, state.Law().Cov(0, 0))
	}
	// Output:
	// after -4.0 the next variance is 2.372
	// after +0.1 the next variance is 2.067
}

func ExampleLoad() {
	var file bytes.Buffer
	saved := &univariate.GARCH{Omega: 0.05, Alpha: []float64{0.1}, Beta: []float64{0.85}}
	if err := crudevol.Save(&file, saved); err != nil {
		log.Fatal(err)
	}
	m, err := crudevol.Load(&file)
	if err != nil {
		log.Fatal(err)
	}
	path, err := m.Forecast(crudevol.NewReturns([]float64{-4}), 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%T forecasts a variance of %.2f\n", m, path.Cov(0, 0, 0))
	// Output:
	// *univariate.GARCH forecasts a variance of 2.50
}
