package vec

import "math"

// Density differentiates log densities of the form −(ln|h| + f(q))/2, where q is the
// squared distance of a residual e under its variance h. Its methods store each period's
// q, and the derivatives in ge and gh. The assembly reads the fields in this order.
type Density struct {
	// f′(q) is Numerator/(Offset + q), as for Student's t, or 1 if Numerator is zero.
	Numerator, Offset float64

	// Unless Scale is zero, q is the square of u = (Shift + Scale·z)·s, for z = e/√h and an s
	// that is Below where u is negative and Above elsewhere. Numerator must then not be zero.
	Shift, Scale, Below, Above float64
}

// DensitySums are Σ q·f′(q) and, for the derivative g in Shift, Σ g, Σ g·z and Σ g·|u|.
type DensitySums struct{ Weighted, G, GZ, GU float64 }

// Plus returns the sums of both.
func (s DensitySums) Plus(o DensitySums) DensitySums {
	return DensitySums{
		Weighted: s.Weighted + o.Weighted,
		G:        s.G + o.G,
		GZ:       s.GZ + o.GZ,
		GU:       s.GU + o.GU,
	}
}

// Weight returns f′(q).
func (d *Density) Weight(q float64) float64 {
	if d.Numerator == 0 {
		return 1
	}
	return d.Numerator / (d.Offset + q)
}

// Univariate differentiates the log density ℓ of one series. Without skew,
//
//	q = e²/h,   ∂ℓ/∂e = −f′(q)·e/h,   ∂ℓ/∂h = (q·f′(q) − 1)/(2h)
//
// and with skew, for g = ∂ℓ/∂Shift = −f′(q)·u·s,
//
//	q = u²,     ∂ℓ/∂e = g·Scale/√h,   ∂ℓ/∂h = −(g·Scale·z + 1)/(2h)
func (d *Density) Univariate(q, ge, gh, e, h []float64) (s DensitySums) {
	n := vectorLen(len(q))
	switch {
	case n == 0: // the plain loop does it all
	case d.Scale != 0:
		s.Weighted, s.G, s.GZ, s.GU = skewedVector(q[:n], ge, gh, e, h, &d.Numerator)
	case d.Numerator != 0:
		s.Weighted = studentVector(q[:n], ge, gh, e, h, &d.Numerator)
	default:
		s.Weighted = normalVector(q[:n], ge, gh, e, h, &d.Numerator)
	}
	for t := n; t < len(q); t++ {
		q[t], ge[t], gh[t] = d.period(e[t], h[t], &s)
	}
	return s
}

// period is Single for one period, whose terms it adds to s.
func (d *Density) period(e, h float64, s *DensitySums) (q, ge, gh float64) {
	invH := 1 / h
	if d.Scale == 0 {
		q = e * e * invH
		weight := d.Weight(q)
		s.Weighted += weight * q
		ge = -weight * e * invH
		gh = (weight*q - 1) * invH * 0.5
		return q, ge, gh
	}

	invSD := math.Sqrt(invH)
	z := e * invSD
	u := d.Shift + d.Scale*z
	side := bySign{d.Above, d.Below}[signBit(u)]
	u *= side
	q = u * u

	weightedU := d.Weight(q) * u
	g := -weightedU * side
	*s = s.Plus(DensitySums{Weighted: weightedU * u, G: g, GZ: g * z, GU: g * math.Abs(u)})
	ge = g * d.Scale * invSD
	gh = -0.5 * (g*d.Scale*z + 1) * invH
	return q, ge, gh
}

// Bivariate differentiates the log density ℓ of two series e, without skew, whose covariance
// matrix H is packed in the three series h. With u = H⁻¹e,
//
//	q = e′u,   ∂ℓ/∂e = −f′(q)·u,   ∂ℓ/∂H = (f′(q)·uu′ − H⁻¹)/2
//
// where the element off the diagonal counts twice. It stores |H| in det, and returns Σ q·f′(q).
func (d *Density) Bivariate(q, det []float64, ge, gh, e, h [][]float64) (sum float64) {
	n := vectorLen(len(q))
	if n > 0 {
		// The assembly takes f′(q) as top/(base + slope·q).
		top, base, slope := d.Numerator, d.Offset, 1.0
		if top == 0 {
			top, base, slope = 1, 1, 0
		}
		sum = pairVector(q[:n], det, ge[0], ge[1], gh[0], gh[1], gh[2], e[0], e[1], h[0], h[1], h[2], top, base, slope)
	}
	for t := n; t < len(q); t++ {
		e0, e1 := e[0][t], e[1][t]
		h00, h01, h11 := h[0][t], h[1][t], h[2][t]
		det[t] = h00*h11 - h01*h01

		// From here on H⁻¹ has the rows (h11, −h01) and (−h01, h00).
		invDet := 1 / det[t]
		h00 *= invDet
		h01 *= invDet
		h11 *= invDet
		u0 := h11*e0 - h01*e1
		u1 := h00*e1 - h01*e0
		q[t] = u0*e0 + u1*e1

		weight := d.Weight(q[t])
		sum += weight * q[t]
		g00 := (weight*u0*u0 - h11) * 0.5
		g01 := weight*u0*u1 + h01
		g11 := (weight*u1*u1 - h00) * 0.5
		ge[0][t], ge[1][t] = -weight*u0, -weight*u1
		gh[0][t], gh[1][t], gh[2][t] = g00, g01, g11
	}
	return sum
}
