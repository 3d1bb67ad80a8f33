package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// constantCorrelation is the likelihood of standardized residuals with a constant
// correlation matrix R. With u = R⁻¹z and W as in a Radial, it and its adjoint are
//
//	ℓ = radial(z′u) − ln|R|/2
//	gz = −W·u,   gR[i][j] = W·u[i]·u[j] − R⁻¹[i][j]
type constantCorrelation struct {
	*Radial
	params    int
	pairs     []sym.Pair
	precision []float64 // R⁻¹, packed
	u, gz     [][]float64
}

// NewConstantCorrelation returns that likelihood for dim assets. Its
// parameters are the correlations, in the order of [sym.OffDiagonalPairs], then the distribution's.
func NewConstantCorrelation(family law.Family, dim int, space *vec.Space) Likelihood {
	return &constantCorrelation{
		Radial:    NewRadial(family, dim, space),
		pairs:     sym.OffDiagonalPairs(dim),
		precision: make([]float64, sym.Size(dim)),
		u:         space.Rows(dim),
		gz:        space.Rows(dim),
	}
}

func (k *constantCorrelation) Value(x []float64, z [][]float64) float64 {
	k.params = len(x)
	vec.Fill(k.precision, 1)
	for m, at := range k.pairs {
		k.precision[sym.Index(at.I, at.J)] = x[m]
	}
	logDet, ok := sym.Invert(k.precision, len(z))
	if !ok {
		return math.NaN()
	}

	clear(k.Q)
	for i, u := range k.u {
		vec.Affine(u, 0, k.precision[sym.Index(i, 0)], z[0])
		for j := 1; j < len(z); j++ {
			vec.AddScaled(u, k.precision[sym.Index(i, j)], z[j])
		}
		vec.AddMul(k.Q, 1, u, z[i])
	}
	sum := k.Radial.Value(x) - float64(len(k.Q))*logDet/2

	for i, gz := range k.gz {
		clear(gz)
		vec.AddMul(gz, -1, k.W, k.u[i])
	}
	return sum
}

func (k *constantCorrelation) Gradient(grad []float64, gz [][]float64) {
	k.Radial.Gradient(grad)
	for m, at := range k.pairs {
		grad[m] = -vec.Dot(k.gz[at.I], k.u[at.J]) - float64(len(k.Q))*k.precision[sym.Index(at.I, at.J)]
	}
	copyRows(gz, k.gz)
}

func (k *constantCorrelation) Score(dst []float64, param int, dz [][]float64) {
	k.Radial.Score(dst, param, k.params)
	m := LocalIndex(param, 0, len(k.pairs))
	if m != NoParam {
		at := k.pairs[m]
		vec.Fill(dst, -k.precision[sym.Index(at.I, at.J)])
		vec.AddMul(dst, -1, k.gz[at.I], k.u[at.J])
	}
	AddChainRule(dst, k.gz, dz)
}
