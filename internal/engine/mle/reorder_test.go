package mle_test

import (
	"math"
	"testing"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// roughRipples is ripples, raised by some height, with an error in its slope that no climb can get below.
type roughRipples struct {
	ripples
	height float64
}

func (r roughRipples) Eval(x, grad []float64) float64 {
	const slopeError = 1e-4 * ripplePeriods
	value := r.ripples.Eval(x, grad)
	if grad != nil {
		grad[0] -= math.Copysign(slopeError, x[0])
	}
	return value + r.height
}

func TestAPeakStaysConvergedInAnotherOrder(t *testing.T) {
	for _, c := range []struct {
		name   string
		height float64
		want   bool
	}{
		{name: "the climb stalls at the same height", want: true},
		{name: "it stalls at another", height: 1e-4},
	} {
		d := testkit.Try(mle.NewDriver(t.Context(), nil)).Must(t)
		searched := testkit.Try(d.Solve(ripples{starts: []float64{0.5}}, nil)).Must(t)
		rough := ripples{}.Problem()
		rough.NewKernel = func(*vec.Space) mle.Kernel { return roughRipples{height: c.height} }
		reordered := testkit.Try(d.Reorder(searched, rough, "", func(_, _ []float64) {})).Must(t)
		if got := reordered.Best().Converged(); got != c.want {
			t.Errorf("%s: converged is %v", c.name, got)
		}
	}
}
