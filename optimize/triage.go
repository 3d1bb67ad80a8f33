package optimize

import (
	"context"
	"math"
	"slices"
)

// minGainFall is the factor by which a climb's promised gain must have fallen in one step to show that it is
// closing in on a maximum. On a flat ridge the gains are as small, but steady, and the climb may yet rise far.
const minGainFall = 4

// mayBeSpared reports whether the triage lets a climb end whose next step, just found, promises the given gain.
// Its gradient has yet to be checked.
func (w *worker) mayBeSpared(c *climb, gain float64) bool {
	closingIn := gain <= w.Triage.GainTol && minGainFall*gain < c.lastGain
	isHeld := slices.ContainsFunc(w.qp.active, func(row int) bool { return !w.qp.isFixed(row) })
	return !c.finalist && closingIn && !isHeld
}

func (t Triage) isBeaten(value float64) bool { return t.Known != nil && value <= *t.Known }

// finishHighest resumes climbs that nearly converged, from the highest down, until one that has
// converged is above the rest.
func (m *multistart) finishHighest(ctx context.Context) error {
	for {
		var highest *climb
		for _, c := range m.climbs {
			isPeak := c.result.Status == Converged || c.result.Status == NearlyConverged
			if isPeak && (highest == nil || c.value > highest.value) {
				highest = c
			}
		}
		if highest == nil || highest.result.Status == Converged || m.settings.Triage.isBeaten(highest.value) {
			return nil
		}
		highest.finalist, highest.result.Status = true, running
		m.crew(0).hire(1)[0].takeExactHessian(highest)
		if err := m.advance(ctx, []*climb{highest}, math.MaxInt); err != nil {
			return err
		}
	}
}

// takeExactHessian makes the climb's next step one of Newton's method, if the objective knows its Hessian
// and that is the Lagrangian's and a maximum's. Far from a maximum such steps cost more than they save.
func (w *worker) takeExactHessian(c *climb) {
	exact, isExact := w.objective.(Exact)
	binds := slices.ContainsFunc(c.result.Multipliers, func(lambda float64) bool { return lambda > 0 })
	if !isExact || binds {
		return
	}
	hessian := newHessian(len(c.x))
	exact.NegativeHessian(c.x, hessian)
	if definite := w.qp.setHessian(hessian); definite {
		c.hess, c.updates = hessian, scaledUpdates
	}
}

// countBacktrack notes a rejected trial point, and reports whether there have been too many without progress.
func (w *worker) countBacktrack(c *climb) (stuck bool) {
	if c.backtracks == 0 || c.value > c.backtracksFrom+w.Triage.GainTol {
		c.backtracks, c.backtracksFrom = 0, c.value
	}
	c.backtracks++
	return w.Triage.MaxBacktracks > 0 && c.backtracks > w.Triage.MaxBacktracks
}
