package mle

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/optimize"
)

// Solution is what is known of a likelihood's peaks.
type Solution struct {
	*Problem

	// Peaks are the distinct ends of climbs, the highest first.
	Peaks []Peak

	// Floor is the highest log-likelihood of a nested model. No peak below it
	// can be the answer.
	Floor float64

	screened screening
}

// Peak is the end of a climb.
type Peak struct {
	X      []float64
	LogLik float64
	climb  optimize.Result
}

// Converged reports whether the climb ended at a maximum.
func (p Peak) Converged() bool { return p.climb.Status == optimize.Converged }

// NewSolution returns the solution of p before any search.
func NewSolution(p *Problem) *Solution { return &Solution{Problem: p, Floor: math.Inf(-1)} }

// StartsFrom returns as starts the answer of a nested model, then its other peaks
// within the given log-likelihood of that. It raises the floor to the answer,
// and a search that includes the first start cannot end lower.
func (s *Solution) StartsFrom(nested *Solution, within float64) [][]float64 {
	s.Floor = max(s.Floor, nested.Best().LogLik)
	var starts [][]float64
	for _, p := range nested.Leading(4, within) {
		starts = append(starts, s.Embed(nested.Layout, p.X))
	}
	return starts
}

// Leading returns the best peak, then the converged peaks below it, up to n in
// all and no more than within below it in log-likelihood.
func (s *Solution) Leading(n int, within float64) []Peak {
	peaks := []Peak{s.Best()}
	for _, p := range s.Peaks {
		if p.Converged() && p.LogLik < peaks[len(peaks)-1].LogLik-1e-3 && p.LogLik > peaks[0].LogLik-within && len(peaks) < n {
			peaks = append(peaks, p)
		}
	}
	return peaks
}

// withShapeStart replaces the last parameters of each start by tail where that raises
// the likelihood. A law nested at the edge of its range, as the normal is in the
// t, is seldom a good place to start.
func (s *Solution) withShapeStart(starts [][]float64, tail []float64) [][]float64 {
	for i, x := range starts {
		other := append(slices.Clone(x[:len(x)-len(tail)]), tail...)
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
		if p.Converged() && p.LogLik > min(s.Floor, s.Peaks[0].LogLik)-1e-6 {
			return p
		}
	}
	return s.Peaks[0]
}

// Improves reports whether a maximum was found above every nested model's.
func (s *Solution) Improves() bool { return s.Best().Converged() && s.Best().LogLik > s.Floor+1e-6 }

// add files a peak by height, unless one of that height is known.
func (s *Solution) add(peak Peak) {
	for i, known := range s.Peaks {
		switch {
		case math.Abs(known.LogLik-peak.LogLik) < 1e-7:
			if peak.Converged() && !known.Converged() {
				s.Peaks[i] = peak
			}
			return
		case known.LogLik < peak.LogLik:
			s.Peaks = slices.Insert(s.Peaks, i, peak)
			return
		}
	}
	s.Peaks = append(s.Peaks, peak)
}
