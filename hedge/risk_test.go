package hedge_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

var even = []float64{0.5, 0.5}

func garch(d dist.Law) *univariate.GARCH {
	return &univariate.GARCH{Omega: 0.1, Alpha: []float64{0.08}, Beta: []float64{0.9}, Dist: d}
}

func dcc(d dist.Law) *multivariate.DCC {
	return &multivariate.DCC{Margins: []univariate.Model{garch(nil), garch(nil)}, A: 0.05, B: 0.9, QBar: [][]float64{{1, 0.7}, {0.7, 1}}, Dist: d}
}

// eachKind returns a model of two assets for each kind of law.
func eachKind() []crudevol.Stepper {
	type matrix = [2][2]float64
	return []crudevol.Stepper{
		dcc(nil), dcc(dist.StudentT{Nu: 5}),
		&jump.CBPGARCH{
			C: matrix{{0.3, 0}, {0.15, 0.25}}, A: matrix{{0.2, 0}, {0, 0.18}}, B: matrix{{0.92, 0}, {0, 0.93}},
			Theta: [2]float64{-1, -0.5}, Delta: [2]float64{3.5, 3}, Rho: 0.8, Lambda: [3]float64{0.04, 0.05, 0.08}, Eta: [4]float64{0.06, 0.07, 0.05, 0.06},
		},
		&copula.Joint{
			Margins: []univariate.Model{garch(dist.SkewT{Nu: 6, Lambda: -0.3}), garch(dist.StudentT{Nu: 9})},
			Copula:  &copula.GAS{Family: &copula.Rotated{Family: &copula.Gumbel{Theta: 2}}, Alpha: 0.1, Beta: 0.96},
		},
	}
}

func TestVaRIsHitAtItsRate(t *testing.T) {
	if testing.Short() {
		t.Skip("a long simulation")
	}
	for _, m := range eachKind() {
		r := testkit.Simulate(t, m, 8000, 1)
		path, y := testkit.Try(m.Filter(r)).Must(t), make([]float64, r.Len())
		vec.AddScaled(y, 0.5, r.Values[0])
		vec.AddScaled(y, 0.5, r.Values[1])
		for _, alpha := range []float64{0.01, 0.05} {
			test := testkit.Try(stattest.Kupiec(y, testkit.Try(hedge.ValueAtRisk(path, even, alpha)).Must(t), alpha)).Must(t)
			if t.Logf("%T at %v: %s", m, alpha, test.Note); test.Rejects(0.003) {
				t.Errorf("%T:\n%v", m, test)
			}
		}
	}
}

func TestNormalClosedForms(t *testing.T) {
	const alpha = 0.05
	path, weights := pairPath(4, 1.2, 1), []float64{0.3, 0.7}
	z := distuv.UnitNormal.Quantile(1 - alpha)
	sd, apart, density := math.Sqrt(0.09*4+2*0.21*1.2+0.49), 0.3*2+0.7, distuv.UnitNormal.Prob(z)
	testkit.Near(t, "the VaR", testkit.Try(hedge.ValueAtRisk(path, weights, alpha)).Must(t)[0], sd*z, 1e-12)
	testkit.Near(t, "the upper quantile", testkit.Try(hedge.Quantile(path, weights, 1-alpha)).Must(t)[0], sd*z, 1e-12)
	testkit.Near(t, "the shortfall", testkit.Try(hedge.ExpectedShortfall(path, weights, alpha)).Must(t)[0], sd*density/alpha, 1e-12)
	testkit.Near(t, "the benefit", testkit.Try(hedge.DiversificationBenefit(path, weights, alpha)).Must(t)[0], (apart-sd)/(apart-sd*alpha*z/density), 1e-12)
	testkit.Near(t, "the ratio", testkit.Try(hedge.ShortfallRatio(path, 0, 1, alpha)).Must(t)[0], 1.2, 1e-9)
}

// drawsOnly hides a law's own tail.
type drawsOnly struct{ crudevol.Law }

func TestTailsAgainstAMillionDraws(t *testing.T) {
	if testing.Short() {
		t.Skip("a long simulation")
	}
	for _, m := range eachKind() {
		path := testkit.Try(m.Forecast(testkit.Simulate(t, m, 50, 1), 1)).Must(t)
		hidden := testkit.Try(crudevol.NewPath([]crudevol.Law{drawsOnly{path.Law(0)}}, nil, nil)).Must(t)
		drawn := func(weights ...float64) hedge.Risk {
			return testkit.Try(hedge.TailRisk(t.Context(), hidden, weights, 0.05, crudevol.WithSimulations(1_000_000))).Must(t)[0]
		}
		exact, whole := testkit.Try(hedge.TailRisk(t.Context(), path, even, 0.05)).Must(t)[0], drawn(even...)
		testkit.Near(t, "the VaR", exact.VaR, whole.VaR, 4*whole.VaRError)
		testkit.Near(t, "the shortfall", exact.ES, whole.ES, 4*whole.ESError)
		apart := drawn(0.5, 0).ES + drawn(0, 0.5).ES
		got, want := testkit.Try(hedge.DiversificationBenefit(path, even, 0.05)).Must(t)[0], (apart-whole.ES)/(apart-whole.VaR)
		t.Logf("%T: the benefit is %.4f, and %.4f in the draws", m, got, want)
		testkit.Near(t, "the benefit", got, want, 0.004)
		if exact.ESError != 0 || whole.VaRError > 0.005*whole.VaR || whole.ESError > 0.005*whole.ES {
			t.Errorf("the stated errors are %v and %v", exact, whole)
		}
	}
}

func TestShortfallRatioIsTheLeast(t *testing.T) {
	for _, m := range eachKind()[2:] {
		path := testkit.Try(m.Forecast(testkit.Simulate(t, m, 50, 1), 1)).Must(t)
		ratio := testkit.Try(hedge.ShortfallRatio(path, 0, 1, 0.05)).Must(t)[0]
		es := func(ratio float64) float64 {
			return testkit.Try(hedge.ExpectedShortfall(path, []float64{1, -ratio}, 0.05)).Must(t)[0]
		}
		if variance := testkit.Try(hedge.OptimalRatio(path, 0, 1)).Must(t)[0]; es(ratio) >= min(es(ratio-0.003), es(ratio+0.003), es(variance)) {
			t.Errorf("%T: the ratio %v is not the best; that of least variance is %v", m, ratio, variance)
		}
	}
	runaway := dcc(nil)
	runaway.Margins[1].(*univariate.GARCH).Mean.Mu = 100
	path := testkit.Try(runaway.Forecast(testkit.Simulate(t, runaway, 5, 1), 1)).Must(t)
	testkit.Refused(t, testkit.Try(hedge.ShortfallRatio(path, 0, 1, 0.05)).Err, crudevol.ErrData, "outweighs")
}

// With a constant variance the sum of the returns is normal, so the two must agree.
func TestHorizonRisk(t *testing.T) {
	m := &univariate.GARCH{Mean: univariate.Mean{Mu: 0.1, AR: []float64{0.5}}, Omega: 2, Alpha: []float64{0}}
	r, one := testkit.Simulate(t, m, 10, 1), []float64{1}
	got := testkit.Try(hedge.HorizonRisk(t.Context(), m, r, 5, one, 0.05)).Must(t)
	want := testkit.Try(hedge.TailRisk(t.Context(), testkit.Try(hedge.HorizonPath(m, r, 5)).Must(t), one, 0.05)).Must(t)[0]
	testkit.Near(t, "the VaR", got.VaR, want.VaR, 4*got.VaRError)
	testkit.Near(t, "the shortfall", got.ES, want.ES, 4*got.ESError)
	if again := testkit.Try(hedge.HorizonRisk(t.Context(), m, r, 5, one, 0.05, crudevol.WithWorkers(3))).Must(t); again != got {
		t.Errorf("on three workers the risk is %v, not %v", again, got)
	}
	testkit.Refused(t, testkit.Try(hedge.HorizonRisk(t.Context(), m, r, 5, one, 1e-6)).Err, crudevol.ErrArgument, "WithSimulations")
}

func TestBenefitBand(t *testing.T) {
	m := &multivariate.BEKK{C: [][]float64{{2, 0}, {0.6, 0.8}}}
	band := testkit.Try(hedge.BenefitBand(t.Context(), testkit.Simulate(t, m, 2000, 1), even, 0.05, 0.9, crudevol.WithSimulations(500))).Must(t)
	truth := testkit.Try(hedge.DiversificationBenefit(pairPath(4, 1.2, 1), even, 0.05)).Must(t)[0]
	if !slices.IsSorted([]float64{truth - 0.1, band.Lower, truth, band.Upper, truth + 0.1}) || math.Abs(band.Level-truth) > 0.02 {
		t.Errorf("the band is %v about a true benefit of %v", band, truth)
	}
}

func TestBadRiskArguments(t *testing.T) {
	path := pairPath(1, 0.5, 1)
	testkit.Refused(t, testkit.Try(hedge.ValueAtRisk(path, even, 95)).Err, crudevol.ErrArgument, "alpha")
	testkit.Refused(t, testkit.Try(hedge.ValueAtRisk(path, even[:1], 0.05)).Err, crudevol.ErrArgument, "1 weights")
	testkit.Refused(t, testkit.Try(hedge.ExpectedShortfall(path, []float64{0, math.NaN()}, 0.05)).Err, crudevol.ErrArgument, "finite")
	testkit.Refused(t, testkit.Try(hedge.DiversificationBenefit(pairPath(1, 2, 1), even, 0.05)).Err, crudevol.ErrData, "row 0")
	testkit.Refused(t, testkit.Try(hedge.Quantile(nil, even, 0.05)).Err, crudevol.ErrArgument, "nil")
}
