package vec

import "math"

// TwoSided sets dst[t] to x[t] times below where sign[t] is negative, and times above
// elsewhere.
func TwoSided(dst, x, sign []float64, below, above float64) {
	x, sign = x[:len(dst)], sign[:len(dst)]
	n := lanes(len(dst))
	if n > 0 {
		twoSidedAVX2(dst[:n], x, sign, below, above)
	}
	sides := [2]float64{above, below}
	for t := n; t < len(dst); t++ {
		dst[t] = x[t] * sides[signBit(sign[t])]
	}
}

func signBit(x float64) uint64 { return math.Float64bits(x) >> 63 }

// Threshold is the recursion
//
//	h[t+1] = Const + (Square + Negative·1{e[t] < 0})·e[t]² + Back·h[t]
type Threshold struct{ Const, Square, Negative, Back float64 }

// Run sets the rest of h from h[0].
func (r Threshold) Run(h, e []float64) {
	n := lanes(len(h) - 1)
	if n > 0 {
		thresholdAVX2(e[:n], h[1:], r.Const, r.Square+r.Negative, r.Square, r.Back, h[0])
	}
	sides, last, next := [2]float64{r.Square, r.Square + r.Negative}, h[n], h[n+1:]
	for t, v := range e[n:][:len(next)] {
		last = (r.Const + sides[signBit(v)]*v*v) + r.Back*last
		next[t] = last
	}
}

// Adjoint turns a function's partial derivatives in h, which g holds, into total ones.
// It adds their effect to ge, and returns the derivatives in the coefficients.
func (r Threshold) Adjoint(g, ge, h, e []float64) (d Threshold) {
	rest := len(g) - 1 - lanes(len(g)-1)
	if rest < len(g)-1 {
		d.Const, d.Square, d.Negative, d.Back = thresholdBackAVX2(g[rest+1:], ge[rest:], h[rest:], e[rest:], r.Square+r.Negative, r.Square, r.Back)
		g[rest] += r.Back * g[rest+1]
	}
	ge, h, e = ge[:rest], h[:rest], e[:rest]
	sides, next := [2]float64{2 * r.Square, 2 * (r.Square + r.Negative)}, g[rest]
	for t := rest - 1; t >= 0; t-- {
		weighted := next * e[t]
		ge[t] += sides[signBit(e[t])] * weighted
		d.Const += next
		d.Square += weighted * e[t]
		d.Negative += weighted * (e[t] - math.Abs(e[t])) / 2
		d.Back += next * h[t]
		next = g[t] + r.Back*next
		g[t] = next
	}
	return d
}

// RunDensity is Run and then d.Single in one loop, on the residuals y − mean. It returns
// Σ ge instead of storing ge, and need not store q if the density is normal.
func (r Threshold) RunDensity(d *Density, q, gh, h, y []float64, mean float64) (s DensitySums, ge float64) {
	falls := r.Square + r.Negative
	q[0], ge, gh[0] = d.at(y[0]-mean, h[0], &s)
	plain := func(from, to int) {
		sides, last := [2]float64{r.Square, falls}, h[from-1]
		for t := from; t < to; t++ {
			var g float64
			e := y[t-1] - mean
			last = (r.Const + sides[signBit(e)]*e*e) + r.Back*last
			q[t], g, gh[t] = d.at(y[t]-mean, last, &s)
			h[t], ge = last, ge+g
		}
	}
	head := min(aligned, len(h))
	plain(1, head)
	var part DensitySums
	var sum float64
	end := head + lanes(len(h)-head)
	switch q, gh, first, h, y := q[head:end], gh[head:], h[head-1], h[head:], y[head-1:]; {
	case end == head:
	case d.Scale != 0:
		sum, part.Weighted, part.G, part.GZ, part.GU = skewedThresholdAVX2(q, gh, h, y, mean, r.Const, falls, r.Square, r.Back, first, d.Top, d.Base, d.Shift, d.Scale, d.Below, d.Above)
	case d.Top != 0:
		sum, part.Weighted = studentThresholdAVX2(q, gh, h, y, mean, r.Const, falls, r.Square, r.Back, first, d.Top, d.Base, 0, 0, 0, 0)
	default:
		sum, part.Weighted = normalThresholdAVX2(q, gh, h, y, mean, r.Const, falls, r.Square, r.Back, first, 0, 0, 0, 0, 0, 0)
	}
	plain(end, len(h))
	return s.Plus(part), ge + sum
}

// aligned is the first period after 0 at which four elements of a Space's series lie in one
// line of the cache. Stores from there on are faster.
const aligned = 4

// Totals is Adjoint on the residuals y − mean, and stores nothing. It also returns what
// Adjoint adds to Σ ge, and the total derivative in h[0].
func (r Threshold) Totals(g, h, y []float64, mean float64) (d Threshold, ge, first float64) {
	var all, falls float64
	rest := len(g) - 1 - lanes(len(g)-1)
	if rest < len(g)-1 {
		d.Const, d.Square, d.Negative, d.Back, all, falls, first = thresholdTotalsAVX2(g[rest+1:], h[rest:], y[rest:], mean, r.Back)
	}
	first = g[rest] + r.Back*first
	for t := rest - 1; t >= 0; t-- {
		e := y[t] - mean
		fall := first * (e - math.Abs(e)) / 2
		all, falls = all+first*e, falls+fall
		d = Threshold{d.Const + first, d.Square + first*e*e, d.Negative + fall*e, d.Back + first*h[t]}
		first = g[t] + r.Back*first
	}
	return d, 2 * (r.Square*all + r.Negative*falls), first
}
