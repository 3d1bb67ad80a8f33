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
		next   atomic.Int64
		failed atomic.Bool
		wg     sync.WaitGroup
	)
	errs := make([]error, n)
	work := func(worker int) {
		for !failed.Load() {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			if errs[i] = ctx.Err(); errs[i] == nil {
				errs[i] = task(worker, i)
			}
			if errs[i] != nil {
				failed.Store(true)
			}
		}
	}
	for worker := 1; worker < min(Workers(workers), n); worker++ {
		wg.Go(func() { work(worker) })
	}
	work(0)
	wg.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
