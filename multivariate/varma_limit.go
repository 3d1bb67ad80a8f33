package multivariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
)

// The variances of prices that move together are nearly collinear. With the signs free, the likelihood
// of three such prices often rises along a ridge on which large spillovers of opposite signs cancel,
// and the optimizer finds no maximum. On a short sample it may rise into a spike instead, where a
// negative spillover takes one period's variance to zero. A lower limit on the spillovers ends the ridge.
//
// The positivity conditions of Conrad and Karanasos (2010) would not serve as that limit. They allow a
// large B, and they forbid a negative element of A, which the published estimates have.

// signLimit says how negative the search lets a spillover be, in a model with NegativeSpillovers.
type signLimit int

// The limits, in the order in which they are tried.
const (
	noLimit signLimit = iota
	wideLimit
	narrowLimit
	zeroLimit
)

// lower returns the least spillover, as a multiple of the ratio of the two assets' sample variances.
// At −1 one asset's usual variance takes away as much as the other's usually is.
func (l signLimit) lower() float64 {
	return [...]float64{noLimit: math.Inf(-1), wideLimit: -1, narrowLimit: -0.25, zeroLimit: 0}[l]
}

// warning tells the user that the estimate was found under the limit.
func (l signLimit) warning([]float64) (crudevol.Warning, bool) {
	held := fmt.Sprintf("at or above %g times the ratio of the two assets' variances", l.lower())
	if l == zeroLimit {
		held = "at or above zero"
	}
	message := "with free spillovers the likelihood rises without reaching a maximum, so each is held " +
		held + "; fewer assets or a longer sample may need no limit"
	return crudevol.Warning{Kind: crudevol.SpilloversLimited, Message: message}, l != noLimit
}

// withLimit returns the equation under the limit.
func (v varma) withLimit(l signLimit) varma {
	v.limit = l
	v.negativeSpillovers = l != zeroLimit
	return v
}

// limitedSolution is the search of the likelihood under one limit.
type limitedSolution struct {
	*mle.Solution
	limit signLimit
}

// isSettled reports whether the highest point found is a maximum, or level with one.
func (s limitedSolution) isSettled() bool {
	const levelGap = 0.01
	best := s.Best()
	return best.Converged() && best.LogLik > s.Peaks[0].LogLik-levelGap
}

// orBetter returns other if that has a higher maximum, or as high a one with a looser limit, and otherwise s.
func (s limitedSolution) orBetter(other limitedSolution) limitedSolution {
	const tieGap = 1e-4
	if s.Solution == nil {
		return other
	}
	if !other.Best().Converged() {
		return s
	}
	gain := other.Best().LogLik - s.Best().LogLik
	winsTie := gain > -tieGap && other.limit < s.limit
	if !s.Best().Converged() || gain > tieGap || winsTie {
		return other
	}
	return s
}

// estimate maximizes the whole likelihood, with no more of a limit on negative spillovers than it needs.
func (v varma) estimate(f fit) (outcome, error) {
	if !v.negativeSpillovers {
		return f.inOneStep()
	}
	first, err := v.firstLimit(f)
	if err != nil {
		return outcome{}, err
	}
	solution, err := v.solveWithinLimits(f, first)
	if err != nil {
		return outcome{}, err
	}
	f.cov = v.withLimit(solution.limit)
	return f.atBest(solution.Solution)
}

// firstLimit returns the limit to begin with. If the simplest model with negative spillovers needs one,
// so as a rule do the many that nest it, and each would be slow to find that out.
func (v varma) firstLimit(f fit) (signLimit, error) {
	if f.WarmStart {
		return noLimit, nil
	}
	symmetric := v
	symmetric.asymmetric = false
	simplest := symmetric.withOrders(1, min(len(v.b), 1))

	smaller := f
	smaller.cov = simplest
	smaller.mean = f.mean.Truncate(0, 0)
	if smaller.model().String() == f.model().String() {
		return noLimit, nil
	}
	solution, err := simplest.solveWithinLimits(smaller, noLimit)
	return min(solution.limit, wideLimit), err
}

// solveWithinLimits tightens the limit until a maximum is found. A free maximum that lies below a
// ridge has still to stand against the best under the wide limit.
func (v varma) solveWithinLimits(f fit, first signLimit) (limitedSolution, error) {
	last := zeroLimit
	if slices.ContainsFunc(f.Fixed, func(fixed crudevol.Fixed) bool { return fixed.Value < 0 }) {
		last = narrowLimit // zeroLimit's conditions on persistence need every term not to be negative
	}

	var best limitedSolution
	for limit := first; limit <= last; limit++ {
		solution, err := v.solveUnder(f, limit)
		if err != nil {
			return best, err
		}
		best = best.orBetter(solution)
		if limit == noLimit && best.isSettled() {
			return best, nil
		}
		if limit != noLimit && best.Best().Converged() {
			break
		}
	}
	if best.limit == noLimit {
		return best, nil
	}
	freed, err := climbFreely(f, best.Best().X)
	if err != nil {
		return best, err
	}
	return best.orBetter(freed), nil
}

// solveUnder searches the likelihood under one limit.
func (v varma) solveUnder(f fit, limit signLimit) (limitedSolution, error) {
	m := f.model()
	m.cov = v.withLimit(limit)
	solution, err := m.solveFrom(f.Driver, f.sample, f.values)
	return limitedSolution{Solution: solution, limit: limit}, err
}

// climbFreely climbs from x without a limit, in case a free maximum lies beyond it.
func climbFreely(f fit, x []float64) (limitedSolution, error) {
	solution, err := f.Solve(onSample{model: f.model(), sample: f.sample}, x)
	return limitedSolution{Solution: solution, limit: noLimit}, err
}
