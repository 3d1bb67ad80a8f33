package pair

import "math"

// jet is a number with its derivatives in two directions, and the mixed second one.
// A density written in jets yields its exact derivatives (Fike and Alonso 2011).
// gonum's hyperdual numbers lack the log1p and expm1 that the edges need.
type jet struct{ v, d1, d2, d12 float64 }

func (x jet) add(y jet) jet       { return jet{x.v + y.v, x.d1 + y.d1, x.d2 + y.d2, x.d12 + y.d12} }
func (x jet) sub(y jet) jet       { return x.add(y.neg()) }
func (x jet) neg() jet            { return x.times(-1) }
func (x jet) plus(c float64) jet  { return jet{x.v + c, x.d1, x.d2, x.d12} }
func (x jet) times(c float64) jet { return jet{c * x.v, c * x.d1, c * x.d2, c * x.d12} }

func (x jet) mul(y jet) jet {
	return jet{x.v * y.v, x.d1*y.v + x.v*y.d1, x.d2*y.v + x.v*y.d2, x.d12*y.v + x.d1*y.d2 + x.d2*y.d1 + x.v*y.d12}
}

func (x jet) inv() jet {
	r := 1 / x.v
	return jet{r, -r * r * x.d1, -r * r * x.d2, r * r * (2*r*x.d1*x.d2 - x.d12)}
}

// grown and shrunk return a function of x with the given value, whose derivative is
// slope and has itself, or minus its square, as its own.
func (x jet) grown(value, slope float64) jet {
	return jet{value, slope * x.d1, slope * x.d2, slope * (x.d12 + x.d1*x.d2)}
}

func (x jet) shrunk(value, slope float64) jet {
	return jet{value, slope * x.d1, slope * x.d2, slope*x.d12 - (slope*x.d1)*(slope*x.d2)}
}

func (x jet) exp() jet   { e := math.Exp(x.v); return x.grown(e, e) }
func (x jet) expm1() jet { e := math.Expm1(x.v); return x.grown(e, e+1) }
func (x jet) log() jet   { return x.shrunk(math.Log(x.v), 1/x.v) }
func (x jet) log1p() jet { return x.shrunk(math.Log1p(x.v), 1/(1+x.v)) }

// logRest returns ln(1 − exp(−x)) for a positive x.
func (x jet) logRest() jet {
	if x.v < math.Ln2 {
		return x.neg().expm1().neg().log()
	}
	return x.neg().exp().neg().log1p()
}

// exprel returns (exp(x) − 1)/x.
func (x jet) exprel() jet {
	if math.Abs(x.v) > 0.05 {
		return x.expm1().mul(x.inv())
	}
	sum := jet{v: 1}
	for n := 10.0; n >= 2; n-- {
		sum = sum.mul(x).times(1 / n).plus(1)
	}
	return sum
}

func ordered(x, y jet) (low, high jet) {
	if x.v > y.v {
		return y, x
	}
	return x, y
}

// logSum returns ln(exp(x) + exp(y)).
func logSum(x, y jet) jet {
	low, high := ordered(x, y)
	return high.add(low.sub(high).exp().log1p())
}
