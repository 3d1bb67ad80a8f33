// Package parallel runs independent tasks on a bounded number of goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns n, or the number of processors in use if n is not positive.
func Workers(n int) int {
	if n > 0 {
		return n
	}
	return runtime.GOMAXPROCS(0)
}

// For calls task(worker, i) for every i in [0, n). worker is below
// Workers(workers), and no two calls with the same worker overlap, so it can
// index scratch space. The caller's goroutine is worker 0.
//
// No task starts after one has failed or ctx has ended. Tasks start in order,
// so the error returned, that of the lowest i, does not depend on scheduling.
func For(ctx context.Context, workers, n int, task func(worker, i int) error) error {
	var (
		next    atomic.Int64
		failed  atomic.Bool
		working sync.RWMutex // read by each goroutine while it takes tasks
	)
	errs := make([]error, n)
	work := func(worker int) {
		for !failed.Load() {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			errs[i] = ctx.Err()
			if errs[i] == nil {
				errs[i] = task(worker, i)
			}
			if errs[i] != nil {
				failed.Store(true)
			}
		}
	}
	for worker := 1; worker < min(Workers(workers), n); worker++ {
		launch(func() {
			working.RLock()
			defer working.RUnlock()
			work(worker)
		})
	}
	work(0)
	// A goroutine that has not begun by now will find nothing to do, and waking it
	// can take longer than the tasks did. So wait only for those that have.
	spinThenLock(&working)
	defer working.Unlock()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// spinThenLock locks mu, trying maxSpins times before it sleeps.
func spinThenLock(mu *sync.RWMutex) {
	for range maxSpins {
		if mu.TryLock() {
			return
		}
		runtime.Gosched()
	}
	mu.Lock()
}

// Each is For without a context or errors, and with one worker unless more are given. It
// allocates nothing then, provided that task was not made for the call.
func Each(workers, n int, task func(worker, i int)) {
	if workers > 1 {
		_ = For(context.Background(), workers, n, func(worker, i int) error {
			task(worker, i)
			return nil
		})
		return
	}
	for i := range n {
		task(0, i)
	}
}
