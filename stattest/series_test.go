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
		r.Values = append(r.Values, x)
		r.Levels = append(r.Levels, floats.CumSum(make([]float64, n), x))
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
	beyond := map[stattest.Tail]func(critical float64) bool{
		stattest.UpperTail: func(c float64) bool { return r.Statistic > c },
		stattest.LowerTail: func(c float64) bool { return r.Statistic < c },
		stattest.BothTails: func(c float64) bool { return math.Abs(r.Statistic) > c },
	}[r.Tail]
	switch {
	case r.Test == "" || r.Null == "" || r.Observations < 1:
		return "a part is missing"
	case !(r.P >= 0 && r.P <= 1 && math.Abs(r.Statistic) <= math.MaxFloat64):
		return "a figure is out of range"
	case beyond(r.Critical.OnePercent) != r.Rejects(0.01),
		beyond(r.Critical.FivePercent) != r.Rejects(0.05),
		beyond(r.Critical.TenPercent) != r.Rejects(0.1):
		return "the p-value disagrees with the critical values"
	}
	return ""
}

func TestResultsDoNotDependOnUnitsOrOrder(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		n := rapid.IntRange(40, 120).Draw(t, "n")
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
				fault := unsound(want)
				same := got[i].Lags == want.Lags && math.Abs(got[i].Statistic-want.Statistic) < 1e-8
				if fault != "" || !same {
					t.Fatalf("%s\n%v%v", fault, want, got[i])
				}
			}
		}
		fresh := noise(seed, 3, n)
		if !slices.Equal(r.Values[0], fresh.Values[0]) || !slices.Equal(r.Levels[0], fresh.Levels[0]) {
			t.Fatal("the input was changed")
		}
	})
}

func TestAnyInputGivesSoundResultsOrAClearError(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		dim := rapid.IntRange(1, 3).Draw(t, "dim")
		n := rapid.IntRange(0, 70).Draw(t, "n")
		r := noise(rapid.Uint64().Draw(t, "seed"), dim, n)
		x := r.Values[dim-1]
		value := rapid.Float64().Draw(t, "value")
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
			nil,
			{stattest.WithLags(rapid.IntRange(0, 35).Draw(t, "lags"))},
			{stattest.WithMaxLags(rapid.IntRange(0, 35).Draw(t, "most"))},
		} {
			for _, run := range batteries {
				results, err := run(r, opts...)
				if err != nil {
					knownKind := errors.Is(err, crudevol.ErrData) || errors.Is(err, crudevol.ErrArgument)
					if !knownKind || !strings.HasPrefix(err.Error(), "stattest: ") {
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

// outcome is what the package's functions return beside an error.
type outcome interface {
	stattest.Result | stattest.Results | stattest.Summaries | *stattest.Cointegration |
		crudevol.Returns | []stattest.Relation | []float64 | stattest.UnitRootBreak | stattest.RandomWalkTest |
		stattest.CointegratingRegression | *stattest.ConfidenceSet | *stattest.PredictiveAbility
}

// failure returns the error of a call.
func failure[T outcome](_ T, err error) error {
	return err
}

type refusal struct {
	err, kind error
	words     string
}

func checkRefusals(t *testing.T, refusals []refusal) {
	t.Helper()
	for _, c := range refusals {
		if !errors.Is(c.err, c.kind) || !strings.HasPrefix(c.err.Error(), "stattest: ") ||
			!strings.Contains(c.err.Error(), c.words) {
			t.Errorf("got %v, want %q with %q", c.err, c.kind, c.words)
		}
	}
}

func TestErrorsSayWhatIsWrong(t *testing.T) {
	data, argument := crudevol.ErrData, crudevol.ErrArgument
	r := testkit.Simulated(t, "spot", "futures")
	bad := testkit.Simulated(t, "spot", "futures")
	bad.Values[1][2] = math.NaN()
	bad.Levels[1][3] = math.Inf(1)
	x := r.Values[0]
	line := floats.Span(make([]float64, 100), 1, 2)
	checkRefusals(t, []refusal{
		{err: failure(stattest.JarqueBera(nil)), kind: data, words: "0 values"},
		{err: failure(stattest.LjungBox(bad.Values[1])), kind: data, words: "NaN at row 2"},
		{err: failure(stattest.Diagnose(bad)), kind: data, words: "futures is NaN on 2012-01-05"},
		{err: failure(stattest.Johansen(bad, stattest.None)), kind: data, words: "futures is +Inf on 2012-01-06"},
		{err: failure(stattest.ARCHLM(slices.Repeat([]float64{0.1}, 50))), kind: data, words: "constant, at 0.1"},
		{err: failure(stattest.ADF(x[:20], stattest.Constant)), kind: data, words: "has 20 values and ADF needs 21"},
		{err: failure(stattest.ADF(line, stattest.Constant)), kind: data, words: "exact pattern"},
		{err: failure(stattest.KPSS(line, stattest.Trend)), kind: data, words: "exact pattern"},
		{err: failure(stattest.SignBias(line)), kind: data, words: "standardized residuals"},
		{
			err:  failure(stattest.UnitRoots(crudevol.NewReturns(x), stattest.WithLevels())),
			kind: data, words: "no Levels",
		},
		{err: failure(stattest.Describe(crudevol.NewReturns(x, x[1:]))), kind: data, words: "same periods"},
		{
			err:  failure(stattest.Describe(crudevol.NewReturns(x), stattest.WithBreaks(r.Dates[50]))),
			kind: data, words: "needs dates",
		},
		{err: failure(stattest.EngleSheppard(r.Select(0))), kind: data, words: "two or more"},
		{
			err:  failure(stattest.MultivariateLjungBox(r.Select(0, 1, 1))),
			kind: data, words: "futures is a linear combination",
		},
		{
			err:  failure(stattest.Johansen(r.Select(0, 1, 1), stattest.Constant)),
			kind: data, words: "futures follows exactly",
		},
		{err: failure(stattest.Johansen(noise(1, 13, 500), stattest.None)), kind: data, words: "2 to 12"},
		{err: failure(stattest.Johansen(r.Slice(5, 1), stattest.None)), kind: argument, words: "Slice(5, 1)"},
		{err: failure(stattest.Johansen(r, 5)), kind: argument, words: "no case"},
		{err: failure(must(stattest.Johansen(r, stattest.None)).Relations(3)), kind: argument, words: "from 0 to 2"},
		{err: failure(new(stattest.Cointegration).Relations(1)), kind: argument, words: "empty"},
		{err: failure(stattest.ADF(x, stattest.RestrictedTrend)), kind: argument, words: "restricted trend"},
		{err: failure(stattest.KPSS(x, stattest.None)), kind: argument, words: "Constant or Trend"},
		{err: failure(stattest.ADF(x, stattest.None, nil)), kind: argument, words: "option 0 is nil"},
		{
			err:  failure(stattest.KSS(x, stattest.None, stattest.WithMaxLags(-1))),
			kind: argument, words: "WithMaxLags(-1)",
		},
		{err: failure(stattest.KSS(x, stattest.None, stattest.WithCriterion(7))), kind: argument, words: "AIC or BIC"},
		{err: failure(stattest.ARCHLM(x, stattest.WithLags(0))), kind: argument, words: "at least one lag"},
		{err: failure(stattest.LjungBox(x, stattest.WithFittedParams(10))), kind: argument, words: "raise WithLags"},
		{
			err:  failure(stattest.Describe(r, stattest.WithBreaks(r.Dates[9], r.Dates[8]))),
			kind: argument, words: "must ascend",
		},
		{
			err:  failure(stattest.Describe(r, stattest.WithBreaks(time.Time{}))),
			kind: argument, words: "move or drop it",
		},
		{err: failure(stattest.Correlations(nil)), kind: argument, words: "two or more"},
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
	short := must(stattest.ADF(r.Values[0][:60], stattest.Constant))
	long := must(stattest.ADF(r.Values[0], stattest.Constant))
	falling := 0 < long.P && long.P < short.P && short.P < 0.0006
	if !short.Extrapolated || !falling || !strings.Contains(short.String(), "<0.0006") {
		t.Errorf("p-values %g and %g:\n%v", short.P, long.P, short)
	}
	walk := must(stattest.ADF(r.Levels[0], stattest.Constant))
	if walk.Extrapolated {
		t.Errorf("marked as extrapolated:\n%v", walk)
	}
}

func TestSubPeriodsMatchSlices(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	got := must(stattest.Describe(r, stattest.WithBreaks(r.Dates[500], r.Dates[1200].Add(-time.Hour))))
	want := slices.Concat(
		must(stattest.Describe(r.Slice(0, 500))),
		must(stattest.Describe(r.Slice(500, 1200))),
		must(stattest.Describe(r.Slice(1200, 2000))),
	)
	if !slices.Equal(got, want) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

func TestGridKeepsSeriesOfTheSameName(t *testing.T) {
	r := noise(1, 2, 100)
	r.Names = []string{"oil", "oil"}
	header, _, _ := strings.Cut(must(stattest.Diagnose(r)).Grid(), "\n")
	if strings.Count(header, "oil") != 2 {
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
