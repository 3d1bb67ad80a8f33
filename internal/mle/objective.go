package mle

import (
	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/vec"
	"github.com/crudevol/crudevol/optimize"
)

// scaled returns the optimizer's variable for a value of the parameter.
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

// slope returns the derivative of natural where the parameter is x.
func (p *Param) slope(x float64) float64 {
	if p.Reciprocal {
		return -x * x
	}
	return p.Scale
}

func toNatural(dst []float64, params []Param, u []float64) []float64 {
	for k := range params {
		dst[k] = params[k].natural(u[k])
	}
	return dst
}

// objective is a kernel as the optimizer sees it: per observation, and in
// scaled variables.
type objective struct {
	kernel       Kernel
	observations int
	params       []Param // with any fixed parameters' bounds closed
	x            []float64
	scores       [][]float64
}

// objective returns the i'th of the problem's objectives, making it if need be.
func (p *Problem) objective(i int) *objective {
	for len(p.objectives) <= i {
		p.objectives = append(p.objectives, &objective{
			kernel: p.NewKernel(), observations: p.Observations, x: make([]float64, len(p.Params)),
		})
	}
	return p.objectives[i]
}

func (o *objective) Eval(u, grad []float64) float64 {
	value := o.kernel.Eval(toNatural(o.x, o.params, u), grad)
	for k := range grad {
		grad[k] *= o.params[k].slope(o.x[k]) / float64(o.observations)
	}
	return value / float64(o.observations)
}

// Curvature is the mean outer product of the scores.
func (o *objective) Curvature(u []float64, dst *mat.SymDense) {
	scores := o.scoresAt(toNatural(o.x, o.params, u))
	for i := range scores {
		for j := i; j < len(scores); j++ {
			scale := o.params[i].slope(o.x[i]) * o.params[j].slope(o.x[j]) / float64(o.observations)
			dst.SetSym(i, j, scale*vec.Dot(scores[i], scores[j]))
		}
	}
}

func (o *objective) scoresAt(x []float64) [][]float64 {
	if o.scores == nil {
		o.scores = vec.Rows(len(x), o.observations)
	}
	o.kernel.Scores(x, o.scores)
	return o.scores
}

// scaledConstraint returns c as a function of the scaled variables.
func scaledConstraint(c Constraint, params []Param) optimize.Constraint {
	return func(u, grad []float64) float64 {
		x := toNatural(make([]float64, len(u)), params, u)
		slack := c.Eval(x, grad)
		for k := range grad {
			grad[k] *= params[k].slope(x[k])
		}
		return slack
	}
}
