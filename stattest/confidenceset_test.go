package stattest_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/stattest"
)

// onEqualForecasts tests the QLIKE of forecasts that all miss a true variance of 1 alike, by errors that last.
func onEqualForecasts(ctx context.Context, seed uint64) (stattest.Results, error) {
	draws := noise(seed, 6, 500).Values
	proxy := floats.MulTo(make([]float64, 500), draws[0], draws[0])
	var losses crudevol.Returns
	for _, forecast := range draws[1:] {
		var miss float64
		for t, shock := range forecast {
			miss = 0.5*miss + 0.2*shock
			forecast[t] = math.Exp(miss)
		}
		loss, err := stattest.QLIKE(proxy, forecast)
		if err != nil {
			return nil, err
		}
		losses.Values = append(losses.Values, loss)
	}

	opts := []stattest.Option{stattest.WithSimulations(299), stattest.WithSeed(seed + 1e6)}
	byRange, rangeErr := stattest.ModelConfidenceSet(ctx, losses, opts...)
	byMax, maxErr := stattest.ModelConfidenceSet(ctx, losses, append(opts, stattest.WithMaxStatistic())...)
	spa, spaErr := stattest.SPA(ctx, losses, opts...)
	if err := errors.Join(rangeErr, maxErr, spaErr); err != nil {
		return nil, err
	}
	dropsAny := func(c *stattest.ConfidenceSet) stattest.Result {
		return stattest.Result{Test: "Model confidence set", Case: c.Statistic, P: c.Models[len(c.Models)-1].P}
	}
	return stattest.Results{dropsAny(byRange), dropsAny(byMax), spa.Consistent, spa.Upper}, nil
}

// movingAverageLosses returns the QLIKE of the means of the last 22, 1, 3, 5, 10 and 66 realized variances of WTI.
func movingAverageLosses(t *testing.T) crudevol.Returns {
	const dropped = 66
	rv := testkit.Data{
		File: "wti_sp500_realized.csv", Columns: []string{"wti", "wti_rv"},
		First: "2015-01-05", Last: "2019-12-30", N: 1232,
	}.Returns(t).Realized[0]
	var losses crudevol.Returns
	for _, days := range []int{22, 1, 3, 5, 10, 66} {
		var forecasts []float64
		for k := dropped; k < len(rv); k++ {
			forecasts = append(forecasts, vec.Mean(rv[k-days:k]))
		}
		losses.Names = append(losses.Names, fmt.Sprint("mean", days))
		losses.Values = append(losses.Values, testkit.Try(stattest.QLIKE(rv[dropped:], forecasts)).Must(t))
	}
	return losses
}

// peerDraws is the size of arch's bootstraps, and of ours that are held against them.
const peerDraws = 20_000

// nearPeer allows four standard errors of the difference between two bootstraps' p-values.
func nearPeer(t *testing.T, what string, got, want float64) {
	t.Helper()
	t.Logf("%s: %.4f for %.4f", what, got, want)
	p := max(want, 1.0/peerDraws)
	testkit.Near(t, what, got, want, 4*math.Sqrt(2*p*(1-p)/peerDraws))
}

// The figures are those of arch 8.0.0.
func TestConfidenceSetAndSPAOfOilMatchArch(t *testing.T) {
	losses := movingAverageLosses(t)
	meanLosses := []float64{
		0.30471036949417885, 0.5543777917265973, 0.3440597783628898,
		0.30990056537960736, 0.29500070645847726, 0.35536491664567926,
	}
	opts := []stattest.Option{stattest.WithBlock(10), stattest.WithSimulations(peerDraws)}
	for _, c := range []struct {
		opts []stattest.Option
		p    []float64
	}{
		{opts: opts, p: []float64{0.31495, 0, 0.00035, 0.04955, 1, 0.0082}},
		{opts: append(opts, stattest.WithMaxStatistic()), p: []float64{0.3424, 0, 0.06785, 0.3424, 1, 0.06785}},
	} {
		set := testkit.Try(stattest.ModelConfidenceSet(t.Context(), losses, c.opts...)).Must(t)
		for _, model := range set.Models {
			testkit.Near(t, "the mean loss of "+model.Name, model.MeanLoss, meanLosses[model.Index], 1e-12)
			nearPeer(t, set.Statistic+" p of "+model.Name, model.P, c.p[model.Index])
		}
	}

	spa := testkit.Try(stattest.SPA(t.Context(), losses, append(opts, stattest.WithoutStudentizing())...)).Must(t)
	nearPeer(t, "lower", spa.Lower.P, 0.1814)
	nearPeer(t, "consistent", spa.Consistent.P, 0.24365)
	nearPeer(t, "upper", spa.Upper.P, 0.7146)
}

// lossesWithTRatios returns a benchmark that loses nothing, and independent rivals, each in units of its
// own, that beat it by the given t ratios.
func lossesWithTRatios(ratios ...float64) crudevol.Returns {
	const n = 1000
	rivals := noise(3, len(ratios), n).Values
	for k, x := range rivals {
		floats.AddConst(-vec.Mean(x), x)
		floats.AddConst(-ratios[k]*floats.Norm(x, 2)/n, x)
		floats.Scale(math.Pow10(k), x)
	}
	return crudevol.NewReturns(slices.Insert(rivals, 0, make([]float64, n))...)
}

// With independent rivals, the chance that none reaches the statistic is a product of normal probabilities.
func TestSPAOfIndependentRivals(t *testing.T) {
	losses := lossesWithTRatios(1.5, -1, -5)
	got := testkit.Try(stattest.SPA(t.Context(), losses, stattest.WithBlock(1), stattest.WithSimulations(9999))).Must(t)
	cdf := distuv.UnitNormal.CDF
	testkit.Near(t, "the statistic", got.Consistent.Statistic, 1.5, 0.04)
	testkit.Near(t, "lower", got.Lower.P, 1-cdf(1.5)*cdf(2.5), 0.015)
	testkit.Near(t, "consistent", got.Consistent.P, 1-math.Pow(cdf(1.5), 2), 0.015)
	testkit.Near(t, "upper", got.Upper.P, 1-math.Pow(cdf(1.5), 3), 0.015)
	if got.Best != "asset 1" {
		t.Errorf("the best rival is %q", got.Best)
	}
}

// Of two models, both statistics are the two-sided t test.
func TestConfidenceSetOfTwo(t *testing.T) {
	opts := []stattest.Option{stattest.WithBlock(1), stattest.WithSimulations(9999)}
	for _, opts := range [][]stattest.Option{opts, append(opts, stattest.WithMaxStatistic())} {
		got := testkit.Try(stattest.ModelConfidenceSet(t.Context(), lossesWithTRatios(1.5), opts...)).Must(t)
		testkit.Near(t, got.Statistic, got.Models[1].P, 2*distuv.UnitNormal.CDF(-1.5), 0.015)
		if got.Models[0].Index != 1 || got.Models[0].P != 1 {
			t.Errorf("got\n%v", got)
		}
	}
}

func TestConfidenceSetKeepsTwinsAndDropsTheWorseInAnyUnits(t *testing.T) {
	for _, unit := range []float64{1e-200, 1, 1e200} {
		best := noise(1, 1, 200).Values[0]
		worse := slices.Clone(best)
		floats.AddConst(0.5, worse)
		floats.Scale(unit, best)
		floats.Scale(unit, worse)
		losses := crudevol.Returns{Names: []string{"worse", "best", "twin"}, Values: [][]float64{worse, best, best}}
		for _, opt := range []stattest.Option{stattest.WithSeed(1), stattest.WithMaxStatistic()} {
			got := testkit.Try(stattest.ModelConfidenceSet(t.Context(), losses, opt)).Must(t)
			if !slices.Equal(got.Members(0.99), []string{"best", "twin"}) || got.Models[2].P > 0.01 {
				t.Errorf("in units of %g:\n%v", unit, got)
			}
		}
		spa := testkit.Try(stattest.SPA(t.Context(), losses.Select(1, 2, 0))).Must(t)
		if spa.Upper.P != 1 || spa.Best != "" {
			t.Errorf("in units of %g:\n%v", unit, spa)
		}
	}
}

func TestLossesByHand(t *testing.T) {
	proxy, forecast := []float64{2, 4, 0}, []float64{2, 1, 3}
	qlike := testkit.Try(stattest.QLIKE(proxy, forecast)).Must(t)
	if want := []float64{0, 3 - math.Log(4), math.Log(3.0/2) - 1}; !floats.EqualApprox(qlike, want, 1e-14) {
		t.Errorf("QLIKE is %v, want %v", qlike, want)
	}
	squared := testkit.Try(stattest.SquaredError(proxy, forecast)).Must(t)
	if !slices.Equal(squared, []float64{0, 9, 9}) {
		t.Errorf("the squared errors are %v", squared)
	}
}

func TestComparisonsSayWhatIsWrong(t *testing.T) {
	data, argument := crudevol.ErrData, crudevol.ErrArgument
	ctx := t.Context()
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	losses := noise(1, 2, 100)
	twins := crudevol.Returns{Names: []string{"a", "a"}, Values: losses.Values}
	one := []float64{1}
	checkRefusals(t, []refusal{
		{err: failure(stattest.QLIKE(one, nil)), kind: data, words: "same periods"},
		{err: failure(stattest.QLIKE([]float64{-1}, one)), kind: data, words: "proxy is -1 at row 0"},
		{err: failure(stattest.QLIKE([]float64{0}, one)), kind: data, words: "zero in every period"},
		{err: failure(stattest.SquaredError(one, []float64{0})), kind: data, words: "forecast is 0"},
		{err: failure(stattest.SquaredError(one, []float64{1e200})), kind: data, words: "overflows"},
		{err: failure(stattest.SPA(ctx, losses.Select(0))), kind: data, words: "two models or more"},
		{err: failure(stattest.SPA(ctx, losses.Slice(0, 19))), kind: data, words: "needs 20"},
		{err: failure(stattest.SPA(ctx, losses, stattest.WithBlock(26))), kind: argument, words: "a quarter"},
		{err: failure(stattest.SPA(ctx, losses, stattest.WithBlock(math.NaN()))), kind: argument, words: "at least 1"},
		{err: failure(stattest.ModelConfidenceSet(ctx, twins)), kind: data, words: "rename one"},
		{err: failure(stattest.ModelConfidenceSet(cancelled, losses)), kind: context.Canceled, words: "canceled"},
	})
}
