package pair

import "math"

// Tau returns Kendall's rank correlation.
func (c Copula) Tau() float64 {
	c = c.canonical()

	var tau float64
	switch c.Kind {
	case Normal, StudentT:
		rho := c.Params.First
		tau = 2 / math.Pi * math.Asin(rho)
	case Clayton:
		theta := c.Params.First
		tau = theta / (theta + 2)
	case Gumbel:
		theta := c.Params.First
		tau = 1 - 1/theta
	default:
		tau = c.unrotated().integrateTau()
	}
	return tau * c.Reflection.dependenceSign()
}

// integrateTau returns Kendall's tau as 4·E[C(U, V)] − 1.
func (c Copula) integrateTau() float64 {
	var tau float64
	c.EachNode(fineStep, func(weight, a, b float64) {
		tau += weight * (4*c.CDF(a, b) - 1)
	})
	return tau
}

// TailDependence returns the limits of P(V ≤ q | U ≤ q) as q falls to 0, and of P(V > q | U > q)
// as it rises to 1.
func (c Copula) TailDependence() (lower, upper float64) {
	if c.Kind == StudentT {
		rho := c.Params.First * c.Reflection.dependenceSign()
		nu := c.Params.Second
		both := 2 * c.t.conditional.CDF(-math.Sqrt((nu+1)*(1-rho)/(1+rho)))
		return both, both
	}
	if c.Reflection.U != c.Reflection.V {
		return 0, 0 // a quarter turn moves the dependence to the other two corners
	}

	switch c.Kind {
	case Clayton:
		lower = math.Exp2(-1 / c.Params.First)
	case Gumbel:
		upper = 2 - math.Exp2(1/c.Params.First)
	case JoeClayton, SymmetrizedJC:
		upper, lower = c.Params.First, c.Params.Second
	}
	if c.Reflection.Any() {
		return upper, lower // half a turn exchanges the tails
	}
	return lower, upper
}

const (
	// fineStep is the spacing of the quadrature nodes in the first normal score, and the usual
	// one in the second.
	fineStep = 0.25

	// nodeRadius bounds the disc of nodes. The normal mass outside it is 2e-11.
	nodeRadius = 7.0
)

// EachNode visits the nodes of a quadrature rule for expectations under the copula, whose weights
// sum to 1 within 1e-10. It is the trapezoid rule in the two independent normal scores that make a
// draw, with a step of 1/4 in the first and the given step in the second.
func (c Copula) EachNode(step float64, visit func(weight, a, b float64)) {
	for a := -nodeRadius; a <= nodeRadius; a += fineStep {
		maxW := step * math.Floor(math.Sqrt(nodeRadius*nodeRadius-a*a)/step)
		for w := -maxW; w <= maxW; w += step {
			weight := fineStep * step * math.Exp(-(a*a+w*w)/2) / (2 * math.Pi)
			visit(weight, a, c.ConditionalQuantile(a, w))
		}
	}
}
