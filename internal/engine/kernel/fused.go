package kernel

import (
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// fused is the whole kernel of GARCH(1,1) or GJR(1,1) with a constant mean, in one loop
// forwards and one back. It borrows the memory of the stages, and leaves scores to them.
type fused struct {
	mle.Kernel
	recursion *firstOrder
	density   tabled
	gh        []float64

	y              []float64
	mean, variance float64 // of y
	meanParams     int
}

// Fuse returns a faster kernel in place of whole, if it can. whole is the likelihood l of
// the sample's one asset less a constant, which is zero unless it has a parameter.
func Fuse(whole mle.Kernel, l Likelihood, s mle.Sample, meanParams int) mle.Kernel {
	u := l.(*univariate)
	recursion, first := u.variances.(*firstOrder)
	density, known := u.density.(tabled)
	if !first || !known {
		return whole
	}
	return &fused{whole, recursion, density, u.gh[0], s.Values[0], s.Mean[0], s.Variance[0], meanParams}
}

func (k *fused) Eval(x, grad []float64) float64 {
	mu, f, h := vec.Sum(x[:k.meanParams]), k.recursion, k.recursion.h[0]
	f.r, f.s2 = f.coefficients(x[k.meanParams:]), k.variance+(k.mean-mu)*(k.mean-mu)
	h[0] = f.r.Const + carried(f.r)*f.s2
	density := k.density.density(x)
	sums, direct := f.r.RunDensity(&density, k.density.distances(), k.gh, h, k.y, mu)
	value := k.density.total(sums) - vec.SumLog(h)/2
	if grad != nil {
		clear(grad)
		k.density.Gradient(grad)
		d, through, first := f.r.Totals(k.gh, h, k.y, mu)
		f.addSlopes(grad[k.meanParams:], d, first)
		vec.Fill(grad[:k.meanParams], -(direct + through + 2*first*carried(f.r)*(k.mean-mu)))
	}
	return value
}
