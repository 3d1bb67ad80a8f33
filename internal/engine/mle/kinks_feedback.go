package mle

import (
	"cmp"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Where the variance enters the mean every parameter moves the residuals, so holding the mean does not
// keep a climb off a kink. But the likelihood is smooth while no residual changes its sign. A point on some
// kinks is thus a local maximum if it is one with those signs as constraints, on either side of each.

// FeedbackKernel is a Kernel of one asset whose residuals depend on all its parameters.
type FeedbackKernel interface {
	// Residuals returns those at x, until the next call of any method, or nil outside the model's domain.
	Residuals(x []float64) []float64

	// ResidualGradient stores in grad the gradient of residual t, at the x of a call of Residuals just before.
	ResidualGradient(t int, grad []float64)
}

// Sizes of a residual, over the root mean square of all.
const (
	onKink     = 1e-4 // below it a climb or a finite difference may meet the residual's kink
	kinkMargin = 1e-6 // a climb keeps so far to its side, where even a cusp does not magnify rounding errors much
)

// side is the sign that a climb keeps for the residual of period t.
type side struct {
	t    int
	sign float64
}

// finishBetweenKinks finishes a climb that stopped at a kink, under constraints on the signs of the
// residuals that are all but zero. It returns peak itself if that fails.
func (d *Driver) finishBetweenKinks(p *Problem, kernel FeedbackKernel, params scaling, peak Peak) (Peak, error) {
	x := peak.X
	for range maxKinkRounds {
		sides := sidesAt(kernel, x)
		if len(sides) == 0 {
			break
		}
		end, ok, err := d.climbOnSides(p, kernel, params, x, sides)
		if !ok || (!end.Converged() && slices.Equal(end.X, x)) {
			return peak, err
		}
		x = end.X
		if !end.Converged() {
			continue // it has met another kink
		}

		x, err = d.betterSide(p, kernel, params, end)
		if err != nil {
			return peak, err
		}
		if x == nil {
			end.climb.Iterations += peak.climb.Iterations
			end.starts = peak.starts
			return end, nil
		}
	}
	return peak, nil
}

// betterSide crosses each of the peak's kinks in turn, and returns a point that beats it, or nil.
func (d *Driver) betterSide(p *Problem, kernel FeedbackKernel, params scaling, peak Peak) (Start, error) {
	sides := sidesAt(kernel, peak.X)
	for k := range sides {
		crossed := slices.Clone(sides)
		crossed[k].sign *= -1
		end, ok, err := d.climbOnSides(p, kernel, params, peak.X, crossed)
		if err != nil {
			return nil, err
		}
		if ok && end.LogLik > peak.LogLik+negligibleGain {
			return end.X, nil
		}
	}
	return nil, nil
}

// climbOnSides climbs from x under the problem's constraints and the sides, and reports whether it could begin.
func (d *Driver) climbOnSides(
	p *Problem, kernel FeedbackKernel, params scaling, x []float64, sides []side,
) (end Peak, ok bool, err error) {
	constraints := slices.Clone(p.Constraints)
	size := rootMeanSquare(kernel.Residuals(x))
	for _, s := range sides {
		constraints = append(constraints, s.constraint(kernel, size))
	}
	ends, err := d.climb(p, params, constraints, Plan{Starts: []Start{x}})
	if err != nil || len(ends) == 0 {
		return Peak{}, false, err
	}
	end = ends[0]
	multipliers := end.climb.Multipliers
	end.climb.Multipliers = multipliers[:min(len(multipliers), len(p.Constraints))] // a side restricts no estimate
	return end, true, nil
}

// constraint keeps a residual on its side. It uses the kernel, and so serves only one climb at a time.
func (s side) constraint(kernel FeedbackKernel, size float64) Constraint {
	return Constraint{Eval: func(x, grad []float64) float64 {
		e := kernel.Residuals(x)
		if e == nil {
			return math.NaN()
		}
		slack := s.sign*e[s.t]/size - kinkMargin
		kernel.ResidualGradient(s.t, grad)
		vec.Affine(grad, 0, s.sign/size, grad)
		return slack
	}}
}

// sidesAt returns the signs of the residuals that are all but zero at x, for at most one to a parameter.
func sidesAt(kernel FeedbackKernel, x []float64) []side {
	e := kernel.Residuals(x)
	limit := onKink * rootMeanSquare(e)
	var sides []side
	for t, residual := range e {
		if math.Abs(residual) < limit {
			sides = append(sides, side{t: t, sign: math.Copysign(1, residual)})
		}
	}
	slices.SortStableFunc(sides, func(a, b side) int { return cmp.Compare(math.Abs(e[a.t]), math.Abs(e[b.t])) })
	return sides[:min(len(sides), len(x))]
}

// besideKinks returns the point at which to take the Hessian of the step. That is the estimate, unless a finite
// difference in a parameter of the variance would cross a kink there, and take its jump for curvature.
func (p *Problem) besideKinks(s *Step) []float64 {
	kernel, ok := p.Kernel().(FeedbackKernel)
	if !ok || p.kinkedParams(s.X) == 0 || len(sidesAt(kernel, s.X)) == 0 {
		return s.X
	}
	for _, move := range []float64{3, -3, 10, -10, 30, -30} {
		x := slices.Clone(s.X)
		x[0] += move * onKink * s.unit[0]
		if len(sidesAt(kernel, x)) == 0 {
			return x
		}
	}
	return s.X
}

func rootMeanSquare(e []float64) float64 { return math.Sqrt(vec.Dot(e, e) / float64(len(e))) }
