package hedge_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

func ExampleFilteredRisk() {
	ctx := context.Background()
	r, err := dataset.Sample().LogReturns()
	if err != nil {
		log.Fatal(err)
	}
	spot := r.Select(0)
	m := &univariate.GJR{}
	if _, err := m.Fit(ctx, spot); err != nil {
		log.Fatal(err)
	}
	for _, days := range []int{1, 10} {
		risk, err := hedge.FilteredRisk(ctx, m, spot, days, []float64{1}, 0.01)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("horizon %d: VaR %.1f%%, ES %.1f%%\n", days, risk.VaR, risk.ES)
	}
	// Output:
	// horizon 1: VaR 4.8%, ES 6.1%
	// horizon 10: VaR 15.8%, ES 19.7%
}

func ExampleRollingFilteredRisk() {
	r, err := dataset.Sample().LogReturns()
	if err != nil {
		log.Fatal(err)
	}
	plan := hedge.Plan{Window: 1000, Refit: 250}
	weights, alphas := []float64{1}, []float64{0.01, 0.05}
	m := &univariate.GJR{}
	record, err := hedge.RollingFilteredRisk(context.Background(), m, r.Select(0), plan, weights, alphas)
	if err != nil {
		log.Fatal(err)
	}
	for _, tail := range record.Tails {
		test, err := stattest.Kupiec(record.Returns, tail.VaR, tail.Alpha)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("at %v %s: p-value %.2f\n", tail.Alpha, test.Note, test.P)
	}
	// Output:
	// at 0.01 the hit rate is 0.0120: p-value 0.45
	// at 0.05 the hit rate is 0.0440: p-value 0.28
}
