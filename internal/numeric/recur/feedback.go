package recur

import "github.com/crudevol/crudevol/internal/numeric/vec"

// feedback adds the outputs' own past to them, in place and from a presample of
// zeros. It is the one sequential part of a system, so it has a loop for each
// common shape.
type feedback struct {
	terms    []Term
	separate bool // no output depends on another
	simple   bool // and each has one term at most, of lag 1
	small    bool // two or three outputs, and every lag is 1
}

func newFeedback(outputs int, terms []Term) feedback {
	f := feedback{terms: terms, separate: true}
	firstOrder := true
	for _, term := range terms {
		f.separate = f.separate && term.To == term.From
		firstOrder = firstOrder && term.Lag == 1
	}
	f.simple = firstOrder && f.separate
	f.small = firstOrder && !f.separate && outputs <= 3
	return f
}

// forward applies the feedback.
func (f *feedback) forward(coef []float64, y []Series) {
	if !f.simple {
		f.together(coef, y, false)
		return
	}
	for k, term := range f.terms {
		vec.Recur(y[term.To].V, coef[k])
	}
}

// together applies a feedback that is not simple or, if back, its transpose, which runs against time.
func (f *feedback) together(coef []float64, y []Series, back bool) {
	if !f.small {
		f.general(coef, y, back)
		return
	}
	var b vec.Matrix
	for k, term := range f.terms {
		b[term.To][term.From] = coef[k]
	}
	var third []float64
	if len(y) == 3 {
		third = y[2].V
	}
	if back {
		b.RecurBack(y[0].V, y[1].V, third)
	} else {
		b.Recur(y[0].V, y[1].V, third)
	}
}

// sweep returns the first of n periods and the step to the next.
func sweep(n int, back bool) (first, step int) {
	if back {
		return n - 1, -1
	}
	return 0, 1
}

func (f *feedback) general(coef []float64, y []Series, back bool) {
	n := 0
	for _, s := range y {
		n = max(n, len(s.V))
	}
	for t, step := sweep(n, back); uint(t) < uint(n); t += step {
		for k, term := range f.terms {
			to, from := term.To, term.From
			if back {
				to, from = from, to
			}
			if source, s := y[from].V, t-step*term.Lag; uint(s) < uint(len(source)) {
				y[to].V[t] += coef[k] * source[s]
			}
		}
	}
}
