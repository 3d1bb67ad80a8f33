package copula_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/univariate"
)

func ExampleJoint() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &copula.Joint{
		Margins: []univariate.Model{
			&univariate.GARCH{Dist: &dist.SkewT{}},
			&univariate.GARCH{Dist: &dist.SkewT{}},
		},
		Copula: &copula.GAS{Family: &copula.StudentT{}},
	}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	dependence, err := m.Dependence(r)
	if err != nil {
		log.Fatal(err)
	}
	last := r.Len() - 1
	fmt.Printf("correlation %.2f, tail dependence %.2f\n", dependence.Param[last], dependence.Lower[last])
	// Output:
	// correlation 0.93, tail dependence 0.63
}

func ExampleStudentT() {
	c := &copula.StudentT{Rho: 0.5, Nu: 4}
	both, err := c.CDF(0.05, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	lower, upper, err := c.TailDependence()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("both below their 5%% quantile: %.4f\ntails: %.3f and %.3f\n", both, lower, upper)
	// Output:
	// both below their 5% quantile: 0.0169
	// tails: 0.253 and 0.253
}

func ExampleRotated() {
	c := &copula.Rotated{Family: &copula.Gumbel{Theta: 2}}
	lower, upper, err := c.TailDependence()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("lower %.3f, upper %.3f\n", lower, upper)
	// Output:
	// lower 0.586, upper 0.000
}

// A joint fall raises the next correlation, and a parting of ways lowers it.
func ExampleGAS() {
	c := &copula.GAS{Family: &copula.Normal{Rho: 0.5}, Omega: 0.055, Alpha: 0.1, Beta: 0.95}
	dependence, err := c.Dependence([]float64{0.01, 0.02, 0.5}, []float64{0.02, 0.97, 0.5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", dependence.Param)
	// Output:
	// [0.50 0.57 0.05]
}

func ExampleSelect() {
	rng := rand.New(rand.NewPCG(1, 2))
	truth := &copula.Clayton{Theta: 2}
	u, v := make([]float64, 1000), make([]float64, 1000)
	for t := range u {
		var err error
		u[t], v[t], err = truth.Rand(rng)
		if err != nil {
			log.Fatal(err)
		}
	}
	selection, err := copula.Select(context.Background(), u, v, nil, crudevol.BIC)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%T\n", selection.Best())
	// Output:
	// *copula.Clayton
}
