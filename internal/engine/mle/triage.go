package mle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/optimize"
)

// A quarter of a climb's steps go to the last digits, which only the answer needs. Any other climb is left
// once its gradient is within coarseGradientTol, and its next step promises less than coarseGainTol for
// each observation. On a bound, or on a flat ridge, it is not.
const (
	coarseGradientTol = 100 * gradientTol
	coarseGainTol     = 1e-8
)

// precision says which of a plan's climbs must meet the full tolerances.
type precision int

const (
	bestExact precision = iota // the highest, if it is above the peaks that are known
	noneExact                  // as the peaks will only be starts
	allExact
)

// triage returns the terms on which the plan's climbs may end early.
func (plan Plan) triage(p *Problem, params scaling) optimize.Triage {
	t := optimize.Triage{GradientTol: coarseGradientTol, GainTol: coarseGainTol}
	switch {
	case plan.precision == allExact:
		return optimize.Triage{}
	case plan.precision == noneExact:
		t.Known = new(math.Inf(1))
	case plan.known != nil:
		t.Known = new(plan.known.LogLik / float64(p.Observations))
	}
	if p.hasPlainKinks(params, plan.Starts[0]) {
		t.MaxBacktracks = maxBacktracksAtKink
	}
	return t
}

// isMisleading reports whether a climb's gradient is small only because a variable is large. Far from
// its scale a parameter can have a tiny gradient, and much to gain by a change in proportion.
func isMisleading(r optimize.Result) bool {
	const maxUsualVariable = 100
	tol := gradientTol
	if r.Status == optimize.NearlyConverged {
		tol = coarseGradientTol
	}
	return r.Gradient*floats.Norm(r.X, math.Inf(1)) > maxUsualVariable*tol
}

// finishBest takes the best peak on to the full tolerances if it only nearly converged, as it
// has if the climbs above it came to nothing.
func (d *Driver) finishBest(s *Solution) error {
	s.precision = allExact
	defer func() { s.precision = bestExact }()
	for s.Best().isCoarse() {
		best := s.Best()
		at := slices.IndexFunc(s.Peaks, func(p Peak) bool { return p.LogLik == best.LogLik })
		s.Peaks[at].climb.Status = optimize.Stalled // unless the climb from it converges
		s.Peaks[at].starts = 0
		if err := d.Climb(s, Plan{Starts: []Start{best.X}, merged: best.starts - 1}); err != nil {
			return err
		}
	}
	return nil
}
