package sym

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Whitening maps between assets and uncorrelated combinations of them with unit variances.
type Whitening struct {
	root    *mat.Dense // L, the Cholesky factor of the assets' covariance matrix
	inverse *mat.Dense // L⁻¹, which maps the assets to the combinations
}

// NewWhitening returns the map for a packed n × n covariance matrix.
func NewWhitening(cov []float64, n int) Whitening {
	factor := slices.Clone(cov)
	Cholesky(factor, n)
	root := mat.NewTriDense(n, mat.Lower, nil)
	for p, at := range Pairs(n) {
		root.SetTri(at.I, at.J, factor[p])
	}

	// The error tells of a large condition number, which only reflects the assets' units.
	var inverse mat.TriDense
	_ = inverse.InverseTri(root)
	return Whitening{root: mat.DenseCopyOf(root), inverse: mat.DenseCopyOf(&inverse)}
}

// Factors returns L and L⁻¹, which must not be changed.
func (w Whitening) Factors() (root, inverse mat.Matrix) { return w.root, w.inverse }

// Cov returns the combinations' second moments L⁻¹·m·L⁻¹′, given the assets' m.
func (w Whitening) Cov(m mat.Matrix) *mat.Dense { return Multiply(w.inverse, m, w.inverse.T()) }

// AssetCov is the inverse of Cov.
func (w Whitening) AssetCov(m mat.Matrix) *mat.Dense { return Multiply(w.root, m, w.root.T()) }

// Weights returns the A that acts in A′XA on the combinations as the given one,
// stored row by row, does on the assets.
func (w Whitening) Weights(x []float64) *mat.Dense {
	n, _ := w.root.Dims()
	return Multiply(w.root.T(), mat.NewDense(n, n, x), w.inverse.T())
}

// AssetWeights is the inverse of Weights.
func (w Whitening) AssetWeights(m mat.Matrix) []float64 {
	return Multiply(w.inverse.T(), m, w.root.T()).RawMatrix().Data
}

// Multiply returns abc.
func Multiply(a, b, c mat.Matrix) *mat.Dense {
	var ab, abc mat.Dense
	ab.Mul(a, b)
	abc.Mul(&ab, c)
	return &abc
}
