package univariate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/univariate"
)

func ExampleGARCH() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.GARCH{}
	est, err := m.Fit(context.Background(), r.Select(0))
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range est.Params {
		fmt.Printf("%-5s %6.3f (%.3f)\n", p.Name, p.Value, p.StdErr)
	}
	path, err := m.Forecast(r.Select(0), 20)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("volatility %.2f tomorrow, %.2f in 20 days\n", path.StdDev(0, 0), path.StdDev(19, 0))
	// Output:
	// mu    -0.038 (0.036)
	// omega  0.170 (0.049)
	// alpha  0.073 (0.017)
	// beta   0.886 (0.023)
	// volatility 1.79 tomorrow, 1.93 in 20 days
}

func ExampleGJR() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.GJR{Mean: univariate.ARMA(1, 0), Dist: &dist.StudentT{}}
	est, err := m.Fit(context.Background(), r.Select(0))
	if err != nil {
		log.Fatal(err)
	}
	nu, _ := est.Param("nu")
	fmt.Printf("ar %.2f, alpha %.2f, gamma %.2f, beta %.2f, nu %.1f\n",
		m.Mean.AR[0], m.Alpha[0], m.Gamma[0], m.Beta[0], nu.Value)
	// Output:
	// ar -0.04, alpha 0.06, gamma 0.02, beta 0.90, nu 6.4
}

func ExampleEGARCH() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.EGARCH{}
	if _, err := m.Fit(context.Background(), r.Select(0)); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("alpha %.2f, gamma %.2f, beta %.2f\n", m.Alpha[0], m.Gamma[0], m.Beta[0])
	// Output:
	// alpha 0.17, gamma -0.06, beta 0.96
}

func ExampleAPARCH() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.APARCH{}
	if _, err := m.Fit(context.Background(), r.Select(0)); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("alpha %.2f, beta %.2f, delta %.1f\n", m.Alpha[0], m.Beta[0], m.Delta)
	// Output:
	// alpha 0.06, beta 0.89, delta 2.5
}

func ExampleEWMA() {
	m := &univariate.EWMA{Decay: 0.94, StartVariance: 1}
	path, err := m.Forecast(crudevol.NewReturns([]float64{3}), 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("0.94·1 + 0.06·3² = %.2f\n", path.Cov(0, 0, 0))
	// Output:
	// 0.94·1 + 0.06·3² = 1.48
}

func ExampleRealizedGARCH() {
	truth := &univariate.RealizedGARCH{
		Omega: 0.1, Gamma: []float64{0.4}, Beta: []float64{0.55},
		Xi: -0.2, Phi: 1, Tau1: -0.07, Tau2: 0.07, SigmaU: 0.4,
	}
	r, err := crudevol.Simulate(context.Background(), truth, 5000) // with r.Realized
	if err != nil {
		log.Fatal(err)
	}
	m := &univariate.RealizedGARCH{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("gamma %.2f, beta %.2f, phi %.2f\n", m.Gamma[0], m.Beta[0], m.Phi)
	// Output:
	// gamma 0.38, beta 0.55, phi 1.07
}

func ExampleSelect() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	selection, err := univariate.Select(context.Background(), r.Select(0), univariate.Grid{}, crudevol.BIC)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(selection.Candidates[0].Estimate.Model)
	// Output:
	// GARCH(1,1), constant mean, Student t errors
}

func ExampleNewsImpact() {
	m := &univariate.GJR{Omega: 0.05, Alpha: []float64{0.05}, Gamma: []float64{0.1}, Beta: []float64{0.85}}
	variances, err := univariate.NewsImpact(m, []float64{-2, 0, 2})
	if err != nil {
		log.Fatal(err)
	}
	halfLife, err := univariate.HalfLife(m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f, half-life %.1f\n", variances, halfLife)
	// Output:
	// [1.50 0.90 1.10], half-life 13.5
}
