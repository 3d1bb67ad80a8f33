package hedge_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// drawCovariance draws the covariance matrix of assets that share three factors.
func drawCovariance(t *rapid.T, dim int) [][]float64 {
	assetLoadings := rapid.SliceOfN(rapid.Float64Range(-2, 2), 3, 3)
	loadings := rapid.SliceOfN(assetLoadings, dim, dim).Draw(t, "factors")
	cov := vec.Rows(dim, dim)
	for i := range cov {
		for j := range cov {
			cov[i][j] = vec.Dot(loadings[i], loadings[j])
		}
		cov[i][i] += 0.01
	}
	return cov
}

func TestHedgedExposureIsUncorrelatedWithItsInstruments(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		cov := drawCovariance(rt, 5)
		held := []float64{2, 1, 0, -3, 0}
		ratios := testkit.Try(hedge.OptimalRatios(matrixPath{cov}, held, 4, 2)).Must(t)[0]
		held[4] = -ratios[0]
		held[2] = -ratios[1]
		left := math.Hypot(vec.Dot(cov[4], held), vec.Dot(cov[2], held))
		testkit.Near(t, "the covariance that is left", left, 0, 1e-9)
	})

	_, err := hedge.OptimalRatios(pairPath(1, 1, 1), equalWeights, 0, 1)
	testkit.Refused(t, err, crudevol.ErrData, "asset 1")
	_, err = hedge.OptimalRatios(pairPath(1, 0, 1), equalWeights, 1, 1)
	testkit.Refused(t, err, crudevol.ErrArgument, "different")
}

func TestNoTradeBetweenTwoAssetsImprovesTheWeights(t *testing.T) {
	lowerBound := rapid.SampledFrom([]float64{math.Inf(-1), -0.2, 0, 0.125})
	upperBound := rapid.SampledFrom([]float64{0.5, 0.7, math.Inf(1)})
	testkit.Check(t, func(rt *rapid.T) {
		dim := rapid.IntRange(2, 8).Draw(rt, "assets")
		path := matrixPath{drawCovariance(rt, dim), drawCovariance(rt, dim)}
		lower := rapid.SliceOfN(lowerBound, dim, dim).Draw(rt, "lower")
		upper := rapid.SliceOfN(upperBound, dim, dim).Draw(rt, "upper")
		weights := testkit.Try(hedge.OptimalWeights(path, lower, upper)).Must(t)
		for day, w := range weights {
			checkMinimumVariance(rt, w, path[day], lower, upper)
		}
	})

	_, err := hedge.OptimalWeights(pairPath(1, 0, 1), nil, []float64{0.4, 0.4})
	testkit.Refused(t, err, crudevol.ErrArgument, "sum to 1")
}

// checkMinimumVariance checks that the weights w are feasible, and that no move of weight from one
// asset to another lowers the variance.
func checkMinimumVariance(t *rapid.T, w []float64, cov [][]float64, lower, upper []float64) {
	if math.Abs(vec.Sum(w)-1) > 1e-9 {
		t.Fatalf("the weights %v do not sum to 1", w)
	}
	for to := range w {
		if w[to] < lower[to] || w[to] > upper[to] {
			t.Fatalf("of the weights %v, number %d is out of bounds", w, to)
		}
		for from := range w {
			canMove := w[to] < upper[to]-1e-9 && w[from] > lower[from]+1e-9
			gains := vec.Dot(cov[to], w) < vec.Dot(cov[from], w)-1e-8
			if canMove && gains {
				t.Fatalf("the weights %v gain by a move from %d to %d", w, from, to)
			}
		}
	}
}
