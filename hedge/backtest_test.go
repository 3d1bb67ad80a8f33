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

func vecmStrategy() hedge.Strategy {
	return hedge.FromModel("VECM", &multivariate.DCC{Mean: multivariate.VECM(1)})
}

func everyStrategy() []hedge.Strategy {
	// This rule reads all that it can reach, even beyond the length of its window.
	peeking := hedge.FromFunc("own", func(window crudevol.Returns, _ int) (float64, error) {
		spot := window.Values[0]
		return 1 + vec.Sum(spot[:cap(spot)])/1000, nil
	})
	model := vecmStrategy()
	return []hedge.Strategy{
		model,
		peeking,
		hedge.EWMA(0.97),
		hedge.Recommended(),
		hedge.OneStep(hedge.OLS()),
		hedge.FromModel("stateless", statelessModel{&multivariate.EWMA{}}),
		hedge.Average("average", peeking, hedge.OLS()),
		hedge.Combine("combination", hedge.Naive(), peeking, model),
	}
}

func TestLaterPricesChangeNoEarlierRatio(t *testing.T) {
	const changedRow = 340
	for _, plan := range []hedge.Plan{
		{Window: 200, Refit: 13},
		{Window: 200, Refit: 7, Horizon: 5, Overlap: true, Expanding: true, Band: 0.001},
	} {
		r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
		before := backtest(t, r, plan, everyStrategy())
		onFiveWorkers := backtest(t, r, plan, everyStrategy(), crudevol.WithWorkers(5))
		if !reflect.DeepEqual(onFiveWorkers, before) {
			t.Errorf("on five workers the record is\n%vand not\n%v", onFiveWorkers, before)
		}

		r.Values[0][changedRow] += 30
		vec.Affine(r.Levels[0][changedRow:], 30, 1, r.Levels[0][changedRow:])
		after := backtest(t, r.Slice(0, 380), plan, everyStrategy())

		// Holding k is the first whose ratio may know of the change.
		k := slices.IndexFunc(after.Holdings, func(h hedge.Holding) bool { return h.Set.Equal(r.Dates[changedRow]) })
		for i, p := range after.Strategies {
			old := before.Strategies[i].Ratios
			if !slices.Equal(p.Ratios[:k], old[:k]) {
				t.Errorf("%s: a ratio changed that was set before the day of the change", p.Name)
			}
			if i != naiveIndex && p.Ratios[k] == old[k] {
				t.Errorf("%s: the ratio set on the day of the change did not change", p.Name)
			}
		}
	}
}

func TestRatiosAreThoseOfTheirWindows(t *testing.T) {
	const (
		window = 300
		k      = 7          // the holding that is checked
		row    = window + k // its first return
	)
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 340)
	plan := hedge.Plan{Window: window, Horizon: 2, Overlap: true}
	m := &multivariate.DCC{Mean: multivariate.VECM(1)}
	record := backtest(t, r, plan, []hedge.Strategy{hedge.FromModel("VECM", m), hedge.Recommended()})
	rolling, _, err := hedge.RollingPath(t.Context(), m, r, plan)
	if err != nil {
		t.Fatal(err)
	}

	testkit.Fit(t, m, r.Slice(0, window))
	testkit.Near(t, "the model's", record.Strategies[firstGiven].Ratios[k], horizonRatio(t, m, r.Slice(0, row), 2), 0)
	filtered := testkit.Try(m.Filter(r)).Must(t)
	testkit.Near(t, "a rolling covariance", rolling.Cov(k, 0, 1), filtered.Cov(row, 0, 1), 0)

	recommended := testkit.Try(hedge.RecommendedRatio(r.Slice(r.Len()-window, r.Len()), 2, 0, 1)).Must(t)
	testkit.Near(t, "the recommended", record.Strategies[secondGiven].Next, recommended, 1e-12)

	twoDaySums := vec.Rows(2, window-1)
	for i, values := range r.Values {
		vec.AddScaled(twoDaySums[i], 1, values[k:])
		vec.AddScaled(twoDaySums[i], 1, values[k+1:])
	}
	_, slope := stat.LinearRegression(twoDaySums[1], twoDaySums[0], nil, false)
	testkit.Near(t, "that of OLS", record.Strategies[olsIndex].Ratios[k], slope, 1e-12)

	want := hedge.Holding{Row: row, Set: r.Dates[row-1], First: r.Dates[row], Last: r.Dates[row+1]}
	if record.Holdings[k] != want || len(record.Holdings) != 39 || !rolling.Dates()[k].Equal(want.First) {
		t.Errorf("holding %d of %d is %v, want %v", k, len(record.Holdings), record.Holdings[k], want)
	}
}

func TestCostsAndTheBand(t *testing.T) {
	const (
		step = 1.0 / 64 // by which the wanted ratio rises each period
		cost = 2
	)
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 131)
	var wanted float64
	rising := hedge.FromFunc("rising", func(crudevol.Returns, int) (float64, error) {
		wanted += step
		return wanted, nil
	})
	plan := hedge.Plan{Window: 100, Cost: cost, Band: 2 * step}
	p := backtest(t, r, plan, []hedge.Strategy{rising}).Strategies[firstGiven]

	// The band lets the ratio move only every third period, by three steps.
	testkit.Near(t, "the third ratio", p.Ratios[2], step, 0)
	wantHedged := r.Values[0][103] - 4*step*r.Values[1][103] - cost*3*step
	testkit.Near(t, "the fourth hedged return", p.Hedged[3], wantHedged, 1e-12)
	testkit.Near(t, "the turnover", p.Turnover, step, 1e-12)
	testkit.Near(t, "the cost", p.Cost, cost*step, 1e-12)

	secondWorst := slices.Sorted(slices.Values(p.Hedged))[1]
	testkit.Near(t, "the VaR", p.VaR, -secondWorst, 0)
	if p.AgainstOLS.Statistic < 2 || p.AgainstNaive.P > 0.05 {
		t.Errorf("a poor hedge has the tests %v and %v", p.AgainstNaive, p.AgainstOLS)
	}
}

// failingModel cannot be fitted to windows whose lengths lie in a range.
type failingModel struct {
	multivariate.EWMA
	from, to int
}

var errRefit = errors.New("no fit today")

func (m *failingModel) Fit(
	ctx context.Context, r crudevol.Returns, opts ...crudevol.Option,
) (*crudevol.Estimate, error) {
	if r.Len() >= m.from && r.Len() <= m.to {
		return nil, errRefit
	}
	return m.EWMA.Fit(ctx, r, opts...)
}

func TestFailedRefitsKeepTheLastParameters(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
	plan := hedge.Plan{Window: 100, Refit: 20, Expanding: true}
	record := backtest(t, r, plan, []hedge.Strategy{hedge.FromModel("shaky", &failingModel{from: 120, to: 330})})
	p := record.Strategies[firstGiven]

	firstFit := &multivariate.EWMA{}
	testkit.Fit(t, firstFit, r.Slice(0, 100))
	path := testkit.Try(firstFit.Filter(r)).Must(t)
	want := testkit.Try(hedge.OptimalRatio(path, 0, 1)).Must(t)
	if !slices.Equal(p.Ratios[:240], want[100:340]) || p.Ratios[240] == want[340] {
		t.Error("the ratios are not those of the first fit for as long as the refits fail")
	}

	firstFailure := hedge.Failure{Row: 119, Date: r.Dates[119], Err: errRefit}
	if len(p.Failures) != 11 || p.Failures[0] != firstFailure || !strings.Contains(record.String(), "11 failures") {
		t.Errorf("the failures are %v in\n%v", p.Failures, record)
	}
}

func TestBadBacktests(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
	plan := hedge.Plan{Window: 100, Refit: 20, Expanding: true}
	errorOf := func(plan hedge.Plan, s hedge.Strategy) error {
		_, err := hedge.Backtest(t.Context(), r, 0, 1, plan, []hedge.Strategy{s})
		return err
	}
	shaky := hedge.FromModel("shaky", &failingModel{to: 400})
	wild := hedge.FromFunc("wild", func(crudevol.Returns, int) (float64, error) { return math.NaN(), nil })

	testkit.Refused(t, errorOf(plan, shaky), errRefit, "shaky", "first fit")
	testkit.Refused(t, errorOf(plan, wild), crudevol.ErrData, "wild", r.When(99))
	testkit.Refused(t, errorOf(plan, hedge.Strategy{}), crudevol.ErrArgument, "zero value")
	testkit.Refused(t, errorOf(hedge.Plan{}, hedge.OLS()), crudevol.ErrData, "Window of 1000")
	testkit.Refused(t, errorOf(hedge.Plan{Window: 100, Cost: -1}, hedge.OLS()), crudevol.ErrArgument, "negative")
}

func TestRollingThroughNegativePrices(t *testing.T) {
	r := testkit.Differences(t, "2016-01-01", "2021-12-31", "wti", "cl1")
	m := &multivariate.DCC{Margins: []univariate.Model{&univariate.EGARCH{}, &univariate.EGARCH{}}}
	path, failures, err := hedge.RollingPath(t.Context(), m, r, hedge.Plan{Window: 500, Refit: 250})
	if err != nil || path.Len() != r.Len()-500 {
		t.Errorf("the path has %d periods, with the failures %v and the error %v", path.Len(), failures, err)
	}
}

func TestBrentForTwentyDays(t *testing.T) {
	r := testkit.Oil(t, "brent", "brent1")
	record := backtest(t, r, hedge.Plan{Horizon: 20}, []hedge.Strategy{vecmStrategy(), hedge.OneStep(hedge.OLS())})
	t.Log(record)

	first, second := record.Holdings[0], record.Holdings[1]
	if second.Row != 1020 || !second.Set.Equal(first.Last) {
		t.Errorf("the holdings begin with %v and %v", first, second)
	}
	model, oneDay := record.Strategies[firstGiven], record.Strategies[secondGiven]
	if model.Effectiveness < 0.93 || oneDay.Effectiveness > 0.85 {
		t.Errorf("want 93%% from the VECM, and far less from the one-day ratio, got\n%v", record)
	}
}

// leads adds up the points of effectiveness by which the recommended hedge beats the benchmarks.
type leads struct {
	overNaive, overOLS float64
	cases              int
}

// recommendedRow returns the row of the manual's table for one market and sample, and its leads.
func recommendedRow(t *testing.T, spot, futures string, r crudevol.Returns) (string, leads) {
	t.Helper()
	row := fmt.Sprintf("| %s, %s | %d–%d |", spot, futures, r.Dates[1000].Year(), r.Dates[r.Len()-1].Year())
	var sum leads
	for _, horizon := range []int{1, 5, 20} {
		record := backtest(t, r, hedge.Plan{Horizon: horizon, Overlap: true}, []hedge.Strategy{hedge.Recommended()})
		naive := 100 * record.Strategies[naiveIndex].Effectiveness
		ols := 100 * record.Strategies[olsIndex].Effectiveness
		recommended := 100 * record.Strategies[firstGiven].Effectiveness
		row += fmt.Sprintf(" %.1f / %.1f / %.1f (%+.2f) |", naive, ols, recommended, recommended-max(naive, ols))
		sum.add(leads{overNaive: recommended - naive, overOLS: recommended - ols, cases: 1})
	}
	return row, sum
}

func (l *leads) add(other leads) {
	l.overNaive += other.overNaive
	l.overOLS += other.overOLS
	l.cases += other.cases
}

// TestRecordOfRecommended checks the table of docs/ratios.md.
func TestRecordOfRecommended(t *testing.T) {
	if testing.Short() {
		t.Skip("a long study")
	}
	page := string(testkit.Try(os.ReadFile("../docs/ratios.md")).Must(t))
	checkDocumented := func(line string) {
		if !strings.Contains(page, line) {
			t.Errorf("the page lacks\n%s", line)
		}
	}

	var total leads
	for _, market := range []struct {
		spot, futures string
		onlyLate      bool // its years before 2010 do not count towards the average
	}{
		{spot: "wti", futures: "cl1", onlyLate: true},
		{spot: "brent", futures: "brent1", onlyLate: true},
		{spot: "heating_oil", futures: "ho1", onlyLate: true},
		{spot: "jet", futures: "ho1"},
		{spot: "jet", futures: "cl1"},
		{spot: "brent", futures: "cl1"},
		{spot: "wti", futures: "brent1"},
		{spot: "wti", futures: "cl2"},
		{spot: "henry_hub", futures: "ng1"},
	} {
		r := testkit.Positive(t, market.spot, market.futures)
		split := slices.IndexFunc(r.Dates, func(d time.Time) bool { return d.Year() == 2010 })

		row, early := recommendedRow(t, market.spot, market.futures, r.Slice(0, split))
		checkDocumented(row)
		if !market.onlyLate {
			total.add(early)
		}

		row, late := recommendedRow(t, market.spot, market.futures, r.Slice(split-1000, r.Len()))
		checkDocumented(row)
		total.add(late)
	}
	checkDocumented(fmt.Sprintf("%d cases it averages %+.2f points against naive and %+.2f against OLS",
		total.cases, total.overNaive/float64(total.cases), total.overOLS/float64(total.cases)))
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
