package copula

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// uniforms returns the data of Patton (2013).
func uniforms(tb testing.TB) (u, v []float64) {
	r := testkit.Data{File: "sp100_sp600_uniforms.csv"}.Returns(tb)
	return r.Values[0], r.Values[1]
}

func fit(tb testing.TB, c Copula, u, v []float64) *crudevol.Estimate {
	tb.Helper()
	return testkit.Try(c.Fit(tb.Context(), u, v)).Must(tb)
}

func sample(tb testing.TB, c Family, n int) (u, v []float64) {
	rng := crudevol.Settings{}.Rand(0)
	for range n {
		a, b, err := c.Rand(rng)
		u = append(u, testkit.Try(a, err).Must(tb))
		v = append(v, b)
	}
	return u, v
}

// evaluate returns one of a family's functions at a point, and ends the test if that fails.
func evaluate(tb testing.TB, f func(u, v float64) (float64, error), u, v float64) float64 {
	tb.Helper()
	return testkit.Try(f(u, v)).Must(tb)
}

// familyReference is a family as R's VineCopula computes it.
type familyReference struct {
	Family             string
	Par, Par2          float64
	U, V, Density, CDF []float64
	Conditional        []float64 `json:"dC_du"`
	Tau                *float64
	Tails              struct{ Lower, Upper float64 }
	Fit                struct{ LogLik float64 }
}

func (ref familyReference) family() Family {
	switch ref.Family {
	case "normal":
		return &Normal{Rho: ref.Par}
	case "t":
		return &StudentT{Rho: ref.Par, Nu: ref.Par2}
	case "clayton":
		return &Clayton{Theta: ref.Par}
	case "gumbel":
		return &Gumbel{Theta: ref.Par}
	case "rotated_gumbel":
		return &Rotated{Family: &Gumbel{Theta: ref.Par}}
	case "frank":
		return &Frank{Theta: ref.Par}
	}
	return &JoeClayton{Upper: 2 - math.Exp2(1/ref.Par), Lower: math.Exp2(-1 / ref.Par2)}
}

func TestReference(t *testing.T) {
	for _, ref := range testkit.Cases[familyReference](t, "testdata/families.json") {
		c := ref.family()
		t.Run(ref.Family, func(t *testing.T) {
			for i, u := range ref.U {
				v, p := ref.V[i], ref.Conditional[i]
				testkit.Near(t, "the density", math.Exp(evaluate(t, c.LogProb, u, v)), ref.Density[i], 1e-8)
				testkit.Near(t, "the distribution function", evaluate(t, c.CDF, u, v), ref.CDF[i], 1e-8)
				testkit.Near(t, "the conditional", evaluate(t, c.Conditional, u, v), p, 1e-8)
				testkit.Near(t, "its inverse", evaluate(t, c.ConditionalQuantile, u, p), v, 1e-8)
			}
			if ref.Tau != nil {
				testkit.Near(t, "tau", testkit.Try(c.Tau()).Must(t), *ref.Tau, 1e-8)
			}
			lower, upper, err := c.TailDependence()
			testkit.Near(t, "the lower tail", testkit.Try(lower, err).Must(t), ref.Tails.Lower, 1e-8)
			testkit.Near(t, "the upper tail", upper, ref.Tails.Upper, 1e-8)
		})
		t.Run(ref.Family+" fitted", func(t *testing.T) {
			u, v := uniforms(t)
			est := fit(t, c, u, v)
			testkit.Near(t, "the log-likelihood", est.LogLik, ref.Fit.LogLik, 0.01)
			testkit.Near(t, "LogLik", testkit.Try(c.LogLik(u, v)).Must(t), est.LogLik, 1e-7)
		})
	}
}

// gasReference is a normal or t GAS copula fitted to Patton's uniforms.
type gasReference struct {
	LogLik  float64
	Params  struct{ Omega, Alpha, Beta, Nu, Start float64 }
	LastRho float64 `json:"last_rho"`
}

func TestReferenceGAS(t *testing.T) {
	u, v := uniforms(t)
	for _, ref := range testkit.Cases[gasReference](t, "testdata/gas.json") {
		p := ref.Params
		c := &GAS{Family: &Normal{Rho: p.Start}, Omega: p.Omega, Alpha: p.Alpha, Beta: p.Beta}
		if p.Nu != 0 {
			c.Family = &StudentT{Rho: p.Start, Nu: p.Nu}
		}
		testkit.Near(t, "the log-likelihood", testkit.Try(c.LogLik(u, v)).Must(t), ref.LogLik, 1e-6)

		dependence := testkit.Try(c.Dependence(u, v)).Must(t)
		testkit.Near(t, "the last rho", dependence.Param[len(u)-1], ref.LastRho, 1e-8)

		est := fit(t, c, u, v)
		if est.LogLik < ref.LogLik-0.1 {
			t.Errorf("Fit reaches %.4f, want at least %.4f", est.LogLik, ref.LogLik)
		}
	}
}

// The figures of Patton (2013).
func TestPublishedFigures(t *testing.T) {
	steep := &Rotated{Family: &Gumbel{Theta: 63.3}}
	logProb := evaluate(t, steep.LogProb, 0.002115107, 0.002104631)
	testkit.Near(t, "a steep density", math.Exp(logProb), 7290.77, 0.005)

	u, v := uniforms(t)
	sjc := &SymmetrizedJoeClayton{}
	est := fit(t, sjc, u, v)
	testkit.Near(t, "the symmetrized Joe-Clayton's fit", est.LogLik, 1980.8406, 1e-4)
	testkit.Near(t, "its lower tail", sjc.Lower, 0.6614, 1e-4)
	testkit.Near(t, "its upper tail", sjc.Upper, 0.5417, 1e-4)

	gumbel := &GAS{Family: &Rotated{Family: &Gumbel{}}}
	est = fit(t, gumbel, u, v)
	if est.LogLik < 2127 || math.Abs(gumbel.Alpha-0.03) > 0.005 {
		t.Errorf("want a log-likelihood of 2127 and an alpha of about 0.03, got\n%v", est)
	}
}

func typicalFamilies() []Family {
	return []Family{
		&Normal{Rho: -0.5},
		&StudentT{Rho: 0.6, Nu: 5},
		&Clayton{Theta: 2},
		&Gumbel{Theta: 1.8},
		&Frank{Theta: -5},
		&JoeClayton{Upper: 0.3, Lower: 0.6},
		&SymmetrizedJoeClayton{Upper: 0.5, Lower: 0.2},
		&Rotated{Family: &Clayton{Theta: 1}},
		&Rotated{Family: &Gumbel{Theta: 2}, By: Degrees90},
		&Rotated{Family: &JoeClayton{Upper: 0.6, Lower: 0.3}, By: Degrees270},
	}
}

// extremeFamilies returns families at the limits of their parameters.
func extremeFamilies() []Family {
	return []Family{
		&Normal{Rho: 1 - 1e-15},
		&StudentT{Rho: -0.999999, Nu: 1},
		&StudentT{Nu: 1e300},
		&Clayton{Theta: 1e-100},
		&Clayton{Theta: 1e4},
		&Gumbel{Theta: 1},
		&Gumbel{Theta: 1e4},
		&Frank{Theta: 1e-100},
		&Frank{Theta: 1e4},
		&Frank{Theta: -1e4},
		&JoeClayton{Upper: 1e-12, Lower: 1e-12},
		&JoeClayton{Upper: 0.9999, Lower: 0.9999},
		&SymmetrizedJoeClayton{Upper: 0.9999, Lower: 1e-12},
	}
}

func TestFunctionsAreEachOthersDerivatives(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		const h = 1e-5
		u := rapid.Float64Range(0.02, 0.98).Draw(rt, "u")
		v := rapid.Float64Range(0.02, 0.98).Draw(rt, "v")
		for _, c := range typicalFamilies() {
			name := c.handle().String()
			p := evaluate(t, c.Conditional, u, v)
			density := math.Exp(evaluate(t, c.LogProb, u, v))
			cdfSlope := (evaluate(t, c.CDF, u+h, v) - evaluate(t, c.CDF, u-h, v)) / (2 * h)
			conditionalSlope := (evaluate(t, c.Conditional, u, v+h) - evaluate(t, c.Conditional, u, v-h)) / (2 * h)

			testkit.Near(t, name+": the slope of CDF", cdfSlope, p, 1e-6)
			testkit.Near(t, name+": that of Conditional", conditionalSlope, density, 1e-4)
			testkit.Near(t, name+": the inverse", evaluate(t, c.ConditionalQuantile, u, p), v, 1e-8)
		}
	})
}

func TestFiniteAtTheEdges(t *testing.T) {
	edges := []float64{0, 1e-300, 1e-16, 1e-5, 0.5, 1 - 1e-10, 1 - 0x1p-53, 1}
	for _, c := range append(typicalFamilies(), extremeFamilies()...) {
		for _, u := range edges {
			for _, v := range edges {
				checkFiniteAt(t, c, u, v)
			}
		}
		tau := testkit.Try(c.Tau()).Must(t)
		if !within(tau, -1, 1) {
			t.Errorf("%v has a tau of %v", c, tau)
		}
	}
}

// checkFiniteAt checks that the log density is finite, and that the other functions lie from 0 to 1.
func checkFiniteAt(t *testing.T, c Family, u, v float64) {
	t.Helper()
	got := []float64{evaluate(t, c.LogProb, u, v)}
	for _, f := range []func(u, v float64) (float64, error){c.CDF, c.Conditional, c.ConditionalQuantile} {
		p := evaluate(t, f, u, v)
		got = append(got, math.Sqrt(p*(1-p)))
	}
	if !vec.Finite(got) {
		t.Fatalf("%v %v at (%v, %v): the log density and √(p(1 − p)) of the rest are %v", c.handle(), c, u, v, got)
	}
}

func TestFamiliesRecoverThemselves(t *testing.T) {
	for _, c := range typicalFamilies() {
		u, v := sample(t, c, 1500)
		testkit.Near(t, c.handle().String()+": tau", stat.Kendall(u, v, nil), testkit.Try(c.Tau()).Must(t), 0.05)
		truth := c.handle().values()
		for k, p := range fit(t, c, u, v).Params {
			testkit.Near(t, c.handle().String()+": "+p.Name, p.Value, truth[k], 4*p.StdErr)
		}
	}
}

func TestScaledScoreHasUnitVariance(t *testing.T) {
	rng := crudevol.Settings{}.Rand(0)
	families := []pair.Copula{
		{Kind: pair.Normal},
		{Kind: pair.StudentT, Params: pair.Params{Second: 5}},
		{Kind: pair.Clayton},
		{Kind: pair.Gumbel},
	}
	for _, family := range families {
		for _, kappa := range []float64{-1.3, 2.2} {
			c := family.Prepared().WithKappa(kappa)
			scores := make([]float64, 40_000)
			for k := range scores {
				a := rng.NormFloat64()
				b := c.ConditionalQuantile(a, rng.NormFloat64())
				scores[k] = c.ScaledScore(kappa, a, b)
			}
			testkit.Near(t, "the mean", vec.Mean(scores), 0, 0.02)
			testkit.Near(t, "the variance", stat.Variance(scores, nil), 1, 0.05)
		}
	}
}

func TestSelect(t *testing.T) {
	u, v := sample(t, &Rotated{Family: &Clayton{Theta: 2}, By: Degrees90}, 500)
	s := testkit.Try(Select(t.Context(), u, v, nil, crudevol.BIC)).Must(t)
	best := s.Best().handle().String()
	worst := s.Candidates[len(s.Candidates)-1]
	if best != "90° Clayton copula" || worst.Err != nil {
		t.Errorf("the selection is\n%v", s)
	}
	shared := &Gumbel{}
	_, err := Select(t.Context(), u, v, []Copula{shared, &GAS{Family: &Rotated{Family: shared}}}, crudevol.AIC)
	testkit.Refused(t, err, crudevol.ErrArgument, "shares")
}

func TestBadArguments(t *testing.T) {
	u, v := sample(t, &Normal{}, 50)
	ctx := t.Context()
	rng := crudevol.Settings{}.Rand(0)
	c := &Clayton{Theta: 2}

	testkit.Refused(t, testkit.Try(c.CDF(0.5, math.NaN())).Err, crudevol.ErrArgument, "NaN")
	testkit.Refused(t, testkit.Try((&Clayton{}).Tau()).Err, crudevol.ErrNotFitted)
	testkit.Refused(t, testkit.Try((&Gumbel{Theta: 0.5}).Tau()).Err, crudevol.ErrParams, "Theta")
	testkit.Refused(t, testkit.Try((*Frank)(nil).Tau()).Err, crudevol.ErrArgument, "nil")
	testkit.Refused(t, testkit.Try((&Rotated{}).Tau()).Err, crudevol.ErrParams, "Family")
	testkit.Refused(t, testkit.Try((&GAS{Family: &Frank{}}).Fit(ctx, u, v)).Err, crudevol.ErrParams, "Frank")
	testkit.Refused(t, testkit.Try(c.Fit(ctx, u, v[1:])).Err, crudevol.ErrData, "49 uniforms")
	testkit.Refused(t, testkit.Try(c.Fit(ctx, u, u)).Err, crudevol.ErrData, "duplicates")
	testkit.Refused(t, (&Normal{}).RandN(make([]float64, 3), rng), crudevol.ErrArgument, "3 assets")
	v[7] = 1
	testkit.Refused(t, testkit.Try(c.Fit(ctx, u, v)).Err, crudevol.ErrData, "v is 1 at row 7")
	if c.Theta != 2 {
		t.Errorf("a failed fit changed Theta to %v", c.Theta)
	}
}
