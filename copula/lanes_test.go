package copula

import (
	"testing"

	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestLanesAgreeWithTheKernel(t *testing.T) {
	y := testkit.Simulated(t, "spot", "futures")
	for _, series := range y.Values {
		vec.Affine(series, 0, 0.4, series)
	}
	sample := testkit.Try(mle.NewSample(y)).Must(t)
	for _, c := range []struct {
		kind pair.Kind
		x    []float64
	}{
		{kind: pair.Normal, x: []float64{0.1, 0.05, 0.95}},
		{kind: pair.Normal, x: []float64{-0.1, 0.01, 0.5}},
		{kind: pair.StudentT, x: []float64{0.1, 0.05, 0.95, 5}},
		{kind: pair.StudentT, x: []float64{-0.1, 0.2, 0.5, 100}},
	} {
		s := spec{dim: bivariate, isGAS: true}
		s.Kind, s.Params = c.kind, pair.Params{First: 0.7, Second: 8}
		if err := (sampledCopula{spec: s, sample: sample}).Problem().CheckLanes(c.x); err != nil {
			t.Errorf("%v at %v: %v", s, c.x, err)
		}
	}
}
