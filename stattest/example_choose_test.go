package stattest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/stattest"
)

// smoothedLosses returns the QLIKE of forecasts of the futures' variance by exponential smoothing, with a
// series for each decay.
func smoothedLosses(decays ...float64) crudevol.Returns {
	var squared []float64
	for _, y := range market().Values[1] {
		squared = append(squared, y*y)
	}
	var losses crudevol.Returns
	for _, decay := range decays {
		forecasts := []float64{2}
		for t, x := range squared[:len(squared)-1] {
			forecasts = append(forecasts, decay*forecasts[t]+(1-decay)*x)
		}
		loss, err := stattest.QLIKE(squared, forecasts)
		if err != nil {
			log.Fatal(err)
		}
		losses.Names = append(losses.Names, fmt.Sprint("decay ", decay))
		losses.Values = append(losses.Values, loss)
	}
	return losses
}

func ExampleQLIKE() {
	realized := []float64{4, 4, 4}
	losses, err := stattest.QLIKE(realized, []float64{2, 4, 6}) // too low, right, and as much too high
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", losses)
	// Output: [0.307 0.000 0.072]
}

func ExampleSquaredError() {
	realized := []float64{4, 4, 4}
	losses, err := stattest.SquaredError(realized, []float64{2, 4, 6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(losses)
	// Output: [4 0 4]
}

func ExampleModelConfidenceSet() {
	losses := smoothedLosses(0.7, 0.9, 0.94, 0.97, 0.999) // a named series for each model
	set, err := stattest.ModelConfidenceSet(context.Background(), losses)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(set)
	fmt.Printf("%q\n", set.Members(0.1))
	// Output:
	// Model confidence set, range statistic: 2000 forecasts
	//
	// Model        Mean loss      p  In 90% set  In 75% set
	// -----------------------------------------------------
	// decay 0.94      1.2346  1.000         yes         yes
	// decay 0.97      1.2361  0.786         yes         yes
	// decay 0.999     1.2544  0.216         yes          no
	// decay 0.9       1.2442  0.101         yes          no
	// decay 0.7       1.3705  0.001          no          no
	// The last row was dropped first. A small p says that the model forecasts worse than the best.
	// The p-values are from 999 stationary bootstraps with a mean block of 13.
	// ["decay 0.94" "decay 0.97" "decay 0.999" "decay 0.9"]
}

func ExampleSPA() {
	losses := smoothedLosses(0.8, 0.7, 0.9, 0.94, 0.999) // the benchmark is first
	test, err := stattest.SPA(context.Background(), losses)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(test.Consistent.Rejects(0.05), test.Best)
	// Output:
	// true decay 0.9
}

func ExampleDFGLS() {
	result, err := stattest.DFGLS(market().Levels[1], stattest.Trend)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result)
	// Output:
	// DF-GLS, constant and trend: 1999 observations
	// Null hypothesis: a unit root
	// Statistic -2.747, p-value 0.0663: rejected at 10%
	// Critical values (lower tail): -3.420 at 1%, -2.859 at 5%, -2.573 at 10%
}

func ExampleZivotAndrews() {
	x := market().Values[1][:300] // stationary, until it is given a jump
	for t := 200; t < len(x); t++ {
		x[t] += 10
	}
	test, err := stattest.ZivotAndrews(x, stattest.LevelBreak)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(test.Rejects(0.01), test.Row)
	// Output: true 200
}

func ExampleVarianceRatio() {
	test, err := stattest.VarianceRatio(market().Levels[1], 5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(test)
	// Output:
	// Variance ratio, 5 periods: 1999 observations
	// Null hypothesis: a random walk
	// Statistic 0.552, p-value 0.5813: not rejected at 10%
	// Critical values (both tails): 2.576 at 1%, 1.960 at 5%, 1.645 at 10%
	// Note: the ratio is 1.0300.
}

func ExampleEngleGranger() {
	test, err := stattest.EngleGranger(market(), stattest.Constant)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(test)
	// Output:
	// Engle-Granger, constant, of spot: 1999 observations
	// Null hypothesis: no cointegration
	// Statistic -6.234, p-value <0.0006: rejected at 1%
	// Critical values (lower tail): -3.904 at 1%, -3.339 at 5%, -3.045 at 10%
	// Note: the residual is spot - 1.01011 futures - 0.337816.
}
