package vec

import "math"

// RecurVarying adds b[t−1]·y[t−1] to y[t], for t rising from 1. It takes two periods
// at a time, so that only one multiplication in two waits for the one before.
func RecurVarying(y, b []float64) {
	last := y[0]
	b = b[:len(y)]
	t := 1
	for ; t < len(y)-1; t += 2 {
		first := y[t] + b[t-1]*last
		last = (y[t+1] + b[t]*y[t]) + b[t]*b[t-1]*last
		y[t] = first
		y[t+1] = last
	}
	if t < len(y) {
		y[t] += b[t-1] * last
	}
}

// RecurVaryingBack adds b[t]·y[t+1] to y[t], for t falling. It is the transpose of RecurVarying.
func RecurVaryingBack(y, b []float64) {
	last := y[len(y)-1]
	b = b[:len(y)]
	t := len(y) - 2
	for ; t > 0; t -= 2 {
		first := y[t] + b[t]*last
		last = (y[t-1] + b[t-1]*y[t]) + b[t-1]*b[t]*last
		y[t] = first
		y[t-1] = last
	}
	if t == 0 {
		y[0] += b[0] * last
	}
}

// The exponential of RecurExp is 2^(k/expSteps) from a table, times a cubic in what is left.
const (
	expBits  = 11
	expSteps = 1 << expBits
)

// expTable holds the bits of 2^(k/expSteps), less those that k itself adds when it is
// shifted into the exponent.
var expTable = func() (table [expSteps]uint64) {
	for k := range table {
		table[k] = math.Float64bits(math.Exp2(float64(k)/expSteps)) - uint64(k)<<(mantissaBits-expBits)
	}
	return table
}()

// RecurExp sets the rest of y from y[0] by y[t+1] = a + b·y[t] + c[t]·exp(y[t]), or fills it
// with NaN if it leaves the range in which exp is finite. Each period waits for the
// exponential of the one before, so that is arranged for the least delay.
func RecurExp(y, c []float64, a, b float64) {
	const (
		unit    = math.Ln2 / expSteps // x is y in these units, so exp(y) = 2^(x/expSteps)
		maxSize = 700                 // of y; exp overflows a little beyond
		rounder = 0x1.8p52            // adding it leaves the nearest whole number in the low bits
	)
	x := y[0] / unit
	next := y[1:]
	a /= unit
	for t, weight := range c[:len(next)] {
		if !(math.Abs(x) < maxSize/unit) {
			Fill(y, math.NaN())
			return
		}
		// Write x as k + r, with k whole and |r| ≤ ½.
		rounded := x + rounder
		k := math.Float64bits(rounded)
		r := x - (rounded - rounder)

		// power is 2^(k/expSteps), and series is c[t]·exp(r·unit)/unit.
		power := math.Float64frombits(expTable[k%expSteps] + k<<(mantissaBits-expBits))
		series := (weight*(1/unit) + weight*r) + r*r*(weight*(unit/2)+weight*(unit*unit/6)*r)
		x = (a + b*x) + power*series
		next[t] = x * unit
	}
}
