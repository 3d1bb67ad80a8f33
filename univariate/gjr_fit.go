package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (g gjr) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	p, o, _ := g.orders()
	l := mle.Layout{Params: []mle.Param{mle.Intercept(s.ParamName("omega", 1, 0), s.Variance[0])}}
	appendLags(&l, s, "alpha", g.alpha, 0, math.Inf(1))
	appendLags(&l, s, "gamma", g.gamma, 0, math.Inf(1))
	appendLags(&l, s, "beta", g.beta, 0, math.Inf(1))
	for i := range min(p, o) {
		l.Params[1+p+i].Lower = math.Inf(-1)
		l.SumNotNegative(1+i, 1+p+i)
	}
	l = mle.Join(l, shape.Layout(s, 0))
	l.Cap(s.Of("the variance", 0), func(x, grad []float64) float64 {
		at, slopes, shape := gjr{lags: g.at(x)}, g.at(grad), shape.With(x)
		vec.Fill(slopes.alpha, 1)
		vec.Fill(slopes.beta, 1)
		if o > 0 {
			vec.Fill(slopes.gamma, belowShare(shape))
			shape.Slopes(grad, vec.Sum(at.gamma), belowShare)
		}
		return at.Persistence(shape)
	})
	return l
}

func (g gjr) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	return kernel.NewThreshold(1, space, terms(g.alpha, 0), terms(g.gamma, 0), terms(g.beta, 0))
}

// Nested drops one lag at a time, down to GARCH(1,1), whose starts cover ARCH(1).
func (g gjr) Nested() (out []margin.Volatility) {
	p, o, q := g.orders()
	if p > 1 {
		out = append(out, gjr{lags: g.cut(p-1, o, q)})
	}
	if o > 0 {
		out = append(out, gjr{lags: g.cut(p, o-1, q)})
	}
	if q > 1 || q == 1 && p+o > 2 {
		out = append(out, gjr{lags: g.cut(p, o, q-1)})
	}
	return out
}

func (g gjr) Starts(variance float64) [][][]float64 {
	return g.starts(func(l lags, news, memory float64) []float64 {
		l.omega = variance * (1 - news - memory)
		return l.Values()
	})
}
