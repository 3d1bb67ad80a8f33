package stattest_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

// market simulates 2,000 days on which the spot price follows the futures price,
// and shocks to futures raise the volatility of spot but not the reverse.
func market() crudevol.Returns {
	truth := &multivariate.VARMAGARCH{
		W:    []float64{0.05, 0.1},
		A:    []multivariate.Matrix{{{0.05, 0.1}, {0, 0.1}}},
		B:    []multivariate.Matrix{{{0.8, 0}, {0, 0.85}}},
		Corr: multivariate.Matrix{{1, 0.7}, {0.7, 1}},
	}
	r, err := crudevol.Simulate(context.Background(), truth, 2000, crudevol.WithSeed(1))
	if err != nil {
		log.Fatal(err)
	}
	r.Names = []string{"spot", "futures"}
	var basis float64
	for t, futures := range r.Levels[1] {
		r.Dates = append(r.Dates, time.Date(2015, 1, 1+t, 0, 0, 0, 0, time.UTC))
		shock := r.Values[0][t] - r.Values[1][t]
		r.Values[0][t] -= 0.03 * basis
		basis += shock - 0.03*basis
		r.Levels[0][t] = futures + basis
	}
	return r
}

// residuals fits a model and returns its standardized residuals.
func residuals(m crudevol.Model, r crudevol.Returns) crudevol.Returns {
	estimate(m, r)
	path, err := m.Filter(r)
	if err != nil {
		log.Fatal(err)
	}
	z, err := path.Standardize(r)
	if err != nil {
		log.Fatal(err)
	}
	return z
}

func estimate(m crudevol.Model, r crudevol.Returns) *crudevol.Estimate {
	est, err := m.Fit(context.Background(), r)
	if err != nil {
		log.Fatal(err)
	}
	return est
}

func ExampleDescribe() {
	table, err := stattest.Describe(market(), stattest.WithBreaks(time.Date(2018, 1, 1, 0, 0, 0, 0, time.UTC)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(table)
	// Output:
	// Series                       T     Mean     Max      Min      SD       CV  Skewness  Kurtosis  Jarque-Bera
	// -------------------------------------------------------------------------------------------------------------
	// 2015-01-01 to 2017-12-31
	//   spot                    1096  -0.0175  3.7345  -4.5383  1.2417  -70.754     0.015     3.460        9.714***
	//   futures                 1096  -0.0173  4.8689  -3.7753  1.3215  -76.272     0.086     2.937        1.524
	// 2018-01-01 to 2020-06-22
	//   spot                     904  -0.0392  5.0893  -5.4624  1.1984  -30.565     0.024     3.791       23.680***
	//   futures                  904  -0.0328  4.3788  -4.1114  1.2815  -39.056     0.070     3.224        2.625
	// Normality is rejected at *** 1%, ** 5%, * 10%.
}

func ExampleADF() {
	logPrices := market().Levels[0]
	result, err := stattest.ADF(logPrices, stattest.Constant)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result)
	fmt.Println("stationary:", result.Rejects(0.05))
	// Output:
	// ADF, constant: 1999 observations
	// Null hypothesis: a unit root
	// Statistic -1.183, p-value 0.6840: not rejected at 10%
	// Critical values (lower tail): -3.432 at 1%, -2.863 at 5%, -2.568 at 10%
	// stationary: false
}

func ExampleUnitRoots() {
	results, err := stattest.UnitRoots(market(), stattest.WithLevels())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(results.Grid())
	// Output:
	// Test                                   spot     futures
	// ----------------------------------------------------------
	// ADF, no constant                      0.001      -0.279
	// ADF, constant                        -1.183      -1.453
	// ADF, constant and trend              -2.807      -2.861
	// Phillips-Perron, no constant         -0.072      -0.289
	// Phillips-Perron, constant            -1.248      -1.452
	// Phillips-Perron, constant and trend  -2.955      -2.917
	// KSS, no constant                     -0.381      -0.606
	// KSS, constant                        -1.211      -1.328
	// KSS, constant and trend              -3.218*     -2.909
	// KPSS, constant                        4.396***    4.242***
	// KPSS, constant and trend              0.381***    0.362***
	// Rejected at *** 1%, ** 5%, * 10%.
	// Null of ADF, Phillips-Perron, KSS: a unit root.
	// Null of KPSS: stationarity.
}

func ExampleJohansen() {
	c, err := stattest.Johansen(market(), stattest.RestrictedConstant)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(c)
	// Output:
	// Johansen, restricted constant: 1999 observations, 0 lagged differences
	//
	// Null rank  Eigenvalue   Trace     5% critical        p  Maximum     5% critical        p
	// ----------------------------------------------------------------------------------------
	// at most 0     0.02259  48.279***       20.277  <0.0006   45.684***       15.904  <0.0006
	// at most 1     0.00130   2.595           9.153   0.6588    2.595           9.153   0.6588
	// Rejected at *** 1%, ** 5%, * 10%.
	// At 5% the trace test finds 1 cointegrating relation.
	// Stationary: spot - 1.0364 futures - 0.7253
}

func ExampleARCHLM() {
	result, err := stattest.ARCHLM(market().Values[0])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result)
	// Output:
	// ARCH-LM: 1995 observations, 5 lags, 5 degrees of freedom
	// Null hypothesis: no ARCH effects
	// Statistic 120.213, p-value <0.0001: rejected at 1%
	// Critical values (upper tail): 15.086 at 1%, 11.070 at 5%, 9.236 at 10%
}

func ExampleDiagnose() {
	z := residuals(&univariate.GARCH{}, market().Select(1))
	results, err := stattest.Diagnose(z)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(results)
	// Output:
	// Test                    Lags  Statistic     5% critical       p
	// ---------------------------------------------------------------
	// futures
	//   Ljung-Box               10      9.735          18.307  0.4640
	//   Ljung-Box of squares    10     12.173          18.307  0.2736
	//   ARCH-LM                  5      8.587          11.070  0.1267
	//   Sign bias, joint         1      2.238           7.815  0.5246
	//   Jarque-Bera              0      4.328           5.991  0.1148
	// Rejected at *** 1%, ** 5%, * 10%.
	// Null of Ljung-Box: no autocorrelation.
	// Null of Ljung-Box of squares, ARCH-LM: no ARCH effects.
	// Null of Sign bias: the last shock's sign and size do not predict the next one's size.
	// Null of Jarque-Bera: a normal distribution.
}

func ExampleEngleSheppard() {
	z := residuals(&multivariate.CCC{}, market())
	result, err := stattest.EngleSheppard(z)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result)
	// Output:
	// Engle-Sheppard: 1995 observations, 5 lags, 5 degrees of freedom
	// Null hypothesis: constant correlations
	// Statistic 7.835, p-value 0.1656: not rejected at 10%
	// Critical values (upper tail): 15.086 at 1%, 11.070 at 5%, 9.236 at 10%
}

func ExampleCorrelations() {
	r, model := market(), &multivariate.BEKK{Form: multivariate.Diagonal}
	estimate(model, r)
	path, err := model.Filter(r)
	if err != nil {
		log.Fatal(err)
	}
	correlations, err := stattest.Correlations(path)
	if err != nil {
		log.Fatal(err)
	}
	table, err := stattest.Describe(correlations)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: mean %.2f, from %.2f to %.2f\n", table[0].Name, table[0].Mean, table[0].Min, table[0].Max)
	// Output:
	// spot/futures: mean 0.67, from 0.45 to 0.81
}

func ExampleSpillover() {
	const spot, futures = 0, 1
	est := estimate(&multivariate.VARMAGARCH{}, market())
	result, err := stattest.Spillover(est, futures, spot)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Null)
	fmt.Println("rejected at 1%:", result.Rejects(0.01))
	// Output:
	// no spillover from asset 1 to asset 0 (A[spot,futures] = B[spot,futures] = 0)
	// rejected at 1%: true
}

func ExampleWaldLinear() {
	est := estimate(&univariate.GARCH{}, market().Select(1))
	result, err := stattest.WaldLinear(est, stattest.Restriction{Params: []string{"alpha", "beta"}, Value: 0.95})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: p-value %.2f\n", result.Null, result.P)
	// Output:
	// alpha + beta = 0.95: p-value 0.19
}

func ExampleLikelihoodRatio() {
	truth := &univariate.GJR{Omega: 0.05, Alpha: []float64{0.03}, Gamma: []float64{0.1}, Beta: []float64{0.88}}
	r, err := crudevol.Simulate(context.Background(), truth, 2000)
	if err != nil {
		log.Fatal(err)
	}
	result, err := stattest.LikelihoodRatio(estimate(&univariate.GARCH{}, r), estimate(&univariate.GJR{}, r))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Null)
	fmt.Println("rejected at 1%:", result.Rejects(0.01))
	// Output:
	// the model is GARCH(1,1), constant mean, normal errors
	// rejected at 1%: true
}
