// Package whiten maps between assets and uncorrelated combinations of them with
// unit variances.
package whiten

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/sym"
)

// Map is that map for one covariance matrix.
type Map struct{ root, inverse *mat.Dense }

// New returns the map for a packed n × n covariance matrix.
func New(cov []float64, n int) Map {
	factor := slices.Clone(cov)
	sym.Cholesky(factor, n)
	root := mat.NewTriDense(n, mat.Lower, nil)
	for m, at := range sym.Pairs(n) {
		root.SetTri(at.I, at.J, factor[m])
	}
	var inverse mat.TriDense
	_ = inverse.InverseTri(root) // the condition number reflects the assets' units
	return Map{mat.DenseCopyOf(root), mat.DenseCopyOf(&inverse)}
}

// Cov returns the combinations' second moments, given the assets'.
func (w Map) Cov(m mat.Matrix) *mat.Dense { return Multiply(w.inverse, m, w.inverse.T()) }

// AssetCov is the inverse of Cov.
func (w Map) AssetCov(m mat.Matrix) *mat.Dense { return Multiply(w.root, m, w.root.T()) }

// Weights returns the A that acts in A′XA on the combinations as the given one,
// stored row by row, does on the assets.
func (w Map) Weights(x []float64) *mat.Dense {
	n, _ := w.root.Dims()
	return Multiply(w.root.T(), mat.NewDense(n, n, x), w.inverse.T())
}

// AssetWeights is the inverse of Weights.
func (w Map) AssetWeights(m mat.Matrix) []float64 {
	return Multiply(w.inverse.T(), m, w.root.T()).RawMatrix().Data
}

// Multiply returns abc.
func Multiply(a, b, c mat.Matrix) *mat.Dense {
	var ab, abc mat.Dense
	ab.Mul(a, b)
	abc.Mul(&ab, c)
	return &abc
}
