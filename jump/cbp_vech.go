package jump

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// elementwise is the diagonal VECH recursion, whose parameters are its coefficients.
type elementwise struct{}

func (elementwise) Terms() (feed, back []recur.Term) { return recur.Own(3), recur.Own(3) }

func (elementwise) Set(c recur.Coef, x []float64, _ []recur.Series) { copy(c.All, x) }

func (elementwise) Adjoint(g recur.Coef, _ []float64, _ []recur.Series, grad []float64, _ []recur.Series) {
	for k, v := range g.All {
		grad[k] += v
	}
}

func (elementwise) Tangent(d recur.Coef, _ []float64, _ []recur.Series, k int, _ []recur.Series) {
	if k != kernel.None {
		d.All[k]++
	}
}

func vechLayout(s mle.Sample, guarded bool) mle.Layout {
	l := mle.Layout{Params: make([]mle.Param, 9)}
	for m, at := range sym.Pairs(2) {
		for kind, symbol := range []string{"c", "a", "b"} {
			p := mle.Bounded(s.ParamName(symbol, 1, at.J, at.I), -crudevol.MaxPersistence, crudevol.MaxPersistence)
			switch {
			case kind == 0 && at.I == at.J:
				p = mle.Intercept(p.Name, s.Variance[at.I])
			case kind == 0:
				p = mle.Free(p.Name, math.Sqrt(s.Variance[0]*s.Variance[1]))
			case at.I == at.J:
				p.Lower = 0
			}
			p.Alias = s.ParamName(symbol, 1, at.I, at.J)
			l.Params[3*kind+m] = p
		}
		of := "the covariance"
		if at.I == at.J {
			of = s.Of("the variance", at.I)
		}
		l.Cap(of, func(x, grad []float64) float64 {
			sign := math.Copysign(1, x[3+m]+x[6+m])
			grad[3+m], grad[6+m] = sign, sign
			return sign * (x[3+m] + x[6+m])
		})
	}
	for kind, name := range []string{"C", "A", "B"} {
		if scale := l.Params[3*kind+1].Scale; guarded {
			l.Constraints = append(l.Constraints, mle.Constraint{Binding: name + " is singular", Eval: func(x, grad []float64) float64 {
				m, c := x[3*kind:], 1/(scale*scale)
				copy(grad[3*kind:], []float64{c * m[2], -2 * c * m[1], c * m[0]})
				return c * (m[0]*m[2] - m[1]*m[1])
			}})
		}
	}
	return l
}
