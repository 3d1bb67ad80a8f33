package kernel

import (
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// fused is the whole kernel of GARCH(1,1) or GJR(1,1) with a constant mean, in one loop
// forwards and one back. It borrows the memory of the stages, and leaves scores to them.
//
// The equations are those of firstOrder and univariate, with e = y − μ and
//
//	s² = Var y + (ȳ − μ)²,   gμ = −Σ ge − 2·(α + γ/2 + β)·(ȳ − μ)·gh[0]
type fused struct {
	mle.Kernel
	recursion *firstOrder
	density   vectorDensity
	gh        []float64

	y              []float64
	mean, variance float64 // of y
	meanParams     int     // 1 with a constant mean, or 0
}

// Fuse returns a faster kernel in place of whole, if it can. whole is the likelihood l of
// the sample's one asset less a constant, which is zero unless it has a parameter.
func Fuse(whole mle.Kernel, l Likelihood, s mle.Sample, meanParams int) mle.Kernel {
	u, hasOneVariance := l.(*univariate)
	if !hasOneVariance {
		return whole
	}
	recursion, isFirstOrder := u.variances.(*firstOrder)
	density, isVector := u.density.(vectorDensity)
	if !isFirstOrder || !isVector {
		return whole
	}
	return &fused{
		Kernel:     whole,
		recursion:  recursion,
		density:    density,
		gh:         u.gh[0],
		y:          s.Values[0],
		mean:       s.Mean[0],
		variance:   s.Variance[0],
		meanParams: meanParams,
	}
}

func (k *fused) Eval(x, grad []float64) float64 {
	mu := vec.Sum(x[:k.meanParams]) // zero without a parameter
	meanResidual := k.mean - mu
	r := k.recursion
	r.coef = r.coefficients(x[k.meanParams:])
	r.meanSquare = k.variance + meanResidual*meanResidual

	h := r.h[0]
	h[0] = r.firstVariance(r.coef)
	constants := k.density.constants(x)
	sums, geDirect := r.coef.RunDensity(&constants, k.density.distances(), k.gh, h, k.y, mu)
	logLik := k.density.total(sums) - vec.SumLog(h)/2
	if grad == nil {
		return logLik
	}

	clear(grad)
	k.density.Gradient(grad)
	gCoef, geThroughH, gh0 := r.coef.AdjointSums(k.gh, h, k.y, mu)
	r.addGradient(grad[k.meanParams:], gCoef, gh0)
	geThroughStart := 2 * gh0 * persistence(r.coef) * meanResidual
	vec.Fill(grad[:k.meanParams], -(geDirect + geThroughH + geThroughStart))
	return logLik
}
