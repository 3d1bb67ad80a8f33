package stattest_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/stattest"
)

// noise returns independent normal returns with their running sums as levels.
func noise(seed uint64, dim, n int) crudevol.Returns {
	rng := rand.New(rand.NewPCG(seed, 7))
	var r crudevol.Returns
	for range dim {
		x := make([]float64, n)
		for t := range x {
			x[t] = rng.NormFloat64()
		}
		r.Values, r.Levels = append(r.Values, x), append(r.Levels, floats.CumSum(make([]float64, n), x))
	}
	return r
}

type battery func(crudevol.Returns, ...stattest.Option) (stattest.Results, error)

func single(test func(crudevol.Returns, ...stattest.Option) (stattest.Result, error)) battery {
	return func(r crudevol.Returns, opts ...stattest.Option) (stattest.Results, error) {
		result, err := test(r, opts...)
		return stattest.Results{result}, err
	}
}

func johansen(d stattest.Deterministic) battery {
	return func(r crudevol.Returns, opts ...stattest.Option) (stattest.Results, error) {
		c, err := stattest.Johansen(r, d, opts...)
		if err != nil {
			return nil, err
		}
		return slices.Concat(c.Trace, c.MaxEigenvalue), nil
	}
}

// batteries run every test of series between them.
var batteries = []battery{
	stattest.UnitRoots, stattest.Diagnose, single(stattest.MultivariateLjungBox), single(stattest.EngleSheppard),
	johansen(stattest.None), johansen(stattest.RestrictedConstant), johansen(stattest.Constant),
	johansen(stattest.RestrictedTrend), johansen(stattest.Trend),
	func(r crudevol.Returns, opts ...stattest.Option) (stattest.Results, error) {
		return stattest.UnitRoots(r, append(opts, stattest.WithLevels())...)
	},
}

// unsound says what is wrong with a result's shape, if anything is.
func unsound(r stattest.Result) string {
	side := map[stattest.Tail]func(critical float64) bool{
		stattest.UpperTail: func(c float64) bool { return r.Statistic > c },
		stattest.LowerTail: func(c float64) bool { return r.Statistic < c },
		stattest.BothTails: func(c float64) bool { return math.Abs(r.Statistic) > c },
	}[r.Tail]
	switch {
	case r.Test == "" || r.Null == "" || r.Observations < 1:
		return "a part is missing"
	case !(r.P >= 0 && r.P <= 1 && math.Abs(r.Statistic) <= math.MaxFloat64):
		return "a figure is out of range"
	case side(r.Critical.OnePercent) != r.Rejects(0.01) || side(r.Critical.FivePercent) != r.Rejects(0.05) || side(r.Critical.TenPercent) != r.Rejects(0.1):
		return "the p-value disagrees with the critical values"
	}
	return ""
}

func TestResultsDoNotDependOnUnitsOrOrder(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		seed, n := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(40, 120).Draw(t, "n")
		r, other := noise(seed, 3, n), noise(seed, 3, n)
		for i := range 3 {
			unit := math.Pow10(rapid.IntRange(-250, 250).Draw(t, "unit"))
			floats.Scale(unit, other.Values[i])
			floats.Scale(unit, other.Levels[i])
		}
		r.Names, other.Names = []string{"a", "b", "c"}, []string{"a", "b", "c"}
		for _, run := range batteries {
			got := must(run(other.Select(2, 0, 1)))
			for _, want := range must(run(r)) {
				i := slices.IndexFunc(got, func(g stattest.Result) bool {
					return g.Test == want.Test && g.Case == want.Case && g.Series == want.Series
				})
				if fault := unsound(want); fault != "" || got[i].Lags != want.Lags || !(math.Abs(got[i].Statistic-want.Statistic) < 1e-8) {
					t.Fatalf("%s\n%v%v", fault, want, got[i])
				}
			}
		}
		if fresh := noise(seed, 3, n); !slices.Equal(r.Values[0], fresh.Values[0]) || !slices.Equal(r.Levels[0], fresh.Levels[0]) {
			t.Fatal("the input was changed")
		}
	})
}

func TestAnyInputGivesSoundResultsOrAClearError(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		dim, n := rapid.IntRange(1, 3).Draw(t, "dim"), rapid.IntRange(0, 70).Draw(t, "n")
		r := noise(rapid.Uint64().Draw(t, "seed"), dim, n)
		x, value := r.Values[dim-1], rapid.Float64().Draw(t, "value")
		shape := rapid.SampledFrom([]func(t int) float64{
			func(t int) float64 { return x[t] },
			func(t int) float64 { return math.Round(x[t]) },
			func(t int) float64 { return math.Round(x[t] / 4) },
			func(t int) float64 { return x[t] + value },
			func(t int) float64 { return r.Values[0][t] },
			func(t int) float64 { return float64(t%2*2 - 1) },
			func(t int) float64 { return 0.1 * float64(t) },
			func(t int) float64 { return math.Exp(20 * x[t] * x[t]) },
			func(t int) float64 { return x[t] + value*float64(t/max(n-1, 1)) },
		}).Draw(t, "shape")
		for t := range x {
			x[t] = shape(t)
		}
		r.Levels[dim-1] = x
		for _, opts := range [][]stattest.Option{
			nil, {stattest.WithLags(rapid.IntRange(0, 35).Draw(t, "lags"))}, {stattest.WithMaxLags(rapid.IntRange(0, 35).Draw(t, "most"))},
		} {
			for _, run := range batteries {
				results, err := run(r, opts...)
				if err != nil {
					if !strings.HasPrefix(err.Error(), "stattest: ") || !errors.Is(err, crudevol.ErrData) && !errors.Is(err, crudevol.ErrArgument) {
						t.Fatal(err)
					}
					continue
				}
				for _, result := range results {
					if fault := unsound(result); fault != "" {
						t.Fatalf("%s:\n%v", fault, result)
					}
				}
			}
		}
	})
}

func failure[T stattest.Result | stattest.Results | stattest.Summaries | *stattest.Cointegration | crudevol.Returns | []stattest.Relation](_ T, err error) error {
	return err
}

type refusal struct {
	err, kind error
	words     string
}

func checkRefusals(t *testing.T, refusals []refusal) {
	t.Helper()
	for _, c := range refusals {
		if !errors.Is(c.err, c.kind) || !strings.HasPrefix(c.err.Error(), "stattest: ") || !strings.Contains(c.err.Error(), c.words) {
			t.Errorf("got %v, want %q with %q", c.err, c.kind, c.words)
		}
	}
}

func TestErrorsSayWhatIsWrong(t *testing.T) {
	r, bad, data, argument := testkit.Simulated(t, "spot", "futures"), testkit.Simulated(t, "spot", "futures"), crudevol.ErrData, crudevol.ErrArgument
	bad.Values[1][2], bad.Levels[1][3] = math.NaN(), math.Inf(1)
	x, line := r.Values[0], floats.Span(make([]float64, 100), 1, 2)
	checkRefusals(t, []refusal{
		{failure(stattest.JarqueBera(nil)), data, "0 values"},
		{failure(stattest.LjungBox(bad.Values[1])), data, "NaN at row 2"},
		{failure(stattest.Diagnose(bad)), data, "futures is NaN on 2012-01-05"},
		{failure(stattest.Johansen(bad, stattest.None)), data, "futures is +Inf on 2012-01-06"},
		{failure(stattest.ARCHLM(slices.Repeat([]float64{0.1}, 50))), data, "constant, at 0.1"},
		{failure(stattest.ADF(x[:20], stattest.Constant)), data, "has 20 values and ADF needs 21"},
		{failure(stattest.ADF(line, stattest.Constant)), data, "exact pattern"},
		{failure(stattest.KPSS(line, stattest.Trend)), data, "exact pattern"},
		{failure(stattest.SignBias(line)), data, "standardized residuals"},
		{failure(stattest.UnitRoots(crudevol.NewReturns(x), stattest.WithLevels())), data, "no Levels"},
		{failure(stattest.Describe(crudevol.NewReturns(x, x[1:]))), data, "same periods"},
		{failure(stattest.Describe(crudevol.NewReturns(x), stattest.WithBreaks(r.Dates[50]))), data, "needs dates"},
		{failure(stattest.EngleSheppard(r.Select(0))), data, "two or more"},
		{failure(stattest.MultivariateLjungBox(r.Select(0, 1, 1))), data, "futures is a linear combination"},
		{failure(stattest.Johansen(r.Select(0, 1, 1), stattest.Constant)), data, "futures follows exactly"},
		{failure(stattest.Johansen(noise(1, 13, 500), stattest.None)), data, "2 to 12"},
		{failure(stattest.Johansen(r.Slice(5, 1), stattest.None)), argument, "Slice(5, 1)"},
		{failure(stattest.Johansen(r, 5)), argument, "no case"},
		{failure(must(stattest.Johansen(r, stattest.None)).Relations(3)), argument, "from 0 to 2"},
		{failure(new(stattest.Cointegration).Relations(1)), argument, "empty"},
		{failure(stattest.ADF(x, stattest.RestrictedTrend)), argument, "restricted trend"},
		{failure(stattest.KPSS(x, stattest.None)), argument, "Constant or Trend"},
		{failure(stattest.ADF(x, stattest.None, nil)), argument, "option 0 is nil"},
		{failure(stattest.KSS(x, stattest.None, stattest.WithMaxLags(-1))), argument, "WithMaxLags(-1)"},
		{failure(stattest.KSS(x, stattest.None, stattest.WithCriterion(7))), argument, "AIC or BIC"},
		{failure(stattest.ARCHLM(x, stattest.WithLags(0))), argument, "at least one lag"},
		{failure(stattest.LjungBox(x, stattest.WithFittedParams(10))), argument, "raise WithLags"},
		{failure(stattest.Describe(r, stattest.WithBreaks(r.Dates[9], r.Dates[8]))), argument, "must ascend"},
		{failure(stattest.Describe(r, stattest.WithBreaks(time.Time{}))), argument, "move or drop it"},
		{failure(stattest.Correlations(nil)), argument, "two or more"},
	})
}

func TestFalseNullsAreRejected(t *testing.T) {
	r := noise(3, 2, 1000)
	x, y := r.Values[0], r.Values[1]
	clustered, shifting := slices.Clone(x), slices.Clone(y)
	for t := 1; t < len(x); t++ {
		clustered[t] *= math.Sqrt(0.5 + 0.9*math.Pow(min(clustered[t-1], 0), 2))
		shifting[t] += 2 * x[t] * math.Sin(float64(t)/50)
	}
	tied := crudevol.Returns{Levels: [][]float64{r.Levels[0], floats.AddTo(make([]float64, len(y)), r.Levels[0], y)}}
	for _, result := range slices.Concat(
		must(stattest.Diagnose(crudevol.NewReturns(clustered)))[1:],
		must(stattest.UnitRoots(r.Select(0)))[:9],
		stattest.Results{
			must(stattest.KPSS(r.Levels[0], stattest.Trend)),
			must(stattest.LjungBox(r.Levels[0])),
			must(stattest.MultivariateLjungBox(crudevol.NewReturns(x[1:], x[:len(x)-1]))),
			must(stattest.EngleSheppard(crudevol.NewReturns(x, shifting))),
			must(stattest.Johansen(tied, stattest.RestrictedConstant)).Trace[0],
		},
	) {
		if !result.Rejects(0.01) || result.Rejects(5) || result.Rejects(math.NaN()) {
			t.Errorf("want a rejection at valid levels only:\n%v", result)
		}
	}
}

func TestPValuesBeyondATableAreMarkedAndKeepFalling(t *testing.T) {
	r := noise(3, 1, 200)
	short, long := must(stattest.ADF(r.Values[0][:60], stattest.Constant)), must(stattest.ADF(r.Values[0], stattest.Constant))
	if !short.Extrapolated || !(0 < long.P && long.P < short.P && short.P < 0.0006) || !strings.Contains(short.String(), "<0.0006") {
		t.Errorf("p-values %g and %g:\n%v", short.P, long.P, short)
	}
	if walk := must(stattest.ADF(r.Levels[0], stattest.Constant)); walk.Extrapolated {
		t.Errorf("marked as extrapolated:\n%v", walk)
	}
}

func TestSubPeriodsMatchSlices(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	got := must(stattest.Describe(r, stattest.WithBreaks(r.Dates[500], r.Dates[1200].Add(-time.Hour))))
	want := slices.Concat(must(stattest.Describe(r.Slice(0, 500))), must(stattest.Describe(r.Slice(500, 1200))), must(stattest.Describe(r.Slice(1200, 2000))))
	if !slices.Equal(got, want) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

func TestGridKeepsSeriesOfTheSameName(t *testing.T) {
	r := noise(1, 2, 100)
	r.Names = []string{"oil", "oil"}
	if header, _, _ := strings.Cut(must(stattest.Diagnose(r)).Grid(), "\n"); strings.Count(header, "oil") != 2 {
		t.Errorf("the header is %q", header)
	}
}

func BenchmarkMillionObservations(b *testing.B) {
	r := noise(1, 2, 1_000_000)
	x, price := r.Values[0], r.Levels[0]
	run := func(name string, test func() error) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := test(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	run("Describe", func() error { return failure(stattest.Describe(r)) })
	run("ADF", func() error { return failure(stattest.ADF(price, stattest.Trend)) })
	run("KSS", func() error { return failure(stattest.KSS(price, stattest.Trend)) })
	run("PhillipsPerron", func() error { return failure(stattest.PhillipsPerron(price, stattest.Trend)) })
	run("KPSS", func() error { return failure(stattest.KPSS(x, stattest.Trend)) })
	run("Johansen", func() error { return failure(stattest.Johansen(r, stattest.RestrictedConstant)) })
	run("Diagnose", func() error { return failure(stattest.Diagnose(r)) })
	run("MultivariateLjungBox", func() error { return failure(stattest.MultivariateLjungBox(r)) })
	run("EngleSheppard", func() error { return failure(stattest.EngleSheppard(r)) })
}
