package optimize

import (
	"context"
	"slices"
	"sync"

	"github.com/crudevol/crudevol/internal/support/parallel"
)

// crew is one goroutine's objective, and a worker for each climb that it has in hand.
type crew struct {
	search    *multistart
	objective Objective
	workers   []*worker
}

// crew returns that of the given goroutine, making it if need be.
func (m *multistart) crew(id int) *crew {
	if m.crews[id] == nil {
		m.crews[id] = &crew{search: m, objective: m.problem.NewObjective()}
	}
	return m.crews[id]
}

// hire returns n workers.
func (c *crew) hire(n int) []*worker {
	for len(c.workers) < n {
		c.workers = append(c.workers, newWorker(c.search.problem, c.search.settings, c.objective))
	}
	return c.workers[:n]
}

// runAlone begins or resumes one climb, for up to the given number of steps.
func (c *crew) runAlone(ctx context.Context, one *climb, steps int) error {
	w := c.hire(1)[0]
	w.climb, w.stepsLeft = one, steps
	for p := w.nextPoint(); p != nil; p = w.nextPoint() {
		if err := ctx.Err(); err != nil {
			return err
		}
		p.value = c.objective.Eval(p.x, p.grad)
		w.receive(p)
	}
	c.relieve(w)
	return nil
}

// relieve takes from a worker its climb, which has ended or is paused.
func (c *crew) relieve(w *worker) {
	if w.climb != nil && w.climb.ended() && !w.climb.finalist {
		c.search.reportFinished()
	}
	w.climb = nil
}

// sliceSteps is how many steps a climb takes before it lets one that is waiting have its lane. The climbs
// of a round then end at about the same time, and few lanes stand empty.
const sliceSteps = 4

// turn is a climb, and the steps that are left to it in the round.
type turn struct {
	climb *climb
	steps int
}

// queue is the climbs of a round that wait for a lane.
type queue struct {
	mu      sync.Mutex
	waiting []turn
}

// exchange puts a turn at the back, unless it is over, and takes the one at the front if there is any.
func (q *queue) exchange(last turn) (next turn, found bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if last.climb != nil && last.steps > 0 && !last.climb.ended() {
		q.waiting = append(q.waiting, last)
	}
	if len(q.waiting) == 0 {
		return turn{}, false
	}
	next = q.waiting[0]
	q.waiting = slices.Delete(q.waiting, 0, 1)
	return next, true
}

// advanceInLockstep is advance for a Batched objective. A batch takes as long half empty as
// full, so a goroutine is added only for climbs that the others have no room for.
func (m *multistart) advanceInLockstep(ctx context.Context, climbs []*climb, steps, batchSize int) error {
	q := &queue{waiting: make([]turn, len(climbs))}
	for i, c := range climbs {
		q.waiting[i] = turn{climb: c, steps: steps}
	}
	crews := min(len(m.crews), (len(climbs)+batchSize-1)/batchSize)
	return parallel.For(ctx, crews, crews, func(id, _ int) error {
		return m.crew(id).runInLockstep(ctx, q, min(batchSize, len(climbs)))
	})
}

// runInLockstep keeps up to batchSize climbs going until the queue is empty.
func (c *crew) runInLockstep(ctx context.Context, q *queue, batchSize int) error {
	var (
		objective = c.objective.(Batched)
		waiting   = make([]*worker, batchSize)
		points    = make([]*point, batchSize)
		x         = make([][]float64, batchSize)
		grad      = make([][]float64, batchSize)
		values    = make([]float64, batchSize)
	)
	for ctx.Err() == nil {
		n := 0
		for _, w := range c.hire(batchSize) {
			if p := c.nextPoint(w, q); p != nil {
				waiting[n], points[n] = w, p
				x[n], grad[n] = p.x, p.grad
				n++
			}
		}
		if n == 0 {
			return nil
		}

		objective.EvalBatch(x[:n], grad[:n], values[:n])
		for i, w := range waiting[:n] {
			points[i].value = values[i]
			w.receive(points[i])
		}
	}
	return ctx.Err()
}

// nextPoint returns the next point of the worker's climb or, if that is done, of the next
// in the queue. It returns nil if none is left.
func (c *crew) nextPoint(w *worker, q *queue) *point {
	for {
		if w.climb != nil {
			if p := w.nextPoint(); p != nil {
				return p
			}
		}
		last := turn{climb: w.climb, steps: w.laterSteps}
		c.relieve(w)
		next, found := q.exchange(last)
		if !found {
			return nil
		}
		w.climb, w.stepsLeft = next.climb, min(next.steps, sliceSteps)
		w.laterSteps = next.steps - w.stepsLeft
	}
}
