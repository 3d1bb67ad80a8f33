package multivariate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/multivariate"
)

func ExampleBEKK_asymmetric() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.BEKK{Form: multivariate.Diagonal, Asymmetric: true}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	a, g := m.A[0][0], m.G[0][0]
	fmt.Printf("spot's variance takes in %.2f of a squared rise, and %.2f of a squared fall\n", a*a, a*a+g*g)
	// Output:
	// spot's variance takes in 0.05 of a squared rise, and 0.09 of a squared fall
}

func ExampleDCC_corrected() {
	r, err := dataset.Sample().LogReturns()
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.DCC{Corrected: true}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a %.2f, b %.2f, long-run correlation %.2f\n", m.A, m.B, m.QBar[0][1])
	// Output:
	// a 0.06, b 0.90, long-run correlation 0.90
}
