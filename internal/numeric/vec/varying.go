package vec

import "math"

// RecurVarying adds b[t−1]·y[t−1] to y[t], for t rising from 1. It takes two periods
// at a time, so that only one multiplication in two waits for the one before.
func RecurVarying(y, b []float64) {
	last, t := y[0], 1
	for b = b[:len(y)]; t < len(y)-1; t += 2 {
		one, two := y[t]+b[t-1]*last, (y[t+1]+b[t]*y[t])+b[t]*b[t-1]*last
		y[t], y[t+1], last = one, two, two
	}
	if t < len(y) {
		y[t] += b[t-1] * last
	}
}

// RecurVaryingBack adds b[t]·y[t+1] to y[t], for t falling. It is the transpose of RecurVarying.
func RecurVaryingBack(y, b []float64) {
	last, t := y[len(y)-1], len(y)-2
	for b = b[:len(y)]; t > 0; t -= 2 {
		one, two := y[t]+b[t]*last, (y[t-1]+b[t-1]*y[t])+b[t-1]*b[t]*last
		y[t], y[t-1], last = one, two, two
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
		table[k] = math.Float64bits(math.Exp2(float64(k)/expSteps)) - uint64(k)<<(52-expBits)
	}
	return table
}()

// RecurExp sets the rest of y from y[0] by y[t+1] = a + b·y[t] + c[t]·exp(y[t]), or fills it
// with NaN if it leaves the range in which exp is finite. Each period waits for the
// exponential of the one before, so that is arranged for the least delay.
func RecurExp(y, c []float64, a, b float64) {
	const unit, round = math.Ln2 / expSteps, 0x1.8p52
	x, next := y[0]/unit, y[1:]
	a /= unit
	for t, weight := range c[:len(next)] {
		if !(math.Abs(x) < 700/unit) {
			Fill(y, math.NaN())
			return
		}
		whole := x + round
		k, r := math.Float64bits(whole), x-(whole-round)
		power := math.Float64frombits(expTable[k%expSteps] + k<<(52-expBits))
		series := (weight*(1/unit) + weight*r) + r*r*(weight*(unit/2)+weight*(unit*unit/6)*r)
		x = (a + b*x) + power*series
		next[t] = x * unit
	}
}
