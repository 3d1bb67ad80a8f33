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
