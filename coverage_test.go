package crudevol_test

import (
	"flag"
	"math"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

var samples = flag.Int("samples", 200, "the number of samples in TestCoverage")

// TestCoverage counts how often the estimate ± 1.96 robust standard errors holds the
// truth at T = 3,000. docs/validation.md gives its figures for 2,000 samples. It
// wants 92% to 98%, give or take two standard errors of the simulation.
func TestCoverage(t *testing.T) {
	if testing.Short() {
		t.Skip("a simulation study")
	}
	garch := func(d dist.Law) *univariate.GARCH {
		return &univariate.GARCH{
			Mean:  univariate.Mean{Mu: 0.05},
			Omega: 0.1, Alpha: []float64{0.08}, Beta: []float64{0.9},
			Dist: d,
		}
	}
	dcc := func(d dist.Law) crudevol.Stepper {
		return &multivariate.DCC{
			Margins: []univariate.Model{garch(nil), garch(nil)},
			A:       0.05, B: 0.9, QBar: [][]float64{{1, 0.7}, {0.7, 1}},
			Dist: d,
		}
	}
	newGARCH := func() crudevol.Model { return &univariate.GARCH{} }
	newDCC := func() crudevol.Model { return &multivariate.DCC{} }
	ofGARCH := []crudevol.Fixed{
		{Name: "mu", Value: 0.05}, {Name: "omega", Value: 0.1},
		{Name: "alpha", Value: 0.08}, {Name: "beta", Value: 0.9},
	}
	ofDCC := []crudevol.Fixed{{Name: "a", Value: 0.05}, {Name: "b", Value: 0.9}}
	for _, c := range []struct {
		name   string
		truth  crudevol.Stepper
		model  func() crudevol.Model
		params []crudevol.Fixed
	}{
		{name: "GARCH", truth: garch(nil), model: newGARCH, params: ofGARCH},
		{
			name:  "GARCH fitted as normal to t(8) errors",
			truth: garch(dist.StudentT{Nu: 8}), model: newGARCH, params: ofGARCH,
		},
		{name: "DCC", truth: dcc(nil), model: newDCC, params: ofDCC},
		{
			name:  "DCC fitted as normal to t(8) errors",
			truth: dcc(dist.StudentT{Nu: 8}), model: newDCC, params: ofDCC,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			covered := make([]float64, len(c.params))
			n := float64(*samples)
			for seed := range *samples {
				r := testkit.Simulate(t, c.truth, 3000, uint64(seed))
				est := testkit.Fit(t, c.model(), r, crudevol.WithWorkers(1))
				for k, truth := range c.params {
					p, _ := est.Param(truth.Name)
					if math.Abs(p.Value-truth.Value) <= 1.96*p.StdErr {
						covered[k] += 1 / n
					}
				}
			}
			for k, share := range covered {
				t.Logf("%s: %.1f%%", c.params[k].Name, 100*share)
				testkit.Near(t, "the coverage of "+c.params[k].Name, share, 0.95, 0.03+2*math.Sqrt(0.95*0.05/n))
			}
		})
	}
}
