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

// ellipticalJoint returns a model whose first period is bivariate t, or normal if nu is zero.
func ellipticalJoint(rho, nu float64) *Joint {
	if nu == 0 {
		return &Joint{Margins: garch(nil, nil), Copula: &GAS{Family: &Normal{Rho: rho}, Beta: 0.9}}
	}
	d := dist.StudentT{Nu: nu}
	return &Joint{Margins: garch(d, d), Copula: &GAS{Family: &StudentT{Rho: rho, Nu: nu}, Beta: 0.9}}
}

// A t copula of t margins with the same degrees of freedom is the bivariate t.
func TestQuadratureAgainstClosedForms(t *testing.T) {
	for _, nu := range []float64{0, 5} {
		for _, rho := range []float64{-0.9, 0.1, 0.63, 0.995} {
			got := firstLaw(t, ellipticalJoint(rho, nu))
			h := got.Cov(0, 0)
			want := law.NewElliptical(2, nu)
			want.SetMoments([]float64{0, 0}, []float64{h, rho * h, h})
			testkit.Near(t, "the correlation", got.Cov(0, 1)/h, rho, 1e-5)

			x := []float64{1, -2}
			gotLogProb := testkit.Try(got.LogProb(x)).Must(t)
			wantLogProb := testkit.Try(want.LogProb(x)).Must(t)
			testkit.Near(t, "the log density", gotLogProb, wantLogProb, 1e-8)

			checkSameTails(t, got, want)
		}
	}
}

func checkSameTails(t *testing.T, got, want crudevol.TailLaw) {
	t.Helper()
	for _, weights := range [][]float64{{0.5, 0.5}, {1, -0.95}, {-0.001, 1}, {0, -2}} {
		for _, alpha := range []float64{0.001, 0.05, 0.9} {
			q, mean, err := got.Tail(weights, alpha)
			wantQ, wantMean, _ := want.Tail(weights, alpha)
			testkit.Near(t, "the quantile", testkit.Try(q, err).Must(t), wantQ, 1e-5*math.Abs(wantQ))
			testkit.Near(t, "the mean below it", mean, wantMean, 1e-5*math.Abs(wantMean))
		}
	}
}

func TestLawsAgainstAMillionDraws(t *testing.T) {
	if testing.Short() {
		t.Skip("a long simulation")
	}
	skewed := garch(dist.SkewT{Nu: 7, Lambda: -0.3}, dist.StudentT{Nu: 9})
	gumbel := &Joint{Margins: skewed, Copula: &Rotated{Family: &Gumbel{Theta: 2.5}}}
	for _, m := range []subject{paperTruth(), empiricalTruth(), gumbel} {
		if err := modeltest.CheckLaw(firstLaw(t, m), 1_000_000); err != nil {
			t.Error(err)
		}
	}
}

func TestEmpiricalUniformsAreRanks(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 200)
	m := &Joint{Empirical: true}
	testkit.Fit(t, m, r.Slice(0, 99))

	const crash, boom = 150, 160
	r.Values[0][crash] = -50
	r.Values[0][boom] = 500
	u := testkit.Try(m.Uniforms(r)).Must(t)[0]
	for _, v := range u[:99] {
		testkit.Near(t, "a uniform in the sample", 100*v, math.Round(100*v), 1e-8)
	}
	testkit.Near(t, "that of a later crash", u[crash], 0.01, 1e-12)
	testkit.Near(t, "that of a later boom", u[boom], 0.99, 1e-12)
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
	r := testkit.Simulate(t, truth, 400, 1)
	m := paperModel()
	m.Copula = nil

	b := testkit.Try(m.Bootstrap(t.Context(), r, 40)).Must(t)
	rho, _ := b.Param("rho")
	if math.Abs(rho.StdErr/0.0375-1) > 0.35 || m.Copula != nil {
		t.Errorf("want a standard error of rho near 0.0375, and the model unchanged, got\n%v", b)
	}
	again := testkit.Try(m.Bootstrap(t.Context(), r, 40, crudevol.WithWorkers(3))).Must(t)
	if !reflect.DeepEqual(again, b) {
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
	r := testkit.Simulate(t, &Joint{Margins: garch(fat, nil), Copula: &Clayton{Theta: 3}}, 500, 1)

	right := &Joint{Margins: unfittedGARCH(fat, nil), Copula: &Clayton{}}
	g := testkit.Try(right.GoodnessOfFit(t.Context(), r, 39)).Must(t)
	if min(g.Copula.KSP, g.Copula.CvMP, g.Margins[0].CvMP, g.Margins[1].KSP) <= 0.025 {
		t.Errorf("the true model is rejected:\n%v", g)
	}

	wrong := &Joint{Copula: &Gumbel{}}
	g = testkit.Try(wrong.GoodnessOfFit(t.Context(), r, 39)).Must(t)
	if max(g.Copula.KSP, g.Copula.CvMP, g.Margins[0].CvMP) > 0.05 {
		t.Errorf("a wrong model is not rejected:\n%v", g)
	}
}

func TestDistancesByHand(t *testing.T) {
	square := [][]float64{{0.9, 0.8}, {0.2, 0.5}, {0.5, 0.1}}
	cube := [][]float64{{0.9, 0.8, 1}, {0.2, 0.5, 1}, {0.5, 0.1, 1}}
	for _, points := range [][][]float64{square, cube} {
		ks, cvm := distanceFromIndependence(points)
		gaps := []float64{1 - 0.72, 1.0/3 - 0.1, 1.0/3 - 0.05}
		testkit.Near(t, "KS", ks, gaps[2], 1e-15)
		testkit.Near(t, "CvM", cvm, gaps[0]*gaps[0]+gaps[1]*gaps[1]+gaps[2]*gaps[2], 1e-15)
	}
}

// BenchmarkFit times a default fit with standard errors.
func BenchmarkFit(b *testing.B) {
	r := testkit.Simulate(b, paperTruth(), 2436, 1)
	testkit.TimeFit(b, "RealizedTGAS", r, func() crudevol.Model { return paperModel() })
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
