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

// scale maps between normal scores and a margin's standardized residuals.
type scale interface {
	At(y float64) (z float64)
	Score(z float64) (y float64)
}

// marginal is the law of one asset's standardized residuals.
type marginal struct {
	parametric
	sorted         empirical // nil unless it takes the parametric law's place
	mean, variance float64

	// quick is the law's scale for quadrature, where speed matters more than the last digits.
	quick func() scale
}

func newMarginal(shape law.Shape, sorted []float64) *marginal {
	m := &marginal{parametric: newParametric(shape), sorted: slices.Clone(sorted), variance: 1}
	if sorted != nil {
		m.mean, m.variance = m.sorted.moments()
	}
	m.quick = sync.OnceValue(func() scale {
		if sorted != nil || shape.Family == law.Normal {
			return m.exact()
		}
		return pair.NewTable(m.At, m.logProb)
	})
	return m
}

func (m *marginal) exact() scale {
	if m.sorted != nil {
		return m.sorted
	}
	return &m.parametric
}

// observed returns the score that the copula sees of a residual.
func (m *marginal) observed(z float64) float64 {
	if m.sorted != nil {
		z = min(max(z, m.sorted[0]), m.sorted[len(m.sorted)-1])
	}
	return m.exact().Score(z)
}

// parametric is a valid law, with the constants of a t worked out once.
type parametric struct {
	family      law.Family
	law         dist.Law
	own, mirror special.SkewT // of z and of −z
}

func newParametric(shape law.Shape) parametric {
	p := parametric{family: shape.Family, law: shape.Dist()}
	if nu := shape.Nu(); nu > 0 {
		var lambda float64
		if shape.Family == law.SkewT {
			lambda = shape.Values[1]
		}
		p.own, p.mirror = special.NewSkewT(nu, lambda), special.NewSkewT(nu, -lambda)
	}
	return p
}

func (p *parametric) skewed() bool { return p.family == law.StudentT || p.family == law.SkewT }

func (p *parametric) logProb(z float64) float64 {
	if p.skewed() {
		return p.own.LogProb(z)
	}
	logProb, _ := p.law.LogProb(z)
	return logProb
}

// lower returns the law in whose lower half x lies, and its sign.
func (p *parametric) lower(x float64) (*special.SkewT, float64) {
	if x > 0 {
		return &p.mirror, -1
	}
	return &p.own, 1
}

func (p *parametric) At(y float64) float64 {
	half, sign := p.lower(y)
	switch {
	case p.family == law.Normal:
		return y
	case p.skewed():
		return sign * half.Quantile(special.NormalCDF(sign*y))
	}
	z, _ := p.law.Quantile(special.NormalCDF(sign * y))
	return sign * z
}

func (p *parametric) Score(z float64) float64 {
	half, sign := p.lower(z)
	switch {
	case p.family == law.Normal || math.IsNaN(z):
		return pair.Clamp(z)
	case p.skewed():
		return sign * pair.Score(half.CDF(sign*z))
	}
	tail, _ := p.law.CDF(sign * z)
	return sign * pair.Score(tail)
}

// empirical is residuals in ascending order. Their quantile function runs straight from
// one to the next, and is flat beyond the ends.
type empirical []float64

func (e empirical) At(y float64) float64 {
	place := min(max(special.NormalCDF(y)*float64(len(e)+1)-1, 0), float64(len(e)-1))
	k := min(int(place), len(e)-2)
	return e[k] + (place-float64(k))*(e[k+1]-e[k])
}

func (e empirical) Score(z float64) float64 {
	below := sort.Search(len(e), func(k int) bool { return e[k] > z })
	rank := float64(below)
	switch {
	case below == 0:
		return -pair.MaxScore
	case below < len(e):
		rank += (z - e[below-1]) / (e[below] - e[below-1])
	case z > e[below-1]:
		return pair.MaxScore
	}
	return pair.Score(rank / float64(len(e)+1))
}

func (e empirical) moments() (mean, variance float64) {
	last, share := e[0], 1/float64(len(e)+1)
	for _, z := range append(slices.Clip(e), e[len(e)-1]) {
		mean, variance, last = mean+share*(last+z)/2, variance+share*(last*last+last*z+z*z)/3, z
	}
	return mean, variance - mean*mean
}
