package jump

import (
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// Without a floor, the highest local maximum of this year has a diffusion variance of 0.0001, against
// the sample's 2.4.
func TestAShortSampleGivesNoSpike(t *testing.T) {
	all := testkit.Data{File: "prices.csv", Columns: []string{"ho1"}, Last: "1995-03-07"}.Returns(t)
	r := all.Slice(all.Len()-250, all.Len())
	m := &ARJI{}
	est := testkit.Fit(t, m, r, crudevol.WithStarts(10))

	floor := minUsualShare * usualVariance(r.Values[0])
	level := (m.Omega + m.Alpha*m.StartVariance) / (1 - m.Beta)
	if level < floor*(1-1e-9) {
		t.Errorf("the diffusion's variance tends to %v, below its floor of %v", level, floor)
	}
	warned := slices.ContainsFunc(est.Warnings, func(w crudevol.Warning) bool {
		return w.Kind == crudevol.DegenerateVariance
	})
	if !warned {
		t.Errorf("an estimate on the floor has the warnings %v", est.Warnings)
	}
}
