package hedge_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

func ExampleOptimalRatio() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.DCC{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	path, err := m.Filter(r)
	if err != nil {
		log.Fatal(err)
	}
	ratios, err := hedge.OptimalRatio(path, 0, 1)
	if err != nil {
		log.Fatal(err)
	}
	share, err := hedge.Effectiveness(r.Values[0], r.Values[1], ratios)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("last ratio %.2f, variance removed %.1f%%\n", ratios[len(ratios)-1], 100*share)
	// Output:
	// last ratio 1.05, variance removed 81.5%
}

func ExampleOptimalWeight() {
	m := &multivariate.EWMA{Decay: 0.94, StartCov: multivariate.Matrix{{4, 3}, {3, 5}}}
	path, err := m.Filter(crudevol.NewReturns([]float64{0}, []float64{0})) // one period, with that covariance
	if err != nil {
		log.Fatal(err)
	}
	weights, err := hedge.OptimalWeight(path, 0, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f in spot\n", weights[0])
	// Output:
	// 0.667 in spot
}

// An airline that will buy jet fuel hedges with two kinds of futures. A negative ratio means to buy.
func ExampleOptimalRatios() {
	m := &multivariate.EWMA{Decay: 0.94, StartCov: multivariate.Matrix{
		{5, 3.6, 3}, // jet fuel
		{3.6, 4, 3}, // heating oil futures
		{3, 3, 4},   // crude futures
	}}
	path, err := m.Filter(crudevol.NewReturns([]float64{0}, []float64{0}, []float64{0}))
	if err != nil {
		log.Fatal(err)
	}
	ratios, err := hedge.OptimalRatios(path, []float64{-1, 0, 0}, 1, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", ratios[0])
	// Output:
	// [-0.77 -0.17]
}

func ExampleOptimalWeights() {
	m := &multivariate.EWMA{Decay: 0.94, StartCov: multivariate.Matrix{{4, 3}, {3, 5}}}
	path, err := m.Filter(crudevol.NewReturns([]float64{0}, []float64{0})) // one period, with that covariance
	if err != nil {
		log.Fatal(err)
	}
	weights, err := hedge.OptimalWeights(path, []float64{0, 0}, []float64{0.6, 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", weights[0])
	// Output:
	// [0.60 0.40]
}

func ExampleCompare() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.DCC{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	path, err := m.Filter(r)
	if err != nil {
		log.Fatal(err)
	}
	comparison, err := hedge.Compare(r, 0, 1, hedge.Candidate{Name: "DCC", Path: path})
	if err != nil {
		log.Fatal(err)
	}
	for _, h := range comparison.Hedges {
		fmt.Printf("%-12s %.1f%%\n", h.Name, 100*h.Effectiveness)
	}
	// Output:
	// Naive (1:1)  79.8%
	// OLS          79.8%
	// DCC          81.5%
}

func ExampleHorizonRatio() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.DCC{Mean: multivariate.VECM(1)}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	for _, days := range []int{1, 20} {
		ratio, err := hedge.HorizonRatio(m, r, days, 0, 1)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("horizon %d: %.2f\n", days, ratio)
	}
	// Output:
	// horizon 1: 1.01
	// horizon 20: 1.00
}

func ExampleRecommendedRatio() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	ratio, err := hedge.RecommendedRatio(r.Slice(r.Len()-1000, r.Len()), 20, 0, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", ratio)
	// Output:
	// 1.00
}

func ExampleContracts() {
	position := hedge.Position{Quantity: 250_000, ContractSize: 1000, SpotPrice: 78, FuturesPrice: 80}
	whole, exact, err := hedge.Contracts(0.9, position, hedge.Relative)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("sell %d contracts (%.3f)\n", whole, exact)
	// Output:
	// sell 219 contracts (219.375)
}

func ExampleBacktest() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	plan := hedge.Plan{Window: 1000, Refit: 100, Cost: 0.02}
	strategies := []hedge.Strategy{hedge.Recommended(), hedge.FromModel("DCC", &multivariate.DCC{})}
	record, err := hedge.Backtest(context.Background(), r, 0, 1, plan, strategies)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range record.Strategies {
		fmt.Printf("%-12s %.1f%%, turnover %.3f\n", s.Name, 100*s.Effectiveness, s.Turnover)
	}
	// Output:
	// Naive (1:1)  81.6%, turnover 0.000
	// OLS          81.8%, turnover 0.001
	// Recommended  81.7%, turnover 0.000
	// DCC          83.3%, turnover 0.019
}

func ExampleRollingPath() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	r = r.Select(0)
	m := &univariate.GARCH{Dist: &dist.StudentT{}}
	path, _, err := hedge.RollingPath(context.Background(), m, r, hedge.Plan{Window: 1000, Refit: 250})
	if err != nil {
		log.Fatal(err)
	}
	risk, err := hedge.ValueAtRisk(path, []float64{1}, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	test, err := stattest.Kupiec(r.Values[0][1000:], risk, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(path.Len(), "forecasts; rejected:", test.Rejects(0.05))
	// Output:
	// 1500 forecasts; rejected: false
}

func ExampleValueAtRisk() {
	m := &multivariate.EWMA{Decay: 0.94, StartCov: multivariate.Matrix{{4, 3}, {3, 5}}}
	path, err := m.Filter(crudevol.NewReturns([]float64{0}, []float64{0})) // one period, with that covariance
	if err != nil {
		log.Fatal(err)
	}
	weights := []float64{1, -0.6}
	risk, err := hedge.ValueAtRisk(path, weights, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	shortfall, err := hedge.ExpectedShortfall(path, weights, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("VaR %.3f, ES %.3f\n", risk[0], shortfall[0])
	// Output:
	// VaR 2.440, ES 3.059
}

func ExampleHorizonRisk() {
	m := &univariate.GARCH{Omega: 0.2, Alpha: []float64{0.1}, Beta: []float64{0.85}}
	risk, err := hedge.HorizonRisk(context.Background(), m, crudevol.NewReturns([]float64{-2}), 10, []float64{1}, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("10-day VaR %.1f ± %.2f\n", risk.VaR, risk.VaRError)
	// Output:
	// 10-day VaR 10.3 ± 0.05
}

func ExampleShortfallRatio() {
	m := &multivariate.EWMA{Decay: 0.94, StartCov: multivariate.Matrix{{4, 3}, {3, 5}}}
	path, err := m.Filter(crudevol.NewReturns([]float64{0}, []float64{0})) // one period, with that covariance
	if err != nil {
		log.Fatal(err)
	}
	ratios, err := hedge.ShortfallRatio(path, 0, 1, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", ratios[0])
	// Output:
	// 0.600
}

func ExampleDiversificationBenefit() {
	m := &multivariate.EWMA{Decay: 0.94, StartCov: multivariate.Matrix{{4, 3}, {3, 5}}}
	path, err := m.Filter(crudevol.NewReturns([]float64{0}, []float64{0})) // one period, with that covariance
	if err != nil {
		log.Fatal(err)
	}
	benefit, err := hedge.DiversificationBenefit(path, []float64{0.5, 0.5}, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", benefit[0])
	// Output:
	// 0.316
}
