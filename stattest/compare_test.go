package stattest_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/stattest"
)

func seededNormals(n int) []float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	z := make([]float64, n)
	for t := range z {
		z[t] = rng.NormFloat64()
	}
	return z
}

func TestCompareDensities(t *testing.T) {
	z := seededNormals(600)
	logDensity := func(sd float64) (values []float64) {
		for _, x := range z {
			values = append(values, -math.Log(sd)-x*x/(2*sd*sd))
		}
		return values
	}
	models := crudevol.NewReturns(logDensity(2), logDensity(1), logDensity(1+1e-9), logDensity(0.4))
	models.Names = []string{"wide", "true", "twin", "narrow"}
	scores := testkit.Try(stattest.CompareDensities(models)).Must(t)

	if scores[0].Rank != 3 || scores[1].Rank > 2 || scores[3].Rank != 4 {
		t.Errorf("the ranks are wrong:\n%v", scores)
	}
	testkit.Near(t, "the log-likelihood", scores[1].LogLik, -vec.Dot(z, z)/2, 1e-9)
	if scores[1].Against[0].Statistic < 3 || scores[3].Against[1].Statistic > -3 {
		t.Errorf("the tests do not favour the true density:\n%v", scores)
	}
	if scores[2].Against[1] != (stattest.Result{}) || !strings.Contains(scores.String(), "forecast alike") {
		t.Errorf("a difference of rounding is tested:\n%v", scores)
	}

	_, err := stattest.CompareDensities(crudevol.NewReturns(z, z[1:]))
	testkit.Refused(t, err, crudevol.ErrData)
}

func TestCompareVaRByHand(t *testing.T) {
	y := slices.Repeat([]float64{0, 0, -2, 0, 0, 0, 0, 0, 0, 1}, 4)
	forecast := stattest.VaRForecast{Model: "flat", Alpha: 0.1, VaR: slices.Repeat([]float64{1}, len(y))}
	scores := testkit.Try(stattest.CompareVaR(t.Context(), y, []stattest.VaRForecast{forecast})).Must(t)

	if scores[0].Hits != 4 || scores[0].Observations != 40 {
		t.Errorf("%d hits of %d, want 4 of 40", scores[0].Hits, scores[0].Observations)
	}
	testkit.Near(t, "the coverage", scores[0].Coverage, 0.1, 1e-15)
	testkit.Near(t, "the tick loss", scores[0].TickLoss, (8*0.1+0.9+0.2)/10, 1e-15)
	if !strings.Contains(scores.String(), "only 4.0 of the 40 returns") {
		t.Errorf("the table does not say how thin the tail is:\n%v", scores)
	}
}

func TestCompareVaRFindsTheTrueOne(t *testing.T) {
	y, valueAtRisk, _ := trueRisk(seededNormals(1000))
	forecasts := []stattest.VaRForecast{
		{Model: "true", Group: "first", Alpha: 0.05, VaR: valueAtRisk},
		{Model: "flat", Group: "second", Alpha: 0.05, VaR: slices.Repeat([]float64{2}, len(y))},
	}
	scores := testkit.Try(stattest.CompareVaR(t.Context(), y, forecasts, stattest.WithSimulations(199))).Must(t)
	truth, flat := scores[0], scores[1]
	if truth.DynamicQuantile.Rejects(0.01) || !flat.DynamicQuantile.Rejects(0.01) || flat.Against.Statistic < 2 {
		t.Errorf("the flat VaR does not lose:\n%v", scores)
	}

	table := scores.Table()
	coverageOfFlat := table.Panels[1].Rows[0]
	got, ok := coverageOfFlat[2].Value()
	if !ok || got != flat.Coverage || coverageOfFlat[1] != (crudevol.Cell{}) || table.Columns[2].Group != "second" {
		t.Errorf("a score is not in the column of its group:\n%v", table)
	}
	if strings.Contains(table.String(), "Thin") {
		t.Errorf("a tail of 50 returns is called thin:\n%v", table)
	}
}

func TestCompareVaRRefuses(t *testing.T) {
	y, valueAtRisk, _ := trueRisk(seededNormals(40))
	good := stattest.VaRForecast{Model: "good", Alpha: 0.05, VaR: valueAtRisk}
	short := stattest.VaRForecast{Model: "short", Alpha: 0.05, VaR: valueAtRisk[1:]}

	_, err := stattest.CompareVaR(t.Context(), y, nil)
	testkit.Refused(t, err, crudevol.ErrArgument)
	_, err = stattest.CompareVaR(t.Context(), y, []stattest.VaRForecast{good, good})
	testkit.Refused(t, err, crudevol.ErrArgument, "twice")
	_, err = stattest.CompareVaR(t.Context(), y, []stattest.VaRForecast{short})
	testkit.Refused(t, err, crudevol.ErrData, `"short" at 0.05`)

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = stattest.CompareVaR(ended, y, []stattest.VaRForecast{good})
	testkit.Refused(t, err, context.Canceled)
}

// With 2 degrees of freedom the two-sided p-value of a correlation r is 1 − |r|.
func TestCorrelationsByHand(t *testing.T) {
	x := []float64{1, 2, 3, 4}
	linear := testkit.Try(stattest.Pearson(x, []float64{1, 3, 2, 4})).Must(t)
	testkit.Near(t, "the correlation", linear.Statistic, 0.8, 1e-14)
	testkit.Near(t, "its p-value", linear.P, 0.2, 1e-12)
	testkit.Near(t, "its critical value", linear.Critical.FivePercent, 0.95, 1e-9)

	rank := testkit.Try(stattest.Spearman(x, []float64{1000, 2, 3, -50})).Must(t)
	testkit.Near(t, "the rank correlation", rank.Statistic, -0.8, 1e-14)
	perfect := testkit.Try(stattest.Spearman(x, x)).Must(t)
	testkit.Near(t, "the p-value of a perfect one", perfect.P, 0, 1e-12)

	_, err := stattest.Pearson(x, []float64{1, 1, 1, 1})
	testkit.Refused(t, err, crudevol.ErrData)
}
