package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Standardized is the Likelihood of a model that gives each asset a variance,
// and the standardized residuals a likelihood of their own:
//
//	z = e/√h,   ℓ = inner(z) − Σ ln h/2
//
// Its adjoint is
//
//	ge = gz/√h,   gh = −(1 + gz·z)/(2h)
type Standardized struct {
	variances Variances
	split     int // the number of the variances' parameters, which come first
	inner     Likelihood

	z, dz    [][]float64
	invSD    [][]float64 // 1/√h
	logSlope [][]float64 // −1/(2h), the derivative of ln(1/√h) in h
	scratch  [][]float64 // holds gz and then gh in Gradient, and dz in Tangent
}

// NewStandardized returns that likelihood for dim assets, whose variances have params parameters.
func NewStandardized(dim int, space *vec.Space, variances Variances, params int, inner Likelihood) *Standardized {
	return &Standardized{
		variances: variances,
		split:     params,
		inner:     inner,
		z:         space.Scratch(dim),
		invSD:     space.Scratch(dim),
		logSlope:  space.Scratch(dim),
		scratch:   space.Scratch(dim),
		dz:        make([][]float64, dim),
	}
}

// Standardize returns z and Σ ln h, less twice the log-likelihood of any realized
// variances. It is the first half of Value.
func (k *Standardized) Standardize(x []float64, e [][]float64) (z [][]float64, logVariances float64) {
	variances := k.variances.Run(x[:k.split], e)
	for i, h := range variances {
		for from, to := range vec.Chunks(len(h)) {
			invSD, logSlope := k.invSD[i][from:to], k.logSlope[i][from:to]
			logVariances += vec.SumLog(h[from:to])
			vec.InvSqrt(invSD, h[from:])
			vec.Mul(k.z[i][from:to], e[i][from:], invSD)
			vec.Mul(logSlope, invSD, invSD)
			vec.Affine(logSlope, 0, -0.5, logSlope)
		}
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
	k.inner.Gradient(grad[k.split:], k.scratch)
	for i, whole := range k.scratch {
		for from, to := range vec.Chunks(len(whole)) {
			g := whole[from:to]
			if ge != nil {
				vec.Mul(ge[i][from:to], g, k.invSD[i][from:])
			}
			vec.Mul(g, g, k.z[i][from:])
			vec.Affine(g, 1, 1, g)
			vec.Mul(g, g, k.logSlope[i][from:])
		}
	}
	clear(grad[:k.split])
	k.variances.Adjoint(k.scratch, grad[:k.split], ge)
}

// Tangent returns how z and h move when parameter param moves by one and the
// residuals by de:
//
//	dz = −z·dh/(2h) + de/√h
func (k *Standardized) Tangent(param int, de [][]float64) (dz, dh [][]float64) {
	clear(k.dz)
	param = LocalIndex(param, 0, k.split)
	if param == NoParam && de == nil {
		return nil, nil
	}
	dh = k.variances.Tangent(param, de)
	for i, d := range k.scratch {
		moved := moves(de, i)
		if !moved && dh[i] == nil {
			continue
		}
		for from, to := range vec.Chunks(len(d)) {
			part := d[from:to]
			if dh[i] != nil {
				vec.Mul(part, k.logSlope[i][from:], dh[i][from:])
				vec.Mul(part, part, k.z[i][from:])
			} else {
				clear(part)
			}
			if moved {
				vec.AddMul(part, 1, k.invSD[i][from:], de[i][from:])
			}
		}
		k.dz[i] = d
	}
	return k.dz, dh
}

// Score stores each period's derivative in one direction.
func (k *Standardized) Score(dst []float64, param int, de [][]float64) {
	dz, dh := k.Tangent(param, de)
	innerParam := max(param-k.split, NoParam)
	k.inner.Score(dst, innerParam, dz)
	if dh != nil {
		AddChainRule(dst, k.logSlope, dh)
		addMeasureScore(dst, k.variances)
	}
}
