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
			{Name: "a", Value: 3, HasStdErr: true}, {Name: "b", Value: 1, HasStdErr: true}, {Name: "bound"},
			{Name: "zero", Fixed: true}, {Name: "two", Value: 2, Fixed: true}, {Name: "tied", Value: -3, HasStdErr: true},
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
	pBoth, pAlone := math.Exp(-both/2), math.Erfc(1.5/math.Sqrt2)
	for _, c := range []struct {
		got          stattest.Result
		statistic, p float64
		df           int
	}{
		{must(stattest.Wald(est, "a", "b")), both, pBoth, 2},
		{must(stattest.WaldLinear(est,
			stattest.Restriction{Params: []string{"a", "b"}},
			stattest.Restriction{Params: []string{"a", "b"}, Weights: []float64{1e-200, -1e-200}})), both, pBoth, 2},
		{must(stattest.WaldLinear(est, stattest.Restriction{Params: []string{"b", "two"}, Value: 1.5})), aAlone, pAlone, 1},
		{must(stattest.Spillover(byHand(true, "a", "b", "zero"), 1, 0)), both, pBoth, 2},
		{must(stattest.Spillover(byHand(false, "a", "b"), 1, 0)), both, pBoth, 2},
		{must(stattest.Spillover(byHand(false, "a", "bound", "tied"), 1, 0)), aAlone, pAlone, 1},
		{must(stattest.Spillover(byHand(false, "bound"), 1, 0)), 0, 1, 0},
	} {
		if !near(c.got.Statistic, c.statistic, 1e-12) || !near(c.got.P, c.p, 1e-12) || c.got.DF != c.df || unsound(c.got) != "" {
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
		if r := must(stattest.Wald(est, p.Name)); !near(r.Statistic, p.T*p.T, 1e-12) || !near(r.P, p.P, 1e-9) {
			t.Errorf("t is %g with p %g, but\n%v", p.T, p.P, r)
		}
	}
}

func TestSpilloverFindsItsDirection(t *testing.T) {
	if testing.Short() {
		t.Skip("the fits are too slow for a short run")
	}
	varma, bekk := trueVARMA(), trueBEKK()
	varma.A[0][0][1], bekk.A[1][0] = 0.1, 0.2
	for truth, model := range map[crudevol.Stepper]crudevol.Model{varma: &multivariate.VARMAGARCH{}, bekk: &multivariate.BEKK{}} {
		r, err := crudevol.Simulate(t.Context(), truth, 3000)
		if err != nil {
			t.Fatal(err)
		}
		est := fit(t, model, r)
		if there, back := must(stattest.Spillover(est, 1, 0)), must(stattest.Spillover(est, 0, 1)); !there.Rejects(0.001) || back.Rejects(0.01) {
			t.Errorf("%s:\n%v%v", est.Model, there, back)
		}
	}
}

func TestLikelihoodRatioAndItsEdgeMixture(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	restricted, full := fit(t, &univariate.GARCH{}, r), fit(t, &univariate.GJR{}, r)
	plain := must(stattest.LikelihoodRatio(restricted, full))
	if want := 2 * (full.LogLik - restricted.LogLik); plain.Statistic != want || !near(plain.P, math.Erfc(math.Sqrt(want/2)), 1e-12) {
		t.Errorf("want %g with one degree of freedom, got\n%v", want, plain)
	}
	edge := must(stattest.LikelihoodRatio(restricted, full, stattest.WithEdge()))
	if !near(edge.P, plain.P/2, 1e-12) || !near(edge.Critical.FivePercent, plain.Critical.TenPercent, 1e-9) || unsound(edge) != "" {
		t.Errorf("want half the p-value of\n%vbut got\n%v", plain, edge)
	}
	held := must(stattest.LikelihoodRatio(fit(t, &univariate.GJR{}, r, crudevol.WithFixed("gamma", 0)), full))
	if math.Abs(held.Statistic-plain.Statistic) > 1e-5 || held.DF != 1 {
		t.Errorf("holding gamma at zero gives\n%vbut dropping it\n%v", held, plain)
	}
	pair := testkit.Simulated(t, "spot", "futures")
	scalar, diagonal := fit(t, &multivariate.BEKK{Form: multivariate.Scalar}, pair), fit(t, &multivariate.BEKK{Form: multivariate.Diagonal}, pair)
	if got := must(stattest.LikelihoodRatio(scalar, diagonal, stattest.WithNested())); got.DF != 2 {
		t.Errorf("want 2 degrees of freedom, got\n%v", got)
	}
}

func TestEstimatesThatCannotBeTestedAreRefused(t *testing.T) {
	r, est, argument := testkit.Simulated(t, "spot"), byHand(true), crudevol.ErrArgument
	garch, gjr := fit(t, &univariate.GARCH{}, r), fit(t, &univariate.GJR{}, r)
	student, arma := fit(t, &univariate.GARCH{Dist: &dist.StudentT{}}, r), fit(t, &univariate.GARCH{Mean: univariate.ARMA(1, 1)}, r)
	stuck, lower, exponential := *gjr, *gjr, *gjr
	stuck.Converged, lower.LogLik, exponential.Model = false, garch.LogLik-1, "EGARCH(1,1), constant mean, normal errors"
	checkRefusals(t, []refusal{
		{failure(stattest.Wald(nil, "a")), argument, "nil"},
		{failure(stattest.Wald(&stuck, "gamma")), crudevol.ErrNotConverged, "not at a maximum"},
		{failure(stattest.Wald(fit(t, &univariate.GARCH{}, r, crudevol.WithoutStdErrors()), "mu")), argument, "WithoutStdErrors"},
		{failure(stattest.Wald(est)), argument, "nothing to test"},
		{failure(stattest.Wald(est, "c")), argument, "it has a, b, bound"},
		{failure(stattest.Wald(est, "bound")), argument, "no standard error"},
		{failure(stattest.Wald(est, "two")), argument, "fixed parameters"},
		{failure(stattest.Wald(est, "a", "a")), argument, "restrictions before it"},
		{failure(stattest.WaldLinear(est, stattest.Restriction{Params: []string{"a", "tied"}})), argument, "constraint that binds"},
		{failure(stattest.WaldLinear(est, stattest.Restriction{Params: []string{"a"}, Weights: []float64{1, 2}})), argument, "2 weights for 1 parameter"},
		{failure(stattest.WaldLinear(est, stattest.Restriction{Params: []string{"a"}, Value: math.NaN()})), argument, "finite"},
		{failure(stattest.Spillover(garch, 1, 0)), argument, "has no spillovers"},
		{failure(stattest.Spillover(est, 1, 1)), argument, "two different assets from 0 to 1"},
		{failure(stattest.Spillover(byHand(true, "a", "bound"), 1, 0)), argument, "no standard error"},
		{failure(stattest.Spillover(byHand(true, "a", "tied"), 1, 0)), argument, "moves exactly"},
		{failure(stattest.Spillover(byHand(false, "a", "two"), 1, 0)), argument, "assumes a spillover"},
		{failure(stattest.Spillover(byHand(false, "zero"), 1, 0)), argument, "held at zero"},
		{failure(stattest.LikelihoodRatio(garch, nil)), argument, "the full estimate is nil"},
		{failure(stattest.LikelihoodRatio(garch, &stuck)), crudevol.ErrNotConverged, "the full estimate"},
		{failure(stattest.LikelihoodRatio(gjr, garch)), argument, "smaller model first"},
		{failure(stattest.LikelihoodRatio(garch, fit(t, &univariate.GJR{}, r.Slice(0, 900)))), argument, "same returns"},
		{failure(stattest.LikelihoodRatio(garch, &lower)), argument, "lower, by 1"},
		{failure(stattest.LikelihoodRatio(gjr, arma)), argument, `no parameter "gamma"`},
		{failure(stattest.LikelihoodRatio(student, arma)), argument, "does not contain"},
		{failure(stattest.LikelihoodRatio(garch, &exponential)), argument, "does not contain"},
		{failure(stattest.LikelihoodRatio(garch, fit(t, &univariate.GJR{Dist: &dist.StudentT{}}, r, crudevol.WithFixed("mu", 0)))), argument, `holds "mu"`},
	})
}
