package sym

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func TestCholeskyAtEverySize(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 45; n++ {
		series := vec.Rows(n, 100)
		for _, s := range series {
			for k := range s {
				s[k] = rng.NormFloat64()
			}
		}
		m := MeanProducts(series)
		factor := slices.Clone(m)
		if !Cholesky(factor, n) {
			t.Fatalf("a covariance matrix of order %d is not positive definite", n)
		}
		for p, at := range Pairs(n) {
			if got := vec.Dot(Row(factor, at.J), Row(factor, at.I)); !(math.Abs(got-m[p]) < 1e-13) {
				t.Fatalf("order %d: element %v of LL′ is %v, want %v", n, at, got, m[p])
			}
		}
		m[len(m)-1] = -1
		if Cholesky(m, n) {
			t.Errorf("a matrix of order %d with a negative variance is positive definite", n)
		}
	}
}
