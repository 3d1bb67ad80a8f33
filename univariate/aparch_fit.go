package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (a aparch) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	// Omega has the units of σ^δ.
	last := len(a.lags.Values()) // Delta's index
	omega := mle.Intercept(s.ParamName("omega", 1, 0), 1)
	omega.Tie = &mle.Tie{Weights: append(make([]float64, last-1), math.Log(s.Variance[0])/2), Multiplies: true}

	l := mle.Layout{Params: []mle.Param{omega}, Rough: []func([]float64) bool{func(x []float64) bool { return x[last] < 1.25 }}}
	appendLags(&l, s, "alpha", a.alpha, 0, math.Inf(1))
	appendLags(&l, s, "gamma", a.gamma, -maxLeverage, maxLeverage)
	appendLags(&l, s, "beta", a.beta, 0, math.Inf(1))
	l.Params = append(l.Params, mle.Param{Name: s.ParamName("delta", 1, 0), Lower: 0.2, Upper: 4, Scale: 1, Null: 2})
	l = mle.Join(l, shape.Layout(s, 0))
	l.Cap(s.Of("the variance", 0), func(x, grad []float64) float64 {
		at, slopes, shape := aparch{lags: a.at(x), delta: x[last]}, a.at(grad), shape.With(x)
		below, above := shape.Halves(at.delta)
		for i, gamma := range at.gamma {
			falls, rises := at.news(i, -1)*below, at.news(i, 1)*above
			slopes.alpha[i], slopes.gamma[i] = falls+rises, at.alpha[i]*at.delta*(falls/(1+gamma)-rises/(1-gamma))
		}
		vec.Fill(slopes.beta, 1)
		shape.Slopes(grad, 1, at.Persistence)
		const h = 1e-5
		up, down := aparch{lags: at.lags, delta: at.delta + h}, aparch{lags: at.lags, delta: at.delta - h}
		grad[last] = (up.Persistence(shape) - down.Persistence(shape)) / (2 * h)
		return vec.Dot(at.alpha, slopes.alpha) + vec.Sum(at.beta)
	})
	return l
}

// maxLeverage is the largest size of Gamma that Fit allows. The likelihood's slope
// can be infinite at 1.
const maxLeverage = 0.9999

// Nested includes GARCH, which is APARCH with a Delta of 2 and no Gamma. So is GJR
// but for its start-up, with other values of Alpha and Gamma.
func (a aparch) Nested() []margin.Volatility {
	out := []margin.Volatility{gjr{lags: a.cut(len(a.alpha), 0, len(a.beta))}}
	for _, l := range a.shorter() {
		out = append(out, aparch{lags: l})
	}
	return out
}

func (a aparch) Starts(variance float64) [][][]float64 {
	return a.starts(func(l lags, news, memory float64) []float64 {
		const delta = 1.3
		l.omega = math.Pow(variance, delta/2) * (1 - 0.8*news - memory)
		return append(l.Values(), delta)
	})
}
