package copula

import (
	"context"
	"math"
	"reflect"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func firstLaw(tb testing.TB, m subject) crudevol.TailLaw {
	return testkit.Try(m.NewState()).Must(tb).Law().(crudevol.TailLaw)
}

// A t copula of t margins with the same degrees of freedom is the bivariate t.
func TestQuadratureAgainstClosedForms(t *testing.T) {
	for _, nu := range []float64{0, 5} {
		for _, rho := range []float64{-0.9, 0.1, 0.63, 0.995} {
			m := &Joint{Margins: garch(nil, nil), Copula: &GAS{Family: &Normal{Rho: rho}, Beta: 0.9}}
			if d := (dist.StudentT{Nu: nu}); nu > 0 {
				m = &Joint{Margins: garch(d, d), Copula: &GAS{Family: &StudentT{Rho: rho, Nu: nu}, Beta: 0.9}}
			}
			got, want := firstLaw(t, m), law.NewElliptical(2, nu)
			h := got.Cov(0, 0)
			want.SetMoments([]float64{0, 0}, []float64{h, rho * h, h})
			testkit.Near(t, "the correlation", got.Cov(0, 1)/h, rho, 1e-5)
			x := []float64{1, -2}
			testkit.Near(t, "the log density", testkit.Try(got.LogProb(x)).Must(t), testkit.Try(want.LogProb(x)).Must(t), 1e-8)
			for _, weights := range [][]float64{{0.5, 0.5}, {1, -0.95}, {-0.001, 1}, {0, -2}} {
				for _, alpha := range []float64{0.001, 0.05, 0.9} {
					q, mean, err := got.Tail(weights, alpha)
					wantQ, wantMean, _ := want.Tail(weights, alpha)
					testkit.Near(t, "the quantile", testkit.Try(q, err).Must(t), wantQ, 1e-5*math.Abs(wantQ))
					testkit.Near(t, "the mean below it", mean, wantMean, 1e-5*math.Abs(wantMean))
				}
			}
		}
	}
}

func TestLawsAgainstAMillionDraws(t *testing.T) {
	if testing.Short() {
		t.Skip("a long simulation")
	}
	skewed := garch(dist.SkewT{Nu: 7, Lambda: -0.3}, dist.StudentT{Nu: 9})
	for _, m := range []subject{paperTruth(), empiricalTruth(), &Joint{Margins: skewed, Copula: &Rotated{Family: &Gumbel{2.5}}}} {
		if err := modeltest.CheckLaw(firstLaw(t, m), 1_000_000); err != nil {
			t.Error(err)
		}
	}
}

func TestEmpiricalUniformsAreRanks(t *testing.T) {
	r, m := testkit.Simulated(t, "spot", "futures").Slice(0, 200), &Joint{Empirical: true}
	testkit.Fit(t, m, r.Slice(0, 99))
	r.Values[0][150], r.Values[0][160] = -50, 500
	u := testkit.Try(m.Uniforms(r)).Must(t)[0]
	for _, v := range u[:99] {
		testkit.Near(t, "a uniform in the sample", 100*v, math.Round(100*v), 1e-8)
	}
	testkit.Near(t, "that of a later crash", u[150], 0.01, 1e-12)
	testkit.Near(t, "that of a later boom", u[160], 0.99, 1e-12)
}

// The margins' error multiplies the variance of a normal copula's estimate by 1 + ρ². Its
// standard error is then (1 − ρ²)/√T, be they parametric or empirical.
func TestStandardErrorsIncludeTheMargins(t *testing.T) {
	r := testkit.Simulate(t, &Joint{Margins: garch(nil, nil), Copula: &Normal{Rho: 0.8}}, 10_000, 1)
	for _, empirical := range []bool{false, true} {
		rho, _ := testkit.Fit(t, &Joint{Empirical: empirical}, r).Param("rho")
		testkit.Near(t, "the robust standard error", rho.StdErr, 0.0036, 0.0002)
		testkit.Near(t, "that with the margins known", rho.HessianStdErr, 0.0036/math.Sqrt(1.64), 0.0002)
	}
}

func TestBootstrap(t *testing.T) {
	truth := paperTruth()
	truth.Copula = &Normal{Rho: 0.5}
	r, m := testkit.Simulate(t, truth, 400, 1), paperModel()
	m.Copula = nil
	b := testkit.Try(m.Bootstrap(t.Context(), r, 40)).Must(t)
	if rho, _ := b.Param("rho"); math.Abs(rho.StdErr/0.0375-1) > 0.35 || m.Copula != nil {
		t.Errorf("want a standard error of rho near 0.0375, and the model unchanged, got\n%v", b)
	}
	if again := testkit.Try(m.Bootstrap(t.Context(), r, 40, crudevol.WithWorkers(3))).Must(t); !reflect.DeepEqual(again, b) {
		t.Error("the bootstrap depends on the number of workers")
	}
	testkit.Refused(t, testkit.Try(paperModel().Bootstrap(t.Context(), r, 40)).Err, crudevol.ErrArgument, "GAS")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := m.GoodnessOfFit(ctx, r, 1000, crudevol.WithProgress(func(crudevol.Progress) { cancel() }))
	testkit.Refused(t, err, context.Canceled)
}

func TestGoodnessOfFit(t *testing.T) {
	fat := &dist.StudentT{Nu: 4}
	r := testkit.Simulate(t, &Joint{Margins: garch(fat, nil), Copula: &Clayton{3}}, 500, 1)
	test := func(m *Joint) *Goodness { return testkit.Try(m.GoodnessOfFit(t.Context(), r, 39)).Must(t) }
	if g := test(&Joint{Margins: blank(fat, nil), Copula: &Clayton{}}); min(g.Copula.KSP, g.Copula.CvMP, g.Margins[0].CvMP, g.Margins[1].KSP) <= 0.025 {
		t.Errorf("the true model is rejected:\n%v", g)
	}
	if g := test(&Joint{Copula: &Gumbel{}}); max(g.Copula.KSP, g.Copula.CvMP, g.Margins[0].CvMP) > 0.05 {
		t.Errorf("a wrong model is not rejected:\n%v", g)
	}
}

func TestDistancesByHand(t *testing.T) {
	for _, points := range [][][]float64{{{0.9, 0.8}, {0.2, 0.5}, {0.5, 0.1}}, {{0.9, 0.8, 1}, {0.2, 0.5, 1}, {0.5, 0.1, 1}}} {
		ks, cvm := fromIndependence(points)
		gaps := []float64{1 - 0.72, 1.0/3 - 0.1, 1.0/3 - 0.05}
		testkit.Near(t, "KS", ks, gaps[2], 1e-15)
		testkit.Near(t, "CvM", cvm, gaps[0]*gaps[0]+gaps[1]*gaps[1]+gaps[2]*gaps[2], 1e-15)
	}
}

// BenchmarkFit times a default fit with standard errors.
func BenchmarkFit(b *testing.B) {
	testkit.TimeFit(b, "RealizedTGAS", testkit.Simulate(b, paperTruth(), 2436, 1), func() crudevol.Model { return paperModel() })
	b.Run("TCopula", func(b *testing.B) {
		u, v := uniforms(b)
		for b.Loop() {
			fit(b, &StudentT{}, u, v)
		}
	})
}

// BenchmarkTail times the quantile and the expected shortfall of one period.
func BenchmarkTail(b *testing.B) {
	l := firstLaw(b, paperTruth())
	for b.Loop() {
		if _, _, err := l.Tail([]float64{0.5, 0.5}, 0.05); err != nil {
			b.Fatal(err)
		}
	}
}
