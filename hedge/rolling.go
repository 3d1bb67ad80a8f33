package hedge

import (
	"context"
	"errors"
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

// sortByDate puts failures in order of time. Those of one row keep their order.
func sortByDate(failures []Failure) {
	slices.SortStableFunc(failures, func(x, y Failure) int { return x.Row - y.Row })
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

	// visit is given the model's forecaster in period t, if it has one. It is called from several
	// goroutines, at most once for each t. Its error makes the period a gap.
	visit func(t int, f forecaster) error

	// gaps holds, for period Window + k, why the model gave no result there, or nil. It is set by run.
	gaps []error
}

// errNoFitYet is the gap of a period before the first fit that succeeded.
var errNoFitYet = errors.New("no fit has succeeded yet")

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

// run visits every period, and returns the gaps and the failures in order of date. It reports
// progress under the name of the stage.
func (w walkForward) run(stage string) (gaps []error, failures []Failure, err error) {
	if w.model == nil {
		return nil, nil, fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)
	}
	w.gaps = slices.Repeat([]error{errNoFitYet}, w.lastPeriod-w.plan.Window+1)
	blocks, err := w.runBlocks(stage)
	if err != nil {
		return nil, nil, err
	}
	failures, err = w.joinBlocks(blocks)
	if err != nil {
		return nil, nil, err
	}
	failures = append(failures, w.gapFailures()...)
	sortByDate(failures)

	if !slices.Contains(w.gaps, nil) {
		first := failures[0]
		return nil, nil, fmt.Errorf("the model serves no period; the first fit, %s: %w",
			w.returns.When(first.Row), first.Err)
	}
	return w.gaps, failures, nil
}

// gapFailures returns one failure for each run of gaps. Those before the first fit are left out, as
// the fits that failed are listed.
func (w walkForward) gapFailures() []Failure {
	var failures []Failure
	inRun := false
	for k, gap := range w.gaps {
		failed := gap != nil && !errors.Is(gap, errNoFitYet)
		if failed && !inRun {
			lastSeen := w.plan.Window + k - 1
			failures = append(failures, newFailure(w.returns, lastSeen, gap))
		}
		inRun = failed
	}
	return failures
}

// runBlocks makes the scheduled refits, a block to each worker.
func (w walkForward) runBlocks(stage string) ([]refitBlock, error) {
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
	return blocks, err
}

// extendBlock makes the refit of period t, and visits the periods up to the next. A refit that
// fails keeps the last parameters.
func (w walkForward) extendBlock(block *refitBlock, t int, reportProgress func()) error {
	fitted, fitErr := w.refit(block.lastFit, t)
	reportProgress()
	if err := w.ctx.Err(); err != nil {
		return err
	}
	if fitErr == nil {
		block.lastFit = fitted
	} else {
		block.failures = append(block.failures, newFailure(w.returns, t-1, fitErr))
	}

	if block.lastFit == nil {
		block.deferred = append(block.deferred, t)
		return nil
	}
	lastFit, failures, err := w.filterUntilRefit(block.lastFit, t)
	block.lastFit = lastFit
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
			if lastFit == nil {
				break // these periods stay gaps
			}
			latest, more, err := w.filterUntilRefit(lastFit, t)
			if err != nil {
				return nil, err
			}
			lastFit = latest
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
// succeeds, the return is listed as a failure; if not, the periods that remain are gaps. It returns
// the model that was fitted last.
func (w walkForward) filterUntilRefit(fitted crudevol.Model, first int) (crudevol.Model, []Failure, error) {
	last := min(first+w.plan.Refit-1, w.lastPeriod)
	historyStart := w.plan.windowStart(first)
	f, filterErr := newForecaster(fitted, w.window(first))

	var failures []Failure
	for t := first; ; t++ {
		gap := filterErr
		if gap == nil {
			f.future = regressorsKnownAt(w.returns, t)
			gap = w.visit(t, f)
		}
		w.gaps[t-w.plan.Window] = gap
		if err := w.ctx.Err(); err != nil {
			return nil, nil, err
		}
		if t == last {
			return fitted, failures, nil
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

		refitted, err := w.fitCopy(w.model, t+1, coldStart)
		if err != nil {
			continue
		}
		failures = append(failures, newFailure(w.returns, t, filterErr))
		historyStart = w.plan.windowStart(t + 1)
		fitted = refitted
		f, filterErr = newForecaster(fitted, w.window(t+1))
	}
}
