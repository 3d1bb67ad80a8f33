package hedge_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

func backtest(tb testing.TB, r crudevol.Returns, plan hedge.Plan, strategies []hedge.Strategy, opts ...crudevol.Option) *hedge.Record {
	tb.Helper()
	return testkit.Try(hedge.Backtest(tb.Context(), r, 0, 1, plan, strategies, opts...)).Must(tb)
}

func everyStrategy() []hedge.Strategy {
	correcting := hedge.FromModel("VECM", &multivariate.DCC{Mean: multivariate.VECM(1)})
	own := hedge.FromFunc("own", func(window crudevol.Returns, _ int) (float64, error) {
		return 1 + vec.Sum(window.Values[0][:cap(window.Values[0])])/1000, nil
	})
	return []hedge.Strategy{
		correcting, own, hedge.EWMA(0.97), hedge.Recommended(), hedge.OneStep(hedge.OLS()), hedge.FromModel("foreign", foreign{&multivariate.EWMA{}}),
		hedge.Average("average", own, hedge.OLS()), hedge.Combine("combination", hedge.Naive(), own, correcting),
	}
}

func TestLaterPricesChangeNoEarlierRatio(t *testing.T) {
	const first = 340 // the first return that changes
	for _, plan := range []hedge.Plan{{Window: 200, Refit: 13}, {Window: 200, Refit: 7, Horizon: 5, Overlap: true, Expanding: true, Band: 0.001}} {
		r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
		before := backtest(t, r, plan, everyStrategy())
		if other := backtest(t, r, plan, everyStrategy(), crudevol.WithWorkers(5)); !reflect.DeepEqual(other, before) {
			t.Errorf("on five workers the record is\n%vand not\n%v", other, before)
		}
		r.Values[0][first] += 30
		vec.Affine(r.Levels[0][first:], 30, 1, r.Levels[0][first:])
		after := backtest(t, r.Slice(0, 380), plan, everyStrategy())
		known := slices.IndexFunc(after.Holdings, func(h hedge.Holding) bool { return h.Set.Equal(r.Dates[first]) })
		for i, p := range after.Strategies {
			if old := before.Strategies[i].Ratios; !slices.Equal(p.Ratios[:known], old[:known]) || i > 0 && p.Ratios[known] == old[known] {
				t.Errorf("%s: the ratios must change from the one set on the day of the change, and no earlier", p.Name)
			}
		}
	}
}

func TestRatiosAreThoseOfTheirWindows(t *testing.T) {
	r, plan := testkit.Simulated(t, "spot", "futures").Slice(0, 340), hedge.Plan{Window: 300, Horizon: 2, Overlap: true}
	m := &multivariate.DCC{Mean: multivariate.VECM(1)}
	record := backtest(t, r, plan, []hedge.Strategy{hedge.FromModel("VECM", m), hedge.Recommended()})
	laws, _, err := hedge.RollingPath(t.Context(), m, r, plan)
	testkit.Fit(t, m, r.Slice(0, 300))
	testkit.Near(t, "the model's", record.Strategies[2].Ratios[7], testkit.Try(hedge.HorizonRatio(m, r.Slice(0, 307), 2, 0, 1)).Must(t), 0)
	testkit.Near(t, "a rolling covariance", testkit.Try(laws, err).Must(t).Cov(7, 0, 1), testkit.Try(m.Filter(r)).Must(t).Cov(307, 0, 1), 0)
	testkit.Near(t, "the recommended", record.Strategies[3].Next, testkit.Try(hedge.RecommendedRatio(r.Slice(40, 340), 2, 0, 1)).Must(t), 1e-12)
	sums := vec.Rows(2, 299)
	for i, y := range r.Values {
		vec.AddScaled(sums[i], 1, y[7:])
		vec.AddScaled(sums[i], 1, y[8:])
	}
	_, slope := stat.LinearRegression(sums[1], sums[0], nil, false)
	testkit.Near(t, "that of OLS", record.Strategies[1].Ratios[7], slope, 1e-12)
	want := hedge.Holding{Row: 307, Set: r.Dates[306], First: r.Dates[307], Last: r.Dates[308]}
	if record.Holdings[7] != want || len(record.Holdings) != 39 || !laws.Dates()[7].Equal(want.First) {
		t.Errorf("holding 7 of %d is %v, want %v", len(record.Holdings), record.Holdings[7], want)
	}
}

func TestCostsAndTheBand(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 131)
	step := 0.0
	rising := hedge.FromFunc("rising", func(crudevol.Returns, int) (float64, error) { step++; return step / 64, nil })
	p := backtest(t, r, hedge.Plan{Window: 100, Cost: 2, Band: 2.0 / 64}, []hedge.Strategy{rising}).Strategies[2]
	testkit.Near(t, "the third ratio", p.Ratios[2], 1.0/64, 0)
	testkit.Near(t, "the fourth hedged return", p.Hedged[3], r.Values[0][103]-4.0/64*r.Values[1][103]-2*3.0/64, 1e-12)
	testkit.Near(t, "the turnover", p.Turnover, 1.0/64, 1e-12)
	testkit.Near(t, "the cost", p.Cost, 2.0/64, 1e-12)
	testkit.Near(t, "the VaR", p.VaR, -slices.Sorted(slices.Values(p.Hedged))[1], 0)
	if p.AgainstOLS.Statistic < 2 || p.AgainstNaive.P > 0.05 {
		t.Errorf("a poor hedge has the tests %v and %v", p.AgainstNaive, p.AgainstOLS)
	}
}

// failing cannot be fitted to windows of certain lengths.
type failing struct {
	multivariate.EWMA
	from, to int
}

var errRefit = errors.New("no fit today")

func (m *failing) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	if r.Len() >= m.from && r.Len() <= m.to {
		return nil, errRefit
	}
	return m.EWMA.Fit(ctx, r, opts...)
}

func TestFailedRefitsKeepTheLastParameters(t *testing.T) {
	r, plan := testkit.Simulated(t, "spot", "futures").Slice(0, 400), hedge.Plan{Window: 100, Refit: 20, Expanding: true}
	record := backtest(t, r, plan, []hedge.Strategy{hedge.FromModel("shaky", &failing{from: 120, to: 330})})
	p, first := record.Strategies[2], &multivariate.EWMA{}
	testkit.Fit(t, first, r.Slice(0, 100))
	want := testkit.Try(hedge.OptimalRatio(testkit.Try(first.Filter(r)).Must(t), 0, 1)).Must(t)
	if !slices.Equal(p.Ratios[:240], want[100:340]) || p.Ratios[240] == want[340] {
		t.Error("the ratios are not those of the first fit for as long as the refits fail")
	}
	if len(p.Failures) != 11 || p.Failures[0] != (hedge.Failure{Row: 119, Date: r.Dates[119], Err: errRefit}) || !strings.Contains(record.String(), "11 failures") {
		t.Errorf("the failures are %v in\n%v", p.Failures, record)
	}
	try := func(plan hedge.Plan, s hedge.Strategy) error {
		return testkit.Try(hedge.Backtest(t.Context(), r, 0, 1, plan, []hedge.Strategy{s})).Err
	}
	testkit.Refused(t, try(plan, hedge.FromModel("shaky", &failing{to: 100})), errRefit, "shaky", "first fit")
	testkit.Refused(t, try(plan, hedge.FromFunc("wild", func(crudevol.Returns, int) (float64, error) { return math.NaN(), nil })), crudevol.ErrData, "wild", r.When(99))
	testkit.Refused(t, try(plan, hedge.Strategy{}), crudevol.ErrArgument, "zero value")
	testkit.Refused(t, try(hedge.Plan{}, hedge.OLS()), crudevol.ErrData, "Window of 1000")
	testkit.Refused(t, try(hedge.Plan{Window: 100, Cost: -1}, hedge.OLS()), crudevol.ErrArgument, "negative")
}

func TestBrentForTwentyDays(t *testing.T) {
	correcting := hedge.FromModel("VECM", &multivariate.DCC{Mean: multivariate.VECM(1)})
	record := backtest(t, testkit.Oil(t, "brent", "brent1"), hedge.Plan{Horizon: 20}, []hedge.Strategy{correcting, hedge.OneStep(hedge.OLS())})
	if second := record.Holdings[1]; second.Row != 1020 || !second.Set.Equal(record.Holdings[0].Last) {
		t.Errorf("the holdings begin with %v", record.Holdings[:2])
	}
	if t.Log(record); record.Strategies[2].Effectiveness < 0.93 || record.Strategies[3].Effectiveness > 0.85 {
		t.Errorf("want 93%% from the VECM, and far less from the one-day ratio, got\n%v", record)
	}
}

// TestRecordOfRecommended checks the table of docs/hedging.md.
func TestRecordOfRecommended(t *testing.T) {
	if testing.Short() {
		t.Skip("a long study")
	}
	page := string(testkit.Try(os.ReadFile("../docs/hedging.md")).Must(t))
	documented := func(line string) {
		if !strings.Contains(page, line) {
			t.Errorf("the page lacks\n%s", line)
		}
	}
	var ahead [2]float64
	var cases float64
	for i, market := range [][2]string{
		{"wti", "cl1"}, {"brent", "brent1"}, {"heating_oil", "ho1"},
		{"jet", "ho1"}, {"jet", "cl1"}, {"brent", "cl1"}, {"wti", "brent1"}, {"wti", "cl2"}, {"henry_hub", "ng1"},
	} {
		all := testkit.Positive(t, market[:]...)
		split := slices.IndexFunc(all.Dates, func(d time.Time) bool { return d.Year() == 2010 })
		for half, r := range []crudevol.Returns{all.Slice(0, split), all.Slice(split-1000, all.Len())} {
			row := fmt.Sprintf("| %s, %s | %d–%d |", market[0], market[1], r.Dates[1000].Year(), r.Dates[r.Len()-1].Year())
			for _, horizon := range []int{1, 5, 20} {
				s := backtest(t, r, hedge.Plan{Horizon: horizon, Overlap: true}, []hedge.Strategy{hedge.Recommended()}).Strategies
				naive, ols, own := 100*s[0].Effectiveness, 100*s[1].Effectiveness, 100*s[2].Effectiveness
				row += fmt.Sprintf(" %.1f / %.1f / %.1f (%+.2f) |", naive, ols, own, own-max(naive, ols))
				if i >= 3 || half == 1 {
					ahead[0], ahead[1], cases = ahead[0]+own-naive, ahead[1]+own-ols, cases+1
				}
			}
			documented(row)
		}
	}
	documented(fmt.Sprintf("%v cases it averages %+.2f points against naive and %+.2f against OLS", cases, ahead[0]/cases, ahead[1]/cases))
}

// BenchmarkBacktest times a DCC refitted daily for 2,000 days.
func BenchmarkBacktest(b *testing.B) {
	r := testkit.Oil(b, "wti", "cl1").Slice(0, 3000)
	b.Run("DailyDCC", func(b *testing.B) {
		for b.Loop() {
			backtest(b, r, hedge.Plan{Refit: 1}, []hedge.Strategy{hedge.FromModel("DCC", &multivariate.DCC{})})
		}
	})
}

// stubborn has the state of the model that it embeds, and a forecast of its own.
type stubborn struct{ multivariate.EWMA }

func (m *stubborn) Forecast(r crudevol.Returns, horizon int, _ ...crudevol.Option) (*crudevol.Path, error) {
	return (&multivariate.EWMA{Decay: 0.5, StartCov: multivariate.Matrix{{1, 0}, {0, 1}}}).Forecast(r, horizon)
}

func TestAnEmbeddingModelsOwnForecastCounts(t *testing.T) {
	r, m := testkit.Simulated(t, "spot", "futures").Slice(0, 200), &stubborn{}
	testkit.Fit(t, m, r)
	want := testkit.Try(hedge.OptimalRatio(testkit.Try(m.Forecast(r, 1)).Must(t), 0, 1)).Must(t)[0]
	testkit.Near(t, "the ratio", testkit.Try(hedge.HorizonRatio(m, r, 1, 0, 1)).Must(t), want, 1e-12)
}

func TestARefusedReturnBringsARefitForward(t *testing.T) {
	r := testkit.Differences(t, "2016-01-01", "2021-12-31", "wti", "cl1")
	m := &multivariate.DCC{Margins: []univariate.Model{&univariate.EGARCH{}, &univariate.EGARCH{}}}
	path, failures, err := hedge.RollingPath(t.Context(), m, r, hedge.Plan{Window: 500, Refit: 250})
	if err != nil || path.Len() != r.Len()-500 || !strings.Contains(fmt.Sprint(failures), "overflows") {
		t.Errorf("the path has %d periods, with the failures %v and the error %v", path.Len(), failures, err)
	}
}
