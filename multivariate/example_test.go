package multivariate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

func ExampleCCC() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.CCC{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("correlation %.3f\n", m.Corr[0][1])
	// Output:
	// correlation 0.890
}

func ExampleDCC() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.DCC{Margins: []univariate.Model{&univariate.GJR{}, &univariate.GJR{}}, Dist: &dist.StudentT{}}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	path, err := m.Filter(r)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a %.2f, b %.2f, last correlation %.2f\n", m.A, m.B, path.Corr(path.Len()-1, 0, 1))
	// Output:
	// a 0.06, b 0.90, last correlation 0.92
}

func ExampleBEKK() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.BEKK{Form: multivariate.Diagonal}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("A %.2f\nB %.2f\n", m.A, m.B)
	// Output:
	// A [[0.27 0.00] [0.00 0.25]]
	// B [[0.94 0.00] [0.00 0.95]]
}

func ExampleVARMAGARCH() {
	truth := &multivariate.VARMAGARCH{
		W:    []float64{0.1, 0.1},
		A:    []multivariate.Matrix{{{0.05, 0.1}, {0, 0.1}}}, // asset 1 spills over into asset 0
		B:    []multivariate.Matrix{{{0.8, 0}, {0, 0.85}}},
		Corr: multivariate.Matrix{{1, 0.5}, {0.5, 1}},
	}
	r, err := crudevol.Simulate(context.Background(), truth, 5000)
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.VARMAGARCH{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("A %.2f\n", m.A[0])
	// Output:
	// A [[0.04 0.13] [0.01 0.10]]
}

func ExampleEWMA() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.EWMA{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("decay %.2f\n", m.Decay)
	// Output:
	// decay 0.96
}

// The loadings say how fast each price closes a gap between the two.
func ExampleVECM() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.DCC{Mean: multivariate.VECM(1)}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("loadings %.2f\n", m.Mean.Loadings)
	// Output:
	// loadings [[-0.22] [-0.00]]
}
