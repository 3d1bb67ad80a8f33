package mle

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/support/parallel"
)

// screening is the groups of starts that were tried, and those that were kept.
type screening struct {
	groups []StartGroup
	kept   []Start
}

// Screen returns the best start of each group, unless it is more than maxLogLikGap below the best
// of all. If the context ends the result is of no use, and the climb that follows reports it.
func (s *Search) Screen(groups []StartGroup, maxLogLikGap float64) []Start {
	logLiks := s.evaluate(slices.Concat(groups...))
	best := make([]Start, len(groups))
	bestLogLik := make([]float64, len(groups))
	for i, group := range groups {
		best[i] = group[0]
		bestLogLik[i] = math.Inf(-1)
		for j, start := range group {
			if logLiks[j] > bestLogLik[i] {
				best[i] = start
				bestLogLik[i] = logLiks[j]
			}
		}
		logLiks = logLiks[len(group):]
	}

	var kept []Start
	for i, start := range best {
		if bestLogLik[i] >= slices.Max(bestLogLik)-maxLogLikGap {
			kept = append(kept, start)
		}
	}
	s.screened = screening{groups: groups, kept: kept}
	return kept
}

// ScreenUnlessNested is Screen, but returns no start if a nested model was tried at the very
// same points, kept one and has one peak, as that peak is then the better start.
func (s *Search) ScreenUnlessNested(groups []StartGroup, maxLogLikGap float64) []Start {
	for _, nested := range s.Nested {
		unimodal := len(nested.screened.kept) == 1 && nested.hasOnePeak()
		if unimodal && s.screenedSamePoints(nested, groups) {
			s.screened = screening{groups: groups, kept: nested.screened.kept}
			return nil
		}
	}
	return s.Screen(groups, maxLogLikGap)
}

// screenedSamePoints reports whether the nested model's screened starts, embedded, are these groups.
func (s *Search) screenedSamePoints(nested *Solution, groups []StartGroup) bool {
	sources := s.sources(nested.Layout)
	sameStart := func(theirs, ours Start) bool {
		for k, j := range sources {
			embedded := s.Params[k].Null
			if j >= 0 {
				embedded = theirs[j]
			}
			if ours[k] != embedded {
				return false
			}
		}
		return true
	}
	sameGroup := func(theirs, ours StartGroup) bool { return slices.EqualFunc(theirs, ours, sameStart) }
	return slices.EqualFunc(nested.screened.groups, groups, sameGroup)
}

// evaluate returns the log-likelihood at each start.
func (s *Search) evaluate(starts []Start) []float64 {
	if s.Lanes.takes(len(starts)) {
		logLiks, _, _ := s.evaluateInLanes(s.Driver, starts)
		return logLiks
	}
	logLiks := make([]float64, len(starts))
	workers := s.prepareWorkers(s.Driver, len(starts), 1)
	_ = parallel.For(s.Driver.ctx, workers, len(starts), func(worker, i int) error {
		logLiks[i] = s.objectives[worker].kernel.Eval(starts[i], nil)
		return nil
	})
	return logLiks
}
