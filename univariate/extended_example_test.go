package univariate_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/univariate"
)

// Yesterday's futures return enters the mean of spot, and its size the variance (GARCH-X).
func ExampleTerms() {
	both, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	futures := both.Values[1]
	sizes := make([]float64, len(futures))
	for t, y := range futures {
		sizes[t] = math.Abs(y)
	}
	table := &dataset.Table{Dates: both.Dates, Names: []string{"lead", "size"}, Values: [][]float64{futures, sizes}}

	// Each return gets the values of the day before it.
	r, _, err := dataset.AttachRegressors(both.Select(0), table, dataset.Publication{})
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.GARCH{
		Mean:       univariate.Mean{Regressors: univariate.Terms("lead")},
		Regressors: univariate.Terms("size"),
	}
	est, err := m.Fit(context.Background(), r)
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range est.Params {
		fmt.Printf("%-13s %6.3f (%.3f)\n", p.Name, p.Value, p.StdErr)
	}

	next, _, err := dataset.LatestRegressors(table, dataset.Publication{}, r.Dates[r.Len()-1], 1)
	if err != nil {
		log.Fatal(err)
	}
	path, err := m.Forecast(r, 1, crudevol.WithRegressors(next...))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("volatility %.2f tomorrow\n", path.StdDev(0, 0))
	// Output:
	// mu            -0.039 (0.036)
	// mean.lead     -0.018 (0.024)
	// omega          0.162 (0.061)
	// variance.size  0.014 (0.069)
	// alpha          0.072 (0.018)
	// beta           0.885 (0.024)
	// volatility 1.79 tomorrow
}

func ExampleInMean() {
	truth := &univariate.GARCH{
		Mean:  univariate.Mean{InMean: univariate.VolatilityInMean, Kappa: 0.3},
		Omega: 0.1, Alpha: []float64{0.1}, Beta: []float64{0.88},
	}
	r, err := crudevol.Simulate(context.Background(), truth, 5000)
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.GARCH{Mean: univariate.Mean{InMean: univariate.VolatilityInMean}}
	est, err := m.Fit(context.Background(), r)
	if err != nil {
		log.Fatal(err)
	}
	kappa, _ := est.Param("kappa")
	fmt.Printf("a risk premium of %.2f (%.2f) for each unit of volatility\n", kappa.Value, kappa.StdErr)
	// Output:
	// a risk premium of 0.26 (0.06) for each unit of volatility
}

func ExampleIGARCH() {
	r, err := dataset.Sample().LogReturns()
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.IGARCH{}
	if _, err := m.Fit(context.Background(), r.Select(0)); err != nil {
		log.Fatal(err)
	}
	path, err := m.Forecast(r.Select(0), 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("omega %.3f, alpha %.3f\n", m.Omega, m.Alpha)
	fmt.Printf("variance %.3f tomorrow, and then %.3f\n", path.Cov(0, 0, 0), path.Cov(1, 0, 0))
	// Output:
	// omega 0.059, alpha 0.096
	// variance 3.473 tomorrow, and then 3.532
}

func ExampleGARCH_varianceTargeting() {
	r, err := dataset.Sample().LogReturns()
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.GARCH{Targeting: true}
	if _, err := m.Fit(context.Background(), r.Select(0)); err != nil {
		log.Fatal(err)
	}
	longRun, err := univariate.UnconditionalVariance(m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("long-run variance %.3f, mean squared residual %.3f\n", longRun, m.StartVariance)
	// Output:
	// long-run variance 4.127, mean squared residual 4.127
}
