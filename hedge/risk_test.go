package hedge_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

func TestVaRIsHitAtItsRate(t *testing.T) {
	if testing.Short() {
		t.Skip("a long simulation")
	}
	for _, m := range modelsOfEachDistribution() {
		r := testkit.Simulate(t, m, 8000, 1)
		path := testkit.Try(m.Filter(r)).Must(t)
		portfolio := make([]float64, r.Len())
		for i, weight := range equalWeights {
			vec.AddScaled(portfolio, weight, r.Values[i])
		}

		for _, alpha := range []float64{0.01, 0.05} {
			valueAtRisk := testkit.Try(hedge.ValueAtRisk(path, equalWeights, alpha)).Must(t)
			test := testkit.Try(stattest.Kupiec(portfolio, valueAtRisk, alpha)).Must(t)
			t.Logf("%T at %v: %s", m, alpha, test.Note)
			if test.Rejects(0.003) {
				t.Errorf("%T:\n%v", m, test)
			}
		}
	}
}

func TestNormalClosedForms(t *testing.T) {
	const (
		alpha            = 0.05
		standaloneStdDev = 0.3*2 + 0.7 // the sum of those of the two positions
	)
	path := pairPath(4, 1.2, 1)
	weights := []float64{0.3, 0.7}
	stdDev := math.Sqrt(0.09*4 + 2*0.21*1.2 + 0.49)
	z := distuv.UnitNormal.Quantile(1 - alpha)
	density := distuv.UnitNormal.Prob(z)

	valueAtRisk := testkit.Try(hedge.ValueAtRisk(path, weights, alpha)).Must(t)
	testkit.Near(t, "the VaR", valueAtRisk[0], stdDev*z, 1e-12)

	quantile := testkit.Try(hedge.Quantile(path, weights, 1-alpha)).Must(t)
	testkit.Near(t, "the upper quantile", quantile[0], stdDev*z, 1e-12)

	shortfall := testkit.Try(hedge.ExpectedShortfall(path, weights, alpha)).Must(t)
	testkit.Near(t, "the shortfall", shortfall[0], stdDev*density/alpha, 1e-12)

	benefit := testkit.Try(hedge.DiversificationBenefit(path, weights, alpha)).Must(t)
	wantBenefit := (standaloneStdDev - stdDev) / (standaloneStdDev - stdDev*alpha*z/density)
	testkit.Near(t, "the benefit", benefit[0], wantBenefit, 1e-12)

	ratio := testkit.Try(hedge.ShortfallRatio(path, 0, 1, alpha)).Must(t)
	testkit.Near(t, "the ratio", ratio[0], 1.2, 1e-9)
}

// drawsOnly hides a distribution's method Tail, so that it must be simulated.
type drawsOnly struct{ crudevol.Law }

func TestTailsAgainstAMillionDraws(t *testing.T) {
	if testing.Short() {
		t.Skip("a long simulation")
	}
	million := crudevol.WithSimulations(1_000_000)
	for _, m := range modelsOfEachDistribution() {
		path := nextPeriod(t, m, testkit.Simulate(t, m, 50, 1))
		hidden := testkit.Try(crudevol.NewPath([]crudevol.Law{drawsOnly{path.Law(0)}}, nil, nil)).Must(t)
		simulate := func(weights ...float64) hedge.Risk {
			return testkit.Try(hedge.TailRisk(t.Context(), hidden, weights, 0.05, million)).Must(t)[0]
		}

		exact := testkit.Try(hedge.TailRisk(t.Context(), path, equalWeights, 0.05)).Must(t)[0]
		drawn := simulate(equalWeights...)
		testkit.Near(t, "the VaR", exact.VaR, drawn.VaR, 4*drawn.VaRError)
		testkit.Near(t, "the shortfall", exact.ES, drawn.ES, 4*drawn.ESError)
		if exact.ESError != 0 || drawn.VaRError > 0.005*drawn.VaR || drawn.ESError > 0.005*drawn.ES {
			t.Errorf("the stated errors are %v and %v", exact, drawn)
		}

		standaloneES := simulate(0.5, 0).ES + simulate(0, 0.5).ES
		want := (standaloneES - drawn.ES) / (standaloneES - drawn.VaR)
		got := testkit.Try(hedge.DiversificationBenefit(path, equalWeights, 0.05)).Must(t)[0]
		t.Logf("%T: the benefit is %.4f, and %.4f in the draws", m, got, want)
		testkit.Near(t, "the benefit", got, want, 0.004)
	}
}

func TestShortfallRatioIsTheLeast(t *testing.T) {
	for _, m := range nonEllipticalModels() {
		path := nextPeriod(t, m, testkit.Simulate(t, m, 50, 1))
		shortfall := func(ratio float64) float64 {
			return testkit.Try(hedge.ExpectedShortfall(path, []float64{1, -ratio}, 0.05)).Must(t)[0]
		}
		ratio := testkit.Try(hedge.ShortfallRatio(path, 0, 1, 0.05)).Must(t)[0]
		varianceRatio := firstRatio(t, path)
		bestOther := min(shortfall(ratio-0.003), shortfall(ratio+0.003), shortfall(varianceRatio))
		if shortfall(ratio) >= bestOther {
			t.Errorf("%T: the ratio %v is not the best; that of least variance is %v", m, ratio, varianceRatio)
		}
	}

	soaring := dcc(nil)
	soaring.Margins[1].(*univariate.GARCH).Mean.Mu = 100
	path := nextPeriod(t, soaring, testkit.Simulate(t, soaring, 5, 1))
	_, err := hedge.ShortfallRatio(path, 0, 1, 0.05)
	testkit.Refused(t, err, crudevol.ErrData, "outweighs")
}

func TestBenefitBand(t *testing.T) {
	m := &multivariate.BEKK{C: [][]float64{{2, 0}, {0.6, 0.8}}}
	r := testkit.Simulate(t, m, 2000, 1)
	samples := crudevol.WithSimulations(500)
	band := testkit.Try(hedge.BenefitBand(t.Context(), r, equalWeights, 0.05, 0.9, samples)).Must(t)
	truth := testkit.Try(hedge.DiversificationBenefit(pairPath(4, 1.2, 1), equalWeights, 0.05)).Must(t)[0]

	holdsTruthClosely := slices.IsSorted([]float64{truth - 0.1, band.Lower, truth, band.Upper, truth + 0.1})
	if !holdsTruthClosely || math.Abs(band.Level-truth) > 0.02 {
		t.Errorf("the band is %v about a true benefit of %v", band, truth)
	}
}

func TestBadRiskArguments(t *testing.T) {
	path := pairPath(1, 0.5, 1)
	_, err := hedge.ValueAtRisk(path, equalWeights, 95)
	testkit.Refused(t, err, crudevol.ErrArgument, "alpha")
	_, err = hedge.ValueAtRisk(path, equalWeights[:1], 0.05)
	testkit.Refused(t, err, crudevol.ErrArgument, "1 weights")
	_, err = hedge.ExpectedShortfall(path, []float64{0, math.NaN()}, 0.05)
	testkit.Refused(t, err, crudevol.ErrArgument, "finite")
	_, err = hedge.DiversificationBenefit(pairPath(1, 2, 1), equalWeights, 0.05)
	testkit.Refused(t, err, crudevol.ErrData, "row 0")
	_, err = hedge.Quantile(nil, equalWeights, 0.05)
	testkit.Refused(t, err, crudevol.ErrArgument, "nil")
}
