package parallel

import (
	"runtime"
	"sync/atomic"
)

// A fit shares out many batches of tasks, each of which takes less time than a sleeping
// processor needs to wake. So a goroutine with nothing to do looks this many times for
// more, which takes about a tenth of a millisecond, before it ends or sleeps.
const maxSpins = 1500

var (
	looking atomic.Int32 // helpers that are looking for a job and have not been claimed
	jobs    = make(chan func(), 64)
)

// launch runs job on a helper that is looking for one, or else on a new goroutine.
func launch(job func()) {
	if claim() {
		jobs <- job
		return
	}
	go func() {
		for ; job != nil; job = await() {
			job()
		}
	}()
}

// claim reserves one of the helpers that are looking for a job, and reports whether there was one.
func claim() bool {
	n := looking.Load()
	for n > 0 && !looking.CompareAndSwap(n, n-1) {
		n = looking.Load()
	}
	return n > 0
}

// await returns the next job, or nil if none comes soon.
func await() func() {
	looking.Add(1)
	for range maxSpins {
		select {
		case job := <-jobs:
			return job
		default:
			runtime.Gosched()
		}
	}
	// Withdraw by claiming a place. If none is left, a job is already on its way.
	if claim() {
		return nil
	}
	return <-jobs
}
