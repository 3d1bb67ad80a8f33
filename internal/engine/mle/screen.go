package mle

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/support/parallel"
)

// screening is the groups of starts that were tried, and those that were kept.
type screening struct {
	groups [][][]float64
	kept   [][]float64
}

// Screen returns the best start of each group, unless it is more than within below the best of
// all. If the context ends the result is of no use, and the climb that follows reports it.
func (s *Search) Screen(groups [][][]float64, within float64) [][]float64 {
	return s.Driver.screen(s.Solution, groups, within)
}

// ScreenUnlessNested is Screen, but returns no start if a nested model was tried at the very
// same points, kept one and has one peak, as that peak is then the better start.
func (s *Search) ScreenUnlessNested(groups [][][]float64, within float64) [][]float64 {
	return s.Driver.screen(s.Solution, groups, within, s.Nested...)
}

func (d *Driver) screen(s *Solution, groups [][][]float64, within float64, nested ...*Solution) [][]float64 {
	for _, n := range nested {
		same := func(theirs, ours [][]float64) bool {
			return slices.EqualFunc(theirs, ours, func(x, own []float64) bool { return slices.Equal(s.Embed(n.Layout, x), own) })
		}
		if len(n.screened.kept) == 1 && len(n.Peaks) == 1 && n.Best().Converged() && slices.EqualFunc(n.screened.groups, groups, same) {
			s.screened = screening{groups, n.screened.kept}
			return nil
		}
	}
	all := slices.Concat(groups...)
	values, workers := make([]float64, len(all)), s.workers(d, len(all), 1)
	_ = parallel.For(d.ctx, workers, len(all), func(worker, i int) error {
		values[i] = s.objectives[worker].kernel.Eval(all[i], nil)
		return nil
	})
	best, heights := make([][]float64, len(groups)), make([]float64, len(groups))
	for i, group := range groups {
		best[i], heights[i] = group[0], math.Inf(-1)
		for j, x := range group {
			if values[j] > heights[i] {
				best[i], heights[i] = x, values[j]
			}
		}
		values = values[len(group):]
	}
	s.screened = screening{groups: groups}
	for i, x := range best {
		if heights[i] >= slices.Max(heights)-within {
			s.screened.kept = append(s.screened.kept, x)
		}
	}
	return s.screened.kept
}
