package parallel

import (
	"context"
	"runtime"
	"slices"
	"sync"
)

// Team is the goroutines that help one call of the library through its many batches of tasks.
// They start when a batch first needs them. Batches may run side by side, or one within another.
// A nil Team starts goroutines for each batch, and ends them with it.
type Team struct {
	running sync.WaitGroup

	mu      sync.Mutex // guards the rest
	idle    []*helper
	size    int // the helpers ever started
	stopped bool
}

type teamKey struct{}

// WithTeam returns a context that carries a team, and a function that ends the team's goroutines
// and waits for them. Defer that function, and keep the context from users' code. If ctx
// has a team already, that one serves, and is left to its owner to stop.
func WithTeam(ctx context.Context) (_ context.Context, stop func()) {
	if TeamOf(ctx) != nil {
		return ctx, func() {}
	}
	t := new(Team)
	return context.WithValue(ctx, teamKey{}, t), t.stop
}

// TeamOf returns the team that ctx carries, or nil.
func TeamOf(ctx context.Context) *Team {
	t, _ := ctx.Value(teamKey{}).(*Team)
	return t
}

// Each is [For] without a context or errors, and with one worker unless more are given. It
// allocates nothing then, provided that task was not made for the call.
func (t *Team) Each(workers, n int, task func(worker, i int)) {
	if min(workers, n) <= 1 {
		for i := range n {
			task(0, i)
		}
		return
	}
	neverFails := func(worker, i int) error {
		task(worker, i)
		return nil
	}
	t.run(&batch{ctx: context.Background(), n: n, task: neverFails}, min(workers, n))
}

// run works through a batch on the caller's goroutine and on workers − 1 helpers.
func (t *Team) run(b *batch, workers int) {
	if workers <= 1 {
		b.work(0)
		return
	}
	if t == nil {
		t = new(Team)
		defer t.stop()
	}
	t.share(b, workers-1)
	b.repeatAbort()
}

// share works through a batch with some helpers. However it ends, they have left the batch by then.
func (t *Team) share(b *batch, helpers int) {
	borrowed := t.borrow(helpers)
	defer func() {
		b.stopped.Store(true)
		for _, h := range borrowed {
			h.recall()
		}
		t.giveBack(borrowed)
	}()
	lastAwake := true
	for k, h := range borrowed {
		lastAwake = h.offer(b, k+1)
	}
	if !lastAwake {
		// The goroutine that was woken last is next in line on the caller's own processor, and the
		// scheduler lets another take it from there only after a long pause. This one takes its place.
		t.running.Go(func() {})
	}
	b.work(0)
}

// borrow returns n helpers for the caller's sole use, or none if the team has stopped.
func (t *Team) borrow(n int) []*helper {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.stopped {
		return nil
	}
	for len(t.idle) < n {
		t.size++
		hasProcessor := t.size < runtime.GOMAXPROCS(0)
		h := newHelper(hasProcessor)
		t.running.Go(h.serve)
		t.idle = append(t.idle, h)
	}
	// The first in line are those that were used last, and so are the likeliest to be awake.
	borrowed := make([]*helper, n)
	copy(borrowed, t.idle)
	t.idle = append(t.idle[:0], t.idle[n:]...)
	return borrowed
}

// giveBack puts the helpers that are still alive at the head of the line.
func (t *Team) giveBack(helpers []*helper) {
	alive := slices.DeleteFunc(helpers, func(h *helper) bool { return h.ended })
	t.mu.Lock()
	defer t.mu.Unlock()
	t.idle = slices.Insert(t.idle, 0, alive...)
}

// stop ends the helpers and waits for them. No batch may be running.
//
// It sleeps at once, without spinning. A helper that was asleep, or has never run, is as a rule
// next in line on the caller's own processor, and so ends without waiting for another.
func (t *Team) stop() {
	t.mu.Lock()
	t.stopped = true
	for _, h := range t.idle {
		close(h.wake)
	}
	t.idle = nil
	t.mu.Unlock()
	t.running.Wait()
}
