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

// RunDensity is Run and then d.Single in one loop, on the residuals y − mean. It returns
// Σ ge instead of storing ge, and need not store q if the density is normal.
func (r Threshold) RunDensity(d *Density, q, gh, h, y []float64, mean float64) (s DensitySums, sumGE float64) {
	q[0], sumGE, gh[0] = d.period(y[0]-mean, h[0], &s)
	runPlain := func(from, to int) {
		alpha := bySign{r.Alpha, r.Alpha + r.Gamma}
		variance := h[from-1]
		for t := from; t < to; t++ {
			shock := y[t-1] - mean
			variance = (r.Omega + alpha[signBit(shock)]*shock*shock) + r.Beta*variance
			var ge float64
			q[t], ge, gh[t] = d.period(y[t]-mean, variance, &s)
			h[t] = variance
			sumGE += ge
		}
	}

	// The assembly takes the periods from start to end.
	start := min(laneCount(len(h)), len(h))
	end := start + vectorLen(len(h)-start)
	var vectorSums DensitySums
	var vectorGE float64
	runPlain(1, start)
	if end > start {
		vectorSums, vectorGE = r.runDensityVector(d, q[start:end], gh[start:], h[start:], y[start-1:], mean, h[start-1])
	}
	runPlain(end, len(h))
	return s.Plus(vectorSums), sumGE + vectorGE
}

// runDensityVector calls the assembly kernel of RunDensity that suits d. The returns y
// begin one period before the other series, when the variance is h0.
func (r Threshold) runDensityVector(d *Density, q, gh, h, y []float64, mean, h0 float64) (s DensitySums, ge float64) {
	var minusGE float64
	alphaNegative := r.Alpha + r.Gamma
	switch {
	case d.Scale != 0:
		minusGE, s.Weighted, s.G, s.GZ, s.GU = skewedThresholdVector(q, gh, h, y, mean,
			r.Omega, alphaNegative, r.Alpha, r.Beta, h0, &d.Numerator)
	case d.Numerator != 0:
		minusGE, s.Weighted = studentThresholdVector(q, gh, h, y, mean,
			r.Omega, alphaNegative, r.Alpha, r.Beta, h0, &d.Numerator)
	default:
		minusGE, s.Weighted = normalThresholdVector(q, gh, h, y, mean,
			r.Omega, alphaNegative, r.Alpha, r.Beta, h0, &d.Numerator)
	}
	return s, -minusGE
}

// AdjointSums is Adjoint on the residuals y − mean, and stores nothing. It also returns what
// Adjoint adds to Σ ge, and the total derivative in h[0].
func (r Threshold) AdjointSums(g, h, y []float64, mean float64) (d Threshold, sumGE, gh0 float64) {
	var (
		total       float64 // the total derivative in h[t+1]
		sumAll      float64 // Σ total·e[t]
		sumNegative float64 // Σ total·min(e[t], 0)
	)
	last := len(g) - 1
	rest := last - vectorLen(last) // the periods left to the plain loop
	if rest < last {
		d.Omega, d.Alpha, d.Gamma, d.Beta, sumAll, sumNegative, total = thresholdTotalsVector(
			g[rest+1:], h[rest:], y[rest:], mean, r.Beta)
	}

	total = g[rest] + r.Beta*total
	for t := rest - 1; t >= 0; t-- {
		e := y[t] - mean
		negative := total * (e - math.Abs(e)) / 2
		sumAll += total * e
		sumNegative += negative
		d.Omega += total
		d.Alpha += total * e * e
		d.Gamma += negative * e
		d.Beta += total * h[t]
		total = g[t] + r.Beta*total
	}
	sumGE = 2 * (r.Alpha*sumAll + r.Gamma*sumNegative)
	return d, sumGE, total
}
