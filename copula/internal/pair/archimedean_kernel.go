package pair

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// numSeries is the number of series that a bivariate copula joins.
	numSeries = 2

	// maxFamilyParams is the number of fields in Params.
	maxFamilyParams = 2
)

// archimedeanKernel is the likelihood of a constant Archimedean copula:
//
//	L = Σ ln c(y[0][t], y[1][t])
//
// The periods are independent, so the adjoint is each term's own derivative, which jets give.
type archimedeanKernel struct {
	kind     Kind
	params   Params
	uniforms *logUniformCache

	paramScores [][]float64 // the derivative of ln c in each parameter, indexed [parameter][t]
	gy          [][]float64 // and in each normal score, indexed [series][t]
}

func newArchimedeanKernel(kind Kind, space *vec.Space) *archimedeanKernel {
	return &archimedeanKernel{
		kind:        kind,
		uniforms:    newLogUniformCache(space.Len),
		paramScores: space.Rows(maxFamilyParams),
		gy:          space.Rows(numSeries),
	}
}

func (k *archimedeanKernel) Value(params []float64, y [][]float64) float64 {
	k.params.First = params[0]
	if k.kind.HasSecondParam() {
		k.params.Second = params[1]
	}
	k.uniforms.set(y)

	first := jet{value: k.params.First, d1: 1}
	second := jet{value: k.params.Second, d2: 1}
	var logLik float64
	for t, u := range k.uniforms.series[0] {
		v := k.uniforms.series[1][t]
		logProb := k.kind.archimedeanLogProb(u.constant(), v.constant(), first, second)
		logLik += logProb.value
		k.paramScores[0][t] = logProb.d1
		k.paramScores[1][t] = logProb.d2
	}
	return logLik
}

func (k *archimedeanKernel) Gradient(grad []float64, gy [][]float64) {
	for j := range grad {
		grad[j] = vec.Sum(k.paramScores[j])
	}
	k.setGy(gy)
}

func (k *archimedeanKernel) Score(dst []float64, param int, dy [][]float64) {
	clear(dst)
	if param != kernel.NoParam {
		copy(dst, k.paramScores[param])
	}
	if dy != nil {
		k.setGy(k.gy)
		kernel.AddChainRule(dst, k.gy, dy)
	}
}

// setGy stores the derivative of ln c in each normal score, unless gy is nil.
func (k *archimedeanKernel) setGy(gy [][]float64) {
	for i, series := range gy {
		for t := range series {
			series[t] = k.uniforms.logProbAlongSeries(k.kind, k.params, t, i).d2
		}
	}
}

// logUniformCache holds two series of normal scores as logUniforms, and converts them again only
// when they change.
type logUniformCache struct {
	y      [][]float64
	series [numSeries][]logUniform // empty until the first call of set
}

func newLogUniformCache(n int) *logUniformCache {
	c := &logUniformCache{y: vec.Rows(numSeries, n)}
	for i := range c.series {
		c.series[i] = make([]logUniform, 0, n)
	}
	return c
}

func (c *logUniformCache) set(y [][]float64) {
	for i, scores := range y {
		unchanged := len(c.series[i]) > 0 && slices.Equal(scores, c.y[i])
		if unchanged {
			continue
		}

		copy(c.y[i], scores)
		c.series[i] = c.series[i][:0]
		for _, score := range scores {
			c.series[i] = append(c.series[i], newLogUniform(score))
		}
	}
}

// logProbAlongSeries returns period t's log density as a jet. Its first direction is the first
// parameter, and its second the normal score of series i.
func (c *logUniformCache) logProbAlongSeries(kind Kind, params Params, t, i int) jet {
	args := [numSeries]argument{c.series[0][t].constant(), c.series[1][t].constant()}
	args[i] = c.series[i][t].variable()
	return kind.archimedeanLogProb(args[0], args[1], jet{value: params.First, d1: 1}, jet{value: params.Second})
}
