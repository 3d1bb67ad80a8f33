package stattest_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

// byHand has two correlated parameters, one on a bound, two fixed, and one that is
// tied to the first.
func byHand(signed bool, spillovers ...string) *crudevol.Estimate {
	return &crudevol.Estimate{
		Converged: true, Observations: 100,
		Params: []crudevol.Param{
			{Name: "a", Value: 3, HasStdErr: true},
			{Name: "b", Value: 1, HasStdErr: true},
			{Name: "bound"},
			{Name: "zero", Fixed: true},
			{Name: "two", Value: 2, Fixed: true},
			{Name: "tied", Value: -3, HasStdErr: true},
		},
		RobustCov: mat.NewSymDense(6, []float64{
			4, -1, 0, 0, 0, -4,
			-1, 1, 0, 0, 0, 1,
			0, 0, 0, 0, 0, 0,
			0, 0, 0, 0, 0, 0,
			0, 0, 0, 0, 0, 0,
			-4, 1, 0, 0, 0, 4,
		}),
		Spillovers: []crudevol.Spillover{{From: 1, To: 0, Params: spillovers, Signed: signed}},
	}
}

func TestWaldStatisticsWorkedByHand(t *testing.T) {
	est := byHand(true)
	const both, aAlone = 19.0 / 3, 9.0 / 4 // (3, 1)·V⁻¹·(3, 1)′, and 3²/4
	pBoth := math.Exp(-both / 2)
	pAlone := math.Erfc(1.5 / math.Sqrt2)
	sum := stattest.Restriction{Params: []string{"a", "b"}}
	tinyDifference := stattest.Restriction{Params: []string{"a", "b"}, Weights: []float64{1e-200, -1e-200}}
	withFixed := stattest.Restriction{Params: []string{"b", "two"}, Value: 1.5}
	for _, c := range []struct {
		got          stattest.Result
		statistic, p float64
		df           int
	}{
		{got: must(stattest.Wald(est, "a", "b")), statistic: both, p: pBoth, df: 2},
		{got: must(stattest.WaldLinear(est, sum, tinyDifference)), statistic: both, p: pBoth, df: 2},
		{got: must(stattest.WaldLinear(est, withFixed)), statistic: aAlone, p: pAlone, df: 1},
		{got: must(stattest.Spillover(byHand(true, "a", "b", "zero"), 1, 0)), statistic: both, p: pBoth, df: 2},
		{got: must(stattest.Spillover(byHand(false, "a", "b"), 1, 0)), statistic: both, p: pBoth, df: 2},
		{got: must(stattest.Spillover(byHand(false, "a", "bound", "tied"), 1, 0)), statistic: aAlone, p: pAlone, df: 1},
		{got: must(stattest.Spillover(byHand(false, "bound"), 1, 0)), statistic: 0, p: 1, df: 0},
	} {
		matches := near(c.got.Statistic, c.statistic, 1e-12) && near(c.got.P, c.p, 1e-12) && c.got.DF == c.df
		if !matches || unsound(c.got) != "" {
			t.Errorf("want %g with p %g and %d degrees of freedom, got\n%v", c.statistic, c.p, c.df, c.got)
		}
	}
}

func fit(tb testing.TB, m crudevol.Model, r crudevol.Returns, opts ...crudevol.Option) *crudevol.Estimate {
	tb.Helper()
	est, err := m.Fit(tb.Context(), r, opts...)
	if err != nil {
		tb.Fatal(err)
	}
	return est
}

func TestWaldOfOneParameterIsItsTRatio(t *testing.T) {
	est := fit(t, &univariate.GJR{}, testkit.Simulated(t, "spot"))
	for _, p := range est.Params {
		r := must(stattest.Wald(est, p.Name))
		if !near(r.Statistic, p.T*p.T, 1e-12) || !near(r.P, p.P, 1e-9) {
			t.Errorf("t is %g with p %g, but\n%v", p.T, p.P, r)
		}
	}
}

func TestSpilloverFindsItsDirection(t *testing.T) {
	if testing.Short() {
		t.Skip("the fits are too slow for a short run")
	}
	varma := trueVARMA()
	varma.A[0][0][1] = 0.1
	bekk := trueBEKK()
	bekk.A[1][0] = 0.2
	models := map[crudevol.Stepper]crudevol.Model{varma: &multivariate.VARMAGARCH{}, bekk: &multivariate.BEKK{}}
	for truth, model := range models {
		r, err := crudevol.Simulate(t.Context(), truth, 3000)
		if err != nil {
			t.Fatal(err)
		}
		est := fit(t, model, r)
		there := must(stattest.Spillover(est, 1, 0))
		back := must(stattest.Spillover(est, 0, 1))
		if !there.Rejects(0.001) || back.Rejects(0.01) {
			t.Errorf("%s:\n%v%v", est.Model, there, back)
		}
	}
}

func TestLikelihoodRatioAndItsEdgeMixture(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	restricted := fit(t, &univariate.GARCH{}, r)
	full := fit(t, &univariate.GJR{}, r)
	plain := must(stattest.LikelihoodRatio(restricted, full))
	want := 2 * (full.LogLik - restricted.LogLik)
	if plain.Statistic != want || !near(plain.P, math.Erfc(math.Sqrt(want/2)), 1e-12) {
		t.Errorf("want %g with one degree of freedom, got\n%v", want, plain)
	}
	edge := must(stattest.LikelihoodRatio(restricted, full, stattest.WithEdge()))
	halved := near(edge.P, plain.P/2, 1e-12) && near(edge.Critical.FivePercent, plain.Critical.TenPercent, 1e-9)
	if !halved || unsound(edge) != "" {
		t.Errorf("want half the p-value of\n%vbut got\n%v", plain, edge)
	}
	held := must(stattest.LikelihoodRatio(fit(t, &univariate.GJR{}, r, crudevol.WithFixed("gamma", 0)), full))
	if math.Abs(held.Statistic-plain.Statistic) > 1e-5 || held.DF != 1 {
		t.Errorf("holding gamma at zero gives\n%vbut dropping it\n%v", held, plain)
	}
	pair := testkit.Simulated(t, "spot", "futures")
	scalar := fit(t, &multivariate.BEKK{Form: multivariate.Scalar}, pair)
	diagonal := fit(t, &multivariate.BEKK{Form: multivariate.Diagonal}, pair)
	got := must(stattest.LikelihoodRatio(scalar, diagonal, stattest.WithNested()))
	if got.DF != 2 {
		t.Errorf("want 2 degrees of freedom, got\n%v", got)
	}
}

func TestEstimatesThatCannotBeTestedAreRefused(t *testing.T) {
	argument := crudevol.ErrArgument
	r := testkit.Simulated(t, "spot")
	est := byHand(true)
	garch := fit(t, &univariate.GARCH{}, r)
	gjr := fit(t, &univariate.GJR{}, r)
	student := fit(t, &univariate.GARCH{Dist: &dist.StudentT{}}, r)
	arma := fit(t, &univariate.GARCH{Mean: univariate.ARMA(1, 1)}, r)
	stuck, lower, exponential := *gjr, *gjr, *gjr
	stuck.Converged = false
	lower.LogLik = garch.LogLik - 1
	exponential.Model = "EGARCH(1,1), constant mean, normal errors"
	fixedMean := fit(t, &univariate.GJR{Dist: &dist.StudentT{}}, r, crudevol.WithFixed("mu", 0))
	extraWeight := stattest.Restriction{Params: []string{"a"}, Weights: []float64{1, 2}}

	checkRefusals(t, []refusal{
		{err: failure(stattest.Wald(nil, "a")), kind: argument, words: "nil"},
		{err: failure(stattest.Wald(&stuck, "gamma")), kind: crudevol.ErrNotConverged, words: "not at a maximum"},
		{
			err:  failure(stattest.Wald(fit(t, &univariate.GARCH{}, r, crudevol.WithoutStdErrors()), "mu")),
			kind: argument, words: "WithoutStdErrors",
		},
		{err: failure(stattest.Wald(est)), kind: argument, words: "nothing to test"},
		{err: failure(stattest.Wald(est, "c")), kind: argument, words: "it has a, b, bound"},
		{err: failure(stattest.Wald(est, "bound")), kind: argument, words: "no standard error"},
		{err: failure(stattest.Wald(est, "two")), kind: argument, words: "fixed parameters"},
		{err: failure(stattest.Wald(est, "a", "a")), kind: argument, words: "restrictions before it"},
		{
			err:  failure(stattest.WaldLinear(est, stattest.Restriction{Params: []string{"a", "tied"}})),
			kind: argument, words: "constraint that binds",
		},
		{err: failure(stattest.WaldLinear(est, extraWeight)), kind: argument, words: "2 weights for 1 parameter"},
		{
			err:  failure(stattest.WaldLinear(est, stattest.Restriction{Params: []string{"a"}, Value: math.NaN()})),
			kind: argument, words: "finite",
		},
		{err: failure(stattest.Spillover(garch, 1, 0)), kind: argument, words: "has no spillovers"},
		{err: failure(stattest.Spillover(est, 1, 1)), kind: argument, words: "two different assets from 0 to 1"},
		{
			err:  failure(stattest.Spillover(byHand(true, "a", "bound"), 1, 0)),
			kind: argument, words: "no standard error",
		},
		{err: failure(stattest.Spillover(byHand(true, "a", "tied"), 1, 0)), kind: argument, words: "moves exactly"},
		{
			err:  failure(stattest.Spillover(byHand(false, "a", "two"), 1, 0)),
			kind: argument, words: "assumes a spillover",
		},
		{err: failure(stattest.Spillover(byHand(false, "zero"), 1, 0)), kind: argument, words: "held at zero"},
		{err: failure(stattest.LikelihoodRatio(garch, nil)), kind: argument, words: "the full estimate is nil"},
		{
			err:  failure(stattest.LikelihoodRatio(garch, &stuck)),
			kind: crudevol.ErrNotConverged, words: "the full estimate",
		},
		{err: failure(stattest.LikelihoodRatio(gjr, garch)), kind: argument, words: "smaller model first"},
		{
			err:  failure(stattest.LikelihoodRatio(garch, fit(t, &univariate.GJR{}, r.Slice(0, 900)))),
			kind: argument, words: "same returns",
		},
		{err: failure(stattest.LikelihoodRatio(garch, &lower)), kind: argument, words: "lower, by 1"},
		{err: failure(stattest.LikelihoodRatio(gjr, arma)), kind: argument, words: `no parameter "gamma"`},
		{err: failure(stattest.LikelihoodRatio(student, arma)), kind: argument, words: "does not contain"},
		{err: failure(stattest.LikelihoodRatio(garch, &exponential)), kind: argument, words: "does not contain"},
		{err: failure(stattest.LikelihoodRatio(garch, fixedMean)), kind: argument, words: `holds "mu"`},
	})
}
