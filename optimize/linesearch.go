package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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

// lineSearch backtracks along the direction until the trial point is better than the
// current one, and reports whether it found such a point. gain is the slope at the current point.
func (w *worker) lineSearch(c *climb, gain float64) bool {
	trial := &w.trial
	length := min(1, maxStep/floats.Norm(w.direction, math.Inf(1)))
	for range maxTrials {
		w.move(trial.x, c.x, length, w.direction)
		usable := w.makeFeasible(trial, trialCorrections) && w.evaluate(c, trial)
		if !usable {
			length *= undefinedShrink
			continue
		}
		if slices.Equal(trial.x, c.x) {
			return false
		}

		accepted, shrink := w.judgeTrial(c, gain, length)
		if accepted {
			return true
		}
		if !(shrink > minShrink) {
			shrink = minShrink
		}
		length *= min(shrink, maxShrink)
	}
	return false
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
