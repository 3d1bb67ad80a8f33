package jump_test

import (
	"slices"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
)

func TestLikeliestBreaksTiesByTheExpectedNumber(t *testing.T) {
	counts := jump.Counts{Prob: []float64{0.2, 1, 0.99999, 0.5}, Expected: []float64{0.2, 2, 5, 9}}
	if got := counts.Likeliest(3); !slices.Equal(got, []int{2, 1, 3}) {
		t.Errorf("the likeliest are %v", got)
	}
	if len(counts.Likeliest(9)) != 4 || len(counts.Likeliest(-1)) != 0 {
		t.Error("a number out of range is not held to it")
	}
}

func TestSubPeriodsByHand(t *testing.T) {
	day := func(n int) time.Time { return time.Date(2020, time.March, n, 0, 0, 0, 0, time.UTC) }
	r := crudevol.NewReturns([]float64{1, 2, 3, 4}, []float64{6, 4, 2, 9})
	r.Dates = []time.Time{day(2), day(3), day(4), day(9)}
	jumps := &jump.PairJumps{
		Dates:     r.Dates,
		Common:    jump.Counts{Intensity: []float64{0.1, 0.2, 0.3, 1}},
		CountCorr: make([]float64, 4),
		JumpCov:   [][2][2]float64{{{9, 3}, {3, 9}}, {}, {}, {}},
	}

	periods := testkit.Try(jumps.SubPeriods(r, day(20), day(7), day(1))).Must(t)
	if len(periods) != 3 || periods[0].Returns != 4 || !periods[2].From.Equal(day(9)) || periods[2].HasCorrelation {
		t.Fatalf("the sub-periods are:\n%v", periods)
	}
	testkit.Near(t, "the correlation", periods[1].Correlation, -1, 1e-12)
	testkit.Near(t, "the covariance", periods[1].Covariance, -2, 1e-12)
	testkit.Near(t, "the jumps' covariance", periods[1].JumpCov, 1, 1e-12)
	testkit.Near(t, "the intensity", periods[1].CommonIntensity, 0.2, 1e-12)

	_, err := jumps.SubPeriods(r.Slice(0, 3))
	testkit.Refused(t, err, crudevol.ErrData, "given to Jumps")
}
