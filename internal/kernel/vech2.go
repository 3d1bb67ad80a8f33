package kernel

import (
	"github.com/crudevol/crudevol/internal/recur"
	"github.com/crudevol/crudevol/internal/vec"
)

// vech2 is a Vech of two assets and one lag, unrolled into one loop forwards and
// one back. A global search spends nearly all its time in them. Scores, which
// are needed once a climb, are left to the general stages.
type vech2 struct {
	Vech
	x []float64
	e [][]float64

	feed, back []recur.Term
	coef, g    recur.Coef
	in, gIn    []recur.Series // presample values only
	c          [3]float64
	a, b       [3][3]float64

	radial  *Radial
	periods []period2
	det     []float64

	general Likelihood
	current bool // whether general has seen the last Value's arguments
}

// period2 is what the backward loop needs of one period: H, H⁻¹e and 1/|H|.
type period2 struct{ h0, h1, h2, u0, u1, inverse float64 }

// NewUnrolled is New for covariances of two assets, without asymmetry and with
// one lag.
func (v Vech) NewUnrolled() Likelihood {
	k := &vech2{
		Vech: v, in: make([]recur.Series, 3), gIn: make([]recur.Series, 3),
		radial: NewRadial(v.Family, 2, v.Periods), periods: make([]period2, v.Periods), det: make([]float64, v.Periods),
	}
	k.feed, k.back = v.Coefficients.Terms()
	k.coef, k.g = recur.NewCoef(3, k.feed, k.back), recur.NewCoef(3, k.feed, k.back)
	return k
}

func (k *vech2) Value(x []float64, e [][]float64) float64 {
	k.x, k.e, k.current = x, e, false
	n := len(k.det)
	e0, e1 := e[0][:n], e[1][:n]
	v0, v1, v2 := vec.Dot(e0, e0)/float64(n), vec.Dot(e0, e1)/float64(n), vec.Dot(e1, e1)/float64(n)
	k.in[0].Pre, k.in[1].Pre, k.in[2].Pre = v0, v1, v2
	k.Coefficients.Set(k.coef, x, k.in)
	copy(k.c[:], k.coef.Const)
	for i, term := range k.feed {
		k.a[term.To][term.From] = k.coef.Feed[i]
	}
	for i, term := range k.back {
		k.b[term.To][term.From] = k.coef.Back[i]
	}

	a, b, c := &k.a, &k.b, &k.c
	periods, det, q := k.periods[:n], k.det[:n], k.radial.Q[:n]
	h0, h1, h2 := v0, v1, v2
	for t, y0 := range e0 {
		h0, h1, h2 = (c[0]+a[0][0]*v0+a[0][1]*v1+a[0][2]*v2+b[0][0]*h0)+(b[0][1]*h1+b[0][2]*h2),
			(c[1]+a[1][0]*v0+a[1][1]*v1+a[1][2]*v2+b[1][0]*h0)+(b[1][1]*h1+b[1][2]*h2),
			(c[2]+a[2][0]*v0+a[2][1]*v1+a[2][2]*v2+b[2][0]*h0)+(b[2][1]*h1+b[2][2]*h2)
		y1, d := e1[t], h0*h2-h1*h1
		inverse := 1 / d
		u0, u1 := (h2*y0-h1*y1)*inverse, (h0*y1-h1*y0)*inverse
		p := &periods[t]
		p.h0, p.h1, p.h2, p.u0, p.u1, p.inverse = h0, h1, h2, u0, u1, inverse
		det[t], q[t] = d, u0*y0+u1*y1
		v0, v1, v2 = y0*y0, y0*y1, y1*y1
	}
	return k.radial.Value(x) - vec.SumLog(det)/2
}

func (k *vech2) Gradient(grad []float64, ge [][]float64) {
	n := len(k.det)
	e0, e1, periods, w := k.e[0][:n], k.e[1][:n], k.periods[:n], k.radial.W[:n]
	ge0, ge1 := k.det[:n], k.det[:n] // somewhere to write if they are not wanted
	if ge != nil {
		ge0, ge1 = ge[0][:n], ge[1][:n]
	}
	a, b := &k.a, &k.b
	var (
		gc         [3]float64
		ga, gb     [3][3]float64
		l0, l1, l2 float64 // the total derivatives in the next period's H
	)
	for t := n - 1; t >= 0; t-- {
		p, y0, y1 := &periods[t], e0[t], e1[t]
		v0, v1, v2 := y0*y0, y0*y1, y1*y1
		addRow(&ga[0], l0, v0, v1, v2)
		addRow(&ga[1], l1, v0, v1, v2)
		addRow(&ga[2], l2, v0, v1, v2)
		addRow(&gb[0], l0, p.h0, p.h1, p.h2)
		addRow(&gb[1], l1, p.h0, p.h1, p.h2)
		addRow(&gb[2], l2, p.h0, p.h1, p.h2)
		wu0, wu1 := w[t]*p.u0, w[t]*p.u1
		g0, g1, g2 := transposed(a, l0, l1, l2)
		ge0[t], ge1[t] = 2*g0*y0+g1*y1-wu0, g1*y0+2*g2*y1-wu1

		l0, l1, l2 = transposed(b, l0, l1, l2)
		l0 += (wu0*p.u0 - p.h2*p.inverse) * 0.5
		l1 += wu0*p.u1 + p.h1*p.inverse
		l2 += (wu1*p.u1 - p.h0*p.inverse) * 0.5
		gc[0] += l0
		gc[1] += l1
		gc[2] += l2
	}

	// The presample products and covariances are both the mean products.
	for m, l := range [3]float64{l0, l1, l2} {
		addRow(&ga[m], l, k.in[0].Pre, k.in[1].Pre, k.in[2].Pre)
		addRow(&gb[m], l, k.in[0].Pre, k.in[1].Pre, k.in[2].Pre)
	}
	copy(k.g.Const, gc[:])
	for i, term := range k.feed {
		k.g.Feed[i] = ga[term.To][term.From]
	}
	for i, term := range k.back {
		k.g.Back[i] = gb[term.To][term.From]
	}
	for m := range k.gIn {
		k.gIn[m].Pre = l0*(a[0][m]+b[0][m]) + l1*(a[1][m]+b[1][m]) + l2*(a[2][m]+b[2][m])
	}
	clear(grad)
	k.radial.Gradient(grad)
	k.Coefficients.Adjoint(k.g, k.x, k.in, grad, k.gIn)
	if ge != nil {
		g0, g1, g2 := 2*k.gIn[0].Pre/float64(n), k.gIn[1].Pre/float64(n), 2*k.gIn[2].Pre/float64(n)
		for t, y0 := range e0 {
			ge0[t] += g0*y0 + g1*e1[t]
			ge1[t] += g1*y0 + g2*e1[t]
		}
	}
}

// transposed returns m′l.
func transposed(m *[3][3]float64, l0, l1, l2 float64) (float64, float64, float64) {
	return m[0][0]*l0 + m[1][0]*l1 + m[2][0]*l2, m[0][1]*l0 + m[1][1]*l1 + m[2][1]*l2, m[0][2]*l0 + m[1][2]*l1 + m[2][2]*l2
}

// addRow adds l·v to row.
func addRow(row *[3]float64, l, v0, v1, v2 float64) {
	row[0] += l * v0
	row[1] += l * v1
	row[2] += l * v2
}

func (k *vech2) Score(dst []float64, param int, de [][]float64) {
	if k.general == nil {
		k.general = k.New()
	}
	if !k.current {
		k.general.Value(k.x, k.e)
		k.current = true
	}
	k.general.Score(dst, param, de)
}
