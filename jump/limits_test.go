package jump

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func cbpOfForm(form Form) *CBPGARCH {
	return &CBPGARCH{
		Form:   form,
		C:      [2][2]float64{{0.3, 0}, {0, 0.2}},
		A:      [2][2]float64{{0.2, 0}, {0, 0.1}},
		B:      [2][2]float64{{0.7, 0}, {0, 0.8}},
		Theta:  [2]float64{-0.5, 0.3},
		Delta:  [2]float64{2, 1.5},
		Lambda: [3]float64{0.05, 0.1, 0.02},
		Eta:    [4]float64{0.1, 0.05, 0.08, 0.12},
	}
}

func TestTheLongRunVarianceIsWhereForecastsEnd(t *testing.T) {
	const horizon = 500
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 50)
	for _, form := range []Form{DiagonalBEKK, FullBEKK, DiagonalVECH} {
		m := cbpOfForm(form)
		path := testkit.Try(m.Forecast(r, horizon)).Must(t)
		for asset := range 2 {
			got := m.shape().longRunVariance(m.values()[cbpMeans:], asset)
			testkit.Near(t, "the long-run variance", got, path.Cov(horizon-1, asset, asset), 1e-8)
		}
	}
}

func TestGradientOfTheDiffusionsFloor(t *testing.T) {
	sample := testkit.Try(mle.NewSample(testkit.Simulated(t, "spot", "futures"))).Must(t)
	for _, form := range []Form{DiagonalBEKK, FullBEKK, DiagonalVECH} {
		m := cbpOfForm(form)
		x := m.values()[cbpMeans:]
		checkGradient(t, m.shape().diffusionFloor(sample, 1), x)
		if form != FullBEKK {
			checkGradient(t, m.shape().determinantFloor(sample), x)
		}
	}
	arji := arjiFit{sample: testkit.Try(mle.NewSample(sample.Returns.Select(0).Slice(0, 250))).Must(t)}
	for _, beta := range []float64{0.1, 0.9, 0.999} {
		checkGradient(t, arji.expectedFloor(1, 0.3), []float64{0.1, 0.2, 0.0005, beta})
	}
}

func checkGradient(t *testing.T, floor mle.Constraint, x []float64) {
	t.Helper()
	const step = 1e-6
	grad := make([]float64, len(x))
	floor.Eval(x, grad)
	for k := range x {
		at := func(shift float64) float64 {
			moved := slices.Clone(x)
			moved[k] += shift
			return floor.Eval(moved, make([]float64, len(x)))
		}
		testkit.Near(t, "a derivative", grad[k], (at(step)-at(-step))/(2*step), 1e-6*max(1, math.Abs(grad[k])))
	}
}

func TestIndefiniteMatricesAreNamed(t *testing.T) {
	m := cbpOfForm(DiagonalVECH)
	if w, found := indefiniteMatrices(m.diffusionValues()); found {
		t.Errorf("a false warning: %v", w)
	}
	m.A[0][1], m.A[1][0] = 0.15, 0.15
	if w, found := indefiniteMatrices(m.diffusionValues()); !found || !strings.HasPrefix(w.Message, "with A not") {
		t.Errorf("A is not named: %v", w)
	}
}
