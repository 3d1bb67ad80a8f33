package mle

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/optimize"
)

// Differences in log-likelihood that tell peaks apart.
const (
	duplicateGap = 1e-7 // within it two climbs have found the same peak
	floorTol     = 1e-6 // within it a peak is level with a nested model's
	distinctGap  = 1e-3 // beyond it a lower peak is worth a climb of its own
)

// maxNestedStarts is how many peaks of a nested model become starts.
const maxNestedStarts = 4

// Solution is what is known of a likelihood's peaks, or local maxima.
type Solution struct {
	*Problem

	// Peaks are the distinct ends of climbs, the highest first.
	Peaks []Peak

	// Floor is the highest log-likelihood of a nested model. No peak below it
	// can be the answer.
	Floor float64

	screened screening

	name      string    // of the model
	precision precision // of its climbs
	warm      bool      // whether a warm start took the place of the search
	reordered *Solution // the one that was searched, if its parameters are in another order

	ignoresFixed bool // as the fixed values left the model no start
}

// Peak is the end of a climb.
type Peak struct {
	X      []float64
	LogLik float64
	climb  optimize.Result
	starts int // how many reached it

	clearOfCostly bool // whether it is known to lie well within the costly constraints
}

// Converged reports whether the climb ended at a maximum, or so near one as to tell its height.
func (p Peak) Converged() bool { return p.climb.Status == optimize.Converged || p.isCoarse() }

func (p Peak) isCoarse() bool { return p.climb.Status == optimize.NearlyConverged }

// isLevelWith reports whether two climbs have found the same peak, as far as their heights tell.
func (p Peak) isLevelWith(other Peak) bool {
	gap := duplicateGap
	if p.isCoarse() && other.Converged() || other.isCoarse() && p.Converged() {
		gap = distinctGap
	}
	return math.Abs(p.LogLik-other.LogLik) < gap
}

// NewSolution returns the solution of p before any search.
func NewSolution(p *Problem) *Solution { return &Solution{Problem: p, Floor: math.Inf(-1)} }

// StartsFrom returns as starts the answer of a nested model, then its other peaks
// within the given log-likelihood of that. It raises the floor to the answer,
// and a search that includes the first start cannot end lower.
func (s *Solution) StartsFrom(nested *Solution, maxLogLikGap float64) []Start {
	s.raiseFloor(nested)
	var starts []Start
	for _, p := range nested.Leading(maxNestedStarts, maxLogLikGap) {
		starts = append(starts, s.Embed(nested.Layout, p.X))
	}
	return starts
}

// raiseFloor raises it to the answer of a nested model, if that is a point of this one.
func (s *Solution) raiseFloor(nested *Solution) {
	if !nested.ignoresFixed {
		s.Floor = max(s.Floor, nested.Best().LogLik)
	}
}

// Leading returns the best peak, then the converged peaks below it, up to n in
// all and no more than maxLogLikGap below it.
func (s *Solution) Leading(n int, maxLogLikGap float64) []Peak {
	best := s.Best()
	peaks := []Peak{best}
	for _, p := range s.Peaks {
		distinct := p.LogLik < peaks[len(peaks)-1].LogLik-distinctGap
		nearBest := p.LogLik > best.LogLik-maxLogLikGap
		if p.Converged() && distinct && nearBest && len(peaks) < n {
			peaks = append(peaks, p)
		}
	}
	return peaks
}

// withShapeStart replaces the last parameters of each start by shape where that raises
// the likelihood. A distribution nested at the edge of its range, as the normal is in the
// t, is seldom a good place to start.
func (s *Solution) withShapeStart(starts []Start, shape []float64) []Start {
	for i, x := range starts {
		other := append(slices.Clone(x[:len(x)-len(shape)]), shape...)
		if s.Kernel().Eval(other, nil) > s.Kernel().Eval(x, nil) {
			starts[i] = other
		}
	}
	return starts
}

// Best returns the highest converged peak that is not below the floor, and
// failing that the highest point. A point higher than every maximum is, as a
// rule, a spike where one observation's variance collapses.
func (s *Solution) Best() Peak {
	for _, p := range s.Peaks {
		if p.Converged() && p.LogLik > min(s.Floor, s.Peaks[0].LogLik)-floorTol {
			return p
		}
	}
	return s.Peaks[0]
}

// HasPeak reports whether there is a best peak yet, and it is a maximum.
func (s *Solution) HasPeak() bool { return len(s.Peaks) > 0 && s.Best().Converged() }

// HasOneClearPeak reports whether the climbs found just one peak, which no bound or constraint holds. If one
// does, as when alpha is zero, some parameters hardly matter, and a larger model's peaks can lie anywhere.
func (s *Solution) HasOneClearPeak() bool {
	if !s.hasOnePeak() {
		return false
	}
	peak := s.Peaks[0]
	for k, u := range peak.climb.X {
		if s.Params[k].onBound(u) {
			return false
		}
	}
	return !anyBinds(peak.climb.Multipliers)
}

// anyBinds reports whether any constraint binds, given their Lagrange multipliers.
func anyBinds(multipliers []float64) bool {
	return slices.ContainsFunc(multipliers, func(lambda float64) bool { return lambda > 0 })
}

func (s *Solution) hasOnePeak() bool { return len(s.Peaks) == 1 && s.Peaks[0].Converged() }

// Improves reports whether a maximum was found above every nested model's.
func (s *Solution) Improves() bool {
	best := s.Best()
	return best.Converged() && best.LogLik > s.Floor+floorTol
}

// add files a peak by height, unless it is known as well already.
func (s *Solution) add(peak Peak) {
	if same := slices.IndexFunc(s.Peaks, peak.isLevelWith); same >= 0 {
		known := s.Peaks[same]
		peak.starts += known.starts
		sharper := known.isCoarse() && peak.LogLik > known.LogLik
		if !peak.Converged() || known.Converged() && !sharper {
			s.Peaks[same].starts = peak.starts
			return
		}
		s.Peaks = slices.Delete(s.Peaks, same, same+1)
	}
	higher := 0
	for higher < len(s.Peaks) && s.Peaks[higher].LogLik >= peak.LogLik {
		higher++
	}
	s.Peaks = slices.Insert(s.Peaks, higher, peak)
}
