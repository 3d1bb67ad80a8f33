package kernel

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The likelihoods here serve models that are fitted in steps, some parameters at a time.

// WithFixedParams returns l with its first parameters held at the given values, and gone
// from its list.
func WithFixedParams(l Likelihood, values []float64) Likelihood {
	return &given{inner: l, held: len(values), x: slices.Clone(values)}
}

type given struct {
	inner   Likelihood
	held    int       // the number of held parameters
	x, grad []float64 // of inner, the held parameters included
}

func (k *given) Value(x []float64, e [][]float64) float64 {
	k.x = append(k.x[:k.held], x...)
	return k.inner.Value(k.x, e)
}

func (k *given) Gradient(grad []float64, ge [][]float64) {
	k.grad = append(k.grad[:0], k.x...) // only for its length
	k.inner.Gradient(k.grad, ge)
	copy(grad, k.grad[k.held:])
}

func (k *given) Score(dst []float64, param int, de [][]float64) {
	if param != NoParam {
		param += k.held
	}
	k.inner.Score(dst, param, de)
}

// OfAsset returns the likelihood of one asset as that of several, the others of
// which do not count.
func OfAsset(l Likelihood, asset int) Likelihood { return ofAsset{inner: l, asset: asset} }

type ofAsset struct {
	inner Likelihood
	asset int
}

func (k ofAsset) Value(x []float64, e [][]float64) float64 {
	return k.inner.Value(x, Asset(e, k.asset))
}

func (k ofAsset) Gradient(grad []float64, ge [][]float64) {
	for _, g := range ge {
		clear(g)
	}
	k.inner.Gradient(grad, Asset(ge, k.asset))
}

func (k ofAsset) Score(dst []float64, param int, de [][]float64) {
	k.inner.Score(dst, param, Asset(de, k.asset))
}

// NewConcentrated returns the normal likelihood of residuals whose covariance is
// constant, at the covariance that maximizes it. It has no parameters.
func NewConcentrated(dim int, space *vec.Space) Likelihood {
	return &concentrated{precision: make([]float64, sym.Size(dim)), ge: space.Rows(dim)}
}

// concentrated is that likelihood. For n periods of d assets, with S = Σ ee′/n, it and its adjoint are
//
//	Σ ℓ = −n/2·(ln|S| + d·(1 + ln 2π)),   ge = −S⁻¹e
type concentrated struct {
	precision []float64 // S⁻¹, packed
	ge        [][]float64
}

func (k *concentrated) Value(_ []float64, e [][]float64) float64 {
	n := float64(len(e[0]))
	for m, at := range sym.Pairs(len(e)) {
		k.precision[m] = vec.Dot(e[at.I], e[at.J]) / n
	}
	logDet, ok := sym.Invert(k.precision, len(e))
	if !ok {
		return math.NaN()
	}
	for i, g := range k.ge {
		clear(g)
		for j := range e {
			vec.AddScaled(g, -k.precision[sym.Index(i, j)], e[j])
		}
	}
	return -n / 2 * (logDet + float64(len(e))*(1+math.Log(2*math.Pi)))
}

func (k *concentrated) Gradient(_ []float64, ge [][]float64) {
	copyRows(ge, k.ge)
}

func (k *concentrated) Score(dst []float64, _ int, de [][]float64) {
	clear(dst)
	AddChainRule(dst, k.ge, de)
}
