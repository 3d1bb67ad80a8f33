package optimize

import (
	"slices"
)

const (
	// maxStep is the most that one step changes a variable.
	maxStep = 1.0

	// maxTrials is how many points a line search tries before it gives up.
	maxTrials = 30

	// armijoShare is the least share of its promised gain that a step must deliver.
	armijoShare = 1e-4

	// A step that promises no more than measurableGain rounding errors is judged by the
	// slopes, so long as it loses no more than toleratedLoss of them.
	measurableGain = 100
	toleratedLoss  = 10

	// maxSlopeFall bounds the fall in the slope over such a step, as a multiple of the first
	// slope. On a parabola a fall of 2 brings the value back to where it began.
	maxSlopeFall = 1.9

	// A rejected step is shortened by a factor from minShrink to maxShrink, and one that
	// leaves the domain of the objective by undefinedShrink.
	minShrink       = 0.1
	maxShrink       = 0.6
	undefinedShrink = 0.25
)

// lineSearch backtracks along the direction until the trial point is better than the current one.
type lineSearch struct {
	underWay bool
	gain     float64 // the slope at the current point
	length   float64 // of the next trial, as a share of the direction
	trials   int
}

func (w *worker) beginLineSearch(gain float64) {
	length := min(1, maxStep/largest(w.direction))
	w.line = lineSearch{underWay: true, gain: gain, length: length}
}

// placeTrial puts the trial point at the next feasible place, and reports false if the trials have run out.
func (w *worker) placeTrial(c *climb) bool {
	for w.line.trials < maxTrials {
		w.line.trials++
		w.move(w.trial.x, c.x, w.line.length, w.direction)
		feasible := w.makeFeasible(&w.trial, trialCorrections)
		if feasible {
			return true
		}
		w.line.length *= undefinedShrink
	}
	return false
}

// receiveTrial ends the step at the trial point, now evaluated, or shortens it.
func (w *worker) receiveTrial(c *climb, finite bool) {
	if !finite {
		w.line.length *= undefinedShrink
		return
	}
	if slices.Equal(w.trial.x, c.x) {
		w.endStep(c, false)
		return
	}

	accepted, shrink := w.judgeTrial(c, w.line.gain, w.line.length)
	if accepted {
		w.endStep(c, true)
		return
	}
	if stuck := w.countBacktrack(c); stuck {
		w.line.underWay = false
		w.end(c, Stalled)
		return
	}
	if !(shrink > minShrink) {
		shrink = minShrink
	}
	w.line.length *= min(shrink, maxShrink)
}

// judgeTrial reports whether the trial point is good enough and, if not, estimates the
// share of the step at which the objective is highest.
func (w *worker) judgeTrial(c *climb, gain, length float64) (accepted bool, shrink float64) {
	rise := w.trial.value - c.value
	promised := length * gain
	parabolaTop := promised / (2 * (promised - rise))

	rounding := c.roundingError()
	switch {
	case promised > measurableGain*rounding:
		return rise >= armijoShare*promised, parabolaTop
	case rise >= -toleratedLoss*rounding:
		// The values are too close to compare, but the slopes are not (Hager and Zhang 2005).
		w.setGradientFall(c)
		slopeFall := dot(w.y, w.direction)
		return slopeFall <= maxSlopeFall*gain, gain / slopeFall
	default:
		return false, parabolaTop
	}
}
