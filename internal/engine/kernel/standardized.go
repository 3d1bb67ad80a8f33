package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Standardized is the Likelihood of a model that gives each asset a variance,
// and the standardized residuals z = e/√h a likelihood of their own.
type Standardized struct {
	variances Variances
	split     int // the number of the variances' parameters, which come first
	inner     Likelihood

	z, g, dz     [][]float64
	scale, slope [][]float64 // 1/√h, and the derivative of its logarithm in h
}

// NewStandardized returns that likelihood for dim assets.
func NewStandardized(dim int, space *vec.Space, variances Variances, params int, inner Likelihood) *Standardized {
	return &Standardized{
		variances: variances, split: params, inner: inner,
		z: space.Rows(dim), scale: space.Rows(dim), slope: space.Rows(dim), g: space.Rows(dim), dz: make([][]float64, dim),
	}
}

// Standardize returns z and Σ ln h, less twice the log-likelihood of any realized
// variances. It is the first half of Value.
func (k *Standardized) Standardize(x []float64, e [][]float64) (z [][]float64, logVariances float64) {
	for i, h := range k.variances.Run(x[:k.split], e) {
		logVariances += vec.SumLog(h)
		vec.InvSqrt(k.scale[i], h)
		vec.Mul(k.z[i], e[i], k.scale[i])
		vec.Mul(k.slope[i], k.scale[i], k.scale[i])
		vec.Affine(k.slope[i], 0, -0.5, k.slope[i])
	}
	return k.z, logVariances - 2*measure(k.variances)
}

// Value returns the log-likelihood.
func (k *Standardized) Value(x []float64, e [][]float64) float64 {
	z, logVariances := k.Standardize(x, e)
	if math.IsNaN(logVariances) {
		return logVariances
	}
	return k.inner.Value(x[k.split:], z) - logVariances/2
}

// Gradient stores the derivatives in the parameters and residuals.
func (k *Standardized) Gradient(grad []float64, ge [][]float64) {
	k.inner.Gradient(grad[k.split:], k.g)
	for i, g := range k.g {
		if ge != nil {
			vec.Mul(ge[i], g, k.scale[i])
		}
		vec.Mul(g, g, k.z[i])
		vec.Affine(g, 1, 1, g)
		vec.Mul(g, g, k.slope[i])
	}
	clear(grad[:k.split])
	k.variances.Adjoint(k.g, grad[:k.split], ge)
}

// Tangent returns how z and h move when parameter param moves by one and the
// residuals by de.
func (k *Standardized) Tangent(param int, de [][]float64) (dz, dh [][]float64) {
	clear(k.dz)
	if param = Local(param, 0, k.split); param == None && de == nil {
		return nil, nil
	}
	dh = k.variances.Tangent(param, de)
	for i, d := range k.g {
		moved := de != nil && de[i] != nil
		if !moved && dh[i] == nil {
			continue
		}
		if clear(d); dh[i] != nil {
			vec.Mul(d, k.slope[i], dh[i])
			vec.Mul(d, d, k.z[i])
		}
		if moved {
			vec.AddMul(d, 1, k.scale[i], de[i])
		}
		k.dz[i] = d
	}
	return k.dz, dh
}

// Score stores each period's derivative in one direction.
func (k *Standardized) Score(dst []float64, param int, de [][]float64) {
	dz, dh := k.Tangent(param, de)
	k.inner.Score(dst, max(param-k.split, None), dz)
	if dh != nil {
		Chain(dst, k.slope, dh)
		addMeasureScore(dst, k.variances)
	}
}

// separate is the Variances of assets that each have a recursion of their own.
type separate struct {
	each    []Variances
	offsets []int
	h, dh   [][]float64
}

// NewSeparate joins recursions of one asset each, given how many parameters each has.
func NewSeparate(each []Variances, params []int) Variances {
	s := &separate{each: each, offsets: []int{0}, h: make([][]float64, len(each)), dh: make([][]float64, len(each))}
	for i, n := range params {
		s.offsets = append(s.offsets, s.offsets[i]+n)
	}
	return s
}

func (s *separate) Run(x []float64, e [][]float64) [][]float64 {
	for i, v := range s.each {
		s.h[i] = v.Run(x[s.offsets[i]:s.offsets[i+1]], Asset(e, i))[0]
	}
	return s.h
}

func (s *separate) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	for i, v := range s.each {
		v.Adjoint(Asset(gh, i), grad[s.offsets[i]:s.offsets[i+1]], Asset(ge, i))
	}
}

func (s *separate) Tangent(k int, de [][]float64) [][]float64 {
	clear(s.dh)
	for i, v := range s.each {
		if own := Local(k, s.offsets[i], s.offsets[i+1]-s.offsets[i]); own != None || de != nil && de[i] != nil {
			s.dh[i] = v.Tangent(own, Asset(de, i))[0]
		}
	}
	return s.dh
}

func (s *separate) Measure() (sum float64) {
	for _, v := range s.each {
		sum += measure(v)
	}
	return sum
}

func (s *separate) AddMeasureScore(dst []float64) {
	for i, v := range s.each {
		if s.dh[i] != nil {
			addMeasureScore(dst, v)
		}
	}
}
