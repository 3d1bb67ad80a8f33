package jump

import (
	"slices"
	"testing"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func TestLanesAgreeWithTheKernel(t *testing.T) {
	r := testkit.Simulated(t, "spot")
	crash := testkit.Simulated(t, "spot")
	crash.Values[0][100] = -150 // which takes more counts than the lanes sum
	for _, s := range []mle.Sample{testkit.Try(mle.NewSample(r)).Must(t), testkit.Try(mle.NewSample(crash)).Must(t)} {
		for _, mean := range []univariate.Mean{{Mu: 0.03}, univariate.ZeroMean()} {
			for _, lambda0 := range []float64{1e-9, 0.02, 0.3, 2} {
				for _, constant := range []bool{false, true} {
					_, handle := (&ARJI{Mean: mean}).withoutJumps()
					p := arjiFit{plain: handle.Model, sample: s, constant: constant}.Problem()
					x := slices.Concat(handle.Mean.Values(), []float64{0.05, 0.04, 0.9, -0.3, 1.5, lambda0, 0.9, 0.3})
					if err := p.CheckLanes(x[:len(p.Params)]); err != nil {
						t.Errorf("lambda0 %v, %d parameters: %v", lambda0, len(p.Params), err)
					}
				}
			}
		}
	}
}
