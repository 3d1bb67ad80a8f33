package parallel

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
)

func TestForRunsEachTaskOnceOnAnIdleWorker(t *testing.T) {
	const workers = 4
	var busy [workers]atomic.Bool
	calls := make([]int, 1000)
	err := For(t.Context(), workers, len(calls), func(worker, i int) error {
		if busy[worker].Swap(true) {
			return fmt.Errorf("worker %d runs two tasks", worker)
		}
		calls[i]++
		busy[worker].Store(false)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for i, n := range calls {
		if n != 1 {
			t.Fatalf("task %d ran %d times", i, n)
		}
	}
}

func TestForReturnsTheEarliestError(t *testing.T) {
	for range 100 {
		err := For(t.Context(), 4, 50, func(_, i int) error {
			if i >= 7 {
				return fmt.Errorf("task %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "task 7" {
			t.Fatalf("got %v, want task 7", err)
		}
	}
}

func TestForStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ran := 0
	err := For(ctx, 1, 10, func(_, _ int) error {
		ran++
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || ran != 1 {
		t.Fatalf("ran %d tasks with error %v, want 1 and context.Canceled", ran, err)
	}
}
