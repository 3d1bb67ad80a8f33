package vec

import "math"

// The functions here differentiate log densities of the form −(ln|h| + f(q))/2,
// where q is the squared distance of a residual e under its variance h. They store
// each period's q, and its derivatives in ge and gh.

// Weight is f′(q) = Top/(Base + Slope·q). That is 1 for the normal law and
// (ν + dim)/(ν − 2 + q) for Student's t.
type Weight struct{ Top, Base, Slope float64 }

// At returns f′(q).
func (w Weight) At(q float64) float64 { return w.Top / (w.Base + w.Slope*q) }

// Single takes one series, and returns Σ q·f′(q).
func (w Weight) Single(q, ge, gh, e, h []float64) (sum float64) {
	n := lanes(len(q))
	if n > 0 && w.Slope == 0 {
		sum = singleFlatAVX2(q[:n], ge, gh, e, h, w.At(0), 0, 0)
	} else if n > 0 {
		sum = singleAVX2(q[:n], ge, gh, e, h, w.Top, w.Base, w.Slope)
	}
	ge, gh, e, h = ge[:len(q)], gh[:len(q)], e[:len(q)], h[:len(q)]
	for t := n; t < len(q); t++ {
		inverse := 1 / h[t]
		u := e[t] * inverse
		q[t] = u * e[t]
		weight := w.At(q[t])
		sum += weight * q[t]
		ge[t], gh[t] = -weight*u, (weight*q[t]-1)*inverse*0.5
	}
	return sum
}

// Pair takes two series and the three of their packed covariance matrix, whose
// determinants it stores too. It returns Σ q·f′(q).
func (w Weight) Pair(q, det []float64, ge, gh, e, h [][]float64) (sum float64) {
	n := lanes(len(q))
	if n > 0 {
		sum = pairAVX2(q[:n], det, ge[0], ge[1], gh[0], gh[1], gh[2], e[0], e[1], h[0], h[1], h[2], w.Top, w.Base, w.Slope)
	}
	for t := n; t < len(q); t++ {
		e0, e1, h0, h1, h2 := e[0][t], e[1][t], h[0][t], h[1][t], h[2][t]
		det[t] = h0*h2 - h1*h1
		inverse := 1 / det[t]
		h0, h1, h2 = h0*inverse, h1*inverse, h2*inverse
		u0, u1 := h2*e0-h1*e1, h0*e1-h1*e0
		q[t] = u0*e0 + u1*e1
		weight := w.At(q[t])
		sum += weight * q[t]
		ge[0][t], ge[1][t] = -weight*u0, -weight*u1
		gh[0][t], gh[1][t], gh[2][t] = (weight*u0*u0-h2)*0.5, weight*u0*u1+h1, (weight*u1*u1-h0)*0.5
	}
	return sum
}

// Skew makes q the square of u = (Shift + Scale·z)·s, for z = e/√h and an s that is Below
// where u is negative and Above elsewhere.
type Skew struct{ Shift, Scale, Below, Above float64 }

// SkewSums are Σ q·f′(q) and, for the derivative g in Shift, Σ g, Σ g·z and Σ g·|u|.
type SkewSums struct{ Weighted, G, GZ, GU float64 }

// Skewed is Single under a skew. The Slope must be 1.
func (w Weight) Skewed(s Skew, q, ge, gh, e, h []float64) (sums SkewSums) {
	n := lanes(len(q))
	if n > 0 {
		sums.Weighted, sums.G, sums.GZ, sums.GU = skewedAVX2(q[:n], ge, gh, e, h, w.Top, w.Base, s.Shift, s.Scale, s.Below, s.Above)
	}
	ge, gh, e, h = ge[:len(q)], gh[:len(q)], e[:len(q)], h[:len(q)]
	sides := [2]float64{s.Above, s.Below}
	for t := n; t < len(q); t++ {
		root := 1 / math.Sqrt(h[t])
		z := e[t] * root
		u := s.Shift + s.Scale*z
		side := sides[signBit(u)]
		u *= side
		q[t] = u * u
		weighted := w.Top / (w.Base + q[t]) * u
		g := -weighted * side
		sums = SkewSums{sums.Weighted + weighted*u, sums.G + g, sums.GZ + g*z, sums.GU + g*math.Abs(u)}
		ge[t], gh[t] = g*s.Scale*root, -0.5*(g*s.Scale*z+1)*root*root
	}
	return sums
}
