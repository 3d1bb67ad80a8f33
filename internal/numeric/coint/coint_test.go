package coint_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol/internal/numeric/coint"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func near(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) })
}

// The first case is from statsmodels' coint_johansen and the others from urca's ca.jo.
func TestFiveCasesMatchOtherPrograms(t *testing.T) {
	levels := testkit.Simulated(t, "spot", "futures").Levels
	for c, want := range map[coint.Case]struct{ eigenvalues, relation []float64 }{
		coint.None: {
			eigenvalues: []float64{1.1957988943340e-03, 1.0087898070429e-05},
			relation:    []float64{1, -1.0856212411518},
		},
		coint.RestrictedConstant: {
			eigenvalues: []float64{0.00780806097199, 0.00119234875763},
			relation:    []float64{1, -0.0758869173964, -375.73892271},
		},
		coint.Constant: {
			eigenvalues: []float64{0.00780327845097, 0.000449627380686},
			relation:    []float64{1, -0.0740090000824},
		},
		coint.RestrictedTrend: {
			eigenvalues: []float64{0.00794031940469, 0.000882839596956},
			relation:    []float64{1, -0.0929621076715, -0.00264256410442},
		},
		coint.Trend: {
			eigenvalues: []float64{0.00793590023393, 0.00053320931522},
			relation:    []float64{1, -0.0917173386804},
		},
	} {
		fit, err := coint.Johansen(levels, 2, c)
		if err != nil {
			t.Fatal(err)
		}
		relations, err := fit.Relations(1)
		if err != nil || !near(fit.Eigenvalues, want.eigenvalues, 1e-7) || !near(relations[0], want.relation, 1e-7) {
			t.Errorf("case %d: got %v and %v (%v), want %v", c, fit.Eigenvalues, relations, err, want)
		}
	}
}

// system returns three series with one common trend, whose changes have two lags:
// y0 − 2·y2 − 5 and y1 + y2 are stationary with mean zero.
func system(n int) [][]float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	y := [][]float64{make([]float64, n), make([]float64, n), make([]float64, n)}
	for t := 3; t < n; t++ {
		y[2][t] = y[2][t-1] + 0.4*(y[2][t-2]-y[2][t-3]) + rng.NormFloat64()
		y[0][t] = 2*y[2][t] + 5 + rng.NormFloat64()
		y[1][t] = -y[2][t] + rng.NormFloat64()
	}
	return y
}

func TestRecoversTheRelationsAndLagsInAnyUnits(t *testing.T) {
	base := system(3000)
	testkit.Check(t, func(t *rapid.T) {
		y, unit := make([][]float64, 3), make([]float64, 3)
		for i := range y {
			unit[i] = math.Pow10(rapid.IntRange(-150, 150).Draw(t, "unit"))
			y[i] = floats.ScaleTo(make([]float64, len(base[i])), unit[i], base[i])
		}
		bic := func(n int) float64 { return math.Log(float64(n)) }
		lags, err := coint.SelectLags(y, 6, coint.RestrictedConstant, bic)
		if err != nil || lags != 2 {
			t.Fatalf("chose %d lags (%v), want 2", lags, err)
		}
		fit, err := coint.Johansen(y, lags, coint.RestrictedConstant)
		if err != nil {
			t.Fatal(err)
		}
		b, err := fit.Relations(2)
		wantFirst := []float64{1, 0, -2 * unit[0] / unit[2], -5 * unit[0]}
		wantSecond := []float64{0, 1, unit[1] / unit[2]}
		if err != nil || !near(b[0], wantFirst, 0.02) || !near(b[1][:3], wantSecond, 0.02) {
			t.Fatalf("got %v (%v)", b, err)
		}
	})
}

func TestBadInputIsAnError(t *testing.T) {
	y := system(100)
	for i, levels := range [][][]float64{
		nil,
		{y[0], y[1][1:]},
		{y[0][:8], y[1][:8]},
		{y[0], append(y[1][:99:99], math.NaN())},
	} {
		if _, err := coint.Johansen(levels, 1, coint.Constant); err == nil {
			t.Errorf("input %d was accepted", i)
		}
	}
	for c := coint.None; c <= coint.Trend; c++ {
		for _, second := range [][]float64{y[0], make([]float64, 100), slices.Repeat([]float64{3.3}, 100)} {
			var collinear coint.CollinearError
			_, err := coint.Johansen([][]float64{y[0], second}, 0, c)
			if !errors.As(err, &collinear) || collinear.Series != 1 {
				t.Errorf("case %d: got %v, want series 1 named", c, err)
			}
		}
	}
}
