package mle

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Invertibility returns the safeguard that a filter forgets its start on the sample: the empirical
// invertibility condition of Wintenberger (2013). Without it the likelihood is erratic, and its
// maxima estimate nothing. of names what is filtered, such as "the variance".
//
// logSensitivity returns ln |∂ last state/∂ first state|, which for a filter with one state f is
// Σ ln |∂f[t+1]/∂f[t]|, and stores its gradient in grad, which arrives zeroed. It must be safe for
// concurrent use.
func Invertibility(of string, periods int, logSensitivity func(x, grad []float64) float64) Constraint {
	const maxLogSensitivity = -1 // at most 1/e of an error in the start is left at the end
	return Constraint{
		Eval: func(x, grad []float64) float64 {
			slack := maxLogSensitivity - logSensitivity(x, grad)
			for k := range grad {
				grad[k] /= -float64(periods)
			}
			return slack / float64(periods)
		},
		Binding: "the filter of " + of + " barely forgets its start: the estimate is held at the edge of " +
			"invertibility; use a longer sample or a simpler model",
		Kind:      crudevol.BarelyInvertible,
		Safeguard: true,
		Costly:    true,
	}
}

// climbWithinConditions is climb under all the problem's constraints. The safeguards give way if
// the fixed parameters leave no point within them.
func (d *Driver) climbWithinConditions(p *Problem, params scaling, plan Plan) ([]Peak, error) {
	ends, err := d.climbCheaplyFirst(p, params, plan)
	if err != nil || len(ends) > 0 || len(d.Fixed) == 0 {
		return ends, err
	}
	required := slices.DeleteFunc(slices.Clone(p.Constraints), func(c Constraint) bool { return c.Safeguard })
	if len(required) == len(p.Constraints) {
		return nil, nil
	}
	return d.climb(p, params, required, plan)
}

// climbCheaplyFirst climbs without the costly constraints, and again with them only if
// a climb that broke one ended above every local maximum that meets them.
func (d *Driver) climbCheaplyFirst(p *Problem, params scaling, plan Plan) ([]Peak, error) {
	var cheap, costly []Constraint
	for _, c := range p.Constraints {
		if c.Costly {
			costly = append(costly, c)
		} else {
			cheap = append(cheap, c)
		}
	}
	ends, err := d.climb(p, params, cheap, plan)
	if err != nil || len(costly) == 0 {
		return ends, err
	}

	var inside, outside []Peak
	bestInside := math.Inf(-1)
	if plan.known != nil {
		bestInside = plan.known.LogLik
	}
	for _, end := range ends {
		slack := leastSlack(costly, end.X)
		if !(slack >= 0) {
			outside = append(outside, end)
			continue
		}
		end.climb.Multipliers = withCostlyZeros(p.Constraints, end.climb.Multipliers)
		end.clearOfCostly = slack > clearSlack
		inside = append(inside, end)
		if end.Converged() {
			bestInside = max(bestInside, end.LogLik)
		}
	}

	outside = slices.DeleteFunc(outside, func(end Peak) bool { return end.LogLik <= bestInside })
	if len(outside) == 0 {
		return inside, nil
	}

	// The constraints can turn any climb elsewhere. Only if that would cost much are the others left out.
	const manyStarts = 8
	again := plan
	if len(plan.Starts) > manyStarts && !p.IsShort() {
		again.Starts, again.Protected = nil, 0
		for _, end := range outside {
			again.Starts = append(again.Starts, plan.Starts[end.climb.Start])
		}
	} else {
		for i := range inside {
			inside[i].starts = 0 // they are counted again
		}
	}
	ends, err = d.climb(p, params, p.Constraints, again)
	return append(inside, ends...), err
}

// withCostlyZeros takes the Lagrange multipliers of a climb without the costly constraints, and returns
// one for each constraint. A costly one that was met without being imposed has a multiplier of zero.
func withCostlyZeros(constraints []Constraint, ofCheap []float64) []float64 {
	multipliers := make([]float64, len(constraints))
	for j, c := range constraints {
		if !c.Costly && len(ofCheap) > 0 {
			multipliers[j] = ofCheap[0]
			ofCheap = ofCheap[1:]
		}
	}
	return multipliers
}

// clearSlack is the slack beyond which a costly constraint, which is of order one, is nowhere near binding.
const clearSlack = 1e-4

// leastSlack returns the least value of the constraints at x, or NaN if one is.
func leastSlack(constraints []Constraint, x []float64) float64 {
	least := math.Inf(1)
	for _, c := range constraints {
		least = min(least, c.slackAt(x))
	}
	return least
}

// meets reports whether x meets all the constraints.
func meets(constraints []Constraint, x []float64) bool {
	return !slices.ContainsFunc(constraints, func(c Constraint) bool { return c.brokenAt(x) })
}

func (c Constraint) slackAt(x []float64) float64 { return c.Eval(x, make([]float64, len(x))) }

func (c Constraint) brokenAt(x []float64) bool {
	slack := c.slackAt(x)
	return slack < 0 || math.IsNaN(slack)
}

// errFixed returns the error for fixed values that leave the optimizer no start.
func (d *Driver) errFixed(l Layout, params scaling, starts []Start) error {
	var held []string
	for _, fixed := range d.Fixed {
		held = append(held, fmt.Sprintf("%s at %v", fixed.Name, fixed.Value))
	}
	cause := "the likelihood is not finite at any start"
	if len(starts) > 0 {
		x := params.toNatural(make([]float64, len(params)), params.toScaled(starts[0]))
		cause = l.whyInfeasible(x, cause)
	}
	return fmt.Errorf("%w: WithFixed holds %s, and then %s; change or free a value",
		crudevol.ErrArgument, text.Printable(strings.Join(held, " and ")), text.Printable(cause))
}

// whyInfeasible names a condition that x breaks, or returns otherwise.
func (l Layout) whyInfeasible(x []float64, otherwise string) string {
	for _, p := range l.Persistence {
		if p.Of != "" && p.Eval(x) > crudevol.MaxPersistence {
			return fmt.Sprintf("the persistence of %s exceeds its cap of %v (EWMA is the model whose persistence is 1)",
				p.Of, crudevol.MaxPersistence)
		}
	}
	for _, c := range l.Constraints {
		if c.Binding != "" && !c.Safeguard && c.brokenAt(x) {
			return "the parameters lie beyond the point where " + c.Binding
		}
	}
	return otherwise
}
