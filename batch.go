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
// The options go to every Fit, but progress is reported in jobs. Jobs whose models
// share a part, such as a margin or a copula, are fitted in turn. No job's model may be
// that of another, or a part of it.
func FitAll(ctx context.Context, jobs []Job, opts ...Option) ([]Outcome, error) {
	settings, err := NewSettings(opts...)
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}
	if err := checkJobs(ctx, jobs); err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}

	queues := queueJobs(jobs)

	// With fewer queues than workers, the fits share out the spare ones.
	workers := parallel.Workers(settings.Workers)
	workersPerFit := max(1, workers/max(len(queues), 1))
	fitOpts := append(slices.Clip(opts), WithWorkers(workersPerFit), WithProgress(nil))

	outcomes := make([]Outcome, len(jobs))
	advance := settings.Counter("fits", len(jobs))
	err = parallel.For(ctx, workers, len(queues), func(_, q int) error {
		for _, i := range queues[q] {
			estimate, err := jobs[i].Model.Fit(ctx, jobs[i].Returns, fitOpts...)
			outcomes[i] = Outcome{Estimate: estimate, Err: err}
			advance()
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}
	return outcomes, nil
}

// checkJobs refuses a nil context, a job without a model, and one whose model another job holds.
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

	for i, job := range jobs {
		for _, part := range fittedParts(job.Model) {
			model, isModel := part.(Model)
			j, seen := jobOf[model]
			if isModel && seen && j != i {
				return fmt.Errorf("%w: the model of job %d is a part of that of job %d; give each its own",
					ErrArgument, j, i)
			}
		}
	}
	return nil
}

// queueJobs returns the jobs' positions in queues, each ascending, such that no two queues share a
// part of a model.
func queueJobs(jobs []Job) [][]int {
	queues := make([][]int, len(jobs))
	queueOf := make([]int, len(jobs))
	lastJobOf := make(map[fittedPart]int)
	for i, job := range jobs {
		queues[i] = []int{i}
		queueOf[i] = i
		for _, part := range fittedParts(job.Model) {
			j, shared := lastJobOf[part]
			lastJobOf[part] = i
			if !shared || queueOf[j] == i {
				continue
			}
			earlier := queueOf[j]
			for _, k := range queues[earlier] {
				queueOf[k] = i
			}
			queues[i] = append(queues[earlier], queues[i]...)
			queues[earlier] = nil
		}
		slices.Sort(queues[i])
	}
	return slices.DeleteFunc(queues, func(queue []int) bool { return queue == nil })
}

// fittedPart is a pointer to something with a Fit of its own: a model or a copula. Their methods
// have different arguments, so no interface with methods covers both.
type fittedPart any

// fittedParts returns m's parts, as far as its exported fields lead to them, and m if it is a pointer.
func fittedParts(m Model) []fittedPart {
	return appendParts(nil, reflect.ValueOf(m))
}

func appendParts(parts []fittedPart, v reflect.Value) []fittedPart {
	switch v.Kind() {
	case reflect.Interface:
		return appendParts(parts, v.Elem())
	case reflect.Pointer:
		if !v.CanInterface() || !isFittedPart(v) || slices.Contains(parts, fittedPart(v.Interface())) {
			return parts
		}
		return appendParts(append(parts, v.Interface()), v.Elem())
	case reflect.Struct:
		for i := range v.NumField() {
			parts = appendParts(parts, v.Field(i))
		}
	case reflect.Slice:
		elem := v.Type().Elem().Kind()
		if v.CanInterface() && (elem == reflect.Interface || elem == reflect.Pointer) {
			for i := range v.Len() {
				parts = appendParts(parts, v.Index(i))
			}
		}
	}
	return parts
}

// isFittedPart reports whether a pointer leads to memory of its own, and has a method Fit.
func isFittedPart(pointer reflect.Value) bool {
	_, fits := pointer.Type().MethodByName("Fit")
	return fits && !pointer.IsNil() && pointer.Type().Elem().Size() > 0
}

// hasIdentity reports whether m points to memory of its own, which two fits must not share.
// Pointers to values of size zero may be equal without being the same model.
func hasIdentity(m Model) bool {
	v := reflect.ValueOf(m)
	return v.Kind() == reflect.Pointer && !v.IsNil() && v.Type().Elem().Size() > 0
}
