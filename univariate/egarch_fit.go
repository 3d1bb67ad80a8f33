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

// Layout caps the persistence, and keeps to where the filter forgets its start and does not collapse.
func (eq egarch) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	// Omega is (1 − Σ beta)·ln s² plus a part that has no units.
	logVariance := math.Log(s.Variance[onlyAsset])
	weights := make([]float64, eq.count())
	vec.Fill(eq.at(weights).beta, -logVariance)
	omega := mle.Free(s.ParamName("omega", firstLag, onlyAsset), 1)
	omega.Tie = &mle.Tie{Shift: logVariance, Weights: weights[1:]}

	l := mle.Layout{Params: []mle.Param{omega}}
	appendLags(&l, s, "alpha", eq.alpha, math.Inf(-1), math.Inf(1))
	appendLags(&l, s, "gamma", eq.gamma, math.Inf(-1), math.Inf(1))
	if len(eq.beta) == 1 {
		appendLags(&l, s, "beta", eq.beta, -crudevol.MaxPersistence, crudevol.MaxPersistence)
	} else {
		appendLags(&l, s, "beta", eq.beta, math.Inf(-1), math.Inf(1))
		l.Constraints = mle.EigenvalueConstraints(crudevol.MaxPersistence, "", eq.betaRoot)
	}
	l.Persistence = []mle.Persistence{{
		Of:   s.Describe("the variance", onlyAsset),
		Eval: func(x []float64) float64 { return spectral.InverseRootModulus(eq.at(x).beta, 0, nil) },
	}}

	// |z| has a kink at zero, whatever the parameters.
	l.HasKinks = append(l.HasKinks, func([]float64) bool { return true })
	l.WarnOfDecay(s, onlyAsset, func(x []float64) float64 { return math.Exp(egarch{lags: eq.at(x)}.meanLogH()) })
	l.WarnOfGrowth(s, onlyAsset, func(x []float64, periods int) float64 {
		return egarch{lags: eq.at(x)}.roughRecursion().forecast(s.Variance[onlyAsset], periods)
	})

	l = mle.Join(l, shape.Layout(s, onlyAsset))
	l.Constraints = append(l.Constraints, eq.safeguards(s, l)...)
	l.Constraints = append(l.Constraints, eq.invertibility(s, shape))
	return l
}

// betaRoot returns the modulus of the inverse root of 1 − Σ beta·L of the given rank at the
// parameters x, and stores its gradient in grad.
func (eq egarch) betaRoot(x []float64, rank int, grad []float64) float64 {
	return spectral.InverseRootModulus(eq.at(x).beta, rank, eq.at(grad).beta)
}

// Nested drops one lag at a time, down to EGARCH(1,1).
func (eq egarch) Nested() []margin.Volatility {
	var nested []margin.Volatility
	for _, shorter := range eq.shorter() {
		nested = append(nested, egarch{lags: shorter})
	}
	return nested
}

// Starts returns the equations that are nearest to the starts of GARCH.
func (eq egarch) Starts(variance float64) [][][]float64 {
	return eq.starts(func(start lags, sums lagSums) []float64 {
		// To first order, e²/h moves ln h as twice |z| does.
		vec.Affine(start.alpha, 0, 2, start.alpha)
		if sums.beta > 0 {
			// Here beta alone is the persistence.
			vec.Affine(start.beta, 0, (sums.alpha+sums.beta)/sums.beta, start.beta)
		}
		start.omega = (1 - vec.Sum(start.beta)) * math.Log(variance)
		return start.Values()
	})
}
