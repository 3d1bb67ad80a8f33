package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
)

func TestATeamServesNestedBatchesWithFewGoroutines(t *testing.T) {
	defer goleak.VerifyNone(t)
	const rounds, outer, inner = 300, 2, 3
	ctx, stop := WithTeam(t.Context())
	defer stop()
	team := TeamOf(ctx)

	var ran atomic.Int64
	for range rounds {
		err := For(ctx, outer, outer, func(_, _ int) error {
			team.Each(inner, inner, func(_, _ int) { ran.Add(1) })
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if ran.Load() != rounds*outer*inner || team.size >= outer*inner {
		t.Errorf("%d tasks ran with %d helpers", ran.Load(), team.size)
	}
}

func TestAStoppedTeamStartsNothing(t *testing.T) {
	defer goleak.VerifyNone(t)
	ctx, stop := WithTeam(t.Context())
	stop()
	ran := 0
	TeamOf(ctx).Each(4, 10, func(_, _ int) { ran++ })
	if ran != 10 {
		t.Errorf("%d tasks ran, want 10", ran)
	}
}

func TestAnAbortReachesTheCallerAfterTheOtherTasks(t *testing.T) {
	const workers = 3
	for culprit := range workers {
		for _, value := range []any{"boom", nil} {
			synctest.Test(t, func(t *testing.T) {
				var finished atomic.Int64
				task := func(worker, _ int) error {
					time.Sleep(time.Second) // until every worker has a task
					if worker == culprit {
						abortWith(value)
					}
					time.Sleep(time.Second)
					finished.Add(1)
					return nil
				}
				var caller sync.WaitGroup
				caller.Go(func() {
					defer func() {
						got := recover()
						if got != value || finished.Load() != workers-1 {
							t.Errorf("worker %d: got %v after %d tasks, want %v", culprit, got, finished.Load(), value)
						}
					}()
					err := For(context.Background(), workers, 100, task)
					t.Errorf("For returned %v", err)
				})
				caller.Wait()
			})
		}
	}
}

// abortWith panics with the value, or calls Goexit if it is nil.
func abortWith(value any) {
	if value == nil {
		runtime.Goexit()
	}
	panic(value)
}
