package univariate

import (
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestSelectFindsTheTrueModel(t *testing.T) {
	truth := &GJR{Omega: 0.1, Alpha: of(0.02), Gamma: of(0.2), Beta: of(0.85), Dist: dist.StudentT{Nu: 6}}
	r := testkit.Simulate(t, truth, 3000, 1)
	grid := Grid{Models: []Model{&GARCH{}, &GJR{}, &EWMA{}}, P: []int{1, 2}}
	s := testkit.Try(Select(t.Context(), r, grid, crudevol.BIC)).Must(t)
	const want = "GJR(1,1), constant mean, Student t errors"
	got := s.Candidates[0].Estimate.Model
	if got != want || len(s.Candidates) != 15 {
		t.Errorf("the best of %d is %s, want %s of 15", len(s.Candidates), got, want)
	}
	logLik := testkit.Try(s.Best().LogLik(r)).Must(t)
	testkit.Near(t, "the best model's log-likelihood", logLik, s.Candidates[0].Estimate.LogLik, 1e-7)
	if grid.Models[0].(*GARCH).Omega != 0 {
		t.Error("Select changed a model of the grid")
	}
}

func TestSelectKeepsFailuresApart(t *testing.T) {
	r := testkit.Simulated(t, "spot").Slice(0, 60)
	oneTooLarge := Grid{Models: []Model{&GARCH{}}, Dists: []dist.Law{nil}, P: []int{15, 1}}
	s := testkit.Try(Select(t.Context(), r, oneTooLarge, crudevol.AIC)).Must(t)
	testkit.Refused(t, s.Candidates[1].Err, crudevol.ErrData, "short")
	if s.Candidates[0].Err != nil || !strings.Contains(s.String(), "Left out") {
		t.Errorf("the selection is\n%v", s)
	}
	_, err := Select(t.Context(), r.Slice(0, 5), Grid{}, crudevol.AIC)
	testkit.Refused(t, err, crudevol.ErrData, "short")
	for _, grid := range []Grid{{P: []int{0}}, {Models: []Model{nil}}, {Models: []Model{&GARCH{}, &RealizedGARCH{}}}} {
		_, err = Select(t.Context(), r, grid, crudevol.AIC)
		testkit.Refused(t, err, crudevol.ErrArgument, "grid")
	}
}
