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
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}
	if err := checkJobs(ctx, jobs); err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}

	// With fewer jobs than workers, the fits share out the spare ones.
	workers := parallel.Workers(settings.Workers)
	workersPerFit := max(1, workers/max(len(jobs), 1))
	fitOpts := append(slices.Clip(opts), WithWorkers(workersPerFit), WithProgress(nil))

	outcomes := make([]Outcome, len(jobs))
	advance := settings.Counter("fits", len(jobs))
	err = parallel.For(ctx, workers, len(jobs), func(_, i int) error {
		estimate, err := jobs[i].Model.Fit(ctx, jobs[i].Returns, fitOpts...)
		outcomes[i] = Outcome{Estimate: estimate, Err: err}
		advance()
		return ctx.Err()
	})
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}
	return outcomes, nil
}

// checkJobs refuses a nil context, a job without a model, and two jobs with the same one.
func checkJobs(ctx context.Context, jobs []Job) error {
	if ctx == nil {
		return fmt.Errorf("%w: the context is nil", ErrArgument)
	}
	jobOf := make(map[Model]int)
	for i, job := range jobs {
		if job.Model == nil {
			return fmt.Errorf("%w: job %d has no model", ErrArgument, i)
		}
		if !hasIdentity(job.Model) {
			continue
		}
		if j, seen := jobOf[job.Model]; seen {
			return fmt.Errorf("%w: jobs %d and %d have the same model, which can hold only one fit; give each its own",
				ErrArgument, j, i)
		}
		jobOf[job.Model] = i
	}
	return nil
}

// hasIdentity reports whether m points to memory of its own, which two fits must not share.
// Pointers to values of size zero may be equal without being the same model.
func hasIdentity(m Model) bool {
	v := reflect.ValueOf(m)
	return v.Kind() == reflect.Pointer && !v.IsNil() && v.Type().Elem().Size() > 0
}
