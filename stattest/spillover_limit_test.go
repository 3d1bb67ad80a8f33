package stattest_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/stattest"
)

func TestSpilloverTakesALimitAsGiven(t *testing.T) {
	est := &crudevol.Estimate{
		Observations: 1000,
		Converged:    true,
		Params: []crudevol.Param{
			{Name: "A[0,1]", Value: 0.3, StdErr: 0.1, HasStdErr: true},
			{Name: "B[0,1]", Value: -1},
		},
		RobustCov:  mat.NewSymDense(2, []float64{0.01, 0, 0, 0}),
		Spillovers: []crudevol.Spillover{{From: 1, To: 0, Params: []string{"A[0,1]", "B[0,1]"}, Signed: true}},
		Warnings: []crudevol.Warning{
			{Kind: crudevol.OnBound, Params: []string{"B[0,1]"}},
			{Kind: crudevol.SpilloversLimited},
		},
	}
	result := testkit.Try(stattest.Spillover(est, 1, 0)).Must(t)
	testkit.Near(t, "the statistic", result.Statistic, 9, 1e-9)
	if result.DF != 1 || result.Note == "" {
		t.Errorf("the test has %d degrees of freedom and the note %q", result.DF, result.Note)
	}
}
