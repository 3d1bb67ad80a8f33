// Package bootstrap runs the replicates of a bootstrap or of a simulated test: in
// parallel, under a context, and with the same bits on any number of threads.
package bootstrap

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

const (
	minReplicates = 2          // the fewest that have a spread
	maxReplicates = 10_000_000 // bounds the memory of the results
)

// CheckReplicates reports whether n replicates can be run. Run calls it too; calling it
// earlier saves a fit that would be wasted.
func CheckReplicates(n int) error {
	if n < minReplicates || n > maxReplicates {
		return fmt.Errorf("%w: %d replicates: ask for %d to %d, such as 999",
			crudevol.ErrArgument, n, minReplicates, maxReplicates)
	}
	return nil
}

// Outcome is what the replicates gave.
type Outcome struct {
	Values   [][]float64 // a row for each replicate that succeeded, in order
	Failures []crudevol.Failure
}

// Run calls replicate n times, from several goroutines, each time with a random
// stream of its own. It takes the seed, the workers and the progress function from
// settings, and reports progress under the name of the stage.
//
// A replicate fails if it returns an error or a value that is not finite. Run fails
// only if ctx ends or fewer than two succeed.
func Run(
	ctx context.Context, settings crudevol.Settings, stage string, n int,
	replicate func(rng *rand.Rand) ([]float64, error),
) (Outcome, error) {
	if err := CheckReplicates(n); err != nil {
		return Outcome{}, err
	}

	rows := make([][]float64, n)
	errs := make([]error, n)
	reportProgress := settings.Counter(stage, n)
	err := parallel.For(ctx, settings.Workers, n, func(_, i int) error {
		stream := uint64(i) + 1 // stream 0 is that of Simulate, which may have made the data
		rows[i], errs[i] = replicate(settings.Rand(stream))
		if errs[i] == nil && !vec.Finite(rows[i]) {
			errs[i] = fmt.Errorf("%w: the replicate gave %v", crudevol.ErrData, rows[i])
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		reportProgress()
		return nil
	})
	if err != nil {
		return Outcome{}, err
	}
	return newOutcome(rows, errs)
}

// newOutcome parts the replicates that succeeded from those that failed, if enough succeeded.
func newOutcome(rows [][]float64, errs []error) (Outcome, error) {
	var o Outcome
	for i, err := range errs {
		if err != nil {
			o.Failures = append(o.Failures, crudevol.Failure{Replicate: i, Err: err})
		} else {
			o.Values = append(o.Values, rows[i])
		}
	}
	if len(o.Values) < minReplicates {
		return Outcome{}, fmt.Errorf("%d of %d replicates failed, the first with: %w",
			len(o.Failures), len(errs), o.Failures[0].Err)
	}
	return o, nil
}

// Column returns value k of each replicate that succeeded.
func (o Outcome) Column(k int) []float64 {
	column := make([]float64, len(o.Values))
	for i, row := range o.Values {
		column[i] = row[k]
	}
	return column
}

// PValue returns the simulated p-value of a statistic that is value k of each replicate
// and speaks against the null hypothesis when large. The observed statistic counts
// as one more replicate, so that PValue is never zero.
func (o Outcome) PValue(k int, observed float64) float64 {
	atLeastAsLarge := 1
	for _, row := range o.Values {
		if row[k] >= observed {
			atLeastAsLarge++
		}
	}
	return float64(atLeastAsLarge) / float64(len(o.Values)+1)
}

// Summarize returns the bootstrap of an estimate whose parameters, in order, are
// the values of each replicate. method is the name of the resampling scheme, which the
// table prints after "999 replicates of the".
func (o Outcome) Summarize(method string, est *crudevol.Estimate) *crudevol.Bootstrap {
	b := &crudevol.Bootstrap{
		Model:      est.Model,
		Method:     method,
		Replicates: len(o.Values) + len(o.Failures),
		Failures:   o.Failures,
	}
	for k, p := range est.Params {
		param := crudevol.BootstrapParam{Name: p.Name, Value: p.Value, Draws: o.Column(k)}
		varies := slices.Min(param.Draws) < slices.Max(param.Draws)
		if varies { // otherwise rounding would give a fixed value a spread
			param.StdErr = stat.StdDev(param.Draws, nil)
		}
		b.Params = append(b.Params, param)
	}
	return b
}

// ParamValues returns the parameters of a refit, which must be those of the original.
func ParamValues(original, refit *crudevol.Estimate) ([]float64, error) {
	sameName := func(a, b crudevol.Param) bool { return a.Name == b.Name }
	if refit == nil || !slices.EqualFunc(original.Params, refit.Params, sameName) {
		return nil, fmt.Errorf("%w: the refit does not have the parameters of the first fit", crudevol.ErrParams)
	}
	values := make([]float64, len(refit.Params))
	for k, p := range refit.Params {
		values[k] = p.Value
	}
	return values, nil
}

// RefitOptions returns the options of a fit within a replicate: the caller's, but on one
// goroutine, and without progress reports or standard errors.
func RefitOptions(opts []crudevol.Option) []crudevol.Option {
	return append(slices.Clip(opts), crudevol.WithWorkers(1), crudevol.WithProgress(nil), crudevol.WithoutStdErrors())
}
