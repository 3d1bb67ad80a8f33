package jump

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func TestLawsAgainstAMillionDraws(t *testing.T) {
	if testing.Short() {
		t.Skip("a long simulation")
	}
	for _, m := range []subject{typicalARJI(), typicalCBP(DiagonalVECH)} {
		r := testkit.Simulate(t, m, 20, 1)
		r.Values[0][19] = -12
		forecast := testkit.Try(m.Forecast(r, 1)).Must(t)
		if err := modeltest.CheckLaw(forecast.Law(0), 1_000_000); err != nil {
			t.Error(err)
		}
	}
}

func TestDensityHasMassOne(t *testing.T) {
	l := testkit.Try(typicalARJI().NewState()).Must(t).Law()
	density := func(x float64) float64 {
		logProb := testkit.Try(l.LogProb([]float64{x})).Must(t)
		return math.Exp(logProb)
	}
	mass := quad.Fixed(density, -70, 70, 800, nil, 0)
	testkit.Near(t, "the mass", mass, 1, 1e-10)
}

// Averaged over the returns, what is known after them is what was known before.
func TestPosteriorsAverageToTheirPriors(t *testing.T) {
	m := typicalCBP(DiagonalBEKK)
	jumps := testkit.Try(m.Jumps(testkit.Simulate(t, m, 20_000, 1))).Must(t)
	for _, c := range []Counts{jumps.Own[0], jumps.Own[1], jumps.Common} {
		var meanProb float64
		for _, lambda := range c.Intensity {
			meanProb -= math.Expm1(-lambda) / float64(len(c.Intensity))
		}
		testkit.Near(t, "the mean expected count", vec.Mean(c.Expected), vec.Mean(c.Intensity), 0.005)
		testkit.Near(t, "the mean probability", vec.Mean(c.Prob), meanProb, 0.005)
	}
	both := jumps.Common.Intensity[9]
	want := both / math.Sqrt((jumps.Own[0].Intensity[9]+both)*(jumps.Own[1].Intensity[9]+both))
	testkit.Near(t, "the correlation of the counts", jumps.CountCorr[9], want, 1e-15)
}

func TestCrashesStayFinite(t *testing.T) {
	for _, m := range []subject{typicalARJI(), typicalCBP(DiagonalBEKK)} {
		for _, fall := range []float64{-40, -120} {
			r := testkit.Simulate(t, m, 100, 1)
			r.Values[0][50] = fall
			w := testkit.Try(inspect(m, r)).Must(t)
			value := w.Kernel.Eval(w.X, nil)
			logLik := testkit.Try(m.LogLik(r)).Must(t)
			if !vec.Finite([]float64{value, logLik}) {
				t.Errorf("after a fall of %v the kernel gives %v", fall, value)
			}
			if err := w.CheckDerivatives(r.Len()); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestApril2020(t *testing.T) {
	if testing.Short() {
		t.Skip("a long fit")
	}
	r := testkit.Differences(t, "2018-01-01", "2021-12-31", "cl1", "brent1")
	for _, m := range []subject{&CBPGARCH{}, &ARJI{}} {
		if _, oneAsset := m.(*ARJI); oneAsset {
			r = r.Select(0)
		}
		est := testkit.Fit(t, m, r)
		testkit.Near(t, "LogLik", testkit.Try(m.LogLik(r)).Must(t), est.LogLik, 1e-6)
	}
}

func TestDataWithoutJumpsGiveAWarning(t *testing.T) {
	if testing.Short() {
		t.Skip("fits of jumps that the data do not pin down take long")
	}
	m := typicalCBP(DiagonalBEKK)
	m.Lambda, m.Eta = [3]float64{}, [4]float64{}
	for seed := range uint64(2) {
		r := testkit.Simulate(t, m, 500, seed)
		plain := testkit.Fit(t, &univariate.GARCH{}, r.Select(0))
		one := testkit.Fit(t, &ARJI{}, r.Select(0))
		two := testkit.Fit(t, &CBPGARCH{}, r)
		if !one.Warned(crudevol.NoJumps) || !two.Warned(crudevol.NoJumps) || one.LogLik < plain.LogLik-1e-6 {
			t.Errorf("without jumps, where GARCH reaches %v, the estimates are\n%v%v", plain.LogLik, one, two)
		}
	}
}

func TestBreachOfTheVECHFormNamesTheDate(t *testing.T) {
	m := typicalCBP(DiagonalVECH)
	m.A[0][1], m.A[1][0] = 0.045, 0.045
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 3)
	r.Values[0][1], r.Values[1][1] = 30, 30
	testkit.Refused(t, testkit.Try(m.Filter(r)).Err, crudevol.ErrParams, r.When(1), "positive definite")
}

func TestPersistenceGradient(t *testing.T) {
	for _, form := range []Form{DiagonalBEKK, FullBEKK, DiagonalVECH} {
		m := typicalCBP(form)
		x := m.values()[cbpMeans:]
		shape := m.shape()
		grad := make([]float64, len(x))
		value := shape.persistence(x, grad)
		for k := range x {
			x[k] += 1e-7
			testkit.Near(t, "a slope", grad[k], (shape.persistence(x, nil)-value)/1e-7, 1e-4)
			x[k] -= 1e-7
		}
	}
}
