package hac

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestMovingSumsGiveBartlettWeights(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 40).Draw(t, "n")
		series := rapid.SliceOfN(rapid.Float64Range(-5, 5), n, n)
		x := series.Draw(t, "x")
		y := series.Draw(t, "y")
		lags := rapid.IntRange(0, 50).Draw(t, "lags")

		var want float64
		for i := range x {
			for j := range y {
				weight := max(0, 1-math.Abs(float64(i-j))/float64(lags+1))
				want += weight * x[i] * y[j] / float64(n)
			}
		}
		got := vec.Dot(MovingSums(x, lags), MovingSums(y, lags))
		if math.Abs(got-want) > 1e-10 {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestDieboldMariano(t *testing.T) {
	// The differences 1, 3, 2, 6 have mean 3 and autocovariances 14/4 and −3/4.
	want := 3 / math.Sqrt((14.0/4-3.0/4)/4)
	for _, unit := range []float64{1, 1e-200, 1e200} {
		first := []float64{2 * unit, 4 * unit, 3 * unit, 7 * unit}
		second := []float64{unit, unit, unit, unit}
		c, err := DieboldMariano(first, second, 1)
		if err != nil || math.Abs(c.Statistic-want) > 1e-12 || math.Abs(c.P-0.000297) > 1e-6 {
			t.Errorf("in units of %g: got %+v, %v; want a statistic of %v", unit, c, err, want)
		}
	}

	x := []float64{1, 2, 4, 3}
	c, err := DieboldMariano(x, x, Automatic)
	if err != nil || c != (Comparison{P: 1}) {
		t.Errorf("equal losses gave %+v, %v", c, err)
	}
	for _, y := range [][]float64{nil, {2, 3, 5, 4}, {1, math.NaN(), 1, 1}, {1, 1, math.Inf(-1), 1}} {
		_, err := DieboldMariano(x, y, Automatic)
		if !errors.Is(err, crudevol.ErrData) {
			t.Errorf("%v gave %v", y, err)
		}
	}
}
