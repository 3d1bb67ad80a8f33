package mle

import (
	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// objective is a kernel as the optimizer sees it: per observation, and in
// scaled variables.
type objective struct {
	kernel       Kernel
	space        *vec.Space
	observations int
	scaling      scaling
	x            []float64 // the parameters at the last point evaluated
	scores       [][]float64
	batch        batch
	approximates bool // whether the search under way takes its curvature from the lanes' Information
}

// objective returns the i'th of the problem's objectives, making it if need be.
func (p *Problem) objective(i int) *objective {
	for len(p.objectives) <= i {
		space := vec.NewSpace(p.Observations)
		p.objectives = append(p.objectives, &objective{
			kernel:       p.NewKernel(space),
			space:        space,
			observations: p.Observations,
			x:            make([]float64, len(p.Params)),
			batch:        batch{Lanes: p.Lanes},
		})
	}
	return p.objectives[i]
}

// Eval returns the mean log-likelihood at the scaled variables u, and stores its gradient in them.
func (o *objective) Eval(u, grad []float64) float64 {
	o.scaling.toNatural(o.x, u)
	logLik := o.kernel.Eval(o.x, grad)
	o.scaling.chainRule(grad, 1, 1/float64(o.observations), o.x)
	return logLik / float64(o.observations)
}

// Curvature is the mean outer product of the scores (Berndt, Hall, Hall and Hausman 1974), or the
// problem's approximation to it.
func (o *objective) Curvature(u []float64, dst *mat.SymDense) {
	products := dst.RawSymmetric().Data
	o.scaling.toNatural(o.x, u)
	periods := 1.0
	if o.approximates {
		o.batch.Information(o.x, products)
	} else {
		o.gramOfScores(products)
		periods = float64(o.observations)
	}

	o.scaling.chainRuleTwice(products, 1/periods, o.x)
}

// exactObjective is an objective whose kernel has second derivatives.
type exactObjective struct{ *objective }

// withHessian returns the objective as an [optimize.Exact] if it can be one.
func (o *objective) withHessian() optimize.Objective {
	if _, ok := o.kernel.(HessianKernel); ok {
		return exactObjective{objective: o}
	}
	return o
}

// NegativeHessian leaves out the curvature of the scaling, which has no effect at a maximum.
func (o exactObjective) NegativeHessian(u, dst []float64) {
	o.scaling.toNatural(o.x, u)
	o.kernel.(HessianKernel).EvalHessian(o.x, nil, dst)
	o.scaling.chainRuleTwice(dst, -1/float64(o.observations), o.x)
}

// SignGroups returns the positions of the parameters of each SignGroup.
func (o *objective) SignGroups() [][]int {
	var groups [][]int
	for k := range o.scaling {
		group := o.scaling[k].SignGroup
		for len(groups) < group {
			groups = append(groups, nil)
		}
		if group > 0 {
			groups[group-1] = append(groups[group-1], k)
		}
	}
	return groups
}

// gramOfScores stores the sum of the scores' outer products at the last point.
func (o *objective) gramOfScores(dst []float64) {
	if kernel, ok := o.kernel.(GramKernel); ok {
		kernel.GramOfScores(o.x, dst)
		return
	}
	if o.scores == nil {
		o.scores = o.space.Rows(len(o.x))
	}
	o.kernel.Scores(o.x, o.scores)
	vec.Gram(dst, o.scores)
}
