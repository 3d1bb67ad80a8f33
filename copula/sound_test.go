package copula

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func warnsOf(est *crudevol.Estimate, kind crudevol.WarningKind) bool {
	return slices.ContainsFunc(est.Warnings, func(w crudevol.Warning) bool { return w.Kind == kind })
}

// drawUniforms returns n draws of a family, indexed [series][t].
func drawUniforms(t *testing.T, c Family, n int, seed uint64) [][]float64 {
	t.Helper()
	rng := rand.New(rand.NewPCG(seed, 1))
	u := vec.Rows(2, n)
	for k := range n {
		var err error
		u[0][k], u[1][k], err = c.Rand(rng)
		if err != nil {
			t.Fatal(err)
		}
	}
	return u
}

func TestTiesShowNoDependence(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	values := vec.Rows(2, 4000)
	for _, series := range values {
		for k := range series {
			if rng.Float64() > 0.6 {
				series[k] = rng.NormFloat64()
			}
		}
	}
	r := crudevol.NewReturns(values...)
	zero := univariate.Mean{Zero: true}
	margins := []univariate.Model{&univariate.GARCH{Mean: zero}, &univariate.GARCH{Mean: zero}}
	m := &Joint{Margins: margins, Empirical: true}
	est := testkit.Fit(t, m, r)

	rho := est.Params[len(est.Params)-1]
	if math.Abs(rho.Value) > 0.05 || math.Abs(rho.T) > 2.5 {
		t.Errorf("independent series have ρ = %.3f, with a t of %.1f", rho.Value, rho.T)
	}
	for _, u := range testkit.Try(m.Uniforms(r)).Must(t) {
		testkit.Near(t, "the mean uniform", stat.Mean(u, nil), 0.5, 1e-3)
	}
}

func TestTiedRanksHaveOneError(t *testing.T) {
	scores := make([]float64, 4)
	addRankError(scores, []float64{1, 1, 1, 1}, []float64{0, -1, 0, 0})
	if scores[0] != scores[2] || scores[0] != scores[3] || scores[1] <= scores[0] {
		t.Errorf("the effects are %v: want those of the three tied periods alike", scores)
	}
}

// withCrash returns simulated returns in which both assets fall by far more than 20 deviations.
func withCrash(t *testing.T) crudevol.Returns {
	t.Helper()
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 1500)
	r = crudevol.NewReturns(slices.Clone(r.Values[0]), slices.Clone(r.Values[1]))
	r.Values[0][1499] = -150
	r.Values[1][1499] = -120
	return r
}

// checkBivariateNormal checks that the default model's likelihood is the bivariate normal's, and returns it.
func checkBivariateNormal(t *testing.T, r crudevol.Returns) float64 {
	t.Helper()
	m := &Joint{}
	est := testkit.Fit(t, m, r)
	path := testkit.Try(m.Filter(r)).Must(t)
	z := testkit.Try(path.Standardize(r)).Must(t).Values
	if slices.Min(z[0]) > -pair.MaxScore {
		t.Fatalf("the least residual is only %v", slices.Min(z[0]))
	}

	rho := m.Copula.(*Normal).Rho
	var want float64
	for k, a := range z[0] {
		b := z[1][k]
		q := (a*a + b*b - 2*rho*a*b) / (1 - rho*rho)
		want -= q/2 + math.Log(2*math.Pi*path.StdDev(k, 0)*path.StdDev(k, 1)*math.Sqrt(1-rho*rho))
	}
	testkit.Near(t, "the fit's log-likelihood", est.LogLik, want, 1e-6)
	testkit.Near(t, "LogLik", testkit.Try(m.LogLik(r)).Must(t), want, 1e-6)
	if warnsOf(est, crudevol.ExtremeResidual) {
		t.Errorf("an exact fit warns: %v", est.Warnings)
	}
	return est.LogLik
}

func TestTheNormalCopulaCutsNoScore(t *testing.T) {
	t.Run("simulated", func(t *testing.T) { checkBivariateNormal(t, withCrash(t)) })
	t.Run("WTI", func(t *testing.T) {
		r := testkit.Differences(t, "2017-01-01", "2020-12-31", "wti", "cl1")
		testkit.Near(t, "the log-likelihood", checkBivariateNormal(t, r), -2187.19, 0.01)

		// Scores that are cut at 20 give this ρ, and a log-likelihood of −2144.98.
		m := &Joint{}
		testkit.Fit(t, m, r)
		m.Copula = &Normal{Rho: 0.9722598}
		testkit.Near(t, "at the ρ of cut scores", testkit.Try(m.LogLik(r)).Must(t), -2194.23, 0.01)
	})
}

func TestOtherCopulasWarnOfACutScore(t *testing.T) {
	est := testkit.Fit(t, &Joint{Copula: &StudentT{}}, withCrash(t))
	if !warnsOf(est, crudevol.ExtremeResidual) {
		t.Errorf("the warnings are %v", est.Warnings)
	}
}

func TestNearlyPerfectDependenceIsFitted(t *testing.T) {
	for seed := range uint64(20) {
		for _, rho := range []float64{0.9999, 0.999999, -0.999999} {
			normal, student := &Normal{}, &StudentT{}
			u := drawUniforms(t, &Normal{Rho: rho}, 800, seed)
			est := testkit.Try(normal.Fit(t.Context(), u[0], u[1])).Must(t)
			wantStdErr := (1 - normal.Rho*normal.Rho) / math.Sqrt(2*800)
			testkit.Near(t, "the standard error, over the true", est.Params[0].HessianStdErr/wantStdErr, 1, 0.02)
			testkit.Near(t, "the normal's (1 − ρ²), over the true", (1-normal.Rho*normal.Rho)/(1-rho*rho), 1, 0.2)

			u = drawUniforms(t, &StudentT{Rho: rho, Nu: 5}, 800, seed)
			testkit.Try(student.Fit(t.Context(), u[0], u[1])).Must(t)
			testkit.Near(t, "the t's (1 − ρ²), over the true", (1-student.Rho*student.Rho)/(1-rho*rho), 1, 0.3)
		}
	}
}

// Under a bivariate t, the hedged return is a t too, with a variance of 1 − ρ².
func TestShortfallOfANearlyPerfectHedge(t *testing.T) {
	d := dist.StudentT{Nu: 3}
	for _, rho := range []float64{0.9, 0.99, 0.999, 0.9999, 0.99999, 0.999999} {
		l := firstLaw(t, &Joint{Margins: garch(d, d), Copula: &StudentT{Rho: rho, Nu: d.Nu}})
		_, mean, err := l.Tail([]float64{1 / math.Sqrt(l.Cov(0, 0)), -rho / math.Sqrt(l.Cov(1, 1))}, 0.01)
		if err != nil {
			t.Fatal(err)
		}
		shift := l.Mean(0)/math.Sqrt(l.Cov(0, 0)) - rho*l.Mean(1)/math.Sqrt(l.Cov(1, 1))
		want := math.Sqrt(1-rho*rho) * testkit.Try(d.ExpectedShortfall(0.01)).Must(t)
		t.Logf("ρ = %v: %.7f, want %.7f", rho, shift-mean, want)
		testkit.Near(t, "the ES over the true one", (shift-mean)/want, 1, 3e-5)
	}
}

// checkForgetsStart fits a GAS copula, and reports whether it lies on the edge.
func checkForgetsStart(t *testing.T, family Family, u [][]float64) (onEdge bool) {
	t.Helper()
	c := &GAS{Family: family}
	est, err := c.Fit(t.Context(), u[0], u[1])
	if err != nil {
		t.Error(err)
		return false
	}

	// Follow a small error in κ along the filter, by the stepper.
	const h = 1e-6
	p := testkit.Try(c.handle().prepare()).Must(t)
	kappa := p.firstKappa()
	var growth float64
	for k := range u[0] {
		a, b := pair.NormalScore(u[0][k]), pair.NormalScore(u[1][k])
		growth += math.Log(math.Abs(p.nextKappa(kappa+h, a, b)-p.nextKappa(kappa-h, a, b)) / (2 * h))
		kappa = p.nextKappa(kappa, a, b)
	}
	if growth > -1 {
		t.Errorf("%s, at %+v, multiplies an error in its start by exp(%.2f)", est.Model, *c, growth)
	}
	return warnsOf(est, crudevol.BarelyInvertible)
}

func TestGASForgetsItsStart(t *testing.T) {
	var onEdge int
	for seed := range uint64(12) {
		u := drawUniforms(t, &StudentT{Rho: 0.9, Nu: 2.5}, 60, seed)
		for _, family := range []Family{&Normal{}, &StudentT{}, &Clayton{}, &Gumbel{}} {
			if checkForgetsStart(t, family, u) {
				onEdge++
			}
		}
	}
	t.Logf("%d fits are on the edge", onEdge)
	if onEdge == 0 {
		t.Error("no fit warns that it is on the edge")
	}
}

func TestGASForgetsItsStartOnOil(t *testing.T) {
	if testing.Short() {
		t.Skip("a sweep of real markets")
	}
	var fits, onEdge int
	for _, market := range [][]string{{"wti", "cl1"}, {"brent", "cl1"}, {"jet", "ho1"}} {
		r := testkit.Oil(t, market...)
		for end := 250; end <= r.Len(); end += 250 {
			window := r.Slice(end-250, end)
			m := &Joint{}
			testkit.Fit(t, m, window)
			u := testkit.Try(m.Uniforms(window)).Must(t)
			for _, family := range []Family{&Normal{}, &StudentT{}, &Clayton{}, &Gumbel{}} {
				fits++
				if checkForgetsStart(t, family, u) {
					onEdge++
				}
			}
		}
	}
	t.Logf("%d fits of %d are on the edge", onEdge, fits)
}

func TestSharedPartsKeepEachFit(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	early, late := r.Slice(0, 400), r.Slice(400, 900)
	margins := []univariate.Model{&univariate.GARCH{}, &univariate.GARCH{}}
	gumbel := &Gumbel{}
	for _, inTurn := range []bool{true, false} {
		first := &Joint{Margins: margins, Copula: &Rotated{Family: gumbel}}
		second := &Joint{Margins: margins, Copula: gumbel}
		if inTurn {
			testkit.Fit(t, first, early)
			testkit.Fit(t, second, late)
		} else {
			jobs := []crudevol.Job{{Model: first, Returns: early}, {Model: second, Returns: late}}
			testkit.Try(crudevol.FitAll(t.Context(), jobs, crudevol.WithWorkers(2))).Must(t)
		}

		want := testkit.Fit(t, &Joint{Copula: &Rotated{Family: &Gumbel{}}}, early).LogLik
		testkit.Near(t, "the first model", testkit.Try(first.LogLik(early)).Must(t), want, 1e-7)
		want = testkit.Fit(t, &Joint{Copula: &Gumbel{}}, late).LogLik
		testkit.Near(t, "the second model", testkit.Try(second.LogLik(late)).Must(t), want, 1e-7)
		if second.Copula != gumbel || second.Margins[0] != margins[0] {
			t.Error("the caller's pointers do not hold the latest fit")
		}
	}
}

// The race detector sees whether the second fit reads the first model while that is being written.
func TestACopulaHandedOnIsFittedBesideItsFormerModel(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 200)
	for range 5 {
		normal := &Normal{}
		first := &Joint{Copula: normal}
		testkit.Fit(t, first, r)
		first.Copula = nil
		second := &Joint{Copula: normal}
		jobs := []crudevol.Job{{Model: first, Returns: r}, {Model: second, Returns: r}}
		testkit.Try(crudevol.FitAll(t.Context(), jobs, crudevol.WithWorkers(2))).Must(t)
		if first.Copula == nil || first.Copula == normal || second.Copula != normal {
			t.Fatal("the models do not each have a copula of their own")
		}
	}
}

func TestASecondFitIsAFreshOne(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	two := r.Slice(0, 400)
	three := crudevol.NewReturns(r.Values[0][400:800], r.Values[1][400:800], r.Values[0][800:1200])
	for _, empirical := range []bool{false, true} {
		m := &Joint{Empirical: empirical}
		for _, sample := range []crudevol.Returns{two, three, two} {
			want := testkit.Fit(t, &Joint{Empirical: empirical}, sample).LogLik
			testkit.Near(t, "the refit", testkit.Fit(t, m, sample).LogLik, want, 0)
		}
	}
}

func TestFranksErrorGivesItsLimits(t *testing.T) {
	testkit.Refused(t, testkit.Try((&Frank{Theta: 2e4}).Tau()).Err, crudevol.ErrParams, "Frank's", "1e-100", "10,000")
}
