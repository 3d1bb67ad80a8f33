package multivariate

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/sym"
)

// whitener maps between the assets and uncorrelated combinations of them with
// unit variances. BEKK keeps its form under that map, and random matrices make
// far better starts there than among assets that move almost as one.
type whitener struct{ root, inverse *mat.Dense }

func newWhitener(cov []float64, n int) whitener {
	factor := slices.Clone(cov)
	sym.Cholesky(factor, n)
	root := mat.NewTriDense(n, mat.Lower, nil)
	for m, at := range sym.Pairs(n) {
		root.SetTri(at.I, at.J, factor[m])
	}
	var inverse mat.TriDense
	_ = inverse.InverseTri(root) // the condition number reflects the assets' units
	return whitener{mat.DenseCopyOf(root), mat.DenseCopyOf(&inverse)}
}

// toWhite returns the A or B that acts on the combinations as the given one does
// on the assets, and fromWhite is its inverse.
func (w whitener) toWhite(x []float64) *mat.Dense {
	n, _ := w.root.Dims()
	return multiply(w.root.T(), mat.NewDense(n, n, x), w.inverse.T())
}

func (w whitener) fromWhite(m mat.Matrix) []float64 {
	return multiply(w.inverse.T(), m, w.root.T()).RawMatrix().Data
}

func multiply(a, b, c mat.Matrix) *mat.Dense {
	var ab, abc mat.Dense
	ab.Mul(a, b)
	abc.Mul(&ab, c)
	return &abc
}
