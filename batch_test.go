package crudevol_test

import (
	"context"
	"reflect"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func TestFitAll(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	jobs := []crudevol.Job{
		{Model: &univariate.GARCH{}, Returns: r.Select(0)},
		{Model: &univariate.GARCH{}, Returns: r.Select(0).Slice(0, 5)},
		{Model: &univariate.GJR{}, Returns: r.Select(1)},
	}
	var last crudevol.Progress
	progress := crudevol.WithProgress(func(p crudevol.Progress) { last = p })
	outcomes := testkit.Try(crudevol.FitAll(t.Context(), jobs, progress)).Must(t)
	testkit.Refused(t, outcomes[1].Err, crudevol.ErrData, "short")
	alone := testkit.Fit(t, &univariate.GJR{}, r.Select(1))
	if !reflect.DeepEqual(outcomes[2], crudevol.Outcome{Estimate: alone}) {
		t.Errorf("in a batch the outcome is %v, but alone %v", outcomes[2], alone)
	}
	if last.Done != 3 || last.Total != 3 {
		t.Errorf("the last report is %+v", last)
	}

	_, err := crudevol.FitAll(t.Context(), append(jobs, jobs[0]))
	testkit.Refused(t, err, crudevol.ErrArgument, "jobs 0 and 3")
	_, err = crudevol.FitAll(t.Context(), []crudevol.Job{{}})
	testkit.Refused(t, err, crudevol.ErrArgument, "no model")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = crudevol.FitAll(ctx, jobs)
	testkit.Refused(t, err, context.Canceled)
}

func TestBadOptions(t *testing.T) {
	for _, opts := range [][]crudevol.Option{
		{nil}, {crudevol.WithWorkers(0)}, {crudevol.WithStarts(-1)}, {crudevol.WithSimulations(1 << 30)},
		{crudevol.WithFixed("mu", 0), crudevol.WithFixed("mu", 1)},
	} {
		testkit.Refused(t, testkit.Try(crudevol.NewSettings(opts...)).Err, crudevol.ErrArgument)
	}
}
