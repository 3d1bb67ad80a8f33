package crudevol_test

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

// Each model can have these values, but one that it nests cannot.
func TestFixedValuesNeedNotSuitANestedModel(t *testing.T) {
	one, two := testkit.Simulated(t, "spot").Slice(0, 500), testkit.Simulated(t, "spot", "futures").Slice(0, 500)
	for _, c := range []struct {
		name    string
		model   crudevol.Model
		returns crudevol.Returns
		fixed   []crudevol.Fixed
	}{
		{
			name: "GJR with a negative gamma", model: &univariate.GJR{}, returns: one,
			fixed: []crudevol.Fixed{{Name: "alpha", Value: 0.15}, {Name: "beta", Value: 0.87}},
		},
		{
			name: "APARCH with a power below 2", model: &univariate.APARCH{}, returns: one,
			fixed: []crudevol.Fixed{{Name: "alpha", Value: 0.06}, {Name: "beta", Value: 0.94}},
		},
		{
			name: "full BEKK", model: &multivariate.BEKK{}, returns: two,
			fixed: []crudevol.Fixed{{Name: "A[spot,spot]", Value: 0.35}, {Name: "B[spot,spot]", Value: 0.95}},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			var opts []crudevol.Option
			for _, fixed := range c.fixed {
				opts = append(opts, crudevol.WithFixed(fixed.Name, fixed.Value))
			}
			est := testkit.Fit(t, c.model, c.returns, opts...)
			for _, fixed := range c.fixed {
				if p, _ := est.Param(fixed.Name); p.Value != fixed.Value {
					t.Errorf("%s is %v, want %v", fixed.Name, p.Value, fixed.Value)
				}
			}
			if est.Persistence > 1 {
				t.Errorf("the persistence is %v", est.Persistence)
			}
			testkit.Near(t, "the log-likelihood", testkit.Try(c.model.LogLik(c.returns)).Must(t), est.LogLik, 1e-6)
		})
	}
}
