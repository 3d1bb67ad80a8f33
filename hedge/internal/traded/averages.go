package traded

import "math"

// decayOf returns the factor by which a weight falls each row, to halve in the given number.
func decayOf(halfLife float64) float64 { return math.Exp2(-1 / halfLife) }

// ewma is an exponentially weighted mean of the values so far.
type ewma struct{ decay, sum, weight float64 }

func newEWMA(halfLife float64) ewma { return ewma{decay: decayOf(halfLife)} }

// add takes in a value and returns the mean.
func (a *ewma) add(x float64) float64 {
	a.sum = a.decay*a.sum + x
	a.weight = a.decay*a.weight + 1
	return a.sum / a.weight
}

// slope is an exponentially weighted regression of y on x through the origin.
type slope struct{ decay, xy, xx float64 }

func newSlope(halfLife float64) slope { return slope{decay: decayOf(halfLife)} }

func (s *slope) add(x, y float64) {
	s.xy = s.decay*s.xy + x*y
	s.xx = s.decay*s.xx + x*x
}

func (s *slope) value() float64 {
	if s.xx == 0 {
		return 0
	}
	return s.xy / s.xx
}

// The current volatility of a daily change looks back a few weeks, and its usual level a year.
const (
	currentHalfLife = 15
	usualHalfLife   = 250

	// currentShare is the power of the current variance in that of a whole hedge. It is below 1
	// because volatility falls back towards its usual level while the hedge is held.
	currentShare = 0.7
)

// volatilities returns the volatility to expect of daily changes during a hedge set on each row:
//
//	σ² = current^0.7 · usual^0.3
//
// Both are moving averages of the squared changes, unless modelled knows the current variance.
// floor is the least variance of each row.
func volatilities(changes, modelled, floor []float64) []float64 {
	sigma := nanSlice(len(changes))
	current, usual := newEWMA(currentHalfLife), newEWMA(usualHalfLife)
	for t, change := range changes {
		if !Known(change) {
			continue
		}
		now := current.add(change*change) + floor[t]
		if modelled != nil && Known(modelled[t]) {
			now = modelled[t] + floor[t]
		}
		level := usual.add(change*change) + floor[t]
		sigma[t] = math.Sqrt(level * math.Exp(currentShare*math.Log(now/level)))
	}
	return sigma
}
