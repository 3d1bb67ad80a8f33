package optimize

import (
	"context"
	"sync/atomic"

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
	if w.climb.ended() {
		c.search.reportFinished()
	}
	w.climb = nil
}

// queue is the climbs of a round, which the crews take in turn.
type queue struct {
	climbs []*climb
	steps  int // of each
	taken  atomic.Int64
}

// advanceInLockstep is advance for a Batched objective. A batch takes as long half empty as
// full, so a goroutine is added only for climbs that the others have no room for.
func (m *multistart) advanceInLockstep(ctx context.Context, climbs []*climb, steps, batchSize int) error {
	q := &queue{climbs: climbs, steps: steps}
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
		if w.climb == nil {
			next := int(q.taken.Add(1)) - 1
			if next >= len(q.climbs) {
				return nil
			}
			w.climb, w.stepsLeft = q.climbs[next], q.steps
		}
		if p := w.nextPoint(); p != nil {
			return p
		}
		c.relieve(w)
	}
}
