package pair

import "math"

// jet is a hyper-dual number: a value with its derivatives in two directions, and the mixed second
// derivative. A density written in jets yields its exact derivatives, by forward automatic
// differentiation (Fike and Alonso 2011). gonum's hyperdual package lacks the log1p and expm1 that
// the edges of the unit square need.
type jet struct {
	value, d1, d2, d12 float64
}

func (x jet) add(y jet) jet {
	return jet{value: x.value + y.value, d1: x.d1 + y.d1, d2: x.d2 + y.d2, d12: x.d12 + y.d12}
}

func (x jet) sub(y jet) jet { return x.add(y.neg()) }

func (x jet) neg() jet { return x.times(-1) }

// plus adds a constant.
func (x jet) plus(c float64) jet {
	return jet{value: x.value + c, d1: x.d1, d2: x.d2, d12: x.d12}
}

// times multiplies by a constant.
func (x jet) times(c float64) jet {
	return jet{value: c * x.value, d1: c * x.d1, d2: c * x.d2, d12: c * x.d12}
}

func (x jet) mul(y jet) jet {
	return jet{
		value: x.value * y.value,
		d1:    x.d1*y.value + x.value*y.d1,
		d2:    x.d2*y.value + x.value*y.d2,
		d12:   x.d12*y.value + x.d1*y.d2 + x.d2*y.d1 + x.value*y.d12,
	}
}

// inv returns 1/x.
func (x jet) inv() jet {
	r := 1 / x.value
	return jet{
		value: r,
		d1:    -r * r * x.d1,
		d2:    -r * r * x.d2,
		d12:   r * r * (2*r*x.d1*x.d2 - x.d12),
	}
}

// chainExp returns f(x) from f's value and slope, for an f with f″ = f′, such as exp.
func (x jet) chainExp(value, slope float64) jet {
	return jet{
		value: value,
		d1:    slope * x.d1,
		d2:    slope * x.d2,
		d12:   slope * (x.d12 + x.d1*x.d2),
	}
}

// chainLog returns f(x) from f's value and slope, for an f with f″ = −f′², such as ln.
func (x jet) chainLog(value, slope float64) jet {
	return jet{
		value: value,
		d1:    slope * x.d1,
		d2:    slope * x.d2,
		d12:   slope*x.d12 - (slope*x.d1)*(slope*x.d2),
	}
}

func (x jet) exp() jet {
	e := math.Exp(x.value)
	return x.chainExp(e, e)
}

func (x jet) expm1() jet {
	e := math.Expm1(x.value)
	return x.chainExp(e, e+1)
}

func (x jet) log() jet { return x.chainLog(math.Log(x.value), 1/x.value) }

func (x jet) log1p() jet { return x.chainLog(math.Log1p(x.value), 1/(1+x.value)) }

// log1mExp returns ln(1 − exp(−x)) for a positive x, by whichever formula keeps its digits.
func (x jet) log1mExp() jet {
	if x.value < math.Ln2 {
		return x.neg().expm1().neg().log()
	}
	return x.neg().exp().neg().log1p()
}

// exprel returns (exp(x) − 1)/x. Near zero the quotient's derivatives cancel, so it sums the
// Taylor series 1 + x/2·(1 + x/3·(1 + …)).
func (x jet) exprel() jet {
	const (
		seriesRadius = 0.05
		seriesTerms  = 10.0 // which are exact to rounding within that radius
	)
	if math.Abs(x.value) > seriesRadius {
		return x.expm1().mul(x.inv())
	}

	sum := jet{value: 1}
	for n := seriesTerms; n >= 2; n-- {
		sum = sum.mul(x).times(1 / n).plus(1)
	}
	return sum
}

// ordered returns x and y in ascending order.
func ordered(x, y jet) (low, high jet) {
	if x.value > y.value {
		return y, x
	}
	return x, y
}

// logSumExp returns ln(exp(x) + exp(y)), without overflow.
func logSumExp(x, y jet) jet {
	low, high := ordered(x, y)
	return high.add(low.sub(high).exp().log1p())
}
