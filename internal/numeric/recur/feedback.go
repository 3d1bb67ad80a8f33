package recur

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// feedback adds the outputs' own past to them, in place and from a presample of
// zeros. It is the one sequential part of a system, so it has a loop for each
// common shape.
type feedback struct {
	terms       []Term
	diagonal    bool // no output depends on another
	scalar      bool // diagonal, and each output has one term at most, of lag 1
	smallMatrix bool // two or three outputs depend on each other, and every lag is 1
	twoLags     bool // there is one output, and no lag beyond 2
}

// direction is the step in time from one period of a recursion to the next. Running
// backward applies the transpose of the feedback, which is its adjoint.
type direction int

const (
	forward  direction = 1
	backward direction = -1
)

func newFeedback(outputs int, terms []Term) feedback {
	diagonal, firstOrder, secondOrder := true, true, true
	for _, term := range terms {
		if term.To != term.From {
			diagonal = false
		}
		if term.Lag != 1 {
			firstOrder = false
		}
		if term.Lag > 2 {
			secondOrder = false
		}
	}
	return feedback{
		terms:       terms,
		diagonal:    diagonal,
		scalar:      firstOrder && diagonal,
		smallMatrix: firstOrder && !diagonal && outputs <= len(vec.Matrix{}),
		twoLags:     outputs == 1 && secondOrder,
	}
}

// apply adds Σ coef·y[j][t−lag] to y[i][t], for t rising.
func (f *feedback) apply(coef []float64, y []Series) {
	if !f.scalar {
		f.applyJointly(coef, y, forward)
		return
	}
	for k, term := range f.terms {
		vec.Recur(y[term.To].Values, coef[k])
	}
}

// applyJointly applies a feedback that is not scalar, to all the outputs at once.
func (f *feedback) applyJointly(coef []float64, y []Series, dir direction) {
	if f.twoLags {
		if roots, areReal := f.roots(coef); areReal {
			applyInTurn(roots, y[0].Values, dir)
			return
		}
	}
	if !f.smallMatrix {
		f.applyTermByTerm(coef, y, dir)
		return
	}

	var b vec.Matrix
	for k, term := range f.terms {
		b[term.To][term.From] = coef[k]
	}
	var third []float64
	if len(y) == 3 {
		third = y[2].Values
	}
	if dir == backward {
		b.RecurBack(y[0].Values, y[1].Values, third)
	} else {
		b.Recur(y[0].Values, y[1].Values, third)
	}
}

// roots factors a feedback of two lags, if it can: 1 − a·L − b·L² = (1 − r₀·L)(1 − r₁·L).
func (f *feedback) roots(coef []float64) (r [2]float64, areReal bool) {
	var byLag [3]float64
	for k, term := range f.terms {
		byLag[term.Lag] += coef[k]
	}
	a, b := byLag[1], byLag[2]
	discriminant := a*a + 4*b
	if !(discriminant >= 0) {
		return r, false
	}
	r[0] = (a + math.Copysign(math.Sqrt(discriminant), a)) / 2
	if r[0] != 0 {
		r[1] = -b / r[0]
	}
	return r, true
}

// applyInTurn applies a feedback of one lag for each root.
func applyInTurn(roots [2]float64, y []float64, dir direction) {
	for _, root := range roots {
		if dir == backward {
			vec.RecurBack(y, root)
		} else {
			vec.Recur(y, root)
		}
	}
}

// applyTermByTerm applies a feedback of any shape.
func (f *feedback) applyTermByTerm(coef []float64, y []Series, dir direction) {
	periods := 0
	for _, s := range y {
		periods = max(periods, len(s.Values))
	}
	first := 0
	if dir == backward {
		first = periods - 1
	}

	step := int(dir)
	for t := first; inRange(t, periods); t += step {
		for k, term := range f.terms {
			to, from := term.To, term.From
			if dir == backward {
				to, from = from, to
			}
			source := y[from].Values
			lagged := t - step*term.Lag
			if inRange(lagged, len(source)) {
				y[to].Values[t] += coef[k] * source[lagged]
			}
		}
	}
}

// inRange reports whether 0 ≤ t < n, by one comparison.
func inRange(t, n int) bool { return uint(t) < uint(n) }
