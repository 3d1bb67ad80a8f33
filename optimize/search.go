package optimize

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Search climbs from every start in parallel, thinning the climbs out as
// s.Rounds says, and returns a result for each: the highest first, and the
// abandoned ones last. The results do not depend on the number of workers.
func Search(ctx context.Context, p Problem, starts [][]float64, s Settings) ([]Result, error) {
	search, err := newMultistart(p, starts, s)
	if err != nil {
		return nil, err
	}

	ctx, stopTeam := parallel.WithTeam(ctx)
	defer stopTeam()

	remaining := slices.Clone(search.climbs)
	for i, round := range s.Rounds {
		if err := search.advance(ctx, remaining, round.Steps); err != nil {
			return nil, err
		}
		remaining = search.keepBest(remaining, round.Keep, i == len(s.Rounds)-1)
	}
	if err := search.advance(ctx, remaining, math.MaxInt); err != nil {
		return nil, err
	}
	if err := search.finishHighest(ctx); err != nil {
		return nil, err
	}
	return search.results(), nil
}

// multistart is the state of a Search.
type multistart struct {
	problem  Problem
	settings Settings
	climbs   []*climb  // one for each start
	crews    []*crew   // one for each goroutine, made when it is first needed
	offset   []float64 // scratch space for predictedDrop

	mu       parallel.Mutex // guards finished and the calls of Progress
	finished int
}

// newMultistart checks the arguments of Search and puts a climb at each start.
func newMultistart(p Problem, starts [][]float64, s Settings) (*multistart, error) {
	if len(starts) == 0 || len(starts[0]) == 0 {
		return nil, fmt.Errorf("%w: there is no start", ErrProblem)
	}
	n := len(starts[0])
	p, err := p.withDefaults(n)
	if err != nil {
		return nil, err
	}
	s, err = s.withDefaults(n)
	if err != nil {
		return nil, err
	}

	climbs := make([]*climb, len(starts))
	for i, start := range starts {
		if len(start) != n || !vec.Finite(start) {
			return nil, fmt.Errorf("%w: start %d is not %d finite numbers", ErrProblem, i, n)
		}
		climbs[i] = &climb{point: newPoint(p), protected: i < s.Protected}
		copy(climbs[i].x, start)
	}
	crews := make([]*crew, min(parallel.Workers(s.Workers), len(climbs)))
	return &multistart{problem: p, settings: s, climbs: climbs, crews: crews}, nil
}

// advance gives each climb up to the given number of steps.
func (m *multistart) advance(ctx context.Context, climbs []*climb, steps int) error {
	climbs = slices.DeleteFunc(slices.Clone(climbs), (*climb).ended)
	if len(climbs) == 0 {
		return nil
	}
	if batched, ok := m.crew(0).objective.(Batched); ok {
		if size := batched.BatchSize(len(climbs)); size > 0 {
			return m.advanceInLockstep(ctx, climbs, steps, size)
		}
	}
	return parallel.For(ctx, len(m.crews), len(climbs), func(id, i int) error {
		return m.crew(id).runAlone(ctx, climbs[i], steps)
	})
}

// keepBest returns up to keep of the highest climbs that are distinct, and abandons the rest.
func (m *multistart) keepBest(climbs []*climb, keep int, isLast bool) []*climb {
	slices.SortStableFunc(climbs, func(a, b *climb) int { return cmp.Compare(b.value, a.value) })

	var kept []*climb
	for _, c := range climbs {
		if c.result.Status == BadStart {
			continue
		}
		twin := m.twinOf(c, kept)
		hasPlace := len(kept) < keep || c.protected && !isLast
		if hasPlace && twin < 0 {
			kept = append(kept, c)
			continue
		}
		if c.ended() {
			continue
		}
		if twin >= 0 {
			kept[twin].result.Merged += 1 + c.result.Merged
			kept[twin].protected = kept[twin].protected || c.protected
		}
		c.result.Status = Abandoned
		m.reportFinished()
	}
	return kept
}

// twinOf returns the position of the first of the others that c is within the resolution of, or −1.
func (m *multistart) twinOf(c *climb, others []*climb) int {
	var groups [][]int
	if mirrored, ok := m.crew(0).objective.(Mirrored); ok && len(others) > 0 {
		groups = mirrored.SignGroups()
	}
	resolution := m.settings.Resolution
	return slices.IndexFunc(others, func(other *climb) bool {
		return m.predictedDrop(other, c.x, groups) < resolution && m.predictedDrop(c, other.x, groups) < resolution
	})
}

// predictedDrop returns d′Hd/2, which is how much lower than c the point x is by curvature alone.
// d leads from c to x, or to its nearest mirror image.
func (m *multistart) predictedDrop(c *climb, x []float64, groups [][]int) float64 {
	if c.hess == nil {
		return math.Inf(1)
	}
	d := append(m.offset[:0], x...)
	m.offset = d
	for _, group := range groups {
		var agreement float64
		for _, i := range group {
			agreement += x[i] * c.x[i]
		}
		for _, i := range group {
			d[i] *= math.Copysign(1, agreement)
		}
	}
	floats.Sub(d, c.x)

	var sum float64
	for i := range d {
		sum += d[i] * dot(c.hess[i*len(d):][:len(d)], d)
	}
	return sum / 2
}

// reportFinished tells Progress that one more climb has ended.
func (m *multistart) reportFinished() {
	if m.settings.Progress == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.finished++
	m.settings.Progress(m.finished, len(m.climbs))
}

// results returns where each climb ended, in the order that Search promises.
func (m *multistart) results() []Result {
	results := make([]Result, len(m.climbs))
	for i, c := range m.climbs {
		results[i] = c.result
		results[i].Start = i
		results[i].X = c.x
		results[i].Value = c.value
	}
	slices.SortStableFunc(results, func(a, b Result) int {
		return cmp.Or(cmp.Compare(a.Status.rank(), b.Status.rank()), cmp.Compare(b.Value, a.Value))
	})
	return results
}

// rank sorts the climbs that ran to their end before the abandoned ones, and bad starts last.
func (s Status) rank() int {
	switch s {
	case Abandoned:
		return 1
	case BadStart:
		return 2
	default:
		return 0
	}
}
