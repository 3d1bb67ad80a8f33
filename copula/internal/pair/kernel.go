package pair

import (
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The kernels are log-likelihoods L of normal scores y, indexed [series][t], with their analytic
// derivatives. A name that begins with g, such as gy, is an adjoint: the derivative of L in y. One
// such as dy is a tangent: the change in y along some direction.

// NewConstantKernel returns the likelihood of normal scores under a family with constant parameters.
// Only the normal and the t take more than two series; their parameters are the correlations in the
// order of sym.OffDiagonalPairs, and then ν. The caller reflects the normal scores.
func NewConstantKernel(kind Kind, dim int, space *vec.Space) kernel.Likelihood {
	if kind.Elliptical() {
		return newEllipticalKernel(kind, dim, space)
	}
	return newArchimedeanKernel(kind, space)
}
