package mle

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/optimize"
)

// Model is a model together with the sample that it is fitted to, as the search sees it.
// Every univariate, multivariate, jump and copula model is fitted through this interface.
type Model interface {
	// String names the model. Models of one fit that have the same name are solved only once.
	String() string

	// Problem returns the likelihood.
	Problem() *Problem

	// Nested returns the models that are one step simpler. They are solved first, so that a
	// larger model can start from their answers and never fits worse than they do.
	Nested() []Submodel

	// Explore climbs from the model's starts.
	Explore(s *Search) error
}

// Submodel is a model that a larger one nests.
type Submodel struct {
	Model

	// ShapeStart is not nil if the larger model has a wider distribution of errors. It holds
	// typical values of that distribution's parameters, which come last in the layout.
	ShapeStart []float64
}

// Search is the search of one model's likelihood, once the models it nests are solved.
type Search struct {
	*Solution
	Driver *Driver

	// Nested holds the solution of each of the model's submodels, in their order.
	Nested []*Solution

	submodels []Submodel
	postponed []Start // which join the next climb
}

// Solve finds the peaks of a model's likelihood. If current is not nil it is a warm start, and
// takes the place of the search. Either is followed by the random starts of WithStarts.
func (d *Driver) Solve(m Model, current Start) (*Solution, error) {
	var solution *Solution
	var err error
	if current == nil {
		solution, err = d.memoize(m.String(), func() (*Solution, error) { return d.search(m, bestExact) })
	} else {
		solution = NewSolution(m.Problem())
		solution.warm = true
		err = d.Climb(solution, Plan{Stage: m.String(), Starts: []Start{current}})
	}
	if err != nil {
		return nil, err
	}
	solution.precision = bestExact
	if err := d.climbFromRandomStarts(solution, m.String()); err != nil {
		return nil, err
	}
	return solution, d.finishBest(solution)
}

// SolveNested solves a model whose peaks will be starts for a larger one, and so need not be exact. It
// searches no model twice, as the paths to a small model are many.
//
// Fixed values may suit the larger model and not this one, which is then solved without them.
func (d *Driver) SolveNested(m Model) (*Solution, error) {
	solution, err := d.memoize(m.String(), func() (*Solution, error) { return d.search(m, noneExact) })
	if len(d.Fixed) == 0 || !errors.Is(err, crudevol.ErrArgument) {
		return solution, err
	}
	return d.memoize(m.String()+", with nothing fixed", func() (*Solution, error) {
		free, err := d.WithoutFixed().search(m, noneExact)
		if err != nil {
			return nil, err
		}
		free.ignoresFixed = true
		return free, nil
	})
}

// search solves every model that m nests and then m itself, without random starts.
func (d *Driver) search(m Model, precision precision) (*Solution, error) {
	s := &Search{Solution: NewSolution(m.Problem()), Driver: d, submodels: m.Nested()}
	s.name, s.precision = m.String(), precision
	for _, submodel := range s.submodels {
		solution, err := d.SolveNested(submodel.Model)
		if err != nil {
			return nil, err
		}
		s.Nested = append(s.Nested, solution)
	}
	return s.Solution, m.Explore(s)
}

// NestedStarts returns the leading peaks of the nested models as starts, leaving out those
// more than maxLogLikGap below their model's best.
func (s *Search) NestedStarts(maxLogLikGap float64) []Start {
	if s.hasOneLineage() {
		return s.startsFromNested(0, maxLogLikGap)
	}
	return s.startsFromNested(math.Inf(1), maxLogLikGap)
}

// CloseNestedStarts is NestedStarts without the models that lie more than that gap below the highest.
func (s *Search) CloseNestedStarts(maxLogLikGap float64) []Start {
	return s.startsFromNested(maxLogLikGap, maxLogLikGap)
}

func (s *Search) startsFromNested(maxModelGap, maxLogLikGap float64) []Start {
	for _, nested := range s.Nested {
		s.raiseFloor(nested)
	}
	var starts []Start
	for i, nested := range s.Nested {
		if nested.Best().LogLik < s.Floor-maxModelGap {
			continue
		}
		own := s.StartsFrom(nested, maxLogLikGap)
		if shape := s.submodels[i].ShapeStart; shape != nil {
			own = s.withShapeStart(own, shape)
		}
		if nested.ignoresFixed {
			// No slope need lead from the nested model's points to those that allow the fixed values.
			const scattered = 32
			own = append(own, s.startsAround(own[0], scattered, s.Rand())...)
		}
		starts = append(starts, own...)
	}
	return starts
}

// hasOneLineage reports whether all the nested models would lead to the same peak. They do on a long
// sample if each has one clear peak, and one of them has the model's own recursion.
func (s *Search) hasOneLineage() bool {
	differsInErrors := func(m Submodel) bool { return m.ShapeStart != nil }
	hasMany := func(nested *Solution) bool { return !nested.HasOneClearPeak() }
	return !s.IsShort() && slices.ContainsFunc(s.submodels, differsInErrors) && !slices.ContainsFunc(s.Nested, hasMany)
}

// Climb climbs from the starts, if there are any, and thins the climbs out in the given rounds.
func (s *Search) Climb(starts []Start, rounds []optimize.Round) error {
	plan := Plan{Stage: s.name, Starts: slices.Concat(s.postponed, starts), Rounds: rounds, Protected: len(s.postponed)}
	s.postponed = nil
	if len(plan.Starts) == 0 {
		return nil
	}
	return s.Driver.Climb(s.Solution, plan)
}

// Postpone has the starts join those of the next climb, where they can share its lanes. Only
// its last round may abandon them.
func (s *Search) Postpone(starts []Start) { s.postponed = starts }

// BestPoint returns the best peak so far or, before any climb, the first start that is postponed, or nil.
func (s *Search) BestPoint() []float64 {
	switch {
	case len(s.Peaks) > 0:
		return s.Best().X
	case len(s.postponed) > 0:
		return s.postponed[0]
	}
	return nil
}

// ClimbAll climbs from every start to its end, but merges climbs that meet.
func (s *Search) ClimbAll(starts []Start) error {
	return s.Climb(starts, mergingRounds(len(starts)))
}

// Rand returns the random stream for drawing starts, which is the same at every call.
func (s *Search) Rand() *rand.Rand { return s.Driver.Rand(modelStartsStream) }

// mergingRounds returns rounds that abandon none of n climbs, but merge those that meet.
func mergingRounds(n int) []optimize.Round {
	if n < 2 {
		return nil
	}
	return []optimize.Round{{Steps: 3, Keep: n}, {Steps: 3, Keep: n}, {Steps: 6, Keep: n}, {Steps: 12, Keep: n}}
}
