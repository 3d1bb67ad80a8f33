package spectral

import "github.com/crudevol/crudevol/internal/numeric/vec"

// StabilityConditions returns how many conditions [Stability] has for a matrix of size n.
func StabilityConditions(n int) int { return n + 1 + (n-1)/2 }

// Stability returns the k'th of some polynomials in the elements of m that are all positive exactly
// when its eigenvalues lie within the radius. Unlike the moduli they are smooth where eigenvalues meet.
//
// The map z = radius·(1 + s)/(1 − s) takes the circle to the left half plane, and the conditions are
// those of Liénard and Chipart (1914) on the characteristic polynomial in s: its n + 1 coefficients,
// and its Hurwitz determinants of orders n − 1, n − 3, … down to 2. They lose digits as n grows.
func Stability(m []float64, n int, radius float64, k int, grad []float64) float64 {
	scaled := make([]float64, n*n)
	vec.AddScaled(scaled, 1/radius, m)
	c, adjugates := characteristic(scaled, n)
	weights := halfPlaneWeights(n)
	q := make([]float64, n+1)
	for power, coefficient := range c {
		vec.AddScaled(q, coefficient, weights[power])
	}

	var value float64
	gq := make([]float64, n+1)
	if k <= n {
		value = q[k]
		gq[k] = 1
	} else {
		order := n - 1 - 2*(k-n-1)
		value = hurwitzDeterminant(q, order, gq)
	}
	if grad == nil {
		return value
	}

	// The derivative of c[power] in element (i, j) is minus element (j, i) of its adjugate.
	clear(grad)
	for power := 1; power <= n; power++ {
		gc := vec.Dot(gq, weights[power]) / radius
		for i := range n {
			for j := range n {
				grad[i*n+j] -= gc * adjugates[power][j*n+i]
			}
		}
	}
	return value
}

// characteristic returns the coefficients of |zI − m| = Σ c[k]·z^(n−k) and of
// adj(zI − m) = Σ adjugates[k]·z^(n−k), by the recursion of Faddeev and LeVerrier.
func characteristic(m []float64, n int) (c []float64, adjugates [][]float64) {
	c = make([]float64, n+1)
	c[0] = 1
	adjugates = vec.Rows(n+2, n*n)
	for k := 1; k <= n; k++ {
		adjugate, product := adjugates[k], adjugates[k+1]
		for i := range n {
			adjugate[i*n+i] += c[k-1]
		}
		for i := range n {
			for l := range n {
				for j := range n {
					product[i*n+j] += m[i*n+l] * adjugate[l*n+j]
				}
			}
			c[k] -= product[i*n+i] / float64(k)
		}
	}
	return c, adjugates
}

// halfPlaneWeights returns in row k the coefficients of (1 + s)^(n−k)·(1 − s)^k, from the constant up.
func halfPlaneWeights(n int) [][]float64 {
	weights := vec.Rows(n+1, n+1)
	for k, row := range weights {
		row[0] = 1
		for factor := range n {
			sign := 1.0
			if factor < k {
				sign = -1
			}
			for power := n; power > 0; power-- {
				row[power] += sign * row[power-1]
			}
		}
	}
	return weights
}

// hurwitzDeterminant returns a leading minor of the matrix whose element (i, j) is q[2j − i + 1], and
// adds its gradient to gq.
func hurwitzDeterminant(q []float64, order int, gq []float64) float64 {
	eachElement := func(visit func(element, power int)) {
		for i := range order {
			for j := range order {
				power := 2*j - i + 1
				if power >= 0 && power < len(q) {
					visit(i*order+j, power)
				}
			}
		}
	}
	hurwitz := make([]float64, order*order)
	slopes := make([]float64, order*order)
	eachElement(func(element, power int) { hurwitz[element] = q[power] })
	minor := Minor(hurwitz, order, order, slopes)
	eachElement(func(element, power int) { gq[power] += slopes[element] })
	return minor
}
