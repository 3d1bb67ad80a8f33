package mle

import (
	"math"
	"sync"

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
	return (x - p.Origin) / p.Scale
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
	return p.Origin + u*p.Scale
}

// scaledBounds returns the bounds of the variable, which a reciprocal swaps.
func (p *Param) scaledBounds() (lower, upper float64) {
	a := p.scaled(p.Lower)
	b := p.scaled(p.Upper)
	return min(a, b), max(a, b)
}

// toScaled returns the variables at x, moved within their bounds.
func (s scaling) toScaled(x []float64) []float64 {
	u := make([]float64, len(s))
	for k := range s {
		p := &s[k]
		untied := x[k]
		switch {
		case p.Tie == nil:
		case p.Tie.Multiplies:
			untied /= math.Exp(p.Tie.level(x[k+1:]))
		default:
			untied -= p.Tie.level(x[k+1:])
		}
		u[k] = p.scaled(min(max(untied, p.Lower), p.Upper))
	}
	return u
}

// toNatural stores in x, and returns, the parameters at u. It goes backwards, as a tie
// needs the parameters after it.
func (s scaling) toNatural(x, u []float64) []float64 {
	for k := len(s) - 1; k >= 0; k-- {
		p := &s[k]
		x[k] = p.natural(u[k])
		switch {
		case p.Tie == nil:
		case p.Tie.Multiplies:
			x[k] *= math.Exp(p.Tie.level(x[k+1:]))
		default:
			x[k] += p.Tie.level(x[k+1:])
		}
	}
	return x
}

// slope returns the derivative of parameter k in its own variable.
func (s scaling) slope(k int, x []float64) float64 {
	p := &s[k]
	switch {
	case p.Reciprocal:
		return -x[k] * x[k]
	case p.Tie != nil && p.Tie.Multiplies:
		return p.Scale * math.Exp(p.Tie.level(x[k+1:]))
	default:
		return p.Scale
	}
}

// chainRule turns a gradient in the parameters x into factor times that in the variables.
// Element k of it is grad[k·stride]. A tied parameter passes its derivative on to the
// parameters in its level.
func (s scaling) chainRule(grad []float64, stride int, factor float64, x []float64) {
	for k := range s {
		tie := s[k].Tie
		if tie != nil {
			dLevel := grad[k*stride]
			if tie.Multiplies {
				dLevel *= x[k]
			}
			for j, weight := range tie.Weights {
				later := k + 1 + j
				grad[later*stride] += weight * dLevel
			}
		}
		grad[k*stride] *= factor * s.slope(k, x)
	}
}

// chainRuleTwice is chainRule for the rows and then the columns of a square matrix.
func (s scaling) chainRuleTwice(matrix []float64, factor float64, x []float64) {
	n := len(s)
	for row := range n {
		s.chainRule(matrix[row*n:], 1, 1, x)
	}
	for column := range n {
		s.chainRule(matrix[column:], n, factor, x)
	}
}

// spareVectors holds scratch space for constraints, which every goroutine of a search evaluates at each step.
var spareVectors = sync.Pool{New: func() any { return new([]float64) }}

// constraint returns one as a function of the variables.
func (s scaling) constraint(eval func(x, grad []float64) float64) optimize.Constraint {
	return func(u, grad []float64) float64 {
		scratch := spareVectors.Get().(*[]float64)
		defer spareVectors.Put(scratch)
		*scratch = append((*scratch)[:0], u...)
		x := s.toNatural(*scratch, u)
		slack := eval(x, grad)
		s.chainRule(grad, 1, 1, x)
		return slack
	}
}

// hold closes parameter k's bounds on a value.
func (s scaling) hold(k int, value float64) {
	s[k].Lower = value
	s[k].Upper = value
	s[k].Tie = nil
}
