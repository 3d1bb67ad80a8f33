package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// maxGamma is the largest |gamma| that Fit allows. The likelihood's slope can be infinite at 1.
	maxGamma = 0.9999

	// minDelta and maxDelta are the range of delta that Fit allows.
	minDelta = 0.2
	maxDelta = 4

	// garchDelta is the delta at which APARCH without gamma is GARCH.
	garchDelta = 2

	// roughDelta is the delta below which |e|^δ has a kink at zero, or as good as one.
	roughDelta = 1.25
)

// Layout keeps σ^δ positive and caps the persistence.
func (eq aparch) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	atDelta := eq.count()

	// Omega has the units of σ^δ, so it is a part without units times exp(δ·ln s).
	weights := make([]float64, atDelta+1)
	weights[atDelta] = math.Log(s.Variance[onlyAsset]) / 2
	omega := mle.Intercept(s.ParamName("omega", firstLag, onlyAsset), 1)
	omega.Tie = &mle.Tie{Weights: weights[1:], Multiplies: true}

	l := mle.Layout{Params: []mle.Param{omega}}
	appendLags(&l, s, "alpha", eq.alpha, 0, math.Inf(1))
	appendLags(&l, s, "gamma", eq.gamma, -maxGamma, maxGamma)
	appendLags(&l, s, "beta", eq.beta, 0, math.Inf(1))
	l.Params = append(l.Params, mle.Param{
		Name:  s.ParamName("delta", firstLag, onlyAsset),
		Lower: minDelta,
		Upper: maxDelta,
		Scale: 1,
		Null:  garchDelta,
	})
	l.HasKinks = append(l.HasKinks, func(x []float64) bool { return x[atDelta] < roughDelta })

	l = mle.Join(l, shape.Layout(s, onlyAsset))
	l.CapPersistence(s.Describe("the variance", onlyAsset), func(x, grad []float64) float64 {
		trial := aparch{lags: eq.at(x), delta: x[atDelta]}
		return trial.persistenceWithGradient(shape.With(x), grad)
	})
	l.WarnOfDecay(s, onlyAsset, func(x []float64) float64 {
		trial := aparch{lags: eq.at(x), delta: x[atDelta]}
		return math.Pow(trial.meanPower(shape.With(x)), 2/trial.delta)
	})
	l.WarnOfGrowth(s, onlyAsset, func(x []float64, periods int) float64 {
		trial := aparch{lags: eq.at(x), delta: x[atDelta]}
		return trial.roughForecast(shape.With(x), s.Variance[onlyAsset], periods)
	})
	return l
}

// persistenceWithGradient returns the persistence, and stores its gradient in the zeroed grad.
func (eq aparch) persistenceWithGradient(shape law.Shape, grad []float64) float64 {
	g := eq.at(grad)
	below, above := shape.PartialMoments(eq.delta)
	for i, gamma := range eq.gamma {
		falls := eq.news(i, -1) * below
		rises := eq.news(i, 1) * above
		g.alpha[i] = falls + rises
		g.gamma[i] = eq.alpha[i] * eq.delta * (falls/(1+gamma) - rises/(1-gamma))
	}
	vec.Fill(g.beta, 1)
	shape.AddGradient(grad, 1, eq.Persistence)

	// Delta moves the distribution's moments, so its derivative is a central difference.
	const step = 1e-5
	up := aparch{lags: eq.lags, delta: eq.delta + step}
	down := aparch{lags: eq.lags, delta: eq.delta - step}
	grad[eq.count()] = (up.Persistence(shape) - down.Persistence(shape)) / (2 * step)

	return vec.Dot(eq.alpha, g.alpha) + vec.Sum(eq.beta)
}

// Nested includes GARCH, which is APARCH with a Delta of 2 and no Gamma. So is GJR
// but for its start-up, with other values of Alpha and Gamma.
func (eq aparch) Nested() []margin.Volatility {
	p, _, q := eq.orders()
	nested := []margin.Volatility{gjr{lags: eq.truncate(p, 0, q)}}
	for _, shorter := range eq.shorter() {
		nested = append(nested, aparch{lags: shorter})
	}
	return nested
}

// Starts returns symmetric equations whose long-run level is near the given variance.
func (eq aparch) Starts(variance float64) [][][]float64 {
	const (
		delta    = 1.3 // typical of daily returns
		meanNews = 0.8 // roughly E|z|^δ
	)
	return eq.starts(func(start lags, sums lagSums) []float64 {
		start.omega = math.Pow(variance, delta/2) * (1 - meanNews*sums.alpha - sums.beta)
		return append(start.Values(), delta)
	})
}
