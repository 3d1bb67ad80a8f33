package vec

import "math"

// Density differentiates log densities of the form −(ln|h| + f(q))/2, where q is the
// squared distance of a residual e under its variance h. Its methods store each period's
// q, and the derivatives in ge and gh.
type Density struct {
	// f′(q) is Top/(Base + q), as for Student's t, or 1 if Top is zero.
	Top, Base float64

	// Unless Scale is zero, q is the square of u = (Shift + Scale·z)·s, for z = e/√h and an s
	// that is Below where u is negative and Above elsewhere. Top must then not be zero.
	Shift, Scale, Below, Above float64
}

// DensitySums are Σ q·f′(q) and, for the derivative g in Shift, Σ g, Σ g·z and Σ g·|u|.
type DensitySums struct{ Weighted, G, GZ, GU float64 }

// Plus returns the sums of both.
func (s DensitySums) Plus(o DensitySums) DensitySums {
	return DensitySums{s.Weighted + o.Weighted, s.G + o.G, s.GZ + o.GZ, s.GU + o.GU}
}

// Weight returns f′(q).
func (d *Density) Weight(q float64) float64 {
	if d.Top == 0 {
		return 1
	}
	return d.Top / (d.Base + q)
}

// Single takes one series.
func (d *Density) Single(q, ge, gh, e, h []float64) (s DensitySums) {
	n := lanes(len(q))
	switch {
	case n == 0:
	case d.Scale != 0:
		s.Weighted, s.G, s.GZ, s.GU = skewedAVX2(q[:n], ge, gh, e, h, d.Top, d.Base, d.Shift, d.Scale, d.Below, d.Above)
	case d.Top != 0:
		s.Weighted = studentAVX2(q[:n], ge, gh, e, h, d.Top, d.Base, 0, 0, 0, 0)
	default:
		s.Weighted = normalAVX2(q[:n], ge, gh, e, h, 0, 0, 0, 0, 0, 0)
	}
	for t := n; t < len(q); t++ {
		q[t], ge[t], gh[t] = d.at(e[t], h[t], &s)
	}
	return s
}

// at does one period.
func (d *Density) at(e, h float64, s *DensitySums) (q, ge, gh float64) {
	inverse := 1 / h
	if d.Scale == 0 {
		q = e * e * inverse
		weight := d.Weight(q)
		s.Weighted += weight * q
		return q, -weight * e * inverse, (weight*q - 1) * inverse * 0.5
	}
	root := math.Sqrt(inverse)
	z := e * root
	u := d.Shift + d.Scale*z
	side := [2]float64{d.Above, d.Below}[signBit(u)]
	u *= side
	weighted := d.Weight(u*u) * u
	g := -weighted * side
	*s = s.Plus(DensitySums{weighted * u, g, g * z, g * math.Abs(u)})
	return u * u, g * d.Scale * root, -0.5 * (g*d.Scale*z + 1) * inverse
}

// Pair takes two series and the three of their packed covariance matrix, whose
// determinants it stores too. It has no skew, and returns Σ q·f′(q).
func (d *Density) Pair(q, det []float64, ge, gh, e, h [][]float64) (sum float64) {
	n := lanes(len(q))
	if top, base, slope := d.Top, d.Base, 1.0; n > 0 {
		if top == 0 {
			top, base, slope = 1, 1, 0
		}
		sum = pairAVX2(q[:n], det, ge[0], ge[1], gh[0], gh[1], gh[2], e[0], e[1], h[0], h[1], h[2], top, base, slope)
	}
	for t := n; t < len(q); t++ {
		e0, e1, h0, h1, h2 := e[0][t], e[1][t], h[0][t], h[1][t], h[2][t]
		det[t] = h0*h2 - h1*h1
		inverse := 1 / det[t]
		h0, h1, h2 = h0*inverse, h1*inverse, h2*inverse
		u0, u1 := h2*e0-h1*e1, h0*e1-h1*e0
		q[t] = u0*e0 + u1*e1
		weight := d.Weight(q[t])
		sum += weight * q[t]
		ge[0][t], ge[1][t] = -weight*u0, -weight*u1
		gh[0][t], gh[1][t], gh[2][t] = (weight*u0*u0-h2)*0.5, weight*u0*u1+h1, (weight*u1*u1-h0)*0.5
	}
	return sum
}
