package copula

import (
	"math"

	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// The relative tolerances of a portfolio's integrals. That of empirical margins is looser, as their
// quantiles have a kink at every residual.
const (
	parametricTolerance = 1e-5
	empiricalTolerance  = 1e-3
)

// portfolio is the distribution of a return made of two standardized residuals:
//
//	Y = shift + first.weight·z₁ + second.weight·z₂
//
// Given z₁, the chance of a low return is a conditional probability of the copula, so that each
// integral is over one variable. The integrand is the smoother if z₁ has the smaller weight.
type portfolio struct {
	copula        pair.Copula
	shift         float64
	first, second position
	tolerance     float64
}

// position is one term of a portfolio.
type position struct {
	weight   float64
	residual scoreMap
}

// swapped returns the same portfolio with its positions in the other order.
func (p *portfolio) swapped() *portfolio {
	return &portfolio{
		copula:    p.copula.Swapped(),
		shift:     p.shift,
		first:     p.second,
		second:    p.first,
		tolerance: p.tolerance,
	}
}

// CDF returns P(Y ≤ x).
func (p *portfolio) CDF(x float64) float64 { return p.partialExpectation(x, 1, 0) }

// LowerPartialMoment returns E max(x − Y, 0), integrating the term of each residual over that residual.
func (p *portfolio) LowerPartialMoment(x float64) float64 {
	firstTerms := p.partialExpectation(x, x-p.shift, -p.first.weight)
	secondTerm := p.swapped().partialExpectation(x, 0, -p.second.weight)
	return max(firstTerms+secondTerm, 0)
}

// partialExpectation returns E[(constant + slope·z₁)·1{Y ≤ x}], as an integral over the normal score
// of z₁.
func (p *portfolio) partialExpectation(x, constant, slope float64) float64 {
	const (
		negligibleShare = 1e-13
		maxPanels       = 60
		tailStart       = 3 // each tail begins as a panel of its own
	)
	integrand := func(a float64) float64 {
		z := p.first.residual.Variate(a)
		limit := x - p.shift - p.first.weight*z
		probability := p.secondTermCDF(limit, a)
		return special.NormalDensity(a) * (constant + slope*z) * probability
	}
	absoluteTolerance := negligibleShare * (math.Abs(constant) + math.Abs(slope))
	return special.Integrate(integrand, p.tolerance, absoluteTolerance, maxPanels,
		-pair.MaxTableScore, -tailStart, 0, tailStart, pair.MaxTableScore)
}

// secondTermCDF returns P(second.weight·z₂ ≤ limit), given that z₁ has the normal score a.
func (p *portfolio) secondTermCDF(limit, a float64) float64 {
	weight := p.second.weight
	if weight == 0 {
		if math.Signbit(limit) {
			return 0
		}
		return 1
	}

	b := p.second.residual.NormalScore(limit / weight)
	below := p.copula.Conditional(a, b)
	if weight < 0 {
		return 1 - below
	}
	return below
}
