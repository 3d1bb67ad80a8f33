package recur

import "github.com/crudevol/crudevol/internal/vec"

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

func (f *feedback) forward(coef []float64, y []Series)  { f.run(coef, y, false) }
func (f *feedback) backward(coef []float64, y []Series) { f.run(coef, y, true) }

// run applies the feedback or, if back, its transpose, which runs against time.
func (f *feedback) run(coef []float64, y []Series, back bool) {
	switch {
	case f.simple:
		for k, term := range f.terms {
			if back {
				vec.RecurBack(y[term.To].V, coef[k])
			} else {
				vec.Recur(y[term.To].V, coef[k])
			}
		}
	case f.small:
		var b [3][3]float64
		for k, term := range f.terms {
			if back {
				b[term.From][term.To] = coef[k]
			} else {
				b[term.To][term.From] = coef[k]
			}
		}
		if len(y) == 2 {
			pair(&b, y[0].V, y[1].V, back)
		} else {
			triple(&b, y[0].V, y[1].V, y[2].V, back)
		}
	default:
		f.general(coef, y, back)
	}
}

// sweep returns the first of n periods and the step to the next.
func sweep(n int, back bool) (first, step int) {
	if back {
		return n - 1, -1
	}
	return 0, 1
}

func pair(b *[3][3]float64, y0, y1 []float64, back bool) {
	b00, b01, b10, b11 := b[0][0], b[0][1], b[1][0], b[1][1]
	y1 = y1[:len(y0)]
	var u0, u1 float64
	for t, step := sweep(len(y0), back); uint(t) < uint(len(y0)); t += step {
		u0, u1 = y0[t]+b00*u0+b01*u1, y1[t]+b10*u0+b11*u1
		y0[t], y1[t] = u0, u1
	}
}

func triple(b *[3][3]float64, y0, y1, y2 []float64, back bool) {
	y1, y2 = y1[:len(y0)], y2[:len(y0)]
	var u0, u1, u2 float64
	for t, step := sweep(len(y0), back); uint(t) < uint(len(y0)); t += step {
		u0, u1, u2 = (y0[t]+b[0][0]*u0)+(b[0][1]*u1+b[0][2]*u2),
			(y1[t]+b[1][0]*u0)+(b[1][1]*u1+b[1][2]*u2),
			(y2[t]+b[2][0]*u0)+(b[2][1]*u1+b[2][2]*u2)
		y0[t], y1[t], y2[t] = u0, u1, u2
	}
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
