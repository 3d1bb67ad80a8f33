package jump

import (
	"math"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// elementwise is the diagonal VECH recursion, whose parameters are its coefficients.
type elementwise struct{}

func (elementwise) Terms() (feed, back []recur.Term) {
	return recur.DiagonalTerms(3), recur.DiagonalTerms(3)
}

func (elementwise) Set(c recur.Coef, x []float64, _ []recur.Series) { copy(c.All, x) }

func (elementwise) Adjoint(g recur.Coef, _ []float64, _ []recur.Series, grad []float64, _ []recur.Series) {
	for k, v := range g.All {
		grad[k] += v
	}
}

func (elementwise) Tangent(d recur.Coef, _ []float64, _ []recur.Series, k int, _ []recur.Series) {
	if k != kernel.NoParam {
		d.All[k]++
	}
}

// Where C, A and B begin among the parameters of the diagonal VECH form. Each is packed.
const (
	vechC = iota * packedSize
	vechA
	vechB
	vechParams
)

// vechLayout describes C, A and B, and holds them positive semi-definite if asked to.
func vechLayout(s mle.Sample, semiDefinite bool) mle.Layout {
	l := mle.Layout{Params: make([]mle.Param, vechParams)}
	for m, at := range sym.Pairs(2) {
		a, b := vechA+m, vechB+m
		l.Params[vechC+m] = vechIntercept(s, at)
		l.Params[a] = vechCoefficient(s, "a", at)
		l.Params[b] = vechCoefficient(s, "b", at)

		of := "the covariance"
		if at.I == at.J {
			of = s.Describe("the variance", at.I)
		}
		l.CapPersistence(of, func(x, grad []float64) float64 { // the persistence |a + b|
			sign := math.Copysign(1, x[a]+x[b])
			grad[a], grad[b] = sign, sign
			return sign * (x[a] + x[b])
		})
	}
	if semiDefinite {
		l.Constraints = append(l.Constraints,
			determinantConstraint(l, "C", vechC),
			determinantConstraint(l, "A", vechA),
			determinantConstraint(l, "B", vechB),
		)
	} else {
		l.Diagnostics = append(l.Diagnostics, indefiniteMatrices)
	}
	return l
}

// indefiniteMatrices is the diagnostic that C, A or B is not positive semi-definite. Only if all three
// are does H stay so on any data.
func indefiniteMatrices(x []float64) (crudevol.Warning, bool) {
	const rounding = 1e-9
	var names []string
	for i, name := range []string{"C", "A", "B"} {
		m := x[vechC+i*packedSize:]
		if determinant(m) < -rounding*m[at00]*m[at11] {
			names = append(names, name)
		}
	}
	message := "with " + strings.Join(names, " and ") + " not positive semi-definite, later data may give an H " +
		"that is not positive definite, which is an error; the BEKK forms rule that out"
	return crudevol.Warning{Kind: crudevol.MayTurnNegative, Message: message}, len(names) > 0
}

// vechIntercept describes an element of C.
func vechIntercept(s mle.Sample, at sym.Pair) mle.Param {
	name := s.ParamName("c", 1, at.J, at.I)
	p := mle.Free(name, math.Sqrt(s.Variance[0]*s.Variance[1]))
	if at.I == at.J {
		p = mle.Intercept(name, s.Variance[at.I])
	}
	p.Alias = s.ParamName("c", 1, at.I, at.J)
	return p
}

// vechCoefficient describes an element of A or B.
func vechCoefficient(s mle.Sample, symbol string, at sym.Pair) mle.Param {
	p := mle.Bounded(s.ParamName(symbol, 1, at.J, at.I), -crudevol.MaxPersistence, crudevol.MaxPersistence)
	if at.I == at.J {
		p.Lower = 0
	}
	p.Alias = s.ParamName(symbol, 1, at.I, at.J)
	return p
}

// determinantConstraint keeps the determinant of the matrix that begins at first from being negative.
func determinantConstraint(l mle.Layout, name string, first int) mle.Constraint {
	scale := l.Params[first+at10].Scale
	c := 1 / (scale * scale)
	return mle.Constraint{
		Binding: name + " is singular",
		Eval: func(x, grad []float64) float64 {
			m := x[first:]
			grad[first+at00] = c * m[at11]
			grad[first+at10] = -2 * c * m[at10]
			grad[first+at11] = c * m[at00]
			return c * determinant(m)
		},
	}
}
