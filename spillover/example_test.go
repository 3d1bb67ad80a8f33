package spillover_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/spillover"
)

func ExampleImpulseResponse() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.BEKK{Form: multivariate.Diagonal}
	estimate, err := m.Fit(context.Background(), r)
	if err != nil {
		log.Fatal(err)
	}
	shock := spillover.Shock{Residuals: []float64{-10, -8}}
	response, err := spillover.ImpulseResponse(context.Background(), m, estimate, r, shock, 20)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range response.Curves {
		fmt.Printf("%s: %+.1f (%.1f to %.1f)\n", c.Name, c.Values[0], c.Lower[0], c.Upper[0])
	}
	// Output:
	// Variance of simulated_spot: +7.0 (5.1 to 8.9)
	// Variance of simulated_futures: +3.8 (2.8 to 4.8)
	// Covariance of simulated_spot and simulated_futures: +5.2 (3.9 to 6.5)
}

func ExampleDieboldYilmaz() {
	r, err := dataset.Sample().LogReturns()
	if err != nil {
		log.Fatal(err)
	}
	c, err := spillover.DieboldYilmaz(r, 4, 10)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("total %.1f%%, net from %s %.1f%%\n", 100*c.Total, c.Assets[0], 100*c.Net[0])
	// Output:
	// total 44.5%, net from simulated_spot 0.1%
}

func ExampleCoVaR() {
	r, err := dataset.Sample().LogReturns()
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.DCC{Dist: &dist.StudentT{}}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	tomorrow, err := m.Forecast(r, 1)
	if err != nil {
		log.Fatal(err)
	}
	risk, err := spillover.CoVaR(context.Background(), tomorrow, 0, 1, 0.05, spillover.BeyondVaR)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(risk.Describe())
	fmt.Printf("%.1f%%, against a VaR of %.1f%%\n", risk.CoVaR[0], risk.VaR[0])
	// Output:
	// 5% CoVaR of simulated_spot, with simulated_futures at or beyond its VaR
	// 6.2%, against a VaR of 2.9%
}
