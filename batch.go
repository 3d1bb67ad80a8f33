package crudevol

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Job is a model and the returns to fit it to.
type Job struct {
	Model   Model
	Returns Returns
}

// Outcome is what the Fit of one [Job] returned.
type Outcome struct {
	Estimate *Estimate
	Err      error
}

// FitAll fits every job's model, several at a time, and returns their outcomes in
// order. One that fails does not stop the others. The error reports only bad
// arguments or the end of ctx.
//
// The options go to every Fit, but progress is reported in jobs. No two jobs may
// share a model, or a part of one such as a margin.
func FitAll(ctx context.Context, jobs []Job, opts ...Option) ([]Outcome, error) {
	settings, err := NewSettings(opts...)
	if err == nil {
		err = checkJobs(ctx, jobs)
	}
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}
	workers := parallel.Workers(settings.Workers)
	opts = append(slices.Clip(opts), WithWorkers(max(1, workers/max(len(jobs), 1))), WithProgress(nil))
	outcomes, advance := make([]Outcome, len(jobs)), settings.Counter("fits", len(jobs))
	err = parallel.For(ctx, workers, len(jobs), func(_, i int) error {
		outcomes[i].Estimate, outcomes[i].Err = jobs[i].Model.Fit(ctx, jobs[i].Returns, opts...)
		advance()
		return ctx.Err()
	})
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}
	return outcomes, nil
}

func checkJobs(ctx context.Context, jobs []Job) error {
	if ctx == nil {
		return fmt.Errorf("%w: the context is nil", ErrArgument)
	}
	first := make(map[Model]int)
	for i, job := range jobs {
		if job.Model == nil {
			return fmt.Errorf("%w: job %d has no model", ErrArgument, i)
		}
		if v := reflect.ValueOf(job.Model); v.Kind() != reflect.Pointer || v.IsNil() || v.Type().Elem().Size() == 0 {
			continue
		}
		if j, seen := first[job.Model]; seen {
			return fmt.Errorf("%w: jobs %d and %d have the same model, which can hold only one fit; give each its own", ErrArgument, j, i)
		}
		first[job.Model] = i
	}
	return nil
}
