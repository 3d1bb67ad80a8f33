package stattest_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/stattest"
)

var breakForms = []stattest.BreakForm{stattest.LevelBreak, stattest.SlopeBreak, stattest.LevelAndSlopeBreak}

// walkTests applies DF-GLS and Zivot-Andrews to the first levels, and Engle-Granger to the first two and to all.
func walkTests(r crudevol.Returns, opts ...stattest.Option) (stattest.Results, error) {
	var results stattest.Results
	var errs []error
	add := func(result stattest.Result, err error) {
		results = append(results, result)
		errs = append(errs, err)
	}
	add(stattest.DFGLS(r.Levels[0], stattest.Constant, opts...))
	add(stattest.DFGLS(r.Levels[0], stattest.Trend, opts...))
	for _, form := range breakForms {
		test, err := stattest.ZivotAndrews(r.Levels[0], form, opts...)
		add(test.Result, err)
	}
	for _, d := range []stattest.Deterministic{stattest.None, stattest.Constant, stattest.Trend} {
		test, err := stattest.EngleGranger(r.Select(0, 1), d, opts...)
		add(test.Result, err)
	}
	test, err := stattest.EngleGranger(r, stattest.Constant, opts...)
	test.Case += ", all the series"
	add(test.Result, err)
	return results, errors.Join(errs...)
}

func onMoreWalks(_ context.Context, seed uint64) (stattest.Results, error) {
	return walkTests(noise(seed, 4, 500))
}

func onGARCHWalk(ctx context.Context, seed uint64) (stattest.Results, error) {
	r, err := crudevol.Simulate(ctx, trueGARCH(), 1000, crudevol.WithSeed(seed))
	if err != nil {
		return nil, err
	}
	week, weekErr := stattest.VarianceRatio(r.Levels[0], 5)
	month, monthErr := stattest.VarianceRatio(r.Levels[0], 20)
	return stattest.Results{week.Result, month.Result}, errors.Join(weekErr, monthErr)
}

// The figures are those of arch 8.0.0. Its p-values come from other tables than ours, and that of
// Zivot-Andrews is 0.04 higher: see TestZivotAndrewsPValuesAreUniform.
func TestUnitRootsOfOilMatchArch(t *testing.T) {
	r := testkit.Oil(t, "wti", "brent")
	var prices crudevol.Returns
	for i, levels := range r.Levels {
		prices.Levels = append(prices.Levels, slices.Concat([]float64{levels[0] - r.Values[i][0]}, levels))
	}
	wti := prices.Levels[0]
	four := stattest.WithLags(4)

	for _, c := range []struct {
		got                      stattest.Result
		statistic, p, pTolerance float64
	}{
		{
			got:       must(stattest.DFGLS(wti, stattest.Trend, four)),
			statistic: -2.487342881975946, p: 0.12044955789927814, pTolerance: 0.005,
		},
		{
			got:       testkit.Try(stattest.ZivotAndrews(wti, stattest.LevelBreak, four)).Must(t).Result,
			statistic: -3.254984238832972, p: 0.8160176246307748, pTolerance: 0.05,
		},
		{
			got:       testkit.Try(stattest.VarianceRatio(wti, 5)).Must(t).Result,
			statistic: -0.9107392622778095, p: 0.36243277168250754, pTolerance: 1e-9,
		},
		{
			got:       testkit.Try(stattest.EngleGranger(prices, stattest.Constant, four)).Must(t).Result,
			statistic: -9.780319721411907, p: 1.7987353659054921e-16, pTolerance: 1e-9,
		},
	} {
		t.Logf("%s: %.10f, p %.4g", c.got.Test, c.got.Statistic, c.got.P)
		testkit.Near(t, c.got.Test, c.got.Statistic, c.statistic, 1e-8)
		testkit.Near(t, "p of "+c.got.Test, c.got.P, c.p, c.pTolerance)
	}
}

// The tables come from other code than the test's own, and are checked here well away from the critical values.
func TestZivotAndrewsPValuesAreUniform(t *testing.T) {
	if testing.Short() {
		t.Skip("4,000 searches")
	}
	const samples = 4000
	var all []stattest.Results
	for seed := range samples {
		x := noise(uint64(seed), 1, 300).Levels[0]
		test := testkit.Try(stattest.ZivotAndrews(x, stattest.LevelBreak, stattest.WithLags(0))).Must(t)
		all = append(all, stattest.Results{test.Result})
	}
	for _, level := range []float64{0.2, 0.5, 0.8} {
		share := countRejections(all, 0, level) / samples
		testkit.Near(t, "the share of p-values below a level", share, level, 3*math.Sqrt(level*(1-level)/samples))
	}
}

// breakByRegressions is the statistic of Zivot and Andrews as they define it, with a regression for each date.
func breakByRegressions(x []float64, form stattest.BreakForm, lags int) (lowest float64, row int) {
	changes := floats.SubTo(make([]float64, len(x)-1), x[1:], x[:len(x)-1])
	n := len(changes) - lags
	trimmed := int(0.15 * float64(len(x)))
	for b := trimmed + 1; b <= len(x)-trimmed; b++ {
		step, ramp := make([]float64, len(x)), make([]float64, len(x))
		for t := b; t < len(x); t++ {
			step[t], ramp[t] = 1, float64(t-b+1)
		}
		columns := slices.Concat(lsq.Lags(n, 1, x), lsq.TrendColumns(2, n), lsq.Lags(n, lags, changes))
		if form != stattest.SlopeBreak {
			columns = append(columns, step[lags+1:])
		}
		if form != stattest.LevelBreak {
			columns = append(columns, ramp[lags+1:])
		}
		fit := lsq.New(append(columns, changes[lags:])...).Regress()
		if ratio := fit.Coefficients[0] / fit.StdErrs[0]; row == 0 || ratio < lowest {
			lowest, row = ratio, b
		}
	}
	return lowest, row
}

func TestZivotAndrewsIsTheLowestOfItsRegressions(t *testing.T) {
	for seed := range 4 {
		x := noise(uint64(seed), 1, 90+seed).Levels[0]
		for _, form := range breakForms {
			got := testkit.Try(stattest.ZivotAndrews(x, form, stattest.WithLags(seed))).Must(t)
			want, row := breakByRegressions(x, form, seed)
			if !near(got.Statistic, want, 1e-9) || got.Row != row {
				t.Errorf("%v, %d lags: got %v at row %d, want %v at %d", form, seed, got.Statistic, got.Row, want, row)
			}
		}
	}
}

func TestEngleGrangerGivesTheResidualThatItTests(t *testing.T) {
	r := noise(1, 3, 400)
	for k := range r.Levels[0] {
		r.Levels[2][k] *= 1000
		r.Levels[0][k] = 5 + 0.1*float64(k) + 2*r.Levels[1][k] - 0.003*r.Levels[2][k] + r.Values[0][k]
	}
	got := testkit.Try(stattest.EngleGranger(r, stattest.Trend, stattest.WithLags(1))).Must(t)
	relation := got.Relation
	residuals := make([]float64, r.Len())
	for k := range residuals {
		residuals[k] = relation.Constant + relation.Trend*float64(k)
	}
	for i, weight := range relation.Weights {
		floats.AddScaled(residuals, weight, r.Levels[i])
	}
	want := must(stattest.ADF(residuals, stattest.None, stattest.WithLags(1)))
	if !near(got.Statistic, want.Statistic, 1e-9) || !got.Rejects(0.01) || !near(relation.Weights[2], 0.003, 0.02) {
		t.Errorf("got %v, want the statistic %v", got, want.Statistic)
	}
}

// For changes with the autocorrelation ρ at one lag and none beyond, the ratio is 1 + 2ρ(q − 1)/q.
func TestVarianceRatioOfAMovingAverage(t *testing.T) {
	e := noise(1, 1, 100_001).Values[0]
	changes := floats.AddScaledTo(make([]float64, len(e)-1), e[1:], -0.5, e[:len(e)-1])
	got := testkit.Try(stattest.VarianceRatio(floats.CumSum(changes, changes), 4)).Must(t)
	const rho = -0.5 / 1.25
	testkit.Near(t, "the ratio", got.Ratio, 1+2*rho*3/4, 0.01)
}

func TestDFGLSHasMorePowerThanADF(t *testing.T) {
	var byADF, byGLS int
	for seed := range 200 {
		x := noise(uint64(seed), 1, 200).Values[0]
		for k := 1; k < len(x); k++ {
			x[k] += 0.95 * x[k-1]
		}
		if must(stattest.ADF(x, stattest.Constant)).Rejects(0.05) {
			byADF++
		}
		if must(stattest.DFGLS(x, stattest.Constant)).Rejects(0.05) {
			byGLS++
		}
	}
	if byGLS < byADF+50 {
		t.Errorf("of 200 stationary series DF-GLS finds %d and ADF %d", byGLS, byADF)
	}
}

func TestWalkTestsDoNotDependOnUnits(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		n := rapid.IntRange(41, 120).Draw(t, "n")
		r, other := noise(seed, 3, n), noise(seed, 3, n)
		for _, levels := range other.Levels {
			floats.Scale(math.Pow10(rapid.IntRange(-140, 140).Draw(t, "unit")), levels)
		}
		got := must(walkTests(other))
		for k, want := range must(walkTests(r)) {
			if fault := unsound(want); fault != "" || math.Abs(got[k].Statistic-want.Statistic) > 1e-7 {
				t.Fatalf("%s\n%v%v", fault, want, got[k])
			}
		}
	})
}

func TestWalkTestsSayWhatIsWrong(t *testing.T) {
	data, argument := crudevol.ErrData, crudevol.ErrArgument
	r := noise(1, 7, 100)
	x := r.Levels[0]
	line := floats.Span(make([]float64, 100), 1, 2)
	oneStep := slices.Concat(make([]float64, 50), slices.Repeat([]float64{1}, 50))
	checkRefusals(t, []refusal{
		{err: failure(stattest.DFGLS(x, stattest.None)), kind: argument, words: "Constant or Trend"},
		{err: failure(stattest.DFGLS(x[:20], stattest.Trend)), kind: data, words: "needs 21"},
		{err: failure(stattest.DFGLS(line, stattest.Trend)), kind: data, words: "exact pattern"},
		{err: failure(stattest.ZivotAndrews(x, 3)), kind: argument, words: "BreakForm(3)"},
		{err: failure(stattest.ZivotAndrews(x[:40], stattest.LevelBreak)), kind: data, words: "needs 41"},
		{err: failure(stattest.ZivotAndrews(oneStep, stattest.LevelBreak)), kind: data, words: "broken line"},
		{err: failure(stattest.VarianceRatio(x, 1)), kind: argument, words: "from 2 to 1000"},
		{err: failure(stattest.VarianceRatio(x, 10)), kind: data, words: "needs 101"},
		{err: failure(stattest.VarianceRatio(line, 2)), kind: data, words: "straight line"},
		{err: failure(stattest.EngleGranger(r, stattest.Constant)), kind: data, words: "2 to 6 series"},
		{err: failure(stattest.EngleGranger(r.Select(0, 0), stattest.None)), kind: data, words: "exact combination"},
		{err: failure(stattest.EngleGranger(r, stattest.RestrictedTrend)), kind: argument, words: "no case"},
	})
}
