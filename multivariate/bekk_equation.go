package multivariate

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bekkform"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// bekk is the covariance equation of BEKK. Package bekkform holds the list of its
// parameters, its kernel's coefficients and its search.
type bekk struct {
	covarianceDefaults
	public *BEKK

	form    Form
	dim     int
	c, a, b Matrix
	start   Matrix

	hasStrayG bool // whether the public model has a G but no asymmetry
}

func (b bekk) String() string {
	switch b.form {
	case Diagonal:
		return "Diagonal BEKK"
	case Scalar:
		return "Scalar BEKK"
	}
	return "BEKK"
}

func (b bekk) assets() int                               { return b.dim }
func (b bekk) bind(crudevol.Returns) (covariance, error) { return b, nil }

func (b bekk) shape() bekkform.Shape {
	return bekkform.Shape{Form: bekkform.Form(b.form), Dim: b.dim}
}

// checkForm requires a form that dim assets can have.
func (b bekk) checkForm(check *checker, dim int) {
	check.require(b.form >= Full && b.form <= Scalar, "Form is not Full, Diagonal or Scalar")
	if b.form == Full {
		check.require(dim <= maxAssetsWithSpillovers, tooManySpillovers)
	}
}

func (b bekk) blank(dim int) (covariance, error) {
	var check checker
	b.checkForm(&check, dim)
	return bekk{public: b.public, form: b.form, dim: dim}, check.err
}

// checked returns a copy whose matrices all have their size, and the first fault in them.
func (b bekk) checked() (bekk, error) {
	var check checker
	n := b.dim
	b.checkForm(&check, n)
	check.require(!b.hasStrayG, "G is given but Asymmetric is not set")
	b.c = check.matrix("C", b.c, n, n)
	b.a = check.matrix("A", b.a, n, n)
	b.b = check.matrix("B", b.b, n, n)

	for _, at := range sym.OffDiagonalPairs(n) {
		i, j := at.I, at.J
		check.require(b.c[j][i] == 0, "C is not lower triangular")
		if b.form == Scalar {
			sameAsFirst := b.a[i][i] == b.a[0][0] && b.b[i][i] == b.b[0][0]
			check.require(sameAsFirst, "the form Scalar needs A and B to be multiples of the identity")
		}
	}
	if b.form != Full {
		check.require(isDiagonal(b.a) && isDiagonal(b.b),
			"only the form Full has elements off the diagonals of A and B")
	}
	if len(b.start) > 0 {
		b.start = sym.Unpack(check.covariance("StartCov", b.start, n), n)
	}
	return b, check.err
}

func (b bekk) values() []float64 {
	sized, _ := b.checked()
	return b.shape().Values(sized.c, sized.a, sized.b)
}

func (b bekk) with(x []float64, e [][]float64) covariance {
	b.c, b.a, b.b = b.shape().Matrices(x)
	b.start = meanOuterProduct(e)
	return b
}

func (b bekk) persistence() float64 {
	return b.shape().Persistence(b.values())
}

func (b bekk) layout(s mle.Sample) mle.Layout {
	l := b.shape().Layout(s)
	for i := range b.dim {
		l.WarnOfDecay(s, i, func(x []float64) float64 { return b.longRunVariance(x, i) })
	}
	return l
}

// longRunVariance returns asset i's unconditional variance at the parameters x.
func (b bekk) longRunVariance(x []float64, i int) float64 {
	b.c, b.a, b.b = b.shape().Matrices(x)
	if b.form == Full {
		return b.unconditional()[sym.Index(i, i)]
	}
	return vec.Dot(b.c[i], b.c[i]) / (1 - b.a[i][i]*b.a[i][i] - b.b[i][i]*b.b[i][i])
}

func (b bekk) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return kernel.Vech{Dim: b.dim, Space: space, Family: family, Coefficients: b.shape().Coefficients()}.New()
}

func (b bekk) lanes(eq mean.Equation, family law.Family, s mle.Sample) mle.Lanes {
	return b.shape().Lanes(eq, family, s.Values)
}

func (b bekk) spillovers(s mle.Sample) []crudevol.Spillover {
	if b.form != Full {
		return nil
	}
	const signed = true
	return listSpillovers(b.dim, signed, func(from, to int) []string {
		return []string{s.ParamName("A", 1, from, to), s.ParamName("B", 1, from, to)}
	})
}

func (b bekk) nested() []structure {
	switch b.form {
	case Full:
		return []structure{bekk{form: Diagonal, dim: b.dim}}
	case Diagonal:
		return []structure{bekk{form: Scalar, dim: b.dim}}
	}
	return nil
}

func (b bekk) explore(e explorer) error {
	if b.form == Scalar {
		return e.climbFromBestOf(b.shape().ScalarStarts(e.Covariance()))
	}
	return b.shape().Explore(e)
}

// beginsWithRace leaves out two assets, whose rounds are too short for a slow climb to show where it will end.
func (b bekk) beginsWithRace() bool { return b.form == Full && b.dim > pairDim }

func (bekk) sortsAssets() bool { return true }

// reorder factors CC′ anew, since C is triangular in only one order of the assets.
func (b bekk) reorder(dst, x []float64, order []int) {
	b.shape().ReorderIntercept(dst, x, order)
}

// normalize chooses the signs of A, B and the columns of C.
func (b bekk) normalize(x []float64, s mle.Sample, d *mle.Driver) {
	b.shape().NormalizeSigns(x, b.layout(s), d)
}
