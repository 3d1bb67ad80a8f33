package copula

import (
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// scoreMap maps between normal scores y and a margin's standardized residuals z. With F the
// residuals' distribution function, F(z) = Φ(y).
type scoreMap interface {
	Variate(y float64) (z float64)
	NormalScore(z float64) (y float64)
}

// marginal is the distribution of one asset's standardized residuals.
type marginal struct {
	parametric parametric
	empirical  empirical // nil unless it takes the place of the parametric distribution

	mean, variance float64
	maxScore       float64 // the largest size of a normal score that the copula takes

	// tabulated returns the map for quadrature, where speed matters more than the last digits.
	tabulated func() scoreMap
}

// newMarginal returns the distribution of the shape or, unless they are nil, of the sorted residuals.
// It serves a copula of the given family.
func newMarginal(shape law.Shape, sorted []float64, family pair.Kind) *marginal {
	m := &marginal{parametric: newParametric(shape), empirical: slices.Clone(sorted), variance: 1}
	m.maxScore = family.ScoreLimit()
	if m.isEmpirical() {
		m.mean, m.variance = m.empirical.moments()
	}
	m.tabulated = sync.OnceValue(m.tabulate)
	return m
}

func (m *marginal) isEmpirical() bool { return m.empirical != nil }

func (m *marginal) exact() scoreMap {
	if m.isEmpirical() {
		return m.empirical
	}
	return &m.parametric
}

func (m *marginal) tabulate() scoreMap {
	if m.isEmpirical() || m.parametric.family == law.Normal {
		return m.exact() // which is as fast as a table
	}
	return pair.NewTable(m.parametric.Variate, m.parametric.logProb)
}

// observedScore returns the normal score that the copula sees of a residual.
func (m *marginal) observedScore(z float64) float64 {
	switch {
	case m.isEmpirical():
		return m.empirical.observedScore(z)
	case m.parametric.family == law.Normal:
		return min(max(z, -m.maxScore), m.maxScore)
	default:
		return m.parametric.NormalScore(z)
	}
}

// parametric is a valid distribution of errors. Its methods work in the lower tail of z or of −z,
// where a probability keeps its digits.
type parametric struct {
	family law.Family
	law    dist.Law

	// For the t and the skewed t, these are the distributions of z and of −z, with their constants
	// worked out once. The other families are symmetric.
	skewT, mirroredSkewT special.SkewT
}

func newParametric(shape law.Shape) parametric {
	const lambdaIndex = 1 // after ν

	p := parametric{family: shape.Family, law: shape.Dist()}
	nu := shape.Nu()
	if nu > 0 {
		var lambda float64
		if shape.Family == law.SkewT {
			lambda = shape.Values[lambdaIndex]
		}
		p.skewT = special.NewSkewT(nu, lambda)
		p.mirroredSkewT = special.NewSkewT(nu, -lambda)
	}
	return p
}

// isT reports whether the distribution is the t or the skewed t.
func (p *parametric) isT() bool { return p.family == law.StudentT || p.family == law.SkewT }

func (p *parametric) logProb(z float64) float64 {
	if p.isT() {
		return p.skewT.LogProb(z)
	}
	logProb, _ := p.law.LogProb(z)
	return logProb
}

// lowerTail returns the sign that makes x negative, and the skewed t distribution of sign·z.
func (p *parametric) lowerTail(x float64) (sign float64, skewT *special.SkewT) {
	if x > 0 {
		return -1, &p.mirroredSkewT
	}
	return 1, &p.skewT
}

func (p *parametric) Variate(y float64) float64 {
	if p.family == law.Normal {
		return y
	}
	sign, skewT := p.lowerTail(y)
	tail := special.NormalCDF(sign * y)
	if p.isT() {
		return sign * skewT.Quantile(tail)
	}
	z, _ := p.law.Quantile(tail)
	return sign * z
}

func (p *parametric) NormalScore(z float64) float64 {
	if p.family == law.Normal || math.IsNaN(z) {
		return pair.Clamp(z)
	}
	sign, skewT := p.lowerTail(z)
	if p.isT() {
		return sign * pair.NormalScore(skewT.CDF(sign*z))
	}
	tail, _ := p.law.CDF(sign * z)
	return sign * pair.NormalScore(tail)
}

// empirical is T residuals in ascending order, of which the k'th has probability k/(T + 1). Their
// quantile function runs straight from one to the next, and is flat beyond the ends.
type empirical []float64

func (e empirical) Variate(y float64) float64 {
	rank := special.NormalCDF(y) * float64(len(e)+1)
	position := min(max(rank-1, 0), float64(len(e)-1))
	k := min(int(position), len(e)-2) // the residual to the left
	return e[k] + (position-float64(k))*(e[k+1]-e[k])
}

func (e empirical) NormalScore(z float64) float64 {
	count := e.countUpTo(z)
	if count == 0 {
		return -pair.MaxScore
	}

	rank := float64(count)
	left := e[count-1]
	if count < len(e) {
		rank += (z - left) / (e[count] - left)
	} else if z > left {
		return pair.MaxScore
	}
	return pair.NormalScore(rank / float64(len(e)+1))
}

// observedScore is NormalScore with tied residuals at the mean of their ranks, where the
// distribution function has the highest. A residual beyond the sample counts as the nearest in it.
func (e empirical) observedScore(z float64) float64 {
	z = min(max(z, e[0]), e[len(e)-1])
	below, found := slices.BinarySearch(e, z)
	if !found {
		return e.NormalScore(z)
	}
	meanRank := float64(below+1+e.countUpTo(z)) / 2
	return pair.NormalScore(meanRank / float64(len(e)+1))
}

// countUpTo returns the number of residuals that are at most z.
func (e empirical) countUpTo(z float64) int {
	return sort.Search(len(e), func(k int) bool { return e[k] > z })
}

// moments returns the mean and the variance. The distribution is an even mixture of T + 1 uniform
// ones, of which the first and the last have no width.
func (e empirical) moments() (mean, variance float64) {
	weight := 1 / float64(len(e)+1)
	last := len(e) - 1

	var meanSquare float64
	for k := range len(e) + 1 {
		left, right := e[max(k-1, 0)], e[min(k, last)]
		mean += weight * (left + right) / 2
		meanSquare += weight * (left*left + left*right + right*right) / 3
	}
	return mean, meanSquare - mean*mean
}
