package hedge

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/support/parallel"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Failure is a refit, or an update between refits, that went wrong.
type Failure struct {
	Row  int       // the last return that had been seen
	Date time.Time // its date, if it has one
	Err  error
}

func newFailure(r crudevol.Returns, row int, err error) Failure {
	return Failure{Row: row, Date: r.Observation(row).Date, Err: err}
}

// String gives the date and the error.
func (f Failure) String() string {
	if f.Date.IsZero() {
		return fmt.Sprintf("at row %d: %v", f.Row, f.Err)
	}
	return fmt.Sprintf("on %s: %v", text.Date(f.Date), f.Err)
}

// RollingPath returns the out-of-sample path of a model: entry k is the distribution of return
// Window + k, from parameters fitted only to returns before it. It serves VaR backtests
// and comparisons of forecasts. m is not changed.
//
// Refits are as for [FromModel], and those that failed are listed. The options go to each. A
// period for which neither the last parameters nor a new fit give a distribution is an error.
func RollingPath(
	ctx context.Context, m crudevol.Model, r crudevol.Returns, plan Plan, opts ...crudevol.Option,
) (*crudevol.Path, []Failure, error) {
	sample, err := newRollingSample(ctx, r, plan, opts)
	if err != nil {
		return nil, nil, withPackageName(err)
	}
	window := sample.plan.Window
	outOfSample := r.Slice(window, r.Len())

	laws := make([]crudevol.Law, outOfSample.Len())
	recordLaw := func(t int, f forecaster, filterErr error) error {
		if filterErr != nil {
			return filterErr
		}
		next, err := f.forecast(1)
		if err != nil {
			return err
		}
		laws[t-window] = next.Law(0)
		return nil
	}
	walk := walkForward{rollingSample: sample, model: m, lastPeriod: r.Len() - 1, visit: recordLaw}
	failures, err := walk.run("rolling fits")
	if err != nil {
		return nil, nil, withPackageName(err)
	}

	path, err := crudevol.NewPath(laws, outOfSample.Dates, outOfSample.Names)
	return path, failures, err
}

// rollingSample is returns with the plan and the options by which to go through them. Period t is
// the moment when t returns are known, which are the rows before row t.
type rollingSample struct {
	ctx      context.Context
	returns  crudevol.Returns
	plan     Plan // with its defaults filled in
	opts     []crudevol.Option
	settings crudevol.Settings // what opts come to
}

func newRollingSample(
	ctx context.Context, r crudevol.Returns, plan Plan, opts []crudevol.Option,
) (rollingSample, error) {
	settings, err := newSettings(ctx, opts)
	if err != nil {
		return rollingSample{}, err
	}
	plan, err = plan.withDefaults(r)
	if err != nil {
		return rollingSample{}, err
	}
	return rollingSample{ctx: ctx, returns: r, plan: plan, opts: opts, settings: settings}, nil
}

// window returns what an estimate in period t may use.
func (s rollingSample) window(t int) crudevol.Returns {
	return s.returns.Slice(s.plan.windowStart(t), t)
}

// fitStart says where the optimizer begins.
type fitStart int

const (
	coldStart fitStart = iota // with a search of the model's usual starting values
	warmStart                 // from the model's present parameters
)

// fitCopy returns a copy of m fitted to the window of period t. Fits run side by side, so each has
// one worker and reports no progress.
func (s rollingSample) fitCopy(m crudevol.Model, t int, start fitStart) (crudevol.Model, error) {
	opts := append(slices.Clip(s.opts), func(settings *crudevol.Settings) error {
		settings.WarmStart = start == warmStart
		settings.Workers = 1
		settings.NoStdErrors = true
		settings.Progress = nil
		return nil
	})
	fitted := clone.Model(m)
	if _, err := fitted.Fit(s.ctx, s.window(t), opts...); err != nil {
		return nil, err
	}
	return fitted, nil
}

// walkForward takes one model through a sample as if in real time: it refits as the plan says,
// filters between the refits, and visits every period from the plan's Window to lastPeriod.
type walkForward struct {
	rollingSample
	model      crudevol.Model
	lastPeriod int

	// visit is given the model's forecaster in period t, or the error that left it without one. It
	// is called from several goroutines, once for each t.
	visit func(t int, f forecaster, filterErr error) error
}

// A block spans about periodsPerBlock periods, and at least minRefitsPerBlock refits, over which
// to spread the cost of its cold start.
const (
	periodsPerBlock   = 100
	minRefitsPerBlock = 5
)

// refitBlock is the outcome of a run of refits, the first from a cold start and each of the rest
// from the one before. Blocks are cut by the plan alone, so that they can run side by side with
// one result for any number of workers.
type refitBlock struct {
	lastFit  crudevol.Model // the last that succeeded, or nil
	failures []Failure

	// deferred lists the periods whose refits failed before any in the block had succeeded. They
	// wait for the parameters of an earlier block.
	deferred []int
}

// run visits every period and returns the failures. It reports progress under the name of the stage.
func (w walkForward) run(stage string) ([]Failure, error) {
	if w.model == nil {
		return nil, fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)
	}
	refits := (w.lastPeriod-w.plan.Window)/w.plan.Refit + 1
	refitsPerBlock := max(minRefitsPerBlock, periodsPerBlock/w.plan.Refit)
	blocks := make([]refitBlock, ceilDiv(refits, refitsPerBlock))

	reportProgress := w.settings.Counter(stage, refits)
	err := parallel.For(w.ctx, w.settings.Workers, len(blocks), func(_, i int) error {
		first := i * refitsPerBlock
		for k := first; k < min(first+refitsPerBlock, refits); k++ {
			t := w.plan.Window + k*w.plan.Refit
			if err := w.extendBlock(&blocks[i], t, reportProgress); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return w.joinBlocks(blocks)
}

// extendBlock makes the refit of period t, and visits the periods up to the next. A refit that
// fails keeps the last parameters, unless it is the very first.
func (w walkForward) extendBlock(block *refitBlock, t int, reportProgress func()) error {
	fitted, fitErr := w.refit(block.lastFit, t)
	reportProgress()
	if err := w.ctx.Err(); err != nil {
		return err
	}
	switch {
	case fitErr == nil:
		block.lastFit = fitted
	case t == w.plan.Window:
		return fmt.Errorf("the first fit, %s: %w", w.returns.When(t-1), fitErr)
	default:
		block.failures = append(block.failures, newFailure(w.returns, t-1, fitErr))
	}

	if block.lastFit == nil {
		block.deferred = append(block.deferred, t)
		return nil
	}
	failures, err := w.filterUntilRefit(block.lastFit, t)
	block.failures = append(block.failures, failures...)
	return err
}

// joinBlocks visits each block's deferred periods with the last fit before it, and gathers the failures.
func (w walkForward) joinBlocks(blocks []refitBlock) ([]Failure, error) {
	var failures []Failure
	var lastFit crudevol.Model
	for _, block := range blocks {
		failures = append(failures, block.failures...)
		for _, t := range block.deferred {
			more, err := w.filterUntilRefit(lastFit, t)
			if err != nil {
				return nil, err
			}
			failures = append(failures, more...)
		}
		if block.lastFit != nil {
			lastFit = block.lastFit
		}
	}
	return failures, nil
}

// refit returns the model fitted to the window of period t: from the previous fit if there is one,
// and from a cold start if there is none or that fails.
func (w walkForward) refit(previous crudevol.Model, t int) (crudevol.Model, error) {
	if previous != nil {
		fitted, err := w.fitCopy(previous, t, warmStart)
		if err == nil {
			return fitted, nil
		}
	}
	return w.fitCopy(w.model, t, coldStart)
}

// filterUntilRefit visits the periods from the refit of period first up to the next refit, with the
// parameters of fitted. If the model cannot take in a return, it is fitted again at once. If that
// succeeds, the return is listed as a failure; if not, the periods that remain are given its error.
func (w walkForward) filterUntilRefit(fitted crudevol.Model, first int) ([]Failure, error) {
	last := min(first+w.plan.Refit-1, w.lastPeriod)
	historyStart := w.plan.windowStart(first)
	f, filterErr := newForecaster(fitted, w.window(first))

	var failures []Failure
	for t := first; ; t++ {
		visitErr := w.visit(t, f, filterErr)
		if err := w.ctx.Err(); err != nil {
			return nil, err
		}
		if visitErr != nil || t == last {
			return failures, visitErr
		}

		// Take in return t. A caller's own model has no state, and needs only the longer history.
		f.history = w.returns.Slice(historyStart, t+1)
		if filterErr != nil || f.state == nil {
			continue
		}
		filterErr = f.state.Update(w.returns.Observation(t))
		if filterErr == nil {
			continue
		}

		refitted, err := w.fitCopy(fitted, t+1, coldStart)
		if err != nil {
			continue
		}
		failures = append(failures, newFailure(w.returns, t, filterErr))
		historyStart = w.plan.windowStart(t + 1)
		f, filterErr = newForecaster(refitted, w.window(t+1))
	}
}
