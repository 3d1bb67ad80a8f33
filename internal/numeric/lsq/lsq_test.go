package lsq_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestRegressionSolvesTheNormalEquations(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(12, 1500).Draw(t, "rows")
		k := rapid.IntRange(1, 6).Draw(t, "regressors")
		rng := rand.New(rand.NewPCG(uint64(n), uint64(k)))
		data := mat.NewDense(k+1, n, nil)
		columns := make([][]float64, k+1)
		data.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, data)
		for j := range columns {
			columns[j] = data.RawRowView(j)
		}
		got := lsq.New(columns...).Regress()

		x, y := data.Slice(0, k, 0, n), data.RowView(k)
		var inverse mat.Dense
		inverse.Mul(x, x.T())
		if err := inverse.Inverse(&inverse); err != nil {
			t.Fatal(err)
		}
		var moments, b mat.VecDense
		moments.MulVec(x, y)
		b.MulVec(&inverse, &moments)
		variance := (mat.Dot(y, y) - mat.Dot(&b, &moments)) / float64(n-k)
		for j := range k {
			coefficient, stdErr := got.Coefficients[j], got.StdErrs[j]
			wantStdErr := math.Sqrt(variance * inverse.At(j, j))
			if !(math.Abs(coefficient-b.AtVec(j)) < 1e-12 && math.Abs(stdErr/wantStdErr-1) < 1e-12) {
				t.Fatalf("coefficient %d is %g ± %g, want %g ± %g", j, coefficient, stdErr, b.AtVec(j), wantStdErr)
			}
		}
	})
}
