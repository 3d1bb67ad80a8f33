package multivariate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// collapsedShare is the part of the mean squared residual below which a variance has collapsed.
const collapsedShare = 1e-4

// likelihood chains three stages: the variances h, z = e/√h, and constant correlations of z.
func (v varma) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	a, c, b := v.polynomials()
	variances := kernel.NewThreshold(v.dim, space, a.terms, c.terms, b.terms)
	if v.negativeSpillovers {
		variances = withoutSpikes{Variances: variances, spillovers: v.spilloverPositions()}
	}
	varianceParams := v.dim + len(a.terms) + len(c.terms) + len(b.terms)
	correlations := kernel.NewConstantCorrelation(family, v.dim, space)
	return kernel.NewStandardized(v.dim, space, variances, varianceParams, correlations)
}

// spilloverPositions returns where the elements off the diagonals stand among the parameters.
func (v varma) spilloverPositions() []int {
	var positions []int
	tr := v.transition()
	for k, t := range tr.terms {
		if t.To != t.From {
			positions = append(positions, tr.param(k))
		}
	}
	return positions
}

// withoutSpikes is a recursion whose domain ends where negative spillovers make a variance collapse.
// The mean can take that period's residual to zero too, and the likelihood then has no upper bound.
// A climb into such a spike stalls at the edge, where it would otherwise use up all its steps.
type withoutSpikes struct {
	kernel.Variances
	spillovers []int // positions among the parameters
}

func (w withoutSpikes) Run(x []float64, e [][]float64) [][]float64 {
	h := w.Variances.Run(x, e)
	if !slices.ContainsFunc(w.spillovers, func(k int) bool { return x[k] < 0 }) {
		return h
	}
	for i, variances := range h {
		meanSquare := vec.Dot(e[i], e[i]) / float64(len(e[i]))
		if floats.Min(variances) < collapsedShare*meanSquare {
			variances[0] = math.NaN()
		}
	}
	return h
}
