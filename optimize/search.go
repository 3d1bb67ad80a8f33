package optimize

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Search climbs from every start in parallel, thinning the climbs out as
// s.Rounds says, and returns a result for each: the highest first, and the
// abandoned ones last. The results do not depend on the number of workers.
func Search(ctx context.Context, p Problem, starts [][]float64, s Settings) ([]Result, error) {
	if len(starts) == 0 || len(starts[0]) == 0 {
		return nil, fmt.Errorf("%w: there is no start", ErrProblem)
	}
	n := len(starts[0])
	p, err := p.complete(n)
	if err != nil {
		return nil, err
	}
	if s, err = s.complete(n); err != nil {
		return nil, err
	}
	all := make([]*climb, len(starts))
	for i, start := range starts {
		if len(start) != n || !finite(start) {
			return nil, fmt.Errorf("%w: start %d is not %d finite numbers", ErrProblem, i, n)
		}
		all[i] = &climb{point: newPoint(p)}
		copy(all[i].x, start)
	}

	sr := search{problem: p, settings: s, total: len(all)}
	sr.workers = make([]*worker, min(parallel.Workers(s.Workers), len(all)))
	live := slices.Clone(all)
	for _, round := range s.Rounds {
		if err := sr.advance(ctx, live, round.Steps); err != nil {
			return nil, err
		}
		live = sr.thin(live, round.Keep)
	}
	if err := sr.advance(ctx, live, math.MaxInt); err != nil {
		return nil, err
	}

	results := make([]Result, len(all))
	for i, c := range all {
		results[i] = c.result
		results[i].X, results[i].Value = c.x, c.value
	}
	rank := func(r Result) int { return max(0, slices.Index([]Status{0, Abandoned, BadStart}, r.Status)) }
	slices.SortStableFunc(results, func(a, b Result) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(b.Value, a.Value))
	})
	return results, nil
}

type search struct {
	problem  Problem
	settings Settings
	workers  []*worker

	mu          sync.Mutex
	done, total int
}

// advance gives each climb up to the given number of steps.
func (s *search) advance(ctx context.Context, climbs []*climb, steps int) error {
	climbs = slices.DeleteFunc(slices.Clone(climbs), func(c *climb) bool { return c.result.Status != 0 })
	return parallel.For(ctx, len(s.workers), len(climbs), func(id, i int) error {
		c := climbs[i]
		if s.workers[id] == nil {
			s.workers[id] = newWorker(s.problem, s.settings)
		}
		w := s.workers[id]
		if c.result.Evaluations == 0 {
			w.begin(c)
		}
		for taken := 0; taken < steps && c.result.Status == 0; taken++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			w.step(c)
		}
		if c.result.Status != 0 {
			s.finished()
		}
		return nil
	})
}

// thin returns the best climbs that are distinct, and abandons the rest.
func (s *search) thin(climbs []*climb, keep int) []*climb {
	slices.SortStableFunc(climbs, func(a, b *climb) int { return cmp.Compare(b.value, a.value) })
	var kept []*climb
	for _, c := range climbs {
		near := func(k *climb) bool { return max(k.fallTo(c.x), c.fallTo(k.x)) < s.settings.Resolution }
		switch {
		case c.result.Status == BadStart:
		case len(kept) < keep && !slices.ContainsFunc(kept, near):
			kept = append(kept, c)
		case c.result.Status == 0:
			c.result.Status = Abandoned
			s.finished()
		}
	}
	return kept
}

// fallTo returns how much lower than c the point x is by curvature alone.
func (c *climb) fallTo(x []float64) float64 {
	if c.hess == nil {
		return math.Inf(1)
	}
	var sum float64
	for i := range x {
		for j := range x {
			sum += (x[i] - c.x[i]) * c.hess[i*len(x)+j] * (x[j] - c.x[j])
		}
	}
	return sum / 2
}

func (s *search) finished() {
	if s.settings.Progress == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.done++
	s.settings.Progress(s.done, s.total)
}
