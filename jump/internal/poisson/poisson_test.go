package poisson

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestCutBoundsTheTail(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		lambda := rapid.Float64Range(1e-6, 100).Draw(t, "lambda")
		bound := math.Pow10(-rapid.IntRange(3, 60).Draw(t, "digits"))
		p := make([]float64, 2*MaxCount)
		Probabilities(p, lambda)
		n := Cut(lambda, bound)
		tooEarly := vec.Sum(p[n:]) > bound
		tooLate := n > 2 && vec.Sum(p[n-2:]) <= bound
		if tooEarly || tooLate {
			t.Fatalf("the cut at %d leaves %g", n, vec.Sum(p[n:]))
		}
	})
}

func TestTableAndRootProductByDefinition(t *testing.T) {
	const n = 30
	lambda := [3]float64{0.7, 0.2, 1.3}
	prob := func(k, count int) float64 { return distuv.Poisson{Lambda: lambda[k]}.Prob(float64(count)) }
	var table Table
	table.Set(n+5, [3]float64{3, 3, 3}) // which must leave no trace
	table.Set(n, lambda)
	var root float64
	for i := -1; i < n; i++ {
		for j := -1; j < n; j++ {
			var want float64
			for common := range min(i, j) + 1 {
				want += prob(0, i-common) * prob(1, j-common) * prob(2, common)
			}
			testkit.Near(t, "a probability", table.P[table.Index(i, j)], want, 1e-12*want)
			root += want * math.Sqrt(math.Abs(float64(i*j)))
		}
	}
	testkit.Near(t, "the mean root product", RootProduct(lambda), root, 1e-12)
	byGauss := RootProduct([3]float64{500.000001, 1, 0})
	bySum := RootProduct([3]float64{500, 1, 0})
	testkit.Near(t, "that beside the change of method", byGauss, bySum, 1e-5)
}
