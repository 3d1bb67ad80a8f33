package mle

import (
	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// objective is a kernel as the optimizer sees it: per observation, and in
// scaled variables.
type objective struct {
	kernel       Kernel
	space        *vec.Space
	observations int
	scaling      scaling
	x            []float64
	scores       [][]float64
}

// objective returns the i'th of the problem's objectives, making it if need be.
func (p *Problem) objective(i int) *objective {
	for len(p.objectives) <= i {
		space := vec.NewSpace(p.Observations)
		p.objectives = append(p.objectives, &objective{
			kernel: p.NewKernel(space), space: space, observations: p.Observations, x: make([]float64, len(p.Params)),
		})
	}
	return p.objectives[i]
}

func (o *objective) Eval(u, grad []float64) float64 {
	value := o.kernel.Eval(o.scaling.toNatural(o.x, u), grad)
	o.scaling.chain(grad, 1, 1/float64(o.observations), o.x)
	return value / float64(o.observations)
}

// Curvature is the mean outer product of the scores.
func (o *objective) Curvature(u []float64, dst *mat.SymDense) {
	n, m := len(u), dst.RawSymmetric().Data
	vec.Gram(m, o.scoresAt(o.scaling.toNatural(o.x, u)))
	for i := range n {
		o.scaling.chain(m[i*n:], 1, 1, o.x)
	}
	for j := range n {
		o.scaling.chain(m[j:], n, 1/float64(o.observations), o.x)
	}
}

func (o *objective) scoresAt(x []float64) [][]float64 {
	if o.scores == nil {
		o.scores = o.space.Rows(len(x))
	}
	o.kernel.Scores(x, o.scores)
	return o.scores
}
