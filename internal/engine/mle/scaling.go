package mle

import (
	"math"

	"github.com/crudevol/crudevol/optimize"
)

// Tie makes a parameter's units depend on other parameters, as those of the
// constant do in a recursion for ln h or for a power of h. With
//
//	level = Shift + Σ Weights[j]·(the j+1'th parameter after this one)
//
// the parameter is u + level or, if Multiplies, u·exp(level), where u is what the
// optimizer sees and what the bounds apply to. A parameter with a weight must not
// be tied itself.
type Tie struct {
	Shift      float64
	Weights    []float64
	Multiplies bool
}

// level takes the parameters after the tied one.
func (t *Tie) level(later []float64) float64 {
	level := t.Shift
	for j, w := range t.Weights {
		level += w * later[j]
	}
	return level
}

// scaling maps parameters to the optimizer's variables, which are of order one
// in any units, and back.
type scaling []Param

// scaled returns the variable for a value of an untied parameter, or a bound.
func (p *Param) scaled(x float64) float64 {
	if p.Reciprocal {
		return 1 / x
	}
	return x / p.Scale
}

// natural is the inverse of scaled. It maps a scaled bound to the bound itself.
func (p *Param) natural(u float64) float64 {
	switch {
	case u == p.scaled(p.Lower):
		return p.Lower
	case u == p.scaled(p.Upper):
		return p.Upper
	case p.Reciprocal:
		return 1 / u
	}
	return u * p.Scale
}

// toScaled returns the variables at x, moved within their bounds.
func (s scaling) toScaled(x []float64) []float64 {
	u := make([]float64, len(s))
	for k := range s {
		p, v := &s[k], x[k]
		if t := p.Tie; t != nil && t.Multiplies {
			v /= math.Exp(t.level(x[k+1:]))
		} else if t != nil {
			v -= t.level(x[k+1:])
		}
		u[k] = p.scaled(min(max(v, p.Lower), p.Upper))
	}
	return u
}

// toNatural stores and returns the parameters at u.
func (s scaling) toNatural(x, u []float64) []float64 {
	for k := len(s) - 1; k >= 0; k-- {
		x[k] = s[k].natural(u[k])
		if t := s[k].Tie; t != nil && t.Multiplies {
			x[k] *= math.Exp(t.level(x[k+1:]))
		} else if t != nil {
			x[k] += t.level(x[k+1:])
		}
	}
	return x
}

// slope returns the derivative of parameter k in its own variable.
func (s scaling) slope(k int, x []float64) float64 {
	switch p := &s[k]; {
	case p.Reciprocal:
		return -x[k] * x[k]
	case p.Tie != nil && p.Tie.Multiplies:
		return p.Scale * math.Exp(p.Tie.level(x[k+1:]))
	default:
		return p.Scale
	}
}

// chain turns a gradient in the parameters into c times that in the variables.
// Element k of it is grad[k·stride].
func (s scaling) chain(grad []float64, stride int, c float64, x []float64) {
	for k := range s {
		if t := s[k].Tie; t != nil {
			inLevel := grad[k*stride]
			if t.Multiplies {
				inLevel *= x[k]
			}
			for j, w := range t.Weights {
				grad[(k+1+j)*stride] += w * inLevel
			}
		}
		grad[k*stride] *= c * s.slope(k, x)
	}
}

// constraint returns c as a function of the variables.
func (s scaling) constraint(c Constraint) optimize.Constraint {
	return func(u, grad []float64) float64 {
		x := s.toNatural(make([]float64, len(u)), u)
		slack := c.Eval(x, grad)
		s.chain(grad, 1, 1, x)
		return slack
	}
}

// hold closes parameter k's bounds on a value.
func (s scaling) hold(k int, value float64) {
	s[k].Lower, s[k].Upper, s[k].Tie = value, value, nil
}
