// Package parallel runs independent tasks on a bounded number of goroutines. Each goroutine
// belongs to one call of the library, and has ended when that call returns or panics.
//
// The package keeps no channel, timer or goroutine between calls, and waits only in ways that
// package testing/synctest counts as durable.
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
// index scratch space. The caller's goroutine is worker 0. The others come from the
// team of ctx, or if it has none last only for this call.
//
// No task starts after one has failed or ctx has ended. Tasks start in order,
// so the error returned, that of the lowest i, does not depend on scheduling.
//
// If a task panics or calls [runtime.Goexit], For does the same on the caller's goroutine,
// with the same value, once no task is running.
func For(ctx context.Context, workers, n int, task func(worker, i int) error) error {
	b := &batch{ctx: ctx, n: n, task: task}
	TeamOf(ctx).run(b, min(Workers(workers), n))
	return b.err
}

// batch is the tasks of one call of For, and how they ended.
type batch struct {
	ctx  context.Context
	n    int
	task func(worker, i int) error

	next    atomic.Int64 // the first task that no worker has taken
	stopped atomic.Bool  // no further task may start

	mu         sync.Mutex // guards the rest while tasks run
	err        error
	failedTask int  // the task that returned err
	aborted    bool // a task on a helper panicked or called Goexit
	panicValue any  // nil after Goexit
}

// work runs tasks until none is left.
func (b *batch) work(worker int) {
	for !b.stopped.Load() {
		i := int(b.next.Add(1)) - 1
		if i >= b.n {
			return
		}
		err := b.ctx.Err()
		if err == nil {
			err = b.task(worker, i)
		}
		if err != nil {
			b.fail(i, err)
		}
	}
}

// fail stops the batch, and keeps the error if no earlier task has one.
func (b *batch) fail(i int, err error) {
	b.stopped.Store(true)
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.err == nil || i < b.failedTask {
		b.err = err
		b.failedTask = i
	}
}

// abort stops the batch after a panic with the given value, or after Goexit if that is nil.
func (b *batch) abort(panicValue any) {
	b.stopped.Store(true)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.aborted = true
	if b.panicValue == nil {
		b.panicValue = panicValue
	}
}

// repeatAbort panics or exits as a task on a helper did, if one did.
func (b *batch) repeatAbort() {
	if b.panicValue != nil {
		panic(b.panicValue)
	}
	if b.aborted {
		runtime.Goexit()
	}
}
