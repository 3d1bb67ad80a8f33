package stattest_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

// trueRisk gives normal values a volatility that rises and falls, and returns their 5% tail.
func trueRisk(z []float64) (y, valueAtRisk, shortfall []float64) {
	for t, v := range z {
		sd := math.Exp(math.Sin(float64(t) / 40))
		y = append(y, sd*v)
		valueAtRisk = append(valueAtRisk, 1.6448536*sd)
		shortfall = append(shortfall, 2.0627128*sd)
	}
	return y, valueAtRisk, shortfall
}

func TestCoverageByHand(t *testing.T) {
	y := []float64{0, -2, -2, 0, 0, 0, 0, 0, -2, 0}
	ones := slices.Repeat([]float64{1}, 10)
	rate := 2 * (3*math.Log(0.3/0.1) + 7*math.Log(0.7/0.9))
	afterMiss := 2*math.Log(2.0/6) + 4*math.Log(4.0/6)
	afterHit := math.Log(1.0/3) + 2*math.Log(2.0/3)
	pooled := 3*math.Log(3.0/9) + 6*math.Log(6.0/9)
	clustering := 2 * (afterMiss + afterHit - pooled)
	testkit.Near(t, "Kupiec's statistic", must(stattest.Kupiec(y, ones, 0.1)).Statistic, rate, 1e-12)
	coverage := must(stattest.Christoffersen(y, ones, 0.1))[1]
	testkit.Near(t, "Christoffersen's", coverage.Statistic, rate+clustering, 1e-12)
	losses := testkit.Try(stattest.TickLoss(y, ones, 0.1)).Must(t)
	testkit.Near(t, "the loss of a miss", losses[0], 0.1, 1e-15)
	testkit.Near(t, "that of a hit", losses[1], 0.9, 1e-15)
}

func TestNoHitsAndAllHits(t *testing.T) {
	y, moving, _ := trueRisk(noise(1, 1, 202).Values[0])
	for _, c := range []struct{ level, perPeriod float64 }{
		{level: 1e3, perPeriod: math.Log(0.95)},
		{level: -1e3, perPeriod: math.Log(0.05)},
	} {
		for _, slope := range []float64{0, 1} {
			valueAtRisk := make([]float64, len(y))
			vec.Affine(valueAtRisk, c.level, slope, moving)
			dq := must(stattest.DynamicQuantile(y, valueAtRisk, 0.05))
			both := must(stattest.Christoffersen(y, valueAtRisk, 0.05))[1]
			testkit.Near(t, "the dynamic quantile statistic", dq.Statistic, -2*200*c.perPeriod, 1e-2)
			testkit.Near(t, "Christoffersen's", both.Statistic, -2*202*c.perPeriod, 1e-9)
			if !dq.Rejects(0.01) {
				t.Errorf("it is not rejected:\n%v", dq)
			}
		}
	}
}

func TestWrongForecastsAreRejected(t *testing.T) {
	x := noise(1, 2, 5000).Values
	y, valueAtRisk, shortfall := trueRisk(x[0])
	constant := slices.Repeat([]float64{-slices.Sorted(slices.Values(y))[250]}, len(y))
	vec.Affine(shortfall, 0, 0.85, shortfall)
	right := testkit.Try(stattest.TickLoss(y, valueAtRisk, 0.05)).Must(t)
	wrong := testkit.Try(stattest.TickLoss(y, constant, 0.05)).Must(t)
	for t, v := range x[0] {
		x[1][t] += 2 * math.Sin(float64(t)/100) * v
	}
	for _, r := range []stattest.Result{
		must(stattest.DynamicQuantile(y, constant, 0.05)), must(stattest.Christoffersen(y, constant, 0.05))[0],
		must(stattest.Shortfall(y, valueAtRisk, shortfall)), must(stattest.ConstantDependence(x[0], x[1])),
		must(stattest.DieboldMariano(right, wrong)), must(stattest.GiacominiWhite(right, wrong)),
	} {
		if !r.Rejects(0.01) || r.Test == "Diebold-Mariano" && r.Statistic > 0 {
			t.Errorf("it is not rejected:\n%v", r)
		}
	}
	testkit.Refused(t, testkit.Try(stattest.Kupiec(y, constant[1:], 0.05)).Err, crudevol.ErrData, "the VaR has 4999")
	testkit.Refused(t, testkit.Try(stattest.Kupiec(y, constant, 5)).Err, crudevol.ErrArgument, "alpha")
	_, err := stattest.Shortfall(y[:9], valueAtRisk[:9], shortfall[:9])
	testkit.Refused(t, err, crudevol.ErrData, "needs 5")
	same := must(stattest.GiacominiWhite(right, right))
	if same.P != 1 {
		t.Errorf("equal losses give\n%v", same)
	}
}

// A difference that never varies has no standard error, and must not pass for equal losses.
func TestConstantLossDifferenceIsRefused(t *testing.T) {
	losses := noise(1, 1, 100).Values[0]
	higher := make([]float64, len(losses))
	vec.Affine(higher, 0.5, 1, losses)

	_, err := stattest.GiacominiWhite(higher, losses)
	testkit.Refused(t, err, crudevol.ErrData, "differ by 0.5 in every period")
	_, err = stattest.DieboldMariano(higher, losses)
	testkit.Refused(t, err, crudevol.ErrData, "differ by 0.5 in every period")
}

func TestFindBreaks(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	vec.Affine(r.Values[0][600:], 5, 1, r.Values[0][600:])
	vec.Affine(r.Values[0][1400:], -9, 1, r.Values[0][1400:])
	found := testkit.Try(stattest.FindBreaks(r, 0.01)).Must(t)
	if len(found) != 2 || !found.Dates()[1].Equal(r.Dates[found[1].Row]) {
		t.Fatalf("the breaks are\n%v", found)
	}
	testkit.Near(t, "the first", float64(found[0].Row), 600, 3)
	testkit.Near(t, "the second", float64(found[1].Row), 1400, 3)
	testkit.Near(t, "the mean between them", found[0].After, 5, 0.3)
	// Andrews (1993) simulated 8.85 on a grid, which falls a little short of the limit.
	testkit.Near(t, "the 5% critical value", found[0].Critical.FivePercent, 8.85, 0.1)
}

func TestBootstrap(t *testing.T) {
	r := testkit.Simulate(t, trueGARCH(), 2000, 1)
	m := &univariate.GARCH{}
	var reports int
	countReports := crudevol.WithProgress(func(crudevol.Progress) { reports++ })
	b := testkit.Try(stattest.Bootstrap(t.Context(), m, r, 100, 100, countReports)).Must(t)
	for k, p := range testkit.Fit(t, &univariate.GARCH{}, r).Params {
		testkit.Near(t, "the log of the ratio of the errors of "+p.Name, math.Log(b.Params[k].StdErr/p.StdErr), 0, 0.4)
	}
	again := testkit.Try(stattest.Bootstrap(t.Context(), m, r, 100, 100, crudevol.WithWorkers(3))).Must(t)
	if !reflect.DeepEqual(b, again) || m.Omega != 0 || reports != 100 {
		t.Errorf("the bootstrap depends on the workers, changed the model, or gave %d reports", reports)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := stattest.Bootstrap(ctx, m, r, 1000, 0, crudevol.WithProgress(func(crudevol.Progress) { cancel() }))
	testkit.Refused(t, err, context.Canceled)
	testkit.Refused(t, testkit.Try(stattest.Bootstrap(t.Context(), m, r, 100, 0.5)).Err, crudevol.ErrArgument, "block")
}
