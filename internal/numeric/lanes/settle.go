package lanes

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// A stretch begins where the one before ends, and yet they are run side by side. There are two ways.
//
// If each state is linear in its past, a quick pass runs every stretch from zero. The true start of a
// stretch is then the end of the one before, plus that one's start times the decay to the power of its length.
//
// Any other recursion that is worth fitting forgets its start. So every stretch is run from a guess, and
// then again from where the one before ended, until the ends and the starts agree. Each round makes one
// more stretch exact, so one that forgets nothing takes eight, which is as long as a plain loop.

// stage is states that are settled together, as they depend only on themselves and on earlier stages.
type stage struct {
	states int   // in the frame, with those of the earlier stages
	settle *loop // advances those, and sums any average that their starts need

	join  func(c *cursor, x []float64)         // nil unless the recursion is linear
	decay func(c *cursor, x []float64) float64 // how much of a state a period keeps; nil if there is an average
}

// joinTol is how far apart, in proportion to its size, a state may be on two sides of a cut.
const joinTol = 1e-12

// settle sets the states to what they are at the start of each stretch, or for a nonlinear
// recursion to nearly that.
func (r *StretchRun) settle(p *plan) {
	if p.stages[0].join == nil {
		r.warmUp(p)
		return
	}
	settled := 0
	for i := range p.stages {
		r.settleLinear(p, &p.stages[i], settled)
		settled = p.stages[i].states
	}
}

// settleLinear settles a stage, given how many states before it are settled.
func (r *StretchRun) settleLinear(p *plan, s *stage, settled int) {
	c := &r.cursor
	clear(c.frame[settled:s.states])
	switch {
	case s.decay == nil || settled > 0:
		starts := r.copyOf(c.frame[:settled])
		r.sum(p, s.settle)
		copy(c.frame, starts)
	case !r.inTurn():
		reach := vec.Reach(s.decay(c, r.x[:]), c.steps)
		r.runAll(s.settle, c.steps-reach, c.steps)
	}
	s.join(c, r.x[:])
}

// warmUpLen returns how many periods a nonlinear recursion is given to forget a guess, before the main
// pass tells whether it has. Only the time taken depends on it.
func (r *StretchRun) warmUpLen(p *plan) int {
	const (
		margin   = 1e-5 // as derivatives forget more slowly, and some stretches do
		minDecay = 0.5  // below it the swings of the decay count for more than its mean
	)
	exact := (MaxWidth - 1) * r.cursor.steps
	decay := max(p.stages[0].decay(&r.cursor, r.x[:]), minDecay)
	periods := math.Log(joinTol*margin) / math.Log(decay)
	if !(periods > 0 && periods < float64(exact)) {
		return exact
	}
	return int(periods)
}

// warmUp takes every stretch but the first through the periods before it, from the first one's start.
func (r *StretchRun) warmUp(p *plan) {
	if r.inTurn() {
		return
	}
	steps, states := r.cursor.steps, r.states(p)
	starts := r.copyOf(states)
	for left := r.warmUpLen(p); left > 0; {
		periods := (left-1)%steps + 1
		r.runAll(p.stages[0].settle, steps-periods, steps)
		shift(states, starts)
		left -= periods
	}
}

// untilJoined calls pass, which runs every stretch to its end, until each ends where the next began.
func (r *StretchRun) untilJoined(p *plan, pass func()) {
	if r.inTurn() || p.stages[0].join != nil {
		pass()
		return
	}
	states := r.states(p)
	starts := r.copyOf(states)
	exact := r.warmUpLen(p) / r.cursor.steps // how many stretches after the first are known to begin right
	for ; exact < MaxWidth; exact++ {
		pass()
		if joined := shift(states, starts); joined {
			return
		}
	}
}

// copyOf returns a copy of some states, which lasts until the next is made.
func (r *StretchRun) copyOf(states []Vector) []Vector { return append(r.work.starts[:0], states...) }

// shift starts each stretch but the first from the end of the one before. It takes the ends in states and
// the starts that led to them, leaves the new starts in both, and reports whether those were no news.
func shift(states, starts []Vector) (joined bool) {
	joined = true
	for i := range states {
		start, end := &starts[i], &states[i]
		size, gap := 1.0, 0.0
		for lane := 1; lane < MaxWidth; lane++ {
			size += math.Abs(end[lane-1]) / MaxWidth
			gap += math.Abs(end[lane-1] - start[lane])
			start[lane] = end[lane-1]
		}
		joined = joined && gap < joinTol*size
		*end = *start
	}
	return joined
}
