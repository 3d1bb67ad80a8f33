package hedge

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// RiskRecord is a portfolio's risk as it was forecast out of sample, with the returns that followed. Its
// slices are those that package stattest backtests:
//
//	tail := record.Tails[0]
//	result, err := stattest.Kupiec(record.Returns, tail.VaR, tail.Alpha)
type RiskRecord struct {
	Dates   []time.Time  // the last day of each holding, if the returns have dates
	Returns []float64    // the portfolio's return, summed over each holding
	Tails   []TailSeries // one for each alpha

	// Path is that of [RollingPath], from the same fits. Failures lists its failures and any of a simulation.
	Path     *crudevol.Path
	Failures []Failure
}

// TailSeries is the forecasts of one tail, with an element for each holding. A loss is positive.
type TailSeries struct {
	Alpha   float64
	VaR, ES []float64
}

// defaultRollingDraws is the size of each holding's simulation without [crudevol.WithSimulations].
const defaultRollingDraws = 10_000

// RollingFilteredRisk is [FilteredRisk] out of sample, at each of the alphas. The model is refitted as for
// [RollingPath], and each forecast draws on the errors of the last fit's window and of the periods since.
// m is not changed. Where the model fails, the window's own returns stand for its errors: that is plain
// historical simulation.
//
// A holding lasts the plan's Horizon, and one of several periods is simulated 10,000 times by default. With
// Overlap one begins in every period, and then the breaches are not independent, as the backtests assume.
// Regressors are held at the values of a holding's first period, as the later ones are not yet known.
// The plan's Side, Cost and Band do not apply: a purchase to come has a negative weight.
func RollingFilteredRisk(
	ctx context.Context, m crudevol.Model, r crudevol.Returns, plan Plan, weights, alphas []float64,
	opts ...crudevol.Option,
) (*RiskRecord, error) {
	sample, err := newRollingSample(ctx, r, plan, opts)
	if err != nil {
		return nil, withPackageName(err)
	}
	w, err := newFilteredWalk(sample, weights, alphas)
	if err != nil {
		return nil, withPackageName(err)
	}
	if _, steps := m.(crudevol.Stepper); !steps && w.plan.Horizon > 1 {
		return nil, fmt.Errorf("hedge: %w: a model of type %T has no state to simulate; use a Horizon of 1",
			crudevol.ErrArgument, m)
	}
	path, failures, err := sample.path(m, w.visit)
	if err != nil {
		return nil, withPackageName(err)
	}

	record := &RiskRecord{Path: path, Failures: failures}
	for _, alpha := range alphas {
		record.Tails = append(record.Tails, TailSeries{Alpha: alpha})
	}
	for t := w.plan.Window; w.beginsHolding(t); t += w.plan.stride() {
		if err := w.addHolding(record, t); err != nil {
			return nil, withPackageName(err)
		}
	}
	return record, nil
}

// filteredWalk measures the risk of each holding as a model goes through a sample.
type filteredWalk struct {
	rollingSample
	tails     filteredTails
	portfolio []float64 // its return in each period

	risks   [][]Risk      // by the period in which a holding begins; nil where the model failed
	running []runningPool // by refit, as each refit's periods are visited in order by one goroutine
}

// runningPool is the errors up to the period that was last visited, with what the next one needs to go on.
type runningPool struct {
	pool   *errorPool
	period int
	law    crudevol.Law // of that period
	state  libraryState // which a new fit replaces
}

func newFilteredWalk(sample rollingSample, weights, alphas []float64) (*filteredWalk, error) {
	r, plan := sample.returns, sample.plan
	settings := crudevol.Settings{
		Seed:        sample.settings.Seed,
		Simulations: cmp.Or(sample.settings.Simulations, defaultRollingDraws),
		Workers:     1, // the refits run side by side
	}
	w := &filteredWalk{
		rollingSample: sample,
		tails:         filteredTails{horizon: plan.Horizon, weights: weights, alphas: alphas, settings: settings},
		portfolio:     make([]float64, r.Len()),
		risks:         make([][]Risk, r.Len()),
		running:       make([]runningPool, ceilDiv(r.Len()-plan.Window, plan.Refit)),
	}
	if err := w.tails.check(r.Dim(), plan.Window); err != nil {
		return nil, err
	}
	if !w.beginsHolding(plan.Window) {
		return nil, fmt.Errorf("%w: a Window of %d leaves less than the Horizon of the %d returns; shorten it",
			crudevol.ErrData, plan.Window, r.Len())
	}
	for i, weight := range weights {
		vec.AddScaled(w.portfolio, weight, r.Values[i])
	}
	return w, nil
}

// beginsHolding reports whether a holding that ends within the sample begins in period t.
func (w *filteredWalk) beginsHolding(t int) bool {
	return (t-w.plan.Window)%w.plan.stride() == 0 && t+w.plan.Horizon <= w.returns.Len()
}

// visit brings the errors up to period t, whose distribution is next, and measures its holding if it has one.
func (w *filteredWalk) visit(t int, f forecaster, next crudevol.Law) error {
	pool, err := w.poolAt(t, f, next)
	if err != nil || !w.beginsHolding(t) {
		return err
	}
	w.risks[t], err = w.tails.risks(w.ctx, f, next, pool)
	return err
}

// poolAt returns the errors before period t. It filters the history only after a fit or a gap, or for a
// model that has no state.
func (w *filteredWalk) poolAt(t int, f forecaster, next crudevol.Law) (pool *errorPool, err error) {
	sinceFirstFit := t - w.plan.Window
	running := &w.running[sinceFirstFit/w.plan.Refit]
	if f.state != nil && f.state == running.state && running.period == t-1 {
		pool = running.pool
		err = pool.add(running.law, w.returns, t-1, make([]float64, sym.Size(next.Dim())))
	} else {
		pool, err = newErrorPool(f.model, f.history)
	}

	*running = runningPool{}
	lastBeforeRefit := (sinceFirstFit+1)%w.plan.Refit == 0
	if err == nil && !lastBeforeRefit {
		*running = runningPool{pool: pool, period: t, law: next, state: f.state}
	}
	return pool, err
}

// addHolding adds to the record the holding that begins in period t.
func (w *filteredWalk) addHolding(record *RiskRecord, t int) (err error) {
	risks := w.risks[t]
	if risks == nil {
		risks, err = w.tails.measure(w.unfilteredOutcomes(t))
		if err != nil {
			return err
		}
	}
	for k, risk := range risks {
		tail := &record.Tails[k]
		tail.VaR = append(tail.VaR, risk.VaR)
		tail.ES = append(tail.ES, risk.ES)
	}

	end := t + w.plan.Horizon
	record.Returns = append(record.Returns, vec.Sum(w.portfolio[t:end]))
	if len(w.returns.Dates) > 0 {
		record.Dates = append(record.Dates, w.returns.Dates[end-1])
	}
	return w.ctx.Err()
}

// unfilteredOutcomes returns the portfolio's returns in the window of period t, or for a longer holding
// sums of draws from them.
func (w *filteredWalk) unfilteredOutcomes(t int) []float64 {
	window := w.portfolio[w.plan.windowStart(t):t]
	if w.plan.Horizon == 1 {
		return window
	}
	rng := w.settings.Rand(0)
	sums := make([]float64, w.tails.settings.Simulations)
	for k := range sums {
		for range w.plan.Horizon {
			sums[k] += window[rng.IntN(len(window))]
		}
	}
	return sums
}
