package mle

import (
	"cmp"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
)

const (
	// activeTol is the scaled distance within which an estimate lies on a bound or a constraint.
	activeTol = 1e-9

	// evenZeroTol is activeTol for a parameter that enters through its square.
	evenZeroTol = 1e-5

	// capTol is the distance within which a persistence is at its cap.
	capTol = 1e-8
)

// activeSet is the bounds and constraints that an estimate lies on.
type activeSet struct {
	held    []bool      // parameters that are fixed or on a bound
	normals [][]float64 // gradients of the binding constraints
}

// freeParams returns the positions of the parameters that are not held, in order.
func (a activeSet) freeParams() []int {
	var free []int
	for k, held := range a.held {
		if !held {
			free = append(free, k)
		}
	}
	return free
}

// findActiveSet finds the bounds and constraints that the estimate lies on, and warns of them.
func (s *Step) findActiveSet(clearOfCostly bool) activeSet {
	active := activeSet{held: s.findHeld()}
	isFree := func(k int) bool { return !active.held[k] }

	var capped []int // the parameters in binding constraints on persistence
	for _, c := range s.Constraints {
		if c.Costly && clearOfCostly {
			continue
		}
		normal := make([]float64, len(s.X))
		slack := c.Eval(s.X, normal)
		involved, length := s.measureNormal(normal)
		if c.Safeguard && slack < -activeTol {
			s.warnOfLapse(c)
			continue
		}
		if slack >= activeTol*length || !slices.ContainsFunc(involved, isFree) {
			continue
		}
		active.normals = append(active.normals, normal)
		if c.Binding == "" {
			capped = append(capped, involved...)
		} else if !s.hasWarning(c.Binding) {
			s.warn(cmp.Or(c.Kind, crudevol.OnBound), involved, c.Binding)
		}
	}
	slices.Sort(capped)
	s.notePersistence(slices.Compact(capped))
	return active
}

// findHeld reports for each parameter whether it is fixed or on a bound, and warns of the latter.
func (s *Step) findHeld() []bool {
	held := slices.Clone(s.fixed)
	var bounded []int
	for k, u := range scaling(s.Params).toScaled(s.X) {
		if !s.fixed[k] && s.Params[k].onBound(u) {
			held[k] = true
			bounded = append(bounded, k)
		}
	}
	if len(bounded) > 0 {
		s.warn(crudevol.OnBound, bounded, "on a bound, and so without a standard error: "+s.names(bounded))
	}
	return held
}

// onBound reports whether the scaled variable u is at an end of the parameter's range.
func (p *Param) onBound(u float64) bool {
	if p.Even && math.Abs(u) < evenZeroTol {
		return true
	}
	return math.Abs(u-p.scaled(p.Lower)) < activeTol || math.Abs(u-p.scaled(p.Upper)) < activeTol
}

// measureNormal returns the parameters in a constraint's gradient, and its length in scaled variables.
func (s *Step) measureNormal(normal []float64) (involved []int, length float64) {
	for k, g := range normal {
		if g != 0 {
			involved = append(involved, k)
			length = math.Hypot(length, g*scaling(s.Params).slope(k, s.X))
		}
	}
	return involved, length
}

// warnOfLapse warns of a safeguard that gave way to the fixed parameters.
func (s *Step) warnOfLapse(c Constraint) {
	message := "the fixed values override the safeguard that would otherwise say: " + c.Binding
	if !s.hasWarning(message) {
		s.warn(cmp.Or(c.Kind, crudevol.OnBound), nil, message)
	}
}

func (s *Step) hasWarning(message string) bool {
	return slices.ContainsFunc(s.warnings, func(w crudevol.Warning) bool { return w.Message == message })
}

// notePersistence records the largest persistence, and warns of each that is at its cap.
func (s *Step) notePersistence(capped []int) {
	for _, p := range s.Persistence {
		value := p.Eval(s.X)
		s.persistence = max(s.persistence, value)
		if value > crudevol.MaxPersistence-capTol && p.Of != "" {
			message := "the persistence of " + p.Of +
				" is at its cap: shocks to it do not die out, and standard errors take that as given"
			s.warn(crudevol.PersistenceAtCap, capped, message)
		}
	}
}
