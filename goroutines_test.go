package crudevol_test

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

// parallelCall is a call of the library that starts goroutines.
type parallelCall struct {
	name   string
	run    func(ctx context.Context, opts ...crudevol.Option) error
	silent bool // it need not report progress
}

func errorOf[T any](_ T, err error) error { return err }

func parallelCalls(t *testing.T) []parallelCall {
	pair := testkit.Simulated(t, "spot", "futures").Slice(0, 300)
	one := pair.Select(0)
	garch := loadSaved(t, "gjr")
	spot, curves := dataset.SampleFutures()
	purchase := hedge.Exposure{Dates: spot.Dates, Prices: spot.Values[0], Unit: futures.Gallon, Quantity: -4e6}
	purchase.To = spot.Dates[spot.Len()-1].AddDate(0, 0, 28)

	fit := func(name string, r crudevol.Returns, model func() crudevol.Model) parallelCall {
		return parallelCall{name: name, run: func(ctx context.Context, opts ...crudevol.Option) error {
			return errorOf(model().Fit(ctx, r, opts...))
		}}
	}
	return []parallelCall{
		fit("GJR", one, func() crudevol.Model { return &univariate.GJR{} }),
		fit("ARJI", one, func() crudevol.Model { return &jump.ARJI{ConstantIntensity: true} }),
		fit("DCC", pair, func() crudevol.Model { return &multivariate.DCC{} }),
		fit("BEKK", pair, func() crudevol.Model { return &multivariate.BEKK{Form: multivariate.Diagonal} }),
		fit("copula", pair, func() crudevol.Model { return &copula.Joint{} }),
		{name: "FitAll", run: func(ctx context.Context, opts ...crudevol.Option) error {
			jobs := []crudevol.Job{{Model: &univariate.GARCH{}, Returns: one}, {Model: &univariate.GJR{}, Returns: one}}
			return errorOf(crudevol.FitAll(ctx, jobs, opts...))
		}},
		{name: "Forecast", run: func(_ context.Context, opts ...crudevol.Option) error {
			return errorOf(garch.Forecast(one, 3, append(opts, crudevol.WithSimulations(1500))...))
		}},
		{name: "Bootstrap", run: func(ctx context.Context, opts ...crudevol.Option) error {
			return errorOf(stattest.Bootstrap(ctx, &univariate.GARCH{}, one, 6, 20, opts...))
		}},
		{name: "Backtest", run: func(ctx context.Context, opts ...crudevol.Option) error {
			strategies := []hedge.Strategy{hedge.FromModel("CCC", &multivariate.CCC{})}
			return errorOf(hedge.Backtest(ctx, pair, 0, 1, hedge.Plan{Window: 250, Refit: 10}, strategies, opts...))
		}},
		{name: "Advise", silent: true, run: func(ctx context.Context, opts ...crudevol.Option) error {
			return errorOf(hedge.Advise(ctx, purchase, curves, hedge.WithFitOptions(opts...)))
		}},
	}
}

// keepBusy gives every processor two goroutines that never wait, until the test ends.
func keepBusy(t *testing.T) {
	var done atomic.Bool
	var running sync.WaitGroup
	for range 2 * runtime.GOMAXPROCS(0) {
		running.Go(func() {
			for !done.Load() {
				continue
			}
		})
	}
	t.Cleanup(func() {
		done.Store(true)
		running.Wait()
	})
}

// A bubble fails if a goroutine of its own is left waiting, or if it shares a channel with another.
func TestNoGoroutineOutlivesItsCall(t *testing.T) {
	calls := parallelCalls(t)
	check := func(t *testing.T) {
		others := goleak.IgnoreCurrent()
		for _, call := range calls {
			if err := call.run(t.Context(), crudevol.WithWorkers(4)); err != nil {
				t.Fatalf("%s: %v", call.name, err)
			}
			goleak.VerifyNone(t, others)

			synctest.Test(t, func(t *testing.T) {
				slowly := crudevol.WithProgress(func(crudevol.Progress) { time.Sleep(time.Second) })
				if err := call.run(t.Context(), crudevol.WithWorkers(4), slowly); err != nil {
					t.Errorf("%s in a bubble: %v", call.name, err)
				}
			})
		}
	}
	t.Run("idle", check)
	t.Run("busy", func(t *testing.T) {
		if testing.Short() {
			t.Skip("it shares the processors")
		}
		keepBusy(t)
		check(t)
	})
}

// wantAborts checks that a panic and a Goexit within run reach its caller, and leave no goroutine.
func wantAborts(t *testing.T, run func(ctx context.Context, abort func()) error) {
	for want, abort := range map[any]func(){"boom": func() { panic("boom") }, nil: runtime.Goexit} {
		synctest.Test(t, func(t *testing.T) {
			var caller sync.WaitGroup
			caller.Go(func() {
				defer func() {
					got := recover()
					if got != want {
						t.Errorf("recovered %v, want %v", got, want)
					}
				}()
				t.Errorf("the call returned %v", run(t.Context(), abort))
			})
			caller.Wait()
		})
	}
}

func TestACallbacksPanicReachesTheCaller(t *testing.T) {
	for _, call := range parallelCalls(t) {
		if call.silent {
			continue
		}
		t.Run(call.name, func(t *testing.T) {
			wantAborts(t, func(ctx context.Context, abort func()) error {
				progress := crudevol.WithProgress(func(crudevol.Progress) { abort() })
				return call.run(ctx, crudevol.WithWorkers(4), progress)
			})
		})
	}
}

// faulty is a caller's model whose Fit never returns.
type faulty struct {
	crudevol.Model
	Abort func()
}

func (m *faulty) Fit(context.Context, crudevol.Returns, ...crudevol.Option) (*crudevol.Estimate, error) {
	time.Sleep(time.Second) // so that every worker has a fit
	m.Abort()
	return nil, crudevol.ErrParams
}

func TestAModelsPanicReachesTheCaller(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 300)
	wantAborts(t, func(ctx context.Context, abort func()) error {
		jobs := []crudevol.Job{{Model: &faulty{Abort: func() {}}}, {Model: &faulty{Abort: abort}}}
		return errorOf(crudevol.FitAll(ctx, jobs, crudevol.WithWorkers(2)))
	})
	wantAborts(t, func(ctx context.Context, abort func()) error {
		strategies := []hedge.Strategy{hedge.FromModel("faulty", &faulty{Abort: abort})}
		plan := hedge.Plan{Window: 250, Refit: 1}
		return errorOf(hedge.Backtest(ctx, r, 0, 1, plan, strategies, crudevol.WithWorkers(4)))
	})
}
