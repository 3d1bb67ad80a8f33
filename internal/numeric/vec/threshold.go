package vec

import "math"

// TwoSided sets dst[t] to x[t] times below where sign[t] is negative, and times above
// elsewhere.
func TwoSided(dst, x, sign []float64, below, above float64) {
	x, sign = x[:len(dst)], sign[:len(dst)]
	n := vectorLen(len(dst))
	if n > 0 {
		twoSidedVector(dst[:n], x, sign, below, above)
	}
	sides := bySign{above, below}
	for t := n; t < len(dst); t++ {
		dst[t] = x[t] * sides[signBit(sign[t])]
	}
}

// bySign holds a value for positive numbers and then one for negative numbers. Indexing it
// with signBit avoids a branch, which the random signs of residuals would make slow.
type bySign [2]float64

// signBit returns 1 if x is negative, and else 0.
func signBit(x float64) uint64 { return math.Float64bits(x) >> signPosition }

// Threshold is the variance recursion of the GJR-GARCH(1,1) model,
//
//	h[t+1] = Omega + (Alpha + Gamma·1{e[t] < 0})·e[t]² + Beta·h[t]
//
// whose coefficients are usually written ω, α, γ and β.
type Threshold struct{ Omega, Alpha, Gamma, Beta float64 }

// Run sets the rest of h from h[0].
func (r Threshold) Run(h, e []float64) {
	n := vectorLen(len(h) - 1)
	if n > 0 {
		thresholdVector(e[:n], h[1:], r.Omega, r.Alpha+r.Gamma, r.Alpha, r.Beta, h[0])
	}
	alpha := bySign{r.Alpha, r.Alpha + r.Gamma}
	variance := h[n]
	next := h[n+1:]
	for t, shock := range e[n:][:len(next)] {
		variance = (r.Omega + alpha[signBit(shock)]*shock*shock) + r.Beta*variance
		next[t] = variance
	}
}

// Adjoint turns a function's partial derivatives in h, which g holds, into total ones,
// and adds their effect to the derivatives ge in e:
//
//	g[t]  += Beta·g[t+1]
//	ge[t] += 2·(Alpha + Gamma·1{e[t] < 0})·e[t]·g[t+1]
//
// It returns the derivatives in the coefficients: Σ g[t+1] times what each multiplies.
func (r Threshold) Adjoint(g, ge, h, e []float64) (d Threshold) {
	last := len(g) - 1
	rest := last - vectorLen(last) // the periods left to the plain loop
	if rest < last {
		d.Omega, d.Alpha, d.Gamma, d.Beta = thresholdBackVector(g[rest+1:], ge[rest:], h[rest:], e[rest:],
			r.Alpha+r.Gamma, r.Alpha, r.Beta)
		g[rest] += r.Beta * g[rest+1]
	}

	ge, h, e = ge[:rest], h[:rest], e[:rest]
	twiceAlpha := bySign{2 * r.Alpha, 2 * (r.Alpha + r.Gamma)}
	total := g[rest] // in h[t+1]
	for t := rest - 1; t >= 0; t-- {
		weighted := total * e[t]
		ge[t] += twiceAlpha[signBit(e[t])] * weighted
		d.Omega += total
		d.Alpha += weighted * e[t]
		d.Gamma += weighted * (e[t] - math.Abs(e[t])) / 2 // (e − |e|)/2 is min(e, 0)
		d.Beta += total * h[t]
		total = g[t] + r.Beta*total
		g[t] = total
	}
	return d
}
