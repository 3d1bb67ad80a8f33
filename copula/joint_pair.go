package copula

import (
	"math"

	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// assetPair is the distribution of two of a jointLaw's assets. It is a [law.Pair].
type assetPair struct {
	law    *jointLaw
	copula pair.Copula
	i, j   int
}

// Pair returns the distribution of assets i and j.
func (l *jointLaw) Pair(i, j int) law.Pair {
	return assetPair{law: l, copula: l.tabulated().withKappa(l.kappa).pairOf(i, j), i: i, j: j}
}

// score returns the normal score of an asset's return x, within the range of the copula's tables.
func (p assetPair) score(asset int, x float64) float64 {
	score := p.law.margins[asset].exact().NormalScore(p.law.standardize(asset, x))
	return min(max(score, -pair.MaxTableScore), pair.MaxTableScore)
}

// Density is that of the margin's parametric distribution, as in LogProb.
func (p assetPair) Density(x float64) float64 {
	z := p.law.standardize(p.i, x)
	return math.Exp(p.law.margins[p.i].parametric.logProb(z)) / p.law.stdDev(p.i)
}

func (p assetPair) Below(x float64) float64 { return special.NormalCDF(p.score(p.i, x)) }

func (p assetPair) Conditional(x, y float64) float64 {
	return p.copula.Conditional(p.score(p.i, x), p.score(p.j, y))
}

// CDF integrates the conditional probability over the normal score of the first asset.
func (p assetPair) CDF(x, y float64) float64 {
	const (
		relTolerance, absTolerance = 1e-7, 1e-13
		maxPanels                  = 60
	)
	b := p.score(p.j, y)
	integrand := func(a float64) float64 { return special.NormalDensity(a) * p.copula.Conditional(a, b) }
	return special.Integrate(integrand, relTolerance, absTolerance, maxPanels, -pair.MaxTableScore, p.score(p.i, x))
}
