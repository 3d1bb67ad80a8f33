package parallel

import (
	"sync/atomic"
	"time"
)

// A fit shares out many batches of tasks, each of which takes less time than a sleeping
// processor needs to wake. So a goroutine that waits stays awake for a moment before it sleeps.
// It does not yield meanwhile, as on a busy scheduler each yield costs others' whole time slices.
const (
	spinTime = 200 * time.Microsecond
	maxSpins = 10_000 // ends the spinning where the clock stands still, as under testing/synctest
)

// helper is one goroutine of a team. One caller at a time borrows it, offers it a batch and recalls it.
type helper struct {
	offered atomic.Pointer[batch] // whoever swaps it for nil decides whether the helper takes part
	worker  int                   // its number in that batch

	wake chan struct{} // says that there may be an offer; closed to end the goroutine
	done chan struct{} // says that it has left a batch that it took

	spinning atomic.Bool // it is awake, and waits for an offer

	spins bool // there is a processor for it, so spinning keeps none from its team
	ended bool // a task panicked or called Goexit on it
}

func newHelper(spins bool) *helper {
	return &helper{wake: make(chan struct{}, 1), done: make(chan struct{}, 1), spins: spins}
}

// offer invites the helper to a batch, without waiting for it. It reports whether the helper was awake.
func (h *helper) offer(b *batch, worker int) (awake bool) {
	awake = h.spinning.Load()
	h.worker = worker
	h.offered.Store(b)
	select {
	case h.wake <- struct{}{}:
	default: // it has yet to answer an earlier call, and will find this batch then
	}
	return awake
}

// recall withdraws the offer, and waits only if the helper has taken it. Waking a helper can
// take longer than all the tasks did.
func (h *helper) recall() {
	untaken := h.offered.Swap(nil)
	if untaken == nil {
		h.awaitDone()
	}
}

// serve is the helper's goroutine.
func (h *helper) serve() {
	for h.awaitOffer() {
		b := h.offered.Swap(nil)
		if b == nil {
			continue
		}
		finished := h.join(b)
		if !finished {
			return
		}
	}
}

// join works on a batch, and reports whether every task returned.
func (h *helper) join(b *batch) (finished bool) {
	defer func() {
		if !finished {
			h.ended = true
			b.abort(recover())
		}
		h.spinning.Store(h.spins) // as it is about to be
		h.done <- struct{}{}
	}()
	b.work(h.worker)
	return true
}

// awaitOffer reports false if the helper is to end.
func (h *helper) awaitOffer() bool {
	received, open := h.spin(h.wake)
	if !received {
		h.spinning.Store(false)
		_, open = <-h.wake
	}
	return open
}

func (h *helper) awaitDone() {
	if received, _ := h.spin(h.done); !received {
		<-h.done
	}
}

// spin tries for a moment to receive from a channel.
func (h *helper) spin(signal <-chan struct{}) (received, open bool) {
	if !h.spins {
		return false, false
	}
	start := time.Now()
	for spin := 0; spin < maxSpins && time.Since(start) < spinTime; spin++ {
		select {
		case _, open = <-signal:
			return true, open
		default:
		}
	}
	return false, false
}
