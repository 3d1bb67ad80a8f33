package mle

import (
	"slices"
	"testing"
)

// With two EGARCH margins, the first's costly constraint comes before the second's cheap ones.
func TestMultipliersKeepTheirConstraints(t *testing.T) {
	constraints := []Constraint{{}, {Costly: true}, {}, {Costly: true}}
	got := withCostlyZeros(constraints, []float64{2, 3})
	if want := []float64{2, 0, 3, 0}; !slices.Equal(got, want) {
		t.Errorf("the multipliers are %v, want %v", got, want)
	}
}
