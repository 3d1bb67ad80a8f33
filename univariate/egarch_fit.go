package univariate

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (g egarch) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	// Omega is (1 − Σ Beta)·ln s² plus a part that has no units.
	level, weights := math.Log(s.Variance[0]), make([]float64, len(g.Values()))
	vec.Fill(g.at(weights).beta, -level)
	omega := mle.Free(s.ParamName("omega", 1, 0), 1)
	omega.Tie = &mle.Tie{Shift: level, Weights: weights[1:]}

	l := mle.Layout{Params: []mle.Param{omega}, Rough: []func([]float64) bool{func([]float64) bool { return true }}}
	appendLags(&l, s, "alpha", g.alpha, math.Inf(-1), math.Inf(1))
	appendLags(&l, s, "gamma", g.gamma, math.Inf(-1), math.Inf(1))
	appendLags(&l, s, "beta", g.beta, math.Inf(-1), math.Inf(1))
	l.Persistence = []mle.Persistence{{Of: s.Of("the variance", 0), Eval: func(x []float64) float64 { return spectral.Root(g.at(x).beta, 0, nil) }}}
	if beta := &l.Params[len(l.Params)-1]; len(g.beta) == 1 {
		beta.Lower, beta.Upper = -crudevol.MaxPersistence, crudevol.MaxPersistence
	} else {
		l.Constraints = mle.Moduli(crudevol.MaxPersistence, "", func(x []float64, rank int, grad []float64) float64 {
			return spectral.Root(g.at(x).beta, rank, g.at(grad).beta)
		})
	}
	return mle.Join(l, shape.Layout(s, 0))
}

func (g egarch) Nested() (out []margin.Volatility) {
	for _, l := range g.shorter() {
		out = append(out, egarch{lags: l})
	}
	return out
}

func (g egarch) Starts(variance float64) [][][]float64 {
	return g.starts(func(l lags, news, memory float64) []float64 {
		// To first order, e²/h moves ln h as twice |z| does.
		vec.Affine(l.alpha, 0, 2, l.alpha)
		if memory > 0 {
			vec.Affine(l.beta, 0, (news+memory)/memory, l.beta)
		}
		l.omega = (1 - vec.Sum(l.beta)) * math.Log(variance)
		return l.Values()
	})
}
