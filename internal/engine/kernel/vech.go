package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Coefficients is how a model's parameters give the coefficients of a linear
// recursion on packed matrices. Each method is also given the recursion's
// inputs, whose presample values the coefficients may depend on.
type Coefficients interface {
	// Terms returns the recursion's terms. Its inputs are the packed products
	// of the residuals, and after them those of their negative parts.
	Terms() (feed, back []recur.Term)

	// Set stores the coefficients.
	Set(c recur.Coef, x []float64, in []recur.Series)

	// Adjoint adds the effect of the derivatives g in the coefficients to grad
	// and to gIn[j].Presample.
	Adjoint(g recur.Coef, x []float64, in []recur.Series, grad []float64, gIn []recur.Series)

	// Tangent adds to d how the coefficients move with parameter k and with
	// dIn[j].Presample.
	Tangent(d recur.Coef, x []float64, in []recur.Series, k int, dIn []recur.Series)
}

// Pin holds the correlation of two assets' presample products at a value.
type Pin struct {
	sym.Pair
	Corr float64
}

// Apply sets the pinned element of a packed matrix, whose element m is *at(m).
func (p Pin) Apply(at func(m int) *float64) {
	varianceI := *at(sym.Index(p.I, p.I))
	varianceJ := *at(sym.Index(p.J, p.J))
	*at(sym.Index(p.I, p.J)) = p.Corr * math.Sqrt(varianceI*varianceJ)
}

// Vech describes a likelihood whose matrices follow a linear recursion, started
// from the mean outer product of the residuals.
type Vech struct {
	Dim          int
	Space        *vec.Space
	Family       law.Family
	Coefficients Coefficients

	// Correlation says that the residuals have unit variances, and that only the
	// correlations of the matrices count, as in DCC.
	Correlation bool
	Pins        []Pin

	// HalfBefore has the products of the negative parts start from [FallShare] of the residuals' own,
	// and not from their mean. SingleIndicator makes those parts zero in a period when any asset rises.
	HalfBefore, SingleIndicator bool
}

// FallShare is the share of a variance that is due to falls, under a symmetric distribution.
const FallShare = 0.5

// vech is the Likelihood that a Vech describes: the stage matrices, and then an Elliptical.
type vech struct {
	Vech
	x        []float64
	e, h     [][]float64
	matrices Variances
	density  *Elliptical

	scaled, roots [][]float64 // with Correlation: e·√q and √q
}

// New returns the likelihood.
func (v Vech) New() Likelihood {
	k := &vech{Vech: v, matrices: v.NewMatrices(), density: NewElliptical(v.Family, v.Dim, v.Space)}
	if v.Correlation {
		k.scaled, k.roots = v.Space.Scratch(v.Dim), v.Space.Scratch(v.Dim)
	}
	return k
}

func (k *vech) Value(x []float64, e [][]float64) float64 {
	k.x, k.e = x, e
	k.h = k.matrices.Run(x, e)
	if k.Correlation {
		return k.correlationValue()
	}
	return k.density.Value(x, e, k.h)
}

// correlationValue uses that the density of e under the correlations of Q is
// that of e·√diag(Q) under Q itself, times the Jacobian. With q for an element
// of that diagonal, the stage and its adjoint are
//
//	s = e·√q,   ℓ = elliptical(s, Q) + Σ ln q/2
//	ge = gs·√q,   gq += (1 + gs·s)/(2q)
func (k *vech) correlationValue() float64 {
	var logJacobian float64
	for i, e := range k.e {
		for from, to := range vec.Chunks(len(e)) {
			q, roots := k.h[sym.Index(i, i)][from:to], k.roots[i][from:to]
			vec.Sqrt(roots, q)
			vec.Mul(k.scaled[i][from:to], e[from:], roots)
			logJacobian += vec.SumLog(q) / 2
		}
	}
	sum := k.density.Value(k.x, k.scaled, k.h) + logJacobian

	for i, whole := range k.density.GE {
		diagonal := sym.Index(i, i)
		for from, to := range vec.Chunks(len(whole)) {
			ge := whole[from:to]
			twiceGQ := k.scaled[i][from:to] // s is not needed again
			vec.Mul(twiceGQ, twiceGQ, ge)
			vec.Affine(twiceGQ, 1, 1, twiceGQ)
			vec.Div(twiceGQ, twiceGQ, k.h[diagonal][from:])
			vec.AddScaled(k.density.GH[diagonal][from:to], 0.5, twiceGQ)
			vec.Mul(ge, ge, k.roots[i][from:])
		}
	}
	return sum
}

func (k *vech) Gradient(grad []float64, ge [][]float64) {
	clear(grad)
	k.density.Gradient(grad)
	copyRows(ge, k.density.GE)
	k.matrices.Adjoint(k.density.GH, grad, ge)
}

func (k *vech) Score(dst []float64, param int, de [][]float64) {
	k.density.Score(dst, param, len(k.x))
	AddChainRule(dst, k.density.GE, de)
	AddChainRule(dst, k.density.GH, k.matrices.Tangent(param, de))
}
