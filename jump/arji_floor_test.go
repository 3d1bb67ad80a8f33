package jump

import (
	"slices"
	"strings"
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
	testkit.Fit(t, m, r, crudevol.WithStarts(10))

	floor := minUsualShare * usualVariance(r.Values[0])
	level := (m.Omega + m.Alpha*m.StartVariance) / (1 - m.Beta)
	if level < floor*(1-1e-9) {
		t.Errorf("the diffusion's variance tends to %v, below its floor of %v", level, floor)
	}
}

func TestAnEstimateOnTheFloorIsWarnedOf(t *testing.T) {
	all := testkit.Data{File: "prices.csv", Columns: []string{"brent"}, Last: "2016-10-07"}.Returns(t)
	est := testkit.Fit(t, &ARJI{}, all.Slice(all.Len()-250, all.Len()))
	isFloor := func(w crudevol.Warning) bool {
		return w.Kind == crudevol.DegenerateVariance && strings.Contains(w.Message, "floor")
	}
	if !slices.ContainsFunc(est.Warnings, isFloor) {
		t.Errorf("the warnings are %v", est.Warnings)
	}
}
