package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Layout keeps the variance positive and caps the persistence.
func (eq gjr) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	omega := mle.Intercept(s.ParamName("omega", firstLag, onlyAsset), s.Variance[onlyAsset])
	l := mle.Layout{Params: append(make([]mle.Param, 0, eq.count()), omega)}
	appendLags(&l, s, "alpha", eq.alpha, 0, math.Inf(1))
	appendLags(&l, s, "gamma", eq.gamma, 0, math.Inf(1))
	appendLags(&l, s, "beta", eq.beta, 0, math.Inf(1))

	// A gamma that has an alpha may be negative, as long as their sum is not.
	p, o, _ := eq.orders()
	for i := range min(p, o) {
		atAlpha := 1 + i
		atGamma := 1 + p + i
		l.Params[atGamma].Lower = math.Inf(-1)
		l.SumNotNegative(atAlpha, atGamma)
	}

	l = mle.Join(l, shape.Layout(s, onlyAsset))
	l.CapPersistence(s.Describe("the variance", onlyAsset), func(x, grad []float64) float64 {
		return gjr{lags: eq.at(x)}.persistenceWithGradient(shape.With(x), grad)
	})
	l.WarnOfDecay(s, onlyAsset, func(x []float64) float64 {
		return gjr{lags: eq.at(x)}.unconditionalVariance(shape.With(x))
	})
	return l
}

// persistenceWithGradient returns the persistence, and stores its gradient in the zeroed grad.
func (eq gjr) persistenceWithGradient(shape law.Shape, grad []float64) float64 {
	g := eq.at(grad)
	vec.Fill(g.alpha, 1)
	vec.Fill(g.beta, 1)
	if len(eq.gamma) == 0 {
		return eq.persistenceAt(0)
	}
	share := negativeShare(shape)
	vec.Fill(g.gamma, share)
	if !shape.Elliptical() { // else the share is a half
		shape.AddGradient(grad, vec.Sum(eq.gamma), negativeShare)
	}
	return eq.persistenceAt(share)
}

// NewKernel returns the threshold recursion of one asset.
func (eq gjr) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	p, o, q := eq.orders()
	return kernel.NewThreshold(1, space, lagTerms(p, 0), lagTerms(o, 0), lagTerms(q, 0))
}

// gjrKernels holds the generated kernels by the distribution.
var gjrKernels = map[law.Family]struct{ garch, gjr, armaGJR *lanes.Stretched }{
	law.Normal:   {garch: lanes.GARCHNormal, gjr: lanes.GJRNormal, armaGJR: lanes.ARMAGJRNormal},
	law.StudentT: {garch: lanes.GARCHStudent, gjr: lanes.GJRStudent, armaGJR: lanes.ARMAGJRStudent},
	law.SkewT:    {garch: lanes.GARCHSkewT, gjr: lanes.GJRSkewT, armaGJR: lanes.ARMAGJRSkewT},
}

// Stretched serves up to one lag of each kind, and makes the equation a [margin.Stretchable].
func (eq gjr) Stretched(arma bool, family law.Family) (k *lanes.Stretched, has []bool) {
	alphas, gammas, betas := eq.orders()
	kernels := gjrKernels[family]
	has = []bool{true, alphas > 0, gammas > 0, betas > 0}
	switch {
	case max(alphas, gammas, betas) > 1:
		return nil, nil
	case arma:
		return kernels.armaGJR, has
	case gammas > 0:
		return kernels.gjr, has
	}
	return kernels.garch, []bool{true, alphas > 0, betas > 0}
}

// Nested drops one lag at a time, down to GARCH(1,1), whose starts cover ARCH(1).
func (eq gjr) Nested() []margin.Volatility {
	var nested []margin.Volatility
	p, o, q := eq.orders()
	if p > 1 {
		nested = append(nested, gjr{lags: eq.truncate(p-1, o, q)})
	}
	if o > 0 {
		nested = append(nested, gjr{lags: eq.truncate(p, o-1, q)})
	}
	nestsLongerARCH := q == 1 && p+o > 2
	if q > 1 || nestsLongerARCH {
		nested = append(nested, gjr{lags: eq.truncate(p, o, q-1)})
	}
	return nested
}

// Starts returns symmetric equations whose unconditional variance is the given one.
func (eq gjr) Starts(variance float64) [][][]float64 {
	return eq.starts(func(start lags, sums lagSums) []float64 {
		start.omega = variance * (1 - sums.alpha - sums.beta)
		return start.Values()
	})
}
