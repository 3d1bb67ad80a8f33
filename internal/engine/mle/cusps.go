package mle

import (
	"cmp"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// A likelihood in |e|^δ with δ < 1 has a cusp wherever a constant mean equals a return, and a local
// maximum on about every other one. No climb passes from one to the next, so they are tried in turn.

// Cusps describes a likelihood whose first parameter is such a mean.
type Cusps struct {
	At    []float64 // the values of the mean that are worth trying
	Power int       // the position of δ

	// Starts share one mean and one low δ. There may be none.
	Starts []Start
}

const (
	// The other parameters are taken from up to maxCuspSeeds points, within cuspSeedGap of the best peak.
	maxCuspSeeds = 4
	cuspSeedGap  = 6

	// maxCuspRounds bounds how often a new best peak becomes a seed.
	maxCuspRounds = 3
)

// cuspEffort says which cusps are climbed: a seed's best few, if they are within a gap of the best peak.
type cuspEffort struct {
	perSeed int
	gap     float64
}

func (s *Search) cuspEffort() cuspEffort {
	if s.IsShort() {
		return cuspEffort{perSeed: 12, gap: 4}
	}
	return cuspEffort{perSeed: 4, gap: 2}
}

// ClimbCusps climbs on the most promising cusps, beside the peaks found so far and beside the starts.
func (s *Search) ClimbCusps(c Cusps) error {
	seeds, err := s.cuspSeeds(c)
	if err != nil {
		return err
	}
	for range maxCuspRounds {
		before := s.Best().LogLik
		for _, seed := range seeds {
			if err := s.climbCuspsBeside(seed.X, c); err != nil {
				return err
			}
		}
		best := s.Best()
		if best.LogLik < before+distinctGap || best.X[c.Power] >= 1 {
			break
		}
		seeds = []Peak{best}
	}
	return nil
}

// cuspSeeds returns the leading peaks that have cusps, and the best points at the starts' mean and δ.
func (s *Search) cuspSeeds(c Cusps) ([]Peak, error) {
	isSmooth := func(p Peak) bool { return p.X[c.Power] >= 1 }
	seeds := slices.DeleteFunc(s.Leading(maxCuspSeeds, s.cuspEffort().gap), isSmooth)
	if len(c.Starts) == 0 {
		return seeds, nil
	}
	held := slices.Clone(s.Driver.scalingWithFixed(s.Layout))
	held.hold(0, c.Starts[0][0])
	held.hold(c.Power, c.Starts[0][c.Power])
	plan := Plan{Stage: s.name, Starts: c.Starts, Rounds: mergingRounds(len(c.Starts))}
	ends, err := s.Driver.climbWithinConditions(s.Problem, held, plan)
	if err != nil || len(ends) == 0 {
		return seeds, err
	}

	restricted := NewSolution(s.Problem)
	for _, end := range ends {
		restricted.add(end)
	}
	for _, end := range restricted.Leading(maxCuspSeeds, cuspSeedGap) {
		if end.LogLik > s.Best().LogLik-cuspSeedGap {
			seeds = append(seeds, end)
		}
	}
	return seeds, nil
}

// climbCuspsBeside moves the mean of x to every cusp, and climbs from the highest of those points.
func (s *Search) climbCuspsBeside(x []float64, c Cusps) error {
	points := vec.Rows(len(c.At), len(x))
	for i, cusp := range c.At {
		copy(points[i], x)
		points[i][0] = cusp
	}
	effort := s.cuspEffort()
	var trials []Peak
	for i, logLik := range s.evaluate(points) {
		if logLik > s.Best().LogLik-effort.gap {
			trials = append(trials, Peak{X: points[i], LogLik: logLik})
		}
	}
	slices.SortStableFunc(trials, func(a, b Peak) int { return cmp.Compare(b.LogLik, a.LogLik) })

	for _, trial := range trials[:min(len(trials), effort.perSeed)] {
		if err := s.climbOnCusp(trial, c.Power); err != nil {
			return err
		}
	}
	return nil
}

// climbOnCusp climbs with the mean held, and frees it if δ rises to where there is no cusp.
func (s *Search) climbOnCusp(trial Peak, power int) error {
	const sameCusp = 1e-9 // in the mean's scale
	isKnown := func(p Peak) bool {
		return math.Abs(p.X[0]-trial.X[0]) < sameCusp*s.Params[0].Scale && slices.Equal(p.X[1:], trial.X[1:])
	}
	if slices.ContainsFunc(s.Peaks, isKnown) {
		return nil
	}
	params := s.Driver.scalingWithFixed(s.Layout)
	held := slices.Clone(params)
	held.hold(0, trial.X[0])
	ends, err := s.Driver.climbWithinConditions(s.Problem, held, Plan{Stage: s.name, Starts: []Start{trial.X}})
	if err != nil || len(ends) == 0 || !ends[0].Converged() {
		return err
	}

	end := ends[0]
	isPeak := end.X[power] < 1 && s.betterMean(params[:1], end) == nil
	if isPeak {
		s.add(end)
		return nil
	}
	if end.LogLik < s.Best().LogLik-samePeak {
		return nil
	}
	return s.Climb([]Start{end.X}, nil)
}
