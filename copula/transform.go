package copula

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// transform is the kernel stage from a margin's parameters to the normal scores of its
// residuals, reflected as the copula takes them.
type transform struct {
	margin.Model
	sample    mle.Sample
	sign      float64
	empirical bool

	residuals    *mean.Residuals
	standardized *kernel.Standardized

	// These are at the parameters last set.
	x, z, y, sorted []float64
	dy              [][]float64 // nil until slopes is called
}

func newTransform(m margin.Model, s mle.Sample, sign float64, empirical bool) *transform {
	space := vec.NewSpace(s.Len())
	return &transform{
		Model: m, sample: s, sign: sign, empirical: empirical, y: make([]float64, s.Len()),
		residuals:    mean.NewResiduals(m.Mean, s.Returns, space),
		standardized: kernel.NewStandardized(1, space, m.Vol.NewKernel(space, m.Shape), m.VarianceParams(), nil),
	}
}

func (t *transform) set(x []float64) {
	z, _ := t.standardized.Standardize(x[t.residuals.Params():], t.residuals.Run(x))
	if t.x, t.z, t.dy = x, z[0], nil; t.empirical {
		t.sorted = slices.Sorted(slices.Values(t.z))
	}
	t.scoresUnder(t.y, t.Shape.At(x))
}

func (t *transform) scoresUnder(dst []float64, shape law.Shape) {
	m := newMarginal(shape, t.sorted)
	for k, z := range t.z {
		dst[k] = t.sign * m.observed(z)
	}
}

// slopes returns the derivative of the scores in each parameter. Ranks have none.
func (t *transform) slopes() [][]float64 {
	if t.dy != nil || t.empirical {
		return t.dy
	}
	t.dy = vec.Rows(len(t.x), len(t.y))
	shape, inZ := t.Shape.With(t.x), make([]float64, len(t.y))
	p := newParametric(shape)
	for k, z := range t.z {
		if math.Abs(t.y[k]) < pair.MaxScore {
			inZ[k] = t.sign * math.Exp(p.logProb(z)) / special.NormalDensity(t.y[k])
		}
	}
	for j, dy := range t.dy {
		var dz [][]float64
		if own := j - t.residuals.Params(); own < 0 {
			dz, _ = t.standardized.Tangent(kernel.None, t.residuals.Tangent(j))
		} else {
			dz, _ = t.standardized.Tangent(own, nil)
		}
		if dz[0] != nil {
			vec.Mul(dy, inZ, dz[0])
		}
	}
	// The distribution function has no closed derivative in the law's own parameters.
	shape.Differences(func(k int, weight float64) {
		t.scoresUnder(inZ, shape)
		vec.AddScaled(t.dy[len(t.x)-len(shape.Values)+k], weight, inZ)
	})
	return t.dy
}
