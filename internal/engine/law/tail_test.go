package law

import (
	"math"
	"testing"

	"github.com/crudevol/crudevol/dist"
)

func TestAShortPositionMirrorsTheSkew(t *testing.T) {
	skewed := dist.SkewT{Nu: 6, Lambda: -0.4}
	upper, err := skewed.Quantile(0.99)
	if err != nil {
		t.Fatal(err)
	}
	for _, z := range []dist.Law{skewed, &skewed} {
		if got, _ := (Affine{Scale: -1, Z: z}).tail(0.01); math.Abs(got+upper) > 1e-9 {
			t.Errorf("for a %T the quantile is %v, want %v", z, got, -upper)
		}
	}
}
